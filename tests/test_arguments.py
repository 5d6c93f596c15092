"""The public functions take what pandas users pass, warn of what looks wrong, and raise only BetaError."""

import contextlib
import io
import os
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import betacore
from betacore import BetaError, BetaWarning, estimate, forecast_beta, regress, rolling_beta, target_weights
from tests.samples import file, prices, true_beta

PRICES = prices(300)
MOVES = PRICES.pct_change()[1:]
Y, X = MOVES[["AAA"]], MOVES["SPX"]
BETAS, HELD = pd.Series({"A": 1.5, "B": 1.0, "C": 0.5}), pd.Series({"A": 0.5, "B": 0.3, "C": 0.2})
SHAPES = {
    "arrays": (Y.to_numpy(), X.to_numpy()),
    "lists": (Y["AAA"].tolist(), X.tolist()),
    "a one-column market": (Y, X.to_frame()),
    "newest first": (Y[::-1], X[::-1]),
    "text dates, newest first": tuple(side.set_axis(side.index.strftime("%Y-%m-%d"))[::-1] for side in (Y, X)),
    "two time zones": (Y.tz_localize("Asia/Tokyo"), X.tz_localize("America/New_York")),
    "both in percent": (100 * Y, 100 * X),
    "nullable": (Y.convert_dtypes(), X.convert_dtypes()),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("returns", "market"), SHAPES.values(), ids=SHAPES)
def test_every_shape_gives_the_same_figures_with_no_warning(returns, market):
    assert regress(returns, market)["beta"].item() == pytest.approx(true_beta(PRICES))
    assert forecast_beta(returns, market)["beta"].item() == pytest.approx(forecast_beta(Y, X)["beta"].item())
    rolled = rolling_beta(returns, market, 60, 0.8 * 60)
    assert rolled.index.equals(pd.DataFrame(returns).index)
    assert rolled.sort_index().iloc[-1].item() == pytest.approx(true_beta(PRICES[-61:]))


MONTHLY = PRICES.resample("BME").last().pct_change()


@pytest.mark.parametrize("function", [regress, forecast_beta, lambda y, x: rolling_beta(y, x, 5)])
@pytest.mark.parametrize(
    ("returns", "market", "words"),
    [
        (PRICES[["AAA"]], PRICES["SPX"], "like prices"),
        (Y, PRICES["SPX"], "the market: these look like prices"),
        (MOVES.assign(BBB=100 * MOVES["BBB"]), X, "BBB look like percents"),
        (Y, 100 * X, "market's returns look like percents"),
        (Y, MONTHLY["SPX"], "daily and the market's are monthly"),
        (Y, MONTHLY["SPX"].reindex(Y.index), "daily and the market's are monthly"),
        (MONTHLY["AAA"].reindex(Y.index), X, "monthly and the market's are daily"),
    ],
)
def test_doubtful_input_gets_an_answer_and_a_warning(function, returns, market, words):
    with pytest.warns(BetaWarning, match=words) as said:
        assert len(function(returns, market))
    assert said[0].filename == __file__


def test_estimate_takes_a_frame_of_prices_or_returns():
    for data, market in ((PRICES, "SPX"), (PRICES[::-1], None), (PRICES["AAA"], PRICES["SPX"]), (MOVES, "SPX")):
        assert estimate(data, market).table.loc["AAA", "beta"] == pytest.approx(true_beta(PRICES))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("upper", [{"A": 0.35}, [0.35, 1, 1], pd.Series([0.35, 1, 1])])
def test_limits_as_dicts_and_lists(upper):
    weights = target_weights(BETAS.to_dict(), 1.1, objective="least_trading", current=HELD.tolist(), upper=upper)
    assert weights.tolist() == pytest.approx([0.35, 0.5, 0.15])


@pytest.mark.parametrize(
    ("given", "words"),
    [({"current": 100 * HELD}, "percents or money"), ({"upper": 60}, "percents"), ({"upper": {"Z": 0.1}}, "name Z")],
)
def test_doubtful_weights_get_a_warning(given, words):
    with pytest.warns(BetaWarning, match=words):
        assert target_weights(BETAS, 1.1, objective="least_trading", **{"current": HELD} | given)["A"] == pytest.approx(
            0.45
        )


@pytest.mark.parametrize("upper", [5e3, np.inf])
def test_unlimited_shorts_give_the_closed_forms(upper):
    free, sides = {"lower": -np.inf, "upper": upper}, np.array([np.ones(3), BETAS])
    covariance = np.diag([0.09, 0.04, 0.01])
    for objective, matrix, centre in (
        ("least_variance", covariance, 0 * HELD),
        ("closest_mix", np.diag(1 / HELD), HELD),
    ):
        spread = np.linalg.inv(matrix) @ sides.T
        want = centre + spread @ np.linalg.solve(sides @ spread, [1, 3] - sides @ centre)
        got = target_weights(BETAS, 3, objective=objective, covariance=covariance, current=HELD, **free)
        assert got.tolist() == pytest.approx(want.tolist(), abs=1e-6)
    assert target_weights(BETAS, 3, objective="least_trading", current=HELD, **free).tolist() == pytest.approx(
        [2.35, 0.3, -1.65]
    )


def test_csv_is_utf8_whatever_the_console(tmp_path):
    PRICES.rename(columns={"AAA": "株式 é"}).to_csv(tmp_path / "prices.csv")
    command = [sys.executable, "-m", "betacore", "beta", tmp_path / "prices.csv", "--format", "csv"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True, check=True)
    assert "株式 é" in done.stdout.decode()


DATASET = betacore.load(file(PRICES))
HOLDINGS = "Symbol,Value,Beta\nA,5,1.5\nB,5,0.5\n"
RATES = {"debt_to_equity": 0.5, "tax_rate": 0.25}
CALLS = {
    "implied_beta": {"asset_return": 0.12, "market_return": 0.1, "risk_free": 0.03},
    "expected_return": {"beta": 1.2, "market_return": 0.1, "risk_free": 0.03},
    "unlever": {"beta": 1.2, "debt_beta": 0.1, **RATES},
    "relever": {"beta": 1.2, "debt_beta": 0.1, **RATES},
    "cost_of_capital": {"unlevered_beta": 1, "risk_free": 0.04, "market_premium": 0.05, "cost_of_debt": 0.06, **RATES},
    "scenario_beta": {"probabilities": [0.5, 0.5], "asset_returns": [0.2, 0], "market_returns": [0.1, 0]},
    "regress": {"returns": Y, "market": X},
    "forecast_beta": {"returns": Y, "market": X},
    "rolling_beta": {"returns": Y, "market": X, "window": 20, "min_periods": 10},
    "target_weights": {
        "betas": BETAS,
        "target": 1,
        "objective": "least_trading",
        "current": HELD,
        "lower": 0,
        "upper": 1,
    },
    "target_weights ": {
        "betas": BETAS,
        "target": 1,
        "objective": "least_variance",
        "covariance": np.eye(3),
        "upper": 1,
    },
    "estimate": {
        "dataset": DATASET,
        "market": "SPX",
        "assets": "AAA",
        "frequency": None,
        "start": None,
        "end": None,
        "risk_free": 0.01,
        "preset": None,
    },
    "sector_table": {"kind": "sectors"},
    "peers": {"symbol_or_business": "KO"},
    "beta_history": {"symbols": ["KO"], "kind": "daily"},
    "lookup": {"symbols": ["KO"]},
    "load_holdings": {"source": file(HOLDINGS), "currency": None},
    "assess_portfolio": {
        "holdings": file(HOLDINGS),
        "dataset": DATASET,
        "market": None,
        "currency": None,
        "estimates": None,
    },
    "plan_trades": {
        "assessment": betacore.assess_portfolio(file(HOLDINGS)),
        "target": 0.9,
        "route": "cash",
        "instruments": betacore.Instruments(),
    },
    "load_industry_betas": {"source": file(HOLDINGS)},
}
JUNK = [
    *(None, True, "", "text", "\0", b"x", 0, -1, 3, 0.5, 1e300, 10**400, np.nan, np.inf, -np.inf, 1j, object(), len),
    *([], [None], [[1, 2], [3]], ["a", "b"], [1, 2, 3], (0.1, 0.2), {1, 2}, {}, {"A": "x"}, {"A": 1}, range(3)),
    *(
        np.array([]),
        np.zeros((2, 2, 2)),
        np.eye(3),
        np.array(["a"]),
        np.array(1.0),
        pd.NA,
        pd.NaT,
        pd.Timestamp("2022"),
    ),
    *(pd.Series(dtype=float), pd.DataFrame(), pd.Series(["a"]), pd.Series([1, 2], ["A", "A"]), BETAS, PRICES, X, Y[:2]),
    *(
        PRICES.reset_index(),
        MOVES * np.nan,
        MOVES * np.inf,
        pd.concat([X, X]),
        MOVES.stack(),
        X.to_period("D"),
        io.StringIO(),
    ),
]


def call(name, changes):
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(BetaError):
        return getattr(betacore, name.strip())(**CALLS[name] | changes)


@pytest.mark.parametrize("name", CALLS)
def test_no_one_argument_raises_anything_but_a_beta_error(name):
    escaped = []
    for argument in CALLS[name]:
        for junk in JUNK:
            try:
                call(name, {argument: junk})
            except Exception as error:
                escaped.append(f"{argument}={junk!r:.30}: {error!r:.90}")
    assert not escaped, "\n".join(escaped)


@given(st.sampled_from(list(CALLS)), st.data())
def test_nor_do_several_together(name, data):
    positions = st.dictionaries(
        st.sampled_from(list(CALLS[name])), st.integers(0, len(JUNK) - 1), min_size=1, max_size=3
    )
    result = call(name, {argument: JUNK[at] for argument, at in data.draw(positions).items()})
    assert not isinstance(result, Exception)
