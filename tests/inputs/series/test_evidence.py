"""What a table's other columns show, and which of them are securities."""

import numpy as np
import pandas as pd
import pytest

from betacore import estimate, load
from tests.inputs.series.sheets import block, workbook
from tests.samples import file, ols, prices, returns, true_beta

TABLE = prices(80)
STOCK, INDEX = TABLE["AAA"], TABLE[["SPX"]]
MONTHLY = returns(60, freq="ME", scale=4)
RANDOM = np.random.default_rng(2)
BILLS = pd.Series(0.003 + RANDOM.normal(0, 1e-4, 60).cumsum(), MONTHLY.index)


def betas(*sources, **settings):
    return estimate(load(*sources), **settings).table["beta"].to_dict()


def test_a_vendors_fields_beside_a_close_are_no_assets_unless_asked_for():
    wander = np.exp(RANDOM.normal(0, 0.002, 80).cumsum())
    fields = {"PX_LAST": STOCK, "PX_BID": STOCK - 0.02, "PE_RATIO": STOCK / 7, "KGV": STOCK / 9 * wander**0.2}
    table = pd.DataFrame(fields | {"EQY_RAW_BETA": 1.1 * wander, "BBB": TABLE["BBB"]})
    sources = file(table, "AAA.csv"), file(INDEX)
    assert betas(*sources) == pytest.approx({"AAA": true_beta(TABLE), "BBB": true_beta(TABLE, "BBB")})
    assert betas(*sources, assets="PE_RATIO") == pytest.approx({"PE_RATIO": true_beta(TABLE)})


@pytest.mark.parametrize("name", ["Alpha Bank", "Low Volatility ETF", "Gold", "Decile.2"])
def test_a_security_outside_the_block_is_data(name):
    sheet = {"A1": block(TABLE[["AAA", "SPX"]].rename(columns={"AAA": "Decile.1"}))}
    found = betas(workbook(Data=sheet | {"F1": block(TABLE["BBB"].rename(name), dates=False)}))
    assert found == pytest.approx({"Decile.1": true_beta(TABLE), name: true_beta(TABLE, "BBB")})


@pytest.mark.parametrize(
    "extra",
    [{"SMB": MONTHLY["BBB"]}, {"Cash 3m": BILLS}, {"RKFREE": 0.0}, {"rf": BILLS, "eraaa": MONTHLY["AAA"] - BILLS}],
    ids=str,
)
def test_factors_rates_and_excess_returns_get_no_beta(extra):
    want = ols(MONTHLY["AAA"], MONTHLY["SPX"]).params.iloc[1]
    assert betas(file(MONTHLY[["AAA", "SPX"]].assign(**extra))) == pytest.approx({"AAA": want})


def test_two_leveraged_funds_on_one_index_are_both_assets():
    found = betas(file(MONTHLY.assign(BBB=-2 * MONTHLY["AAA"], rf=BILLS)))
    assert found["BBB"] == pytest.approx(-2 * found["AAA"])


def test_a_rate_is_in_the_unit_of_the_factors_that_it_came_with():
    table = MONTHLY.assign(SMB=100 * MONTHLY["BBB"][::-1].to_numpy(), RF=100 * BILLS)
    np.testing.assert_allclose(load(file(table)).series["RF"].values, BILLS)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("unit", [1, 100])
def test_returns_beside_undated_prices_show_their_order(way, unit):
    table = TABLE[["AAA", "SPX"]].assign(**{"AAA return": unit * STOCK.pct_change()})
    dataset = load(file(table[::way].to_csv(index=False)))
    assert dataset.series["AAA"].values.tolist() == STOCK.tolist()
    assert ("newest first" in " ".join(dataset.notes)) == (way == -1)


def test_a_split_that_the_authors_returns_allow_for_is_adjusted():
    traded = STOCK * np.select([np.arange(80) < 20, np.arange(80) < 50], [6, 2], 1)
    table = INDEX.assign(AAA=traded, **{"AAA return": STOCK.pct_change()})
    assert betas(file(table)) == pytest.approx({"AAA": true_beta(TABLE)})
    listed = load(file(pd.DataFrame({"Close": traded, "% Change": 100 * STOCK.pct_change()})))
    assert any(note.alarm and "2 splits" in note for note in listed.notes)


@pytest.mark.parametrize(
    ("label", "values"),
    [
        ("Value-Weighted Return-incl. dividends", STOCK.pct_change()),
        ("Returns without Dividends", STOCK.pct_change()),
        ("DAY_TO_DAY_TOT_RETURN_GROSS_DVDS", 100 * STOCK.pct_change()),
        ("Total Return Index (Gross Dividends)", STOCK),
        ("Price adjusted for splits and dividends", STOCK),
    ],
)
def test_a_header_may_speak_of_dividends(label, values):
    found = betas(file(values.rename(label), "AAA.csv"), file(INDEX), market="SPX")
    assert list(found.values()) == pytest.approx([true_beta(TABLE)])


def test_the_return_with_dividends_is_preferred():
    table = pd.DataFrame({"Return ex dividends": MONTHLY["AAA"] - 0.002, "Return with dividends": MONTHLY["AAA"]})
    np.testing.assert_allclose(load(file(table, "AAA.csv")).series["AAA"].values, MONTHLY["AAA"])


@pytest.mark.parametrize("name", ["AORD", "^AORD", "P_IBEX35", "r.dax", "rSP500", "spindx", "crsp", "^XYZ100"])
def test_an_index_is_known_by_its_name(name):
    assert estimate(load(file(TABLE.rename(columns={"SPX": name})))).market == name


def test_companies_called_alpha_and_beta_keep_their_place_between_their_returns():
    named = TABLE.set_axis(["Alpha", "Beta", "SPX"], axis=1)
    table = pd.concat([part for _, p in named.items() for part in (p, p.pct_change().rename("Return"))], axis=1)
    assert betas(file(table)) == pytest.approx({"Alpha": true_beta(TABLE), "Beta": true_beta(TABLE, "BBB")})


def test_a_crash_beside_its_log_return_is_no_split():
    crashed = TABLE.assign(AAA=STOCK * np.where(np.arange(80) < 40, 1, 0.4))[["AAA", "SPX"]]
    assert betas(file(crashed.assign(r=np.log(crashed["AAA"]).diff()))) == pytest.approx({"AAA": true_beta(crashed)})


@pytest.mark.parametrize("ticker", ["CMA", "CRSP", "TPX"])
def test_a_stock_that_shares_a_factors_or_an_indexs_code_is_an_asset(ticker):
    table = MONTHLY.set_axis([ticker, "BBB", "Nifty 50"], axis=1)
    assert list(betas(file(table))) == [ticker, "BBB"]
