import json

import pytest

from tests.fixtures.callers import REQUEST

pytestmark = pytest.mark.services


def test_behind_a_proxy_it_insists_on_https_and_its_own_name(stack):
    login = "/account/login/"
    plain = stack.probe(login, headers={"Host": "rlcr.example"}, allow_redirects=False)
    assert plain.headers["Location"] == f"https://rlcr.example{login}"
    assert stack.probe(login, headers={"X-Forwarded-Proto": "https"}).status_code == 400
    page = stack.probe(login, headers=stack.site.headers)
    assert "Secure" in page.headers["Set-Cookie"]
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert stack.probe("/static/web/site.css", headers=stack.site.headers).ok


def test_every_process_logs_json_without_secrets_and_stops_when_asked(stack):
    stack.start_background()
    ref = stack.submit()
    stack.site.call(stack.trader, "GET", "/notices?limit=7")
    stack.assert_nothing_lost()
    assert all(f"https://rlcr.example/cases/{ref}/" in m.get_body(["plain"]).get_content() for m in stack.smtp.messages)
    assert not (stack.site.folder / "evidence").exists()

    processes = [stack.web, stack.worker, stack.beat]
    assert [process.stop() for process in processes] == [0, 0, 0]
    said = "".join(process.output for process in processes)
    farewell = ("", "worker: Warm shutdown (MainProcess)")  # Celery prints this to standard output.
    lines = [json.loads(line) for line in said.splitlines() if line not in farewell]
    assert any(line.get("case") == ref and line["status"] == 200 for line in lines)
    assert [word for word in (stack.trader, "limit=7", "Offer", REQUEST["explanation"]) if word in said] == []
