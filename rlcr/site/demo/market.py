"""The demo's market, all made up: two hubs, four resources, and prices that climb in a cold snap."""

from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

from rlcr.cases.story import Story
from rlcr.market.imports import import_text

BUSINESS_DAYS = 130
HUBS = {"Coast Citygate": Decimal("3.60"), "Valley Border": Decimal("3.10")}
# Added to the price published that many business days from today.
COLD_SNAP = {-3: Decimal("0.25"), -2: Decimal("0.60"), -1: Decimal("1.10")}

STANDING_DATA = {
    "parameters": """
        NAME,EFFECTIVE_DATE,VALUE
        market_services_charge,{since},0.10
        system_operations_charge,{since},0.30
        bid_segment_fee,{since},0
    """,
    "fuel-regions": """
        FUEL_REGION,HUB,EFFECTIVE_DATE,TRANSPORT_RATE,FUEL_REIMBURSEMENT_RATE,CAP_AND_TRADE_CREDIT,MISC_COST
        FRCOAST,Coast Citygate,{since},0.85,0,0,0
        FRVALLEY,Valley Border,{since},0.60,0,0,0
    """,
    "ghg-prices": """
        JURISDICTION,PUBLISHED,PRICE
        CA,{since},28.50
    """,
}
GAS_UNITS = """
    RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,FUEL_REGION,GHG_JURISDICTION,GHG_EMISSION_RATE,VOM,\
MW_1,MW_2,MW_3,HEAT_RATE_1,HEAT_RATE_2,HEAT_RATE_3,DOWN_TIME_1,STARTUP_TIME_1,STARTUP_FUEL_1
    ABC_PEAKER,ABC,{since},GAS,FRCOAST,CA,0.053165,4.80,20,35,50,13000,11600,11200,0,15,120
    ABC_COMBINED,ABC,{since},GAS,FRVALLEY,CA,0.053165,2.80,150,260,400,8200,7600,7450,0,90,1400
    XYZ_PEAKER,XYZ,{since},GAS,FRCOAST,CA,0.053165,4.80,40,70,100,11800,10500,10100,0,20,210
"""
OTHER_UNITS = """
    RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,VOM,MW_1,MW_2,AVG_COST_1,AVG_COST_2,DOWN_TIME_1,STARTUP_TIME_1,\
STARTUP_COST_1
    XYZ_BIOMASS,XYZ,{since},BIOMASS,2.50,10,20,50,48,0,120,1500
"""


def load(story: Story) -> None:
    since = story.day(-BUSINESS_DAYS)
    for kind, rows in [*STANDING_DATA.items(), ("resources", GAS_UNITS), ("resources", OTHER_UNITS)]:
        import_text(kind, rows.format(since=since), by=story.manager, source="Made-up data")
    import_text("gas-prices", _gas_prices(story), by=story.manager, source="Made-up data")


def _gas_prices(story: Story) -> str:
    """Each business day's index covers the days up to and including the next."""
    rows = ["HUB,PUBLISHED,DELIVERY_START,DELIVERY_END,PRICE"]
    days = map(story.day, range(-BUSINESS_DAYS, 1))
    for ago, (published, following) in enumerate(pairwise(days), start=-BUSINESS_DAYS):
        drift = Decimal(abs(ago % 34 - 17) * 2 + ago * ago % 7) / 100 + COLD_SNAP.get(ago, 0)
        first = published + timedelta(days=1)
        rows += [f"{hub},{published},{first},{following},{usual + drift}" for hub, usual in HUBS.items()]
    return "\n".join(rows)
