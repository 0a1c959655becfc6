"""Schemathesis against `rlcr serve`: no fault, and no answer that the API's description does not allow."""

import json
import re
from urllib.parse import parse_qsl

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from tests.everywhere.routes import ROWS
from tests.fixtures.processes import Site

pytestmark = pytest.mark.services

EXAMPLES = 12  # For each operation and caller.
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
BUILD = "import json; from tests.everywhere.world import build; print(json.dumps(build().names))"


@pytest.fixture
def site(tmp_path):
    with Site(tmp_path / "site", RLCR_API_CALLS_A_MINUTE="1000000") as site:
        site.serve("serve", "--simulation")
        site.names = json.loads(re.search("{.*}", site.run("shell", "-c", BUILD))[0])
        yield site


def _real_calls(operation, names):
    """The path, query and JSON body of each row of permissions.txt that calls this operation."""
    shape = re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", operation.path)
    for row in ROWS:
        path, _, query = row.url(names).partition("?")
        if path != operation.path and path in operation.schema.raw_schema["paths"]:
            continue  # Such as /automated-requests/attempts, which is no {request_id}.
        if row.method == operation.method.upper() and (found := re.fullmatch(shape, path)):
            yield found.groupdict(), dict(parse_qsl(query)), row.data(names) if row.body[:1] == "{" else {}


def _mixed(made_up, real, data):
    """Real values, but for one that stays as it was made up: that one then gets past the other checks."""
    if not isinstance(made_up, dict) or not real:
        return made_up
    odd = data.draw(st.sampled_from([None, *made_up]))
    return real | ({} if odd is None else {odd: made_up[odd]})


def _try(operation, site, token, statuses):
    calls = list(_real_calls(operation, site.names))
    cases = st.one_of(operation.as_strategy(generation_mode=mode) for mode in GenerationMode)

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(case=cases, data=st.data())
    def call(case, data):
        path, query, body = data.draw(st.sampled_from(calls))
        if data.draw(st.integers(0, 3)) < 3:
            case.path_parameters = path
            case.query, case.body = _mixed(case.query or {}, query, data), _mixed(case.body, body, data)
        answer = case.call(headers={"Authorization": f"Bearer {token}"}, allow_redirects=False)
        statuses.add(answer.status_code)
        if answer.status_code == 431:  # An address so long that the web server does not pass it on.
            return
        try:
            case.validate_response(answer, checks=CHECKS)
        except FailureGroup as failures:
            sent = f"{operation.label} {case.query!r:.100} {case.body!r:.200}"
            faults.append(f"{sent}: {failures.exceptions[0]!s:.400}")

    faults = []
    call()
    return faults[:1]


@pytest.mark.parametrize("role", [["admin"], ["submitter", "--sc", "ABC"]], ids=lambda role: role[0])
def test_every_answer_is_one_that_the_schema_allows(site, role):
    token = site.token("caller@example.org", *role)
    schema = schemathesis.openapi.from_url(f"{site.url}/api/v1/openapi.json")
    operations = [result.ok() for result in schema.get_all_operations()]
    # Reads first, while the cases are as they were built; last, what could end them or the token.
    operations.sort(key=lambda op: (op.method != "get", bool(re.search("clock|users|tokens", op.path))))
    statuses = {operation.label: set() for operation in operations}
    faults = [fault for op in operations for fault in _try(op, site, token, statuses[op.label])]
    assert not faults, "\n".join(faults)
    succeeded = [label for label, seen in statuses.items() if min(seen) < 300]
    assert len(succeeded) > len(operations) / 2, statuses
