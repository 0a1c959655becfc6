import pytest

from recovery.allowances.allocations.actions import issue_allocation
from recovery.allowances.allocations.queries import lines_of, side_by_side, waiting
from recovery.allowances.claims.actions import approve, reopen
from recovery.allowances.models import Allocation
from rlcr.rules.allowance.allocation import Method
from rlcr.rules.refusals import Conflict, NotAllowed, Refusal
from tests.fixtures.allowances import PEAK_HOURS, allocated, checked, filed
from tests.fixtures.queries import queries_for

pytestmark = pytest.mark.usefixtures("approved_allowance")


def shares(allocation):
    return {row.participant: (row.net.amount, row.gross.amount) for row in side_by_side(allocation)}


def test_net_100_and_net_50_pay_two_thirds_and_one_third(reviewer, xyz):
    allocation = allocated(reviewer, UTILITY=(100, 0), xyz=(100, 50))
    assert shares(allocation) == {"UTILITY": (7200, 7200), "XYZ": (3600, 3600)}
    assert "UTILITY" in allocation.warnings[0]


def test_a_seller_that_sold_10_and_bought_12_pays_on_2_or_on_12_and_is_pointed_out(reviewer):
    allocation = allocated(reviewer, ABC=(12, 10), XYZ=(8, 0))
    assert shares(allocation) == {"ABC": (2160, 6480), "XYZ": (8640, 4320)}
    assert [hour["hour"] for hour in allocation.overclaimed] == PEAK_HOURS


def test_an_hours_allowances_are_pooled_over_sellers(reviewer, other_sc_user):
    approve(checked(filed(other_sc_user)), reviewer)
    statement = allocated(reviewer, UTILITY=(7, 0)).statements.first()
    assert (statement.amount, lines_of(statement)[0].allowances) == (21_600, 2400)


def test_an_hour_with_no_buyer_is_reported_and_waits_for_the_next_allocation(reviewer, manager, web):
    first = allocated(reviewer, PEAK_HOURS[:-1], XYZ=(100, 0))
    assert first.no_buyer["net"] == [{"day": "2001-01-17", "hour": 22, "allowance": "1200.00"}]
    issue_allocation(first, by=manager, method=Method.NET)
    assert "No buyer by the net method: 1 hour" in web(manager).get(first.get_absolute_url()).text
    assert waiting().total == 1200
    assert shares(allocated(reviewer, XYZ=(100, 0))) == {"XYZ": (1200, 1200)}


def test_with_no_buyer_at_all_there_is_nothing_to_issue(reviewer, manager):
    with pytest.raises(Refusal, match="no hour has a buyer"):
        issue_allocation(allocated(reviewer, ABC=(5, 500)), by=manager, method=Method.NET)


def test_an_allowance_is_charged_once(approved_allowance, reviewer, manager):
    first, second = (allocated(reviewer, XYZ=(100, 0)) for _ in range(2))
    issue_allocation(first, by=manager, method=Method.NET)
    for allocation, cause in [(first, "already been issued"), (second, "have changed")]:
        with pytest.raises(Conflict, match=cause):
            issue_allocation(allocation, by=manager, method=Method.GROSS)
    with pytest.raises(Conflict, match="No approved allowance is waiting"):
        allocated(reviewer, XYZ=(100, 0))
    with pytest.raises(Conflict):
        reopen(approved_allowance, manager, reason="Too late.")
    assert approved_allowance.entries.last().data["amount"] == "$10,800.00"


def test_an_allocation_of_a_claim_that_was_reopened_cannot_be_issued(approved_allowance, reviewer, manager):
    allocation = allocated(reviewer, XYZ=(100, 0))
    reopen(approved_allowance, manager, reason="Net your purchases.")
    with pytest.raises(Conflict, match="have changed"):
        issue_allocation(allocation, by=manager, method=Method.NET)


def test_a_reviewer_prepares_and_a_manager_issues(monitor, reviewer):
    with pytest.raises(NotAllowed):
        allocated(monitor, XYZ=(100, 0))
    with pytest.raises(NotAllowed):
        issue_allocation(allocated(reviewer, XYZ=(100, 0)), by=reviewer, method=Method.NET)


@pytest.mark.parametrize(
    ("hours", "position", "cause"),
    [([7, 7], (1, 0), "Row 3: This is a duplicate of row 2"), ([25], (1, 0), "Opr_hr"), ([7], (-1, 0), "negative")],
)
def test_a_bad_file_leaves_nothing(reviewer, hours, position, cause):
    with pytest.raises(Refusal, match=cause):
        allocated(reviewer, hours, XYZ=position)
    assert not Allocation.objects.exists()


def test_a_participant_sees_only_its_own_statement_and_only_once_issued(reviewer, manager, other_sc_user, web):
    allocation, client = allocated(reviewer, ABC=(12, 10), XYZ=(8, 0)), web(other_sc_user)

    def seen(page):
        statements = allocation.statements.all()
        return [
            (s.participant, s.method) for s in statements if client.get(s.get_absolute_url() + page).status_code != 404
        ]

    assert seen("") == []
    issue_allocation(allocation, by=manager, method=Method.GROSS)
    assert seen("") == seen("csv/") == [("XYZ", "gross")]
    notice = other_sc_user.notices.get()
    assert "$4,320.00" in notice.text
    for url in (notice.link, "/allowances/statements/"):
        assert "$4,320.00" in (text := client.get(url).text)
        assert "ABC" not in text
    assert client.get(allocation.get_absolute_url()).status_code == 403


@pytest.mark.parametrize("url", ["/allowances/allocations/", "/allowances/statements/"])
def test_a_lists_queries_do_not_grow_with_its_rows(url, reviewer, manager, web):
    client, counts = web(manager), []
    client.get(url)
    for hour in (7, 8, 9):
        issue_allocation(allocated(reviewer, [hour], XYZ=(1, 0)), by=manager, method=Method.NET)
        counts.append(queries_for(client, url))
    assert counts[0] == counts[2]
