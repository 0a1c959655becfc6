from rlcr.accounts.models import SignInPolicy

FROM_A_PAGE = {"HX-Request": "true", "HX-Current-URL": "http://testserver/cases/?show=all"}


def test_without_a_session_the_whole_page_goes_to_sign_in_and_comes_back(db, client):
    answer = client.post("/cases/MR-000001/actions/verify/", headers=FROM_A_PAGE)
    assert (answer.status_code, answer.content) == (200, b"")
    assert answer["HX-Redirect"] == "/account/login/?next=/cases/%3Fshow%3Dall"
    assert client.get("/cases/").status_code == 302


def test_it_never_comes_back_to_another_site(db, client):
    answer = client.get("/cases/", headers=FROM_A_PAGE | {"HX-Current-URL": "https://elsewhere.example/a"})
    assert answer["HX-Redirect"] == "/account/login/?next=/"


def test_so_does_a_page_that_now_needs_two_step_sign_in(web, sc_user):
    SignInPolicy.objects.create(two_step_for="everyone")
    assert web(sc_user).get("/cases/", headers=FROM_A_PAGE)["HX-Redirect"] == web(sc_user).get("/cases/").url
