from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from rlcr.accounts.models import SC
from rlcr.web.forms import AmountField, RowsField


@pytest.mark.parametrize(("typed", "value"), [("$1,234.50", "1234.50"), (" 5.25 ", "5.25"), ("-0.5", "-0.5")])
def test_an_amount_is_read_as_people_type_it(typed, value):
    assert AmountField().clean(typed) == Decimal(value)


@pytest.mark.parametrize("typed", ["5,25", "0,125", "NaN", "Infinity", "1e30", "1.0000001", "five"])
def test_an_unclear_or_absurd_amount_is_refused(typed):
    with pytest.raises(ValidationError):
        AmountField().clean(typed)


def test_an_id_too_long_for_the_database_is_refused(db):
    with pytest.raises(ValidationError):
        RowsField(SC.objects.all()).clean(["9" * 30])
