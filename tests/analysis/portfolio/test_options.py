from datetime import date, timedelta

import pytest

from betacore import assess_portfolio, lookup, plan_trades
from betacore.analysis.portfolio.routes.trades import ROUTES
from betacore.errors import BetaError
from betacore.models.black_scholes import Option
from tests.samples import file

EXPIRY = f"{date.today() + timedelta(days=365):%m/%d/%Y}"
APPLE = lookup("AAPL")["forecast"].item()


def holding(*rows):
    return assess_portfolio(
        file("\n".join(["Symbol,Quantity,Price,Value,Delta", "AAPL,300,100,30000,", "Cash,,,5000,", *rows]))
    )


def test_black_scholes_at_the_money():
    """At 20% for a year, d1 is 0.3 and d2 is 0.1, whose normal probabilities are 0.617911 and 0.539828."""
    call, put = Option(True, 100, 1), Option(False, 100, 1)
    assert (call.price(100, 0.2), call.delta(100, 0.2), put.delta(100, 0.2)) == pytest.approx(
        (9.9251, 0.617911, -0.382089), abs=1e-4
    )
    assert put.price(100, 0.2) == pytest.approx(6.0040, abs=1e-4)


def test_an_option_counts_at_its_delta_the_files_or_else_its_prices():
    today = holding(f"AAPL {EXPIRY} 120 C,-2,4,-800,0.3", f"AAPL {EXPIRY} 100 P,1,6.004,600.4,")
    assert today.value == pytest.approx(34_800.4)
    assert today.beta * today.value / APPLE == pytest.approx(100 * (300 - 60 - 38.2089), abs=1)
    assert list(today.table.index) == ["AAPL", "CASH"]


def test_index_futures_and_options_count_and_a_missing_price_is_estimated_with_a_warning():
    hedged = holding("/MESH7,-1,5000,-25000,")
    assert (hedged.value, hedged.beta * hedged.value) == pytest.approx((35_000, 30_000 * APPLE - 25_000))
    today = holding(f"SPX {EXPIRY} 5000 P,1,200,20000,-0.4")
    assert today.options["exposure"].item() == pytest.approx(-0.4 * 100 * 5000, rel=0.05)
    assert any(note.alarm and "no price for SPX" in note for note in today.notes)


def test_in_a_fall_a_put_is_repriced_and_a_call_loses_no_more_than_its_price():
    def gain(row):
        with_it, without = holding(row), holding()
        return with_it.falls["portfolio"].iloc[1] * with_it.value - without.falls["portfolio"].iloc[1] * without.value

    fall = holding().falls["portfolio"].iloc[1] * 35 / 30
    assert gain(f"AAPL {EXPIRY} 100 C,1,9.925,992.5,") == pytest.approx(-992.5, abs=5)
    assert gain(f"AAPL {EXPIRY} 100 P,1,6.004,600.4,") == pytest.approx(9608 - 10_000 * (1 + fall) - 600.4, abs=10)


@pytest.mark.parametrize("route", ROUTES)
def test_no_route_bares_a_covered_call(route):
    today, sold = holding(f"AAPL {EXPIRY} 120 C,-2,4,-800,0.3"), []
    for target in (0.1, 0.39, 0.5, 0.6):
        try:
            orders = plan_trades(today, target, route=route).table
        except BetaError:
            continue
        sold.append(orders["units"][orders["symbol"] == "AAPL"].sum())
    assert sold and max(sold) <= 100
