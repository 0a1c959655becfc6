from decimal import Decimal

from rlcr.web.formats import dollars, number


def test_figures_are_shown_without_rounding():
    assert dollars(Decimal("4977.195")) == "$4,977.195"
    assert dollars(Decimal("-5")) == "-$5.00"
    assert number(Decimal("2000.00")) == "2,000"
