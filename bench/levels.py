"""Time and queries for a whole fleet's levels, in both markets: python bench/levels.py [--profile] [SIZE ...]

The fleet is made up: 30 hubs with three years of prices, curves of 2 to 11 points, three start-up steps, a
tenth of the resources with an automated request, and a same-day update at five hubs.
"""

import argparse
import cProfile
import os
import pstats
import random
import statistics
import time
from datetime import date, timedelta
from datetime import time as wall_time

import django

from rlcr.rules.pacific import instant
from rlcr.site import data_folder, schema
from rlcr.tables import csv_chunks

DAY = date(2025, 6, 11)
HUBS = range(30)


def load(kind, rows):
    from rlcr.market.imports import import_text

    headers = list(dict.fromkeys(name for row in rows for name in row))
    import_text(kind, "".join(csv_chunks(headers, ([row.get(name) for name in headers] for row in rows))))


def resource(n):
    chance = random.Random(n)
    row = {
        "RES_ID": f"UNIT_{n:05}", "SCID": f"SC{n % 10}", "EFFECTIVE_DATE": "2020-01-01", "FUEL_TYPE": "GAS",
        "FUEL_REGION": f"FR{n % len(HUBS)}", "GHG_JURISDICTION": "CA", "GHG_EMISSION_RATE": "0.053165",
        "VOM": chance.randrange(200, 500) / 100, "MIN_LOAD_MMA": chance.randrange(900), "STARTUP_MMA": 500,
        "ELECTRICITY_PRICE": 40, "ENERGY_OC": chance.randrange(20),
    }  # fmt: skip
    for point in range(1, chance.randint(2, 11) + 1):
        row[f"MW_{point}"] = f"{30 * point + chance.random() * 25:.2f}"
        row[f"HEAT_RATE_{point}"] = 12000 - 200 * point + chance.randrange(100)
    for step in (1, 2, 3):
        row |= {f"DOWN_TIME_{step}": 240 * (step - 1), f"STARTUP_TIME_{step}": 30 * step}
        row |= {f"STARTUP_FUEL_{step}": 200 * step + chance.randrange(100), f"STARTUP_AUX_{step}": step}
    return row


def set_up():
    from rlcr.clock.actions import fix_mode, set_clock

    fix_mode(simulation=True)
    set_clock(instant(DAY, wall_time(9, 30)))
    charges = {"market_services_charge": "0.1", "system_operations_charge": "0.3", "bid_segment_fee": "0.005"}
    since = {"EFFECTIVE_DATE": "2020-01-01"}
    load("parameters", [{"NAME": name, "VALUE": value, **since} for name, value in charges.items()])
    rates = {"TRANSPORT_RATE": "0.85", "FUEL_REIMBURSEMENT_RATE": "0.013", **since}
    load("fuel-regions", [{"FUEL_REGION": f"FR{hub}", "HUB": f"Hub {hub}", **rates} for hub in HUBS])
    days = [DAY - timedelta(n) for n in range(1, 1096)]
    load("gas-prices", [{"HUB": f"Hub {hub}", "PUBLISHED": day, "PRICE": "3.125"} for hub in HUBS for day in days])
    load("gas-prices", [{"HUB": f"Hub {hub}", "PUBLISHED": DAY, "KIND": "same-day", "PRICE": 4} for hub in range(5)])
    load("ghg-prices", [{"JURISDICTION": "CA", "PUBLISHED": day, "PRICE": "28.45"} for day in days])


def grow(start, size):
    from rlcr.accounts.models import SC, Membership, User
    from rlcr.changes.automated.actions import request_automated

    load("resources", [resource(n) for n in range(start, size)])
    trader, _ = User.objects.get_or_create(email="trader@sc0.example")
    Membership.objects.get_or_create(user=trader, sc=SC.objects.get(scid="SC0"), role="submitter")
    for n in range(start, size):
        if n % 10 == 0:
            asked = {"trade_date": DAY, "market": "RTM", "component": "minimum_load", "values": ["9000"]}
            request_automated(by=trader, resource=f"UNIT_{n:05}", **asked)


def both_markets(hours):
    """How many levels there are, each with its default, threshold and value in force."""
    from rlcr.changes.levels.queries import LevelsInForce

    count = 0
    for market in ("DAM", "RTM"):
        for standing in LevelsInForce(DAY, market).fleet(hours):
            assert not standing.problem, standing.problem
            rows = [row for period in standing.periods for row in period.levels.rows]
            assert all(row.default <= row.in_force <= row.threshold for row in rows)
            count += len(rows)
    return count


def measure(size, hours):
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    runs = []
    for _ in range(5):
        with CaptureQueriesContext(connection) as queries:
            started = time.perf_counter(), time.process_time()
            count = both_markets(hours)
            runs.append((time.perf_counter() - started[0], time.process_time() - started[1]))
    wall, cpu = map(statistics.median, zip(*runs, strict=True))
    span = "one hour" if hours else "all hours"
    print(f"{size:>9,} {span:>10} {count:>8,} {len(queries):>8} {wall:>7.2f} {cpu:>6.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[200, 2000])
    parser.add_argument("--profile", action="store_true")
    options = parser.parse_args()
    with data_folder.throwaway():
        os.environ["DJANGO_SETTINGS_MODULE"] = "rlcr.site.settings"
        django.setup()
        schema.migrate()
        set_up()
        print("resources      hours   levels  queries  wall s  CPU s   (median of 5)")
        for start, size in zip([0, *sorted(options.sizes)], sorted(options.sizes), strict=False):
            grow(start, size)
            measure(size, [24])
            measure(size, [])
        if options.profile:
            with cProfile.Profile() as profile:
                both_markets([])
            pstats.Stats(profile).strip_dirs().sort_stats("tottime").print_stats(25)


if __name__ == "__main__":
    main()
