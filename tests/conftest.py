"""Each file in tests/fixtures/ is a plugin, so any test may use any app's fixtures."""

from pathlib import Path

from hypothesis import settings

pytest_plugins = [f"tests.fixtures.{p.stem}" for p in sorted(Path(__file__).parent.glob("fixtures/[!_]*.py"))]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
