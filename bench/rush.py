"""The 08:00 rush: python bench/rush.py [--postgres]

Fifty clients start together and make 200 submissions by the API, on a site of 100,000 cases. A submission
is three calls: the draft, 1 MB of evidence, and `submit`. The web server has two workers, and a Celery
worker and beat run beside it.
"""

import hashlib
import math
import os
import random
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import caseload
import requests
from serving import free_port, megabytes, running

CLIENTS, SUBMISSIONS = 50, 200


def submit(base, token, n):
    """Its reference, its file's hash, and how long each call took."""
    content = b"%PDF-1.4\n" + random.Random(n).randbytes(1_000_000)
    asked = {"resource": f"UNIT_{n % 20 * 10:05}", "trade_date": str(caseload.DAY), "market": "RTM"}
    asked |= {"price": "9", "volume": "2000", "components": ["minimum_load", "energy"], "explanation": "Cold."}
    times = []

    def post(path, **body):
        started = time.perf_counter()
        answer = requests.post(base + path, headers={"Authorization": f"Bearer {token}"}, timeout=120, **body)
        times.append(time.perf_counter() - started)
        answer.raise_for_status()
        return answer.json()

    ref = post("/manual-requests", json=asked)["ref"]
    post(f"/cases/{ref}/evidence", data={"kind": "quote"}, files={"file": ("quote.pdf", content)})
    post(f"/cases/{ref}/actions/submit")
    return ref, hashlib.sha256(content).hexdigest(), times


def spread(times):
    p95 = sorted(times)[math.ceil(0.95 * len(times)) - 1]
    return f"median {statistics.median(times):.2f} s, p95 {p95:.2f} s"


def main():
    with caseload.site("--postgres" in sys.argv):
        from rlcr.accounts.models import User
        from rlcr.accounts.tokens import issue_token
        from rlcr.cases.models import Evidence

        caseload.add_cases(100_000)
        token, port = issue_token(User.objects.get(email="trader@sc0.example"), "Rush"), free_port()
        os.environ["RLCR_SITE_URL"] = site = f"http://127.0.0.1:{port}"
        with (
            running("manage.py", "worker") as worker,
            running("manage.py", "beat") as beat,
            running("manage.py", "web", "--simulation", "--bind", f"127.0.0.1:{port}", port=port) as web,
            ThreadPoolExecutor(CLIENTS) as clients,
        ):
            time.sleep(5)  # The morning's first sweep and its mail.
            started = time.perf_counter()
            made = list(clients.map(lambda n: submit(f"{site}/api/v1", token, n), range(SUBMISSIONS)))
            print(f"All {len(made)} answered in {time.perf_counter() - started:.1f} s")
            print("Peak MB of web, worker and beat:", *(megabytes(each.pid) for each in (web, worker, beat)))
        stored = Evidence.objects.filter(case__ref__in=[ref for ref, _, _ in made], case__state="submitted")
        kept = {(file.case.ref, hashlib.sha256(file.file.read()).hexdigest()) for file in stored}
        print(f"Lost: {sum((ref, digest) not in kept for ref, digest, _ in made)}")
        print(f"A call: {spread([call for _, _, times in made for call in times])}")
        print(f"A whole submission: {spread([sum(times) for _, _, times in made])}")


if __name__ == "__main__":
    main()
