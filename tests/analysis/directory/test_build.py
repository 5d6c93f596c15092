import numpy as np
import pandas as pd
import pytest

from betacore import forecast_beta
from betacore.analysis.directory.build import NAMES, build
from betacore.reference import directory, risk_model
from tests.samples import ols, robust_error


@pytest.fixture(scope="module")
def prices():
    rng, days = np.random.default_rng(0), pd.bdate_range("2020-06-01", "2025-07-31")
    market, oil = rng.normal(0, 0.01, (2, len(days)))
    moves = pd.DataFrame(rng.normal(0, 0.012, (len(days), 300)) + 1.2 * market[:, None], days).add_prefix("S")
    moves = moves.assign(
        XLE=0.5 * market + oil,
        XLK=1.3 * market + rng.normal(0, 0.005, len(days)),
        DRILL=moves["S0"] / 3 + oil,
        CLONE=moves["S1"].where(days > "2024-06") + rng.normal(0, 0.001, len(days)),
    )
    # Tokyo closes first, and so follows half of New York's move a day late.
    nikkei = 0.4 * (market + np.roll(market, 1)) + rng.normal(0, 0.003, len(days))
    moves = moves.join(pd.DataFrame({"^GSPC": market, "EWJ": 0.8 * market, "^N225": nikkei}, days))
    moves["1000.T"] = 1.5 * nikkei + rng.normal(0, 0.004, len(days))
    table = 100 * (1 + moves).cumprod()
    worst_day = days[-250:][np.argmin(market[-250:])]
    table.loc[worst_day, "S2"] *= 20
    table.loc[worst_day:, "S3"] /= 10
    table.loc["2022":"2023-06", "S4"] = np.nan
    table.loc["2025":, "S5"] = np.nan
    table["S6"] = table["S6"].iloc[::2].reindex(days).ffill()
    return table


@pytest.fixture(scope="module")
def built(prices):
    names = pd.DataFrame({"name": ["DRILL CO", "Ess One", "Sen"], "kind": "share"}, ["DRILL", "S1", "1000.T"])
    return build(prices, names.reindex(columns=NAMES))


@pytest.fixture
def model(built, monkeypatch):
    own = directory.Directory(built)
    monkeypatch.setattr(risk_model, "directory", lambda: own)


def test_the_betas_are_statsmodels(prices, built):
    months, days = prices.resample("ME").last().pct_change()[-60:], prices.pct_change()
    monthly, daily = ols(months["S9"], months["^GSPC"]), ols(days["S9"][-252:], days["^GSPC"][-252:])
    assert built.loc["S9", ["beta_yahoo", "beta_yahoo_error", "r_squared", "beta_daily", "volatility"]].tolist() == (
        pytest.approx(
            [
                monthly.params.iloc[1],
                robust_error(months["S9"], months["^GSPC"]),
                monthly.rsquared,
                daily.params.iloc[1],
                days["S9"][-504:].std() * 252**0.5,
            ],
            abs=1e-4,
        )
    )
    assert built.loc["S9", "forecast"] == pytest.approx(
        forecast_beta(days["S9"], days["^GSPC"])["beta"].iloc[0], abs=1e-4
    )
    assert built.loc["DRILL", ["name", "sector"]].tolist() == ["DRILL CO", "Energy"]


def test_faults_are_flagged_and_decide_no_daily_figure(built):
    flagged = built["caution"][built["caution"] != ""].to_dict()
    assert flagged == {"S2": "BAD_PRINT", "S3": "LEAP", "S4": "RESTART", "S6": "THIN"}
    assert built.loc[["S2", "S3"], "beta_daily"].tolist() == pytest.approx([1.2, 1.2], abs=0.25)
    assert built.loc["S4", "years"] == pytest.approx(2.15, abs=0.05)
    assert "S5" not in built.index
    assert np.isnan(built.loc["CLONE", "beta_yahoo"])


def test_the_risk_model_gives_back_the_sample_covariance_and_links_a_young_twin(prices, model):
    symbols = ["DRILL", "XLE", "S7", "S8", "S1", "CLONE"]
    modelled, sample = risk_model.covariance(symbols), prices[symbols].pct_change()[-504:].cov() * 252
    np.testing.assert_allclose(modelled.iloc[:5, :5], sample.iloc[:5, :5], atol=0.003)
    assert modelled.loc["S1", "CLONE"] / np.sqrt(modelled.loc["S1", "S1"] * modelled.loc["CLONE", "CLONE"]) > 0.99


def test_a_market_that_closes_earlier_is_linked_by_weeks(prices, built, model):
    days = prices.pct_change()
    assert built.loc["1000.T", ["market", "currency"]].tolist() == ["^N225", "JPY"]
    assert built.loc["1000.T", "forecast"] == pytest.approx(1.5, abs=0.1)
    assert ols(days["1000.T"][1:], days["^GSPC"][1:]).params.iloc[1] == pytest.approx(0.6, abs=0.05)
    in_yen = risk_model.exposure_of("1000.T", "USD")
    assert risk_model.betas_against("^GSPC", [in_yen], "USD")[0] == pytest.approx(1.2, abs=0.25)


def test_a_fall_is_the_return_from_peak_to_trough_and_blank_before_a_listing(prices, built):
    assert built.at["S9", "fall_2022"] == pytest.approx(
        prices["S9"]["2022-10-12"] / prices["S9"]["2022-01-03"] - 1, abs=1e-3
    )
    assert built.loc[["CLONE", "S4"], "fall_2022"].isna().all()
