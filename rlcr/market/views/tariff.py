from django.http import HttpResponse

from rlcr.accounts.access import Request
from rlcr.clock.queries import today
from rlcr.market.forms import DayForm, YearForm
from rlcr.market.queries import holidays_in, settings_on
from rlcr.market.views.lists import browse


def parameters(request: Request, kind: str) -> HttpResponse:
    form = DayForm(request.GET)
    day = form.chosen().get("on") or today()
    settings = settings_on(day)
    missing = [setting.definition.label for setting in settings if setting.value is None]
    return browse(request, kind, "market/parameters.html", form=form, day=day, settings=settings, missing=missing)


def holidays(request: Request, kind: str) -> HttpResponse:
    form = YearForm(request.GET)
    year = form.chosen().get("year") or today().year
    return browse(request, kind, "market/holidays.html", form=form, year=year, days=holidays_in(year))
