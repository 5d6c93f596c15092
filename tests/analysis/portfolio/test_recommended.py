import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betacore import BetaError, UnreachableTarget, lookup, plan_trades
from betacore.analysis.portfolio.routes.trades import ROUTES, open_routes
from betacore.cli import main
from betacore.domain.accounts import Account
from betacore.domain.portfolio import Basis, Portfolio, make_positions
from betacore.outputs.portfolio.readings import meaning
from tests.analysis.portfolio.portfolios import assess, assessed


def moved(trades, by="symbol"):
    orders = trades.table
    return (orders["amount"] * np.where(orders["action"].str.startswith("Buy"), 1, -1)).groupby(orders[by]).sum()


def advised(today, target):
    return plan_trades(today, target, route="recommended")


def in_accounts(*rows, **more):
    accounts, symbols, amounts, costs = zip(*rows, strict=True)
    return assess(Portfolio(make_positions(symbols, amount=amounts, account=accounts, cost=costs), Basis.VALUE, **more))


def test_two_funds_by_hand():
    stocks, bonds = lookup(["VOO", "BND"])["forecast"]
    today = assessed({"VOO": 6000, "BND": 4000})
    shift = 10_000 * (today.beta - 0.4) / (stocks - bonds)
    assert moved(advised(today, 0.4)).to_dict() == pytest.approx({"VOO": -shift, "BND": shift}, abs=0.02)
    assert moved(advised(today, 1.0)).to_dict() == {"VOO": 4000, "BND": -4000}
    assert advised(today, today.beta + 0.004).table.empty
    with pytest.raises(UnreachableTarget, match="borrowing") as refusal:
        advised(today, 1.2)
    assert (refusal.value.lowest, refusal.value.highest) == pytest.approx((0, stocks), abs=1e-5)


def test_a_holding_over_its_maximum_is_sold_down_and_a_limit_that_stays_broken_is_a_warning():
    holdings, betas = {"One": 6000, "Two": 2000, "Three": 2000}, [1.0, 1.0, 1.0]
    today = assessed(holdings, {"greatest_percent": 30}, beta=betas)
    assert moved(advised(today, 0.7)).to_dict() == pytest.approx({"One": -3000})
    lowered = advised(today, 0.5)
    assert (lowered.beta, lowered.weights["after"]["One"] <= 0.3) == (pytest.approx(0.5, abs=0.005), True)
    with pytest.raises(UnreachableTarget, match="weight limits"):
        advised(today, 1.0)
    notes = plan_trades(today, 0.9, route="cash").notes
    assert any(note.alarm and "One at 54.0%, still outside" in note for note in notes)
    assert "cash" not in open_routes(lambda route: plan_trades(today, 1.0, route=route))


@pytest.mark.parametrize(("extreme", "target"), [("UVXY", 0.4), ("USO", 0.4), ("KR", 0.4), ("SOXL", 0.9), ("GLD", 0.9)])
def test_it_never_buys_what_has_an_extreme_beta(extreme, target):
    trades = advised(assessed({"VOO": 6000, "BND": 3900, extreme: 100}), target)
    assert trades.beta == pytest.approx(target, abs=0.005)
    assert moved(trades).get(extreme, 0) <= 0


def test_it_keeps_the_mix_and_buys_single_stocks_only_all_together():
    today = assessed({"VTI": 5000, "VXUS": 3000, "BND": 2000})
    after = today.table["value"] + moved(advised(today, 0.6))
    assert after["VXUS"] / after["VTI"] == pytest.approx(0.6, abs=0.03)
    stocks = dict.fromkeys(["AAPL", "JPM", "CAT", "AMZN"], 1500)
    assert np.ptp(moved(advised(assessed(stocks | {"CASH": 4000}), 0.9))[list(stocks)]) < 0.02
    with pytest.raises(UnreachableTarget, match="allow a broad index fund"):
        advised(assessed({"TSLA": 5000, "CASH": 5000}), 1.5)


def test_a_small_change_takes_few_orders():
    stocks = "AAPL MSFT NVDA AMZN META JPM V HD COST PG KO JNJ MRK XOM CAT BA DIS NFLX CRM AMD"
    today = assessed(dict.fromkeys(stocks.split(), 300) | {"VTI": 4000})
    assert len(advised(today, today.beta - 0.05).table) <= 4


def test_sparing_a_gain_does_not_leave_one_share_alone():
    today = in_accounts(("", "JPM", 8000, 1500), ("", "VT", 2000, 1900))
    left = today.table["value"] + moved(advised(today, today.beta - 0.25))
    assert left["JPM"] / left["VT"] == pytest.approx(4, abs=0.3)
    assert "JPM alone is 80%" in meaning(today)


def test_it_sells_in_a_shelter_first_and_then_at_a_loss():
    rows = ("Joint", "VOO", 4000, 1000), ("Joint", "IVV", 4000, 5000), ("Roth", "SPY", 2000, 500)
    little, much = (advised(in_accounts(*rows), target) for target in (0.85, 0.6))
    assert (list(moved(little).index), little.taxable_gain) == (["SPY"], 0)
    assert little.reason == "Sells only in your Roth, so no tax is due."
    assert moved(much).to_dict() == pytest.approx({"SPY": -2000, "IVV": -2000}, abs=60)
    assert (much.taxable_gain, much.gain) == pytest.approx((-500, 1000), abs=20)
    assert list(moved(advised(in_accounts(*rows, accounts={"Roth": Account(left_alone=True)}), 0.85)).index) == ["IVV"]


@settings(max_examples=25)
@given(st.lists(st.integers(0, 9), min_size=6, max_size=6), st.floats(0.2, 1.2), st.sampled_from(list(ROUTES)))
def test_no_cash_crosses_between_accounts_and_no_shelter_borrows(sizes, target, route):
    lots = [(account, symbol) for account in ("Joint", "IRA") for symbol in ("QQQ", "BND", "CASH")]
    today = in_accounts(*((*lot, 1000 * size + 500, None) for lot, size in zip(lots, sizes, strict=True)))
    try:
        trades = plan_trades(today, target, route=route)
    except BetaError:
        return
    spent = moved(trades, "account").reindex(["Joint", "IRA"], fill_value=0)
    assert trades.beta == pytest.approx(target, abs=0.016)
    assert spent["IRA"] <= 1000 * sizes[5] + 500.01
    assert spent["Joint"] <= 1000 * sizes[2] + 500.01 + trades.new_money or trades.drawback


def test_the_command_goes_as_far_as_is_careful_and_names_the_other_routes(tmp_path, capsys):
    (tmp_path / "held.csv").write_text("Symbol,Value\nVOO,6000\nBND,4000\n")
    assert main(["portfolio", str(tmp_path / "held.csv"), "--target", "1.2"]) == 0
    assert "get only to 1.00. To reach 1.20, choose a route: cash (would borrow)" in capsys.readouterr().out
