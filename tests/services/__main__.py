"""`python -m tests.services [PYTEST ARGUMENTS]` runs the ordinary tests on PostgreSQL, Redis and S3."""

import os
import subprocess
import sys

from tests.fixtures.processes import NO_AWS
from tests.services.servers import S3, Postgres, Redis

if __name__ == "__main__":
    with Postgres() as postgres, Redis() as redis, S3() as s3:
        urls = {
            "TEST_DATABASE_URL": postgres.new_url(),
            "TEST_REDIS_URL": redis.url,
            "TEST_RLCR_STORAGE_URL": s3.new_url(),
        }
        status = subprocess.call([sys.executable, "-m", "pytest", *sys.argv[1:]], env=os.environ | NO_AWS | urls)
    sys.exit(status)
