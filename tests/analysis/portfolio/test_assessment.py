import json

import numpy as np
import pandas as pd
import pytest

from betacore import BetaError, assess_portfolio, estimate, forecast_beta, load, lookup, plan_trades, sector_table
from betacore.analysis.portfolio import editing
from betacore.analysis.portfolio.money import in_currency, on_basis
from betacore.analysis.portfolio.price_history import look_back, match_symbols
from betacore.cli import main
from betacore.domain.portfolio import Basis
from betacore.reference.exchange_rates import rate_on
from tests.analysis.portfolio.portfolios import assessed, portfolio
from tests.samples import file, ols, prices, robust_interval, true_beta

TABLE = prices(900, start=pd.Timestamp.today().normalize() - pd.offsets.BDay(905)).rename(
    columns={"AAA": "QQXA", "BBB": "QQXB"}
)
MOVES = TABLE.pct_change()[1:]
DATA = load(file(TABLE))
HISTORICAL = {"estimates": "historical"}


def history(table=TABLE):
    data = load(file(table))
    return look_back(estimate(data).recipe, match_symbols(data, table.columns.drop("SPX")))


def alarms(result):
    return " ".join(note for note in result.notes if note.alarm)


def test_history_agrees_with_a_regression_of_the_portfolios_returns():
    today, mixed = assessed({"QQXA": 900, "QQXB": -300, "CASH": 400}, HISTORICAL, history()), MOVES @ [0.9, -0.3, 0]
    fit = ols(mixed, MOVES["SPX"])
    assert today.beta == pytest.approx(fit.params.iloc[1])
    assert (today.beta_low, today.beta_high) == pytest.approx(robust_interval(mixed, MOVES["SPX"]), abs=0.004)
    assert today.volatility == pytest.approx(mixed.std() * 252**0.5, rel=0.01)
    margin = 0.65 * fit.resid.std() / MOVES["SPX"].std()
    assert today.loss_in_fall(0.2) == pytest.approx(
        [200 * (today.beta + side * margin) for side in (0, -1, 1)], rel=0.01
    )


def test_a_forecasts_range_is_that_of_a_forecast_of_the_mix():
    for weights in ([1, 0, 0], [0.5, 0.5, 0]):
        today = assessed({"QQXA": weights[0], "QQXB": weights[1]}, history=history())
        want = forecast_beta(MOVES @ weights, MOVES["SPX"]).iloc[0]
        assert today.beta == pytest.approx(forecast_beta(MOVES, MOVES["SPX"])["beta"] @ weights)
        assert today.beta_high - today.beta_low == pytest.approx(want["high"] - want["low"], rel=0.1)
    half = assessed({"KO": 1, "CASH": 1})
    assert [half.beta_low, half.beta_high] == pytest.approx(
        (lookup("KO")[["forecast_low", "forecast_high"]].iloc[0] / 2).tolist()
    )


def test_typed_beats_reference_beats_prices_beats_the_directory():
    table = TABLE.rename(columns={"QQXA": "NVDA", "QQXB": "MSFT"})
    amounts = dict.fromkeys(["MSFT", "KO", "NVDA", "AAPL"], 25)
    today = assessed(
        amounts, HISTORICAL, history(table), beta=[2, None, None, None], reference=["", "Sector: Utilities", "", ""]
    )
    assert today.table["source"].tolist() == ["Typed", "Sector: Utilities", "Historical", "Directory, five-year"]
    assert today.table["beta"].tolist() == pytest.approx(
        [2, sector_table().loc["Utilities", "beta"], true_beta(table, "NVDA"), lookup("AAPL")["beta_yahoo"].item()]
    )


def test_a_little_with_no_beta_is_counted_as_the_market_and_much_withholds_the_answer():
    little = assessed({"OWN": 92, "NOSUCHX": 8}, beta=[0.5, None])
    assert (little.covered, little.beta, little.table.loc["OWN", "weight"]) == pytest.approx((0.92, 0.54, 0.92))
    assert "NOSUCHX (8.0%)" in alarms(little)
    assert "NOSUCHX" not in plan_trades(little, 0.3, route="cash").table["symbol"].tolist()
    much = assessed({"OWN": 100, "SMALLX": 5, "NOSUCHX": -10}, beta=[0.5, None, None])
    assert np.isnan([much.beta, much.beta_low, much.volatility]).all()
    with pytest.raises(BetaError, match=r"NOSUCHX \(-10.5%\) and SMALLX"):
        plan_trades(much, 0.3)


def test_the_owner_settles_a_doubt_and_a_fetched_namesake_does_not():
    held, table = {"HAL": 5, "RELIANCE": 3, "TCS": 2}, TABLE.rename(columns={"QQXA": "HAL"})
    assert assessed(held, ticker=["HAL", "", ""]).securities["HAL"].name.startswith("HALLIBURTON")
    fetched = load(file(table))
    fetched.series["HAL"] = type(fetched.series["HAL"])(**vars(fetched.series["HAL"]) | {"currency": "USD"})
    assert (
        assess_portfolio(file("Symbol,Value\nHAL,5\nRELIANCE,3\nTCS,2"), fetched).table.at["HAL", "beta"]
        == lookup("HAL.NS")["forecast"].item()
    )


def test_symbols_find_their_series_only_when_that_is_unambiguous():
    names = ["BRK-B", "INFY.NS", "TCS.NS", "TCS.BO", "SH.L", "AAA US Equity"]
    dataset = load(file(pd.DataFrame({name: prices(9, seed=seed)["AAA"] for seed, name in enumerate(names)})))
    found = match_symbols(dataset, ["BRKB", "BRK.B", "INFY", "TCS", "SHL", "aaa"])
    assert {symbol: series.name for symbol, series in found.items()} == {
        "BRKB": "BRK-B",
        "BRK.B": "BRK-B",
        "INFY": "INFY.NS",
        "aaa": "AAA US Equity",
    }


def test_a_young_twin_keeps_its_correlation_among_strangers():
    noise = np.random.default_rng(9).normal(0, 1e-4, 900).cumsum()
    strangers = pd.concat(
        [prices(900, seed=seed, start=TABLE.index[0])["AAA"].rename(f"S{seed}") for seed in range(1, 30)], axis=1
    )
    table = TABLE.join(strangers).assign(TWIN=(TABLE["QQXA"] * np.exp(noise))[-200:])
    specific = history(table).specific
    assert specific.loc["QQXA", "TWIN"] / np.sqrt(specific.loc["QQXA", "QQXA"] * specific.loc["TWIN", "TWIN"]) > 0.99
    assert np.linalg.eigvalsh(specific).min() > -1e-12


def test_a_typed_beta_has_risk_and_an_error():
    today, residual = assessed({"QQXB": 1}, history=history(), beta=[2]), ols(MOVES["QQXB"], MOVES["SPX"]).resid
    assert today.volatility == pytest.approx(np.hypot(2 * MOVES["SPX"].std(), residual.std()) * 252**0.5, rel=1e-3)
    assert today.beta_high - today.beta == pytest.approx(1.2816 * 0.3 * 2)


def test_old_prices_a_tiny_net_value_and_mixed_markets_are_warnings():
    old = TABLE.assign(QQXB=TABLE["QQXB"][:300])
    said = alarms(assessed({"QQXA": 10, "QQXB": 10}, {"basis": Basis.SHARES}, history(old)))
    assert f"QQXB: valued at the last loaded price, of {TABLE.index[299]:%Y-%m-%d}" in said
    assert "QQXA" not in said
    assert "near zero" in alarms(assessed({"KO": 1000, "PEP": -990}))
    german = load(file(TABLE.rename(columns={"SPX": "WIG20"})))
    assert "against WIG20" in alarms(assess_portfolio(file("Symbol,Value\nQQXA,5\nAAPL,5"), german))


def test_loaded_prices_are_converted_to_the_portfolios_currency():
    table = TABLE.rename(columns={"QQXA": "QQXA.T"})
    today = assess_portfolio(file("Symbol,Shares\nQQXA.T,100"), load(file(table)), currency="EUR")
    assert today.value == pytest.approx(
        100 * table["QQXA.T"].iloc[-1] * rate_on("JPY", "EUR", np.datetime64(table.index[-1], "D")).value
    )


def test_amounts_are_converted_between_bases_and_currencies():
    held = portfolio(
        {"VTI": 33_500, "OWN": 6_500, "CASH": 10_000},
        {"currency": "USD"},
        price=[335, None, None],
        cost=[20_000, None, None],
    )
    shares = on_basis(held, Basis.SHARES, {"OWN": 65})
    weights = on_basis(shares, Basis.WEIGHT, {"OWN": 65})
    assert shares.positions["amount"].tolist() == [100, 100, 10_000]
    assert (weights.positions["amount"].tolist(), weights.total) == ([67, 13, 20], 50_000)
    assert on_basis(weights, Basis.VALUE, {}).positions["amount"].tolist() == [33_500, 6_500, 10_000]
    with pytest.raises(BetaError, match="no price for OWN"):
        on_basis(held, Basis.SHARES, {})
    euros, rate = in_currency(shares, "EUR")[0].positions, rate_on("USD", "EUR").value
    assert [*euros["amount"], euros["price"][0], euros["cost"][0]] == pytest.approx(
        [100, 100, 10_000 * rate, 335 * rate, 20_000 * rate]
    )


def test_typing_over_a_symbol_drops_what_was_said_of_the_old_one():
    rows = portfolio(
        {"VTI": 5, "US0378331005": 5, "KO": 1}, price=[335, 270, 1], name=["Vanguard", "Apple", ""]
    ).positions
    changed = editing.with_cells(
        rows,
        {0: {"symbol": "ko"}, 1: {"symbol": "AAPL"}, 2: {"symbol": None, "amount": None}, 3: {"symbol": "New firm"}},
    )
    assert changed[["symbol", "name"]].to_numpy().tolist() == [["KO", ""], ["AAPL", "Apple"], ["New firm", ""]]
    assert changed["price"].fillna(0).tolist() == [0, 270, 0]


def test_the_command(tmp_path, capsys):
    (tmp_path / "held.csv").write_text("Symbol,Shares,Price,Beta\nQQXA,60,100,1.5\nQQXB,60,50,0.5\nCASH,1000,1,\n")
    command = ["portfolio", str(tmp_path / "held.csv"), "--route", "least_trading", "--target", "0.75"]
    assert main([*command, "--format", "json"]) == 0
    output = json.loads(capsys.readouterr().out)
    assert [output[key] for key in ("beta", "value", "covered", "beta_after", "cash_after")] == pytest.approx(
        [1.05, 10_000, 1, 0.75, 3000]
    )
    assert [[order[key] for key in ("symbol", "action", "units", "amount")] for order in output["trades"]] == [
        ["QQXA", "Sell", 20, 2000]
    ]
    main(command)
    assert "To reach 0.75: sell 20 QQXA, and keep the cash." in capsys.readouterr().out
    assert main([*command[:-1], "9"]) == 2


@pytest.mark.parametrize(("market", "mixed"), [("QQQ", False), ("WIG20", True), ("VOO", False), ("Market", False)])
def test_betas_against_another_market_do_not_add_to_the_directorys_unwarned(market, mixed):
    table = TABLE[["QQXA", "SPX"]].rename(columns={"SPX": market})
    today = assess_portfolio(file("Symbol,Value\nQQXA,50\nKO,50"), table, market=market)
    assert ("no one meaning" in alarms(today)) == mixed


def test_betas_from_prices_that_ended_years_ago_are_a_warning():
    assert "the betas of that time" in alarms(
        assess_portfolio(file("Symbol,Value\nAAA,50"), prices(start="2010-01-04"))
    )


def test_a_low_typed_beta_does_not_make_a_holding_calm():
    assert assessed({"MRNA": 1}, beta=[0.1]).volatility == pytest.approx(lookup("MRNA")["volatility"].iloc[0], rel=0.15)
    gold = sector_table("assets").loc["Gold", "volatility"]
    assert assessed({"Bars": 1}, reference=["Asset: Gold"]).volatility == pytest.approx(gold, rel=0.02)
    assert assessed({"Private": 1}, beta=[0.1]).volatility > 0.15
    assert assessed({"Safe box": 1}, beta=[0.0]).volatility == 0


def test_an_uploaded_london_price_is_in_pence_and_says_so():
    today = assess_portfolio(file("Symbol,Shares\nQQXA.L,1000"), TABLE.rename(columns={"QQXA": "QQXA.L"}))
    assert today.value == pytest.approx(10 * TABLE["QQXA"].iloc[-1])
    assert "taken as pence" in alarms(today)


def test_a_bare_dollar_that_is_converted_to_another_dollar_is_a_warning():
    assert "$ was taken as USD" in alarms(assess_portfolio(file("Symbol,Value\nKO,$500"), currency="CAD"))
    in_dollars = portfolio({"KO": 500}, {"currency": "USD"})
    relabelled, _ = in_currency(in_currency(in_dollars, "")[0], "CAD")
    assert (relabelled.currency, relabelled.positions["amount"][0]) == ("CAD", 500)
