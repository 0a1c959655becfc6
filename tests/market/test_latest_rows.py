"""The queries for the latest row choose what a plain search of all the rows does."""

from datetime import date, timedelta
from random import Random

import pytest

from rlcr.market.imports import import_text
from rlcr.market.levels import MarketDay
from rlcr.market.models import DefaultEnergyBid, Resource

DAYS = [date(2019, 8, 1) + timedelta(n) for n in range(12)]


def latest(by_day, day):
    return by_day.get(max((since for since in by_day if since <= day), default=None))


@pytest.mark.parametrize("seed", range(3))
def test_versions_rates_and_carbon_prices(market, sc_user, seed):
    draw = Random(seed)

    def series(choices):
        return {day: draw.choice(choices) for day in draw.sample(DAYS, 4)}

    def load(kind, header, rows):
        import_text(kind, "\n".join([header, *rows]))

    owners = {name: series(["ABC", "XYZ", None]) for name in ("P", "Q")}  # None: retired.
    rates, quotes = series(range(1, 99)), {vendor: series(range(1, 99)) for vendor in "UV"}
    load("fuel-regions", "FUEL_REGION,HUB,EFFECTIVE_DATE,TRANSPORT_RATE", (f"R,Henry,{d},{rates[d]}" for d in rates))
    load(
        "resources",
        "RES_ID,EFFECTIVE_DATE,SCID,RETIRED,FUEL_TYPE,FUEL_REGION,DEB_OPTION,MW_1,MW_2",
        (f"{n},{d},{sc or 'ABC'},{not sc},WATER,R,hydro,0,9" for n in owners for d, sc in owners[n].items()),
    )
    header = "JURISDICTION,VENDOR,PUBLISHED,PRICE"
    load("ghg-prices", header, (f"WA,{v},{d},{price}" for v in quotes for d, price in quotes[v].items()))
    header = "RES_ID,EFFECTIVE_DATE,MW_1,MW_2,PRICE_1"
    load("default-energy-bids", header, (f"{name},{day},0,9,1" for name in owners for day in DAYS))

    seen = set(DefaultEnergyBid.objects.visible_to(sc_user).values_list("resource__res_id", "effective_date"))
    assert seen == {(name, day) for name in owners for day in DAYS if latest(owners[name], day) == "ABC"}
    for day in DAYS:
        found = MarketDay(day, "RTM", list(Resource.objects.filter(res_id__in=owners)))
        members = {member.resource.res_id: member.sc.scid for member in found.members.values()}
        assert members == {name: sc for name in owners if (sc := latest(owners[name], day))}
        prices = [price for own in quotes.values() if (price := latest(own, day - timedelta(1)))]
        for member in found.members.values():
            assert (member.transport and member.transport.rate) == latest(rates, day)
            assert found.inputs(member.resource).ghg_prices.get("WA") == (sum(prices) / len(prices) if prices else None)
            assert member.bids[-1].effective_date == day
