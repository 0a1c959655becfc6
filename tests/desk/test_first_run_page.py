import pytest


@pytest.mark.parametrize(("role", "own"), [("admin", 5), ("manager", 4), ("reviewer", 0)])
def test_the_checklist_names_a_role_only_for_what_the_reader_cannot_do(request, web, role, own):
    page = web(request.getfixturevalue(role)).get("/").text
    assert (page.count(">To do<"), page.count("s to do<")) == (own, 5 - own)
