import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload

from rlcr.accounts.models import Membership
from tests.fixtures.allowances import exhibit_1, fuel, positions


def claim_files(sales):
    tables = [Upload("sales.csv", sales), Upload("fuel.csv", fuel())]
    return {"tables": tables, "verification": Upload("auditor.txt", b"Verified.")}


@pytest.mark.django_db(transaction=True)
def test_from_upload_to_statement(clock, api, sc_user, other_sc_user, reviewer, manager):
    seller, buyer = api(sc_user), api(other_sc_user)
    answer = seller.upload("/allowance-claims", **claim_files(exhibit_1(he8={"FCA": 1500})))
    assert answer.status_code == 201
    ref = answer.json()["ref"]
    first = f"/allowance-claims/{ref}/versions/1"
    (difference,) = seller.get(f"{first}/differences").json()["items"]
    assert [difference[name] for name in ("row", "column", "stated", "expected")] == [9, "FCA", "1500", "1200.00"]
    for by, count in {"hour": 24, "day": 1, "month": 1}.items():
        totals = seller.get(f"{first}/totals", by=by).json()["items"]
        assert (len(totals), sum(int(total["fuel"]) for total in totals)) == (count, 51_200)
    assert buyer.get(f"{first}/totals").status_code == buyer.get(f"{first}/differences").status_code == 404

    file = seller.upload(f"/cases/{ref}/evidence", file=Upload("v2.csv", exhibit_1()), kind="calculation")
    assert seller.post(f"/cases/{ref}/actions/resubmit").status_code == 422
    assert seller.post(f"/cases/{ref}/actions/resubmit", tables=[file.json()["id"]]).status_code == 200
    claim = api(reviewer).post(f"/cases/{ref}/actions/approve").json()
    assert (claim["state"], claim["allowance"], len(claim["versions"])) == ("approved", "10800.00", 2)

    file = Upload("positions.csv", positions(UTILITY=(100, 0), XYZ=(100, 50)))
    allocation = api(reviewer).upload("/allocations", file=file).json()
    assert allocation["shares"][1] == {"participant": "XYZ", "net": "3600.00", "gross": "3600.00"}
    assert (buyer.get("/allocations").status_code, buyer.get(f"/allocations/{allocation['id']}").status_code) == (
        403,
        404,
    )
    assert api(manager).post(f"/allocations/{allocation['id']}/issue", method="net").json()["method"] == "net"
    assert api(reviewer).get("/allocations").json()["count"] == 1

    (statement,) = buyer.get("/allowance-statements").json()["items"]
    lines = f"/allowance-statements/{statement['id']}/lines"
    line = buyer.get(lines).json()["items"][0]
    assert [line[name] for name in ("counted", "all_counted", "amount")] == ["50", "150", "400.00"]
    assert (seller.get("/allowance-statements").json()["count"], seller.get(lines).status_code) == (0, 404)


def test_only_a_submitter_files_and_only_for_its_own_sc(api, sc_user, sc_viewer, reviewer, xyz):
    def status(user, **fields):
        return api(user).upload("/allowance-claims", **claim_files(exhibit_1()), **fields).status_code

    assert [status(sc_viewer), status(reviewer), status(sc_user, sc="XYZ")] == [403, 403, 404]
    assert api(sc_user).upload("/allowance-claims", tables=Upload("a.csv", b"a")).status_code == 422


def test_an_sc_that_the_user_only_reads_need_not_be_ruled_out(api, sc_user, xyz):
    Membership.objects.create(user=sc_user, sc=xyz, role="viewer")
    assert api(sc_user).upload("/allowance-claims", **claim_files(exhibit_1())).json().get("sc") == "ABC"
    assert api(sc_user).upload("/allowance-claims", **claim_files(exhibit_1()), sc="XYZ").status_code == 403
