import pytest

from tests.services.servers import S3, Postgres, Redis, Smtp
from tests.services.stack import Stack


def _server(kind, scope):
    @pytest.fixture(name=kind.__name__.lower(), scope=scope)
    def running():
        with kind() as server:
            yield server

    return running


postgres, s3 = _server(Postgres, "session"), _server(S3, "session")
redis, smtp = _server(Redis, "function"), _server(Smtp, "function")


@pytest.fixture
def stack(new_site, postgres, redis, s3, smtp):
    """The web server is running; a test starts the rest."""
    return Stack(new_site(DATABASE_URL=postgres.new_url(), REDIS_URL=redis.url, RLCR_STORAGE_URL=s3.new_url()), smtp)
