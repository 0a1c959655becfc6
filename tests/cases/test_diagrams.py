from pathlib import Path

from rlcr.cases.diagrams import manual_page


def test_the_manual_shows_the_models_as_they_are():
    page = Path(__file__).parents[2] / "docs" / "states.md"
    assert page.read_text().rstrip() == manual_page(), "Run: python manage.py states > docs/states.md"
