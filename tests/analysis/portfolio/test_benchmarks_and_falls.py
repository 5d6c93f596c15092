import pandas as pd
import pytest

from betacore import BetaError, assess_portfolio, lookup, plan_trades
from betacore.reference.exchange_rates import daily_rates
from scripts.public_data import EARLY, MARKET, WORLD
from tests.analysis.portfolio.portfolios import assessed
from tests.samples import file, ols


@pytest.mark.parametrize(
    ("held", "currency", "market"),
    [
        ("SAP.DE ALV.DE", "USD", "S&P 500"),
        ("SAP.DE ALV.DE", "EUR", "DAX"),
        ("7203.T 6758.T", "", "Nikkei 225"),
        ("VWCE.DE", "EUR", "World stocks (VT)"),
        ("SAP.DE MC.PA AAPL", "EUR", "World stocks (VT)"),
        ("RY.TO ENB.TO ZAG.TO", "CAD", "Canadian stocks (EWC)"),
    ],
)
def test_the_benchmark_suits_the_holdings(held, currency, market):
    assert assessed(dict.fromkeys(held.split(), 1), {"currency": currency}).market == market


def test_any_symbol_or_index_is_a_benchmark():
    for market in ("QQQ", "KO", "ALV.DE"):
        assert assess_portfolio(file(f"Symbol,Value\n{market},$1"), market=market).beta == pytest.approx(1)
    in_euros = "Symbol,Value,Currency\nALV.DE,1,EUR"
    assert assess_portfolio(file(in_euros), market="dax").beta == lookup("ALV.DE")["forecast"].item()
    with pytest.raises(BetaError, match="no benchmark"):
        assess_portfolio(file(in_euros), market="No such thing")


@pytest.mark.parametrize("currency", ["USD", "JPY"])
def test_tokyo_against_the_world_agrees_with_weekly_returns(shared, currency):
    held = ["8001.T", "6501.T", "4063.T", "9433.T", "8035.T", "7974.T"]
    dates, rates = daily_rates("JPY", "USD")
    world = pd.read_parquet(MARKET, columns=["Date", "VT"]).set_index("Date")
    table = pd.concat([pd.read_parquet(WORLD / "japan.parquet", columns=held), world], axis=1, sort=True).dropna()
    dollars = pd.Series(rates, pd.DatetimeIndex(dates)).reindex(table.index, method="ffill")
    table = table.assign(VT=table["VT"] / dollars).mul(dollars if currency == "USD" else 1, axis=0)
    weeks = table.resample("W-FRI").last().pct_change().dropna()[-156:]
    today = assessed(dict.fromkeys(held, 1), {"currency": currency, "benchmark": "VT"})
    assert today.beta == pytest.approx(ols(weeks[held].mean(axis=1), weeks["VT"]).params.iloc[1], abs=0.15)


def test_past_falls_are_the_holdings_own_returns_before_and_after_the_trades(shared):
    prices = pd.read_parquet(EARLY, columns=["Date", "KO", "MSFT", "^GSPC"]).set_index("Date")
    crisis = prices.loc["2009-03-09"] / prices.loc["2007-10-09"] - 1
    today = assessed({"KO": 300, "MSFT": 600, "CASH": 100})
    fall = today.falls.loc["Financial crisis, 2007-09"]
    assert (fall["portfolio"], fall["market"], fall["estimated"]) == pytest.approx(
        (0.3 * crisis["KO"] + 0.6 * crisis["MSFT"], crisis["^GSPC"], 0), abs=1e-3
    )
    halved = plan_trades(today, today.beta / 2, route="cash")
    assert halved.falls.tolist() == pytest.approx((today.falls["portfolio"] / 2).tolist(), abs=1e-3)


def test_a_fall_is_in_the_owners_currency():
    dollars, euros = (assessed({"KO": 1}, {"currency": code}).falls.iloc[4] for code in ("USD", "EUR"))
    # By the ECB, a euro bought 1.1355 dollars on 2022-01-03, and 0.9706 on 2022-10-12.
    assert 1 + euros["portfolio"] == pytest.approx((1 + dollars["portfolio"]) * 1.1355 / 0.9706, abs=2e-3)


def test_what_did_not_exist_yet_follows_its_elder_and_loses_less_than_all():
    def crisis(symbol):
        return assessed({symbol: 1}).falls.iloc[1]

    assert (crisis("VOO")["portfolio"], crisis("VOO")["estimated"]) == pytest.approx(
        (crisis("SPY")["portfolio"], 1), abs=0.01
    )
    assert 1 + crisis("TQQQ")["portfolio"] == pytest.approx((1 + crisis("QQQ")["portfolio"]) ** 3, abs=0.01)
