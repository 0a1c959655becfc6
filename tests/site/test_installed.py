"""Installed outside the checkout, with no network, the demo has its templates and static files."""

import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.fixtures.processes import CHECKOUT, free_port

OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def run(*words, **options):
    subprocess.run(list(map(str, words)), check=True, stdout=subprocess.DEVNULL, **options)


def pip(command, *words):
    run(sys.executable, "-m", "pip", command, *OFFLINE, *words)


def wheel(folder):
    pip("wheel", "--wheel-dir", folder, CHECKOUT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the working tree, so that what is not yet committed is tested too."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    git = ["git", f"--git-dir={folder}", f"--work-tree={CHECKOUT}"]
    run("git", "init", "--quiet", "--bare", folder)
    run(*git, "add", "pyproject.toml", "README.md", "rlcr", "audits", "recovery", "templates", cwd=CHECKOUT)
    run(*git, "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--no-gpg-sign", "-m", "-")
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize(("source", "stop"), [(wheel, signal.SIGINT), (git_url, signal.SIGTERM)])
def test_the_installed_demo_signs_in_and_leaves_real_data_alone(source, stop, new_site, tmp_path):
    target = tmp_path / "installed"
    pip("install", "--no-compile", "--target", target, source(tmp_path / "source"))
    site = new_site(PYTHONPATH=str(target), DATABASE_URL=f"postgres://127.0.0.1:{free_port()}/real")
    site.program = [target / "bin" / "rlcr"]
    demo = site.serve("demo")

    for role in ("submitter", "viewer", "monitor", "reviewer", "manager", "admin"):
        assert f" {role}@" in demo.output
    browser, login = requests.Session(), f"{site.url}/account/login/"
    browser.get(login)
    form = {
        "login": "admin@iso.example",
        "password": re.search(r"password (\S+) as", demo.output)[1],
        "csrfmiddlewaretoken": browser.cookies["csrftoken"],
    }
    page = browser.post(f"{login}?next=/simulation/clock/", form).text
    assert "ISO admin" in page
    assert re.search(r"The time is [^<]*07:2\d PT", page)
    assets = re.findall(r'"(/static/[^"]+)"', page)
    assert {browser.get(site.url + asset).status_code for asset in assets} == {200}

    assert demo.stop(stop) == 0
    assert not Path(re.search(r"data in (\S+)\. ", demo.output)[1]).exists()
    assert not site.folder.exists()
