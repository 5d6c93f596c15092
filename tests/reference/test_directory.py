import dataclasses
import json
import subprocess
import sys
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from betacore import BetaError, BetaWarning, lookup
from betacore.cli import main
from betacore.reference import directory
from betacore.reference.risk_model import covariance, moves_alike
from betacore.reference.securities import search
from scripts.public_data import MARKET, WORLD
from tests.samples import ols


def test_the_shipped_figures_are_those_of_the_prices(shared):
    prices = pd.read_parquet(MARKET, columns=["Date", "NVDA", "KO", "TLT", "^GSPC"]).set_index("Date").astype(float)
    months, days, rows = (
        prices.resample("ME").last().pct_change()[-60:],
        prices.pct_change(),
        lookup(prices.columns[:3]),
    )
    for symbol, row in rows.iterrows():
        assert row["beta_yahoo"] == pytest.approx(ols(months[symbol], months["^GSPC"]).params.iloc[1], abs=1e-4)
        assert row["beta_daily"] == pytest.approx(
            ols(days[symbol][-252:], days["^GSPC"][-252:]).params.iloc[1], abs=1e-4
        )
    np.testing.assert_allclose(covariance(list(rows.index)), days.iloc[-504:, :3].cov() * 252, atol=0.004)


def test_a_listing_abroad_is_measured_against_its_own_index(shared):
    prices = pd.read_parquet(WORLD / "germany.parquet", columns=["ALV.DE", "^GDAXI"]).dropna().astype(float)
    months, days = prices.resample("ME").last().pct_change().dropna()[-60:], prices.pct_change()[-252:]
    row = lookup("ALV.DE").iloc[0]
    assert (row["market"], row["currency"], row["as_of"]) == ("DAX", "EUR", prices.index[-1])
    assert row["beta_yahoo"] == pytest.approx(ols(months["ALV.DE"], months["^GDAXI"]).params.iloc[1], abs=1e-3)
    assert row["beta_daily"] == pytest.approx(ols(days["ALV.DE"], days["^GDAXI"]).params.iloc[1], abs=1e-3)


def test_one_year_of_prices_gives_no_yahoo_style_beta_without_a_us_twin():
    alone, twinned = lookup(["TSCO.L", "HSBA.L"]).itertuples()
    assert np.isnan(alone.beta_yahoo) and alone.rests_on == "1 year of its own prices"
    assert twinned.months > 55 and twinned.rests_on.endswith("months of its US listing HSBC")


def test_spellings_find_one_listing_and_a_stranger_finds_none():
    asked = [
        "brk.b",
        "BRK/B",
        "BRKB",
        " $brk-b",
        "NYSE:BRK.B",
        "AAPL US Equity",
        "BP LN",
        "NOVO-B.CO",
        "SH.L",
        "NOSUCHX",
        "",
    ]
    found = lookup(asked)
    assert found.index.tolist() == asked
    assert found["listed_as"][:8].tolist() == ["BRK-B"] * 5 + ["AAPL", "BP.L", "NVO"]
    assert found[8:].isna().all(axis=None)
    assert lookup([]).empty
    with pytest.raises(BetaError, match="text"):
        lookup(7203)


def test_the_range_widens_with_age_and_a_year_brings_a_warning(monkeypatch):
    def width(days):
        aged = dataclasses.replace(real, model=real.model.assign(as_of=pd.Timestamp(date.today() - timedelta(days))))
        monkeypatch.setattr(search, "directory", lambda: aged)
        row = lookup("KO").iloc[0]
        return row["forecast_high"] - row["forecast_low"]

    real = directory.directory()
    fresh = width(0)
    with pytest.warns(BetaWarning, match="over a year old"):
        assert width(731) / fresh == pytest.approx(1.8**0.5, abs=1e-3)


def test_twins_move_as_one_and_an_airline_like_airlines():
    for pair, sign in ((["GLD", "IAU"], 1), (["GOOG", "GOOGL"], 1), (["TSLA", "TSLQ"], -1)):
        matrix = covariance(pair).to_numpy()
        assert matrix[0, 1] / np.sqrt(matrix[0, 0] * matrix[1, 1]) == pytest.approx(sign, abs=0.02)
    assert {"UAL", "AAL"} <= set(moves_alike("DAL", 4).index)


def test_the_command(capsys):
    assert main(["lookup", "ko", "APPL", "--format", "json"]) == 0
    output, row = json.loads(capsys.readouterr().out), lookup("KO").iloc[0]
    assert [asset["forecast"] for asset in output["assets"]] == [row["forecast"], None]
    assert "AAPL" in output["warnings"][-1]
    main(["lookup", "KO"])
    shown = [f"{row[key]:.2f}" for key in ("forecast", "forecast_low", "forecast_high", "beta_yahoo", "beta_daily")]
    assert capsys.readouterr().out.splitlines()[1].replace(" to ", " ").split()[1:6] == shown
    assert main(["lookup", "NOSUCHX"]) == 2


def test_it_is_not_loaded_until_it_is_needed():
    code = "import pandas; pandas.read_parquet = None; from betacore.cli import build_parser; build_parser()"
    subprocess.run([sys.executable, "-c", code], check=True)
