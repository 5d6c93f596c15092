import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betacore import BetaError, Instrument, Instruments, UnreachableTarget, estimate, plan_trades
from betacore.analysis.portfolio.price_history import look_back, match_symbols
from betacore.analysis.portfolio.routes import backtest
from betacore.analysis.portfolio.routes.route import FUTURES, HEDGE_BETAS
from betacore.analysis.portfolio.routes.trades import ROUTES
from betacore.reference.example import example_dataset
from tests.analysis.portfolio.portfolios import assessed
from tests.samples import ols

SYMBOLS = ["AAPL", "AMD", "KO", "XOM", "JPM", "WMT"]
DATA = example_dataset()
HISTORY = look_back(estimate(DATA).recipe, match_symbols(DATA, SYMBOLS))
MOVES = pd.DataFrame(
    {name: series.values for name, series in DATA.series.items()}, DATA.series["KO"].dates
).pct_change()[1:]
HISTORICAL = {"estimates": "historical"}
BOND = Instrument("Bond", 0.2, 50.0)
TWO = {"One": 60_000, "Two": 40_000}


def orders(trades):
    return trades.table[["action", "symbol", "units"]].to_numpy().tolist()


def test_each_route_by_hand():
    today = assessed(TWO, beta=[1.5, 0.5], price=[100, 50], cost=[15_000, 50_000])
    given = Instruments(BOND, Instrument(FUTURES, 1.0, 25_000.0))
    plans = {
        route: plan_trades(today, 0.8, route=route, instruments=given)
        for route in ROUTES.keys() - {"least_variance", "recommended"}
    }
    assert {route: orders(trades) for route, trades in plans.items()} == {
        "least_trading": [["Sell", "One", 300], ["Buy", "Two", 600]],
        "closest_mix": [["Sell", "One", 300], ["Buy", "Two", 600]],
        "cash": [["Sell", "One", 164], ["Sell", "Two", 218]],
        "new_money": [["Buy", "Two", 2000]],
        "add_asset": [["Sell", "One", 200], ["Sell", "Two", 267], ["Buy", "Bond", 667]],
        "hedge": [["Sell short", FUTURES, 1]],
    }
    cash, new, hedge = plans["cash"], plans["new_money"], plans["hedge"]
    assert (cash.cash, cash.turnover, cash.gain, cash.beta) == pytest.approx(
        (27_300, 0.273, 164 * 75 - 218 * 12.5, 0.7995)
    )
    assert (new.new_money, new.cash, new.beta, new.gain, *new.table["weight_after"]) == pytest.approx(
        (100_000, 0, 0.8, 0, 0.7)
    )
    assert (hedge.beta, hedge.cash) == pytest.approx((0.85, 0))
    with pytest.raises(BetaError, match="move together"):
        plan_trades(today, 0.8, route="least_variance")


def test_new_money_spends_the_cash_first_when_raising_beta():
    today = assessed({"One": 50, "Two": 30, "CASH": 20}, beta=[2, 0.5, None])
    for target, bought, paid in ((1.35, 10, 0), (1.7, 70, 50)):
        trades = plan_trades(today, target, route="new_money")
        assert (*trades.table["amount"], trades.new_money, trades.beta) == pytest.approx((bought, paid, target))


@pytest.mark.parametrize("kind", HEDGE_BETAS.items())
def test_a_hedge_takes_the_markets_risk_off(kind):
    today = assessed({"AMD": 1e6}, HISTORICAL, HISTORY)
    trades = plan_trades(today, 0.7, route="hedge", instruments=Instruments(hedge=Instrument(*kind)))
    assert trades.volatility == pytest.approx(
        (MOVES["AMD"] - (today.beta - 0.7) * MOVES["S&P 500"]).std() * 252**0.5, rel=1e-3
    )


def test_shorts_are_opened_and_closed_in_two_orders_and_a_held_one_may_stay():
    columns = {"beta": [1.5, 0.5], "price": [50, 50]}
    through = plan_trades(assessed({"One": 5000, "Two": 5000}, {"allow_shorts": True}, **columns), 0.3)
    assert orders(through) == [["Sell", "One", 100], ["Sell short", "One", 40], ["Buy", "Two", 140]]
    short = assessed({"One": -2000, "Two": 12_000}, **columns)
    assert orders(plan_trades(short, 0.8)) == [["Sell", "Two", 100], ["Buy to cover", "One", 40], ["Buy", "One", 60]]
    assert plan_trades(short, short.beta).table.empty


def test_a_whole_position_goes_with_its_fraction_and_a_mutual_fund_trades_in_fractions():
    today = assessed({"One": 1060, "QQQQX": 1000, "CASH": 0}, beta=[2, 1, None], price=[100, 30, None])
    assert orders(plan_trades(today, 500 / 2060)) == [["Sell", "One", 10.6], ["Sell", "QQQQX", 16.667]]


@given(
    rows=st.lists(
        st.tuples(st.integers(-20, 100), st.sampled_from([False, False, False, True])), min_size=7, max_size=7
    ),
    shorts=st.booleans(),
    greatest=st.sampled_from([None, 30, 60]),
    route=st.sampled_from(list(ROUTES)),
    hedge=st.sampled_from(list(HEDGE_BETAS.items())),
    target=st.floats(0.3, 1.4),
)
def test_any_trade_list_can_be_placed_and_gives_the_beta_that_it_says(rows, shorts, greatest, route, hedge, target):
    counts, locked = zip(*rows, strict=True)
    price = pd.Series([170, 60, 55.5, 110, 700, 31, 1000], [*SYMBOLS, "CASH"])
    held = price * [counts[0] + 400, *counts[1:]]
    today = assessed(
        held.to_dict(),
        HISTORICAL | {"allow_shorts": shorts, "greatest_percent": greatest},
        HISTORY,
        locked=locked,
        price=price,
    )
    given = Instruments(BOND, Instrument(*hedge, 40.0))
    try:
        trades = plan_trades(today, target, route=route, instruments=given)
    except BetaError as error:
        assert not isinstance(error, UnreachableTarget) or not error.lowest <= target <= error.highest
        return
    table = trades.table
    signed = table["units"] * table["price"] * np.where(table["action"].str.startswith("Buy"), 1, -1)
    after = held.add(signed.groupby(table["symbol"]).sum(), fill_value=0)
    betas = pd.concat([today.table["beta"], pd.Series({"Bond": 0.2, hedge[0]: hedge[1]})])
    assert (table["units"] == table["units"].round()).all()
    assert trades.beta == pytest.approx(after @ betas[after.index] / (today.value + trades.new_money))
    assert trades.beta == pytest.approx(target, abs=0.04)
    assert trades.cash == pytest.approx(
        held["CASH"] + trades.new_money - signed[table["symbol"] != FUTURES].sum(), abs=0.01
    )
    assert trades.cash >= min(held["CASH"], 0) - 0.01 or "borrows" in " ".join(trades.notes)
    assert not table["symbol"].isin(held.index[list(locked)]).any()
    assert shorts or (after[SYMBOLS] >= np.minimum(held[SYMBOLS], 0) - 0.01).all() or route == "cash"
    if greatest and route in ("least_trading", "closest_mix", "least_variance"):
        assert (after[SYMBOLS][~np.array(locked[:6])] <= greatest / 100 * today.value + 700).all()


def test_least_variance_is_the_calmest_and_keeps_a_holding_with_no_prices():
    today = assessed({"AAPL": 4e5, "AMD": 2e5, "KO": 2e5, "WMT": 0, "XOM": 2e5}, HISTORICAL, HISTORY)
    calm, quick = (plan_trades(today, 0.9, route=route) for route in ("least_variance", "least_trading"))
    weights = calm.weights["after"].drop("CASH")
    assert calm.volatility == pytest.approx((MOVES[weights.index] @ weights).std() * 252**0.5, rel=0.01)
    assert calm.volatility < quick.volatility
    assert weights["WMT"] > 0
    mixed = assessed({"AAPL": 4e5, "KO": 4e5, "Own firm": 2e5}, HISTORICAL, HISTORY, beta=[None, None, 1])
    assert plan_trades(mixed, 0.8, route="least_variance").weights.loc["Own firm", "after"] == 0.2


def test_a_pile_in_one_stock_is_a_warning():
    today = assessed({f"Firm {n}": 10_000 for n in range(15)}, beta=np.linspace(0.4, 1.8, 15))
    assert "buys Firm 0 to 40%" in plan_trades(today, 0.7).notes[0]
    assert not plan_trades(assessed({"NVDA": 800, "VOO": 200}), 1.2).drawback


@pytest.mark.parametrize(
    ("route", "target", "columns", "cause"),
    [
        ("least_trading", 2, {}, "No holding has a beta above 1.50"),
        ("least_trading", 0.2, {}, "Add CASH"),
        ("least_trading", 0.8, {"locked": [True, False]}, "One is locked"),
        ("closest_mix", 0.6, {"greatest_percent": [None, 50]}, "weight limits"),
        ("cash", 0.5, {"least_percent": [50, None]}, "limit or lock on One"),
        ("cash", 3, {}, "borrow more than"),
        ("new_money", 1.6, {}, "No free holding has a beta well above"),
        ("add_asset", 0.1, {}, "a beta below 0.10"),
    ],
)
def test_a_route_that_cannot_be_built_names_the_cause(route, target, columns, cause):
    with pytest.raises(BetaError, match=cause):
        plan_trades(assessed(TWO, beta=[1.5, 0.5], **columns), target, route=route)


def test_hindsight_builds_on_the_past_and_measures_the_year_after():
    then, today = backtest.year_ago(HISTORY), assessed({"AAPL": 100}, HISTORICAL, HISTORY)
    known, followed = (
        ols(part["AAPL"], part["S&P 500"]).params.iloc[1] for part in (MOVES[:"2021-12-28"], MOVES["2021-12-29":])
    )
    for route, want in (
        ("cash", 0.5 / known * followed),
        ("hedge", followed + 0.5 - known),
        ("new_money", 0.5 / known * followed),
    ):
        result = backtest.hindsight(today, then, route, 0.5, Instruments())
        assert (result.delivered, result.untouched) == pytest.approx((want, followed))


def test_a_heavy_purchase_of_one_stock_is_not_recommended():
    today = assessed({"VOO": 100_000, "DUK": 0})
    assert "put over 15% of the portfolio into DUK" in plan_trades(today, 0.77).drawback
    assert "DUK" not in set(plan_trades(today, 0.77, route="recommended").table["symbol"])


def test_a_new_single_stock_past_a_quarter_is_a_warning():
    trades = plan_trades(assessed({"VOO": 100}), 0.5, route="add_asset", instruments=Instruments(Instrument("SO", 0)))
    assert any(note.alarm and "SO to 50%" in note for note in trades.notes)


def test_new_money_says_when_cash_would_take_less_and_when_it_breaks_a_minimum():
    today = assessed(TWO, beta=[1.5, 0.5], least_percent=[50, None])
    said = " ".join(plan_trades(today, 0.8, route="new_money").notes)
    assert f"Paying in {100_000 * (1.1 / 0.8 - 1):,.0f}" in said
    assert "One at 30.0%, outside the limits" in said


def test_turnover_counts_a_swap_once():
    assert plan_trades(assessed(TWO, beta=[1.5, 0.5]), 0.9).turnover == pytest.approx(0.2)
