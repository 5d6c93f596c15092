"""Each figure of Analysis, Compare, Sectors and Learn, on the screen, against statsmodels or a closed form."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from betacore import forecast_beta, sector_table
from betacore.outputs import readings
from betacore.reference.example import PRICES as EXAMPLE
from tests.samples import ols, prices, returns, robust_interval, true_beta
from tests.ui.app import cards, click, labelled, open_page, run, texts, upload
from tests.ui.charts import figures, traces

# A turbulent spell parts the robust interval from the classical, and a late shift the forecast from the past.
MOVES = returns(1400, start="2018-01-01").mul(np.where(np.arange(1400) // 60 == 9, 4, 1), axis=0)
MOVES["AAA"] += 0.002 + 0.7 * MOVES["SPX"] * (np.arange(1400) > 1100)
MOVES["CCC"] = MOVES["BBB"] - 1.8 * MOVES["SPX"]
TABLE = 100 * (1 + MOVES).cumprod()
MOVES = MOVES[1:]
RATES = {"risk_free": "4", "market_return": "9"}
EXCESS = MOVES - (1.04 ** (1 / 252) - 1)
Y, X = EXCESS["AAA"], EXCESS["SPX"]
FIT = ols(Y, X)
ALPHA, BETA = FIT.params


def page(name, **parameters):
    app = upload(open_page(name, **RATES), data=TABLE)
    app.query_params.update(parameters)
    return run(app)


def table(app, name):
    return next(frame.value for frame in app.dataframe if frame.proto.alt == name)


def slope(y, x=X):
    return ols(y, x[y.index]).params.iloc[1]


@pytest.fixture(scope="module")
def analysis():
    return page("analysis")


def test_the_cards(analysis):
    ahead = forecast_beta(MOVES["AAA"], MOVES["SPX"]).iloc[0]
    assert cards(analysis) == {
        "Beta": f"{BETA:.2f}",
        f"Forecast for {(TABLE.index[-1] + pd.DateOffset(months=6)).year}": f"{ahead['beta']:.2f}",
        "Alpha a year": f"{(1 + ALPHA) ** 252 - 1:.2%}",
        "CAPM expected return": f"{0.04 + BETA * 0.05:.2%}",
        "R²": f"{FIT.rsquared:.2f}",
        "Correlation": f"{Y.corr(X):.2f}",
        "Volatility": f"{Y.std() * 252**0.5:.1%}",
        "Returns used": "1,399",
    }
    for detail in (
        "95% interval {:.2f} to {:.2f}".format(*robust_interval(Y, X)),
        f"80% range {ahead['low']:.2f} to {ahead['high']:.2f}",
        "Significant, at 5%",
        "Market 9.0%, risk-free 4.0%",
        f"Market's: {X.std() * 252**0.5:.1%}",
        f"2018-01-02 to {TABLE.index[-1]:%Y-%m-%d}",
    ):
        assert detail in texts(analysis.caption)
    said = texts(analysis.markdown)
    assert f"AAA has tended to move {BETA:.2f}% for each 1% move of SPX, so its beta is high" in said
    assert (
        "higher than the historical beta because it favours recent days: "
        f"the one-year beta is {slope(Y[-252:]):.2f}" in said
    )


def test_an_inverse_asset_and_an_alpha_of_nothing():
    app = page("analysis")
    run(labelled(app.selectbox, "Asset").set_value("CCC").root)
    assert f"move {-slope(EXCESS['CCC']):.2f}% the other way" in texts(app.markdown)
    assert ols(EXCESS["CCC"], X).pvalues["const"] > 0.05
    assert "Not significant" in texts(app.caption)


def test_the_further_figures(analysis):
    low, high = FIT.conf_int().loc["SPX"]
    assert analysis.table[0].value["Value"].to_dict() == {
        "Up beta": f"{slope(Y[X > 0]):.2f}",
        "Down beta": f"{slope(Y[X < 0]):.2f}",
        "Standard error": f"{FIT.bse['SPX']:.3f}",
        "Classical 95% low": f"{low:.2f}",
        "Classical 95% high": f"{high:.2f}",
        "Newey-West error": f"{ols(Y, X, cov_type='HAC', cov_kwds={'maxlags': 7}).bse['SPX']:.3f}",
        "p-value of beta": "below 0.001",
        "p-value of alpha": "below 0.001",
        "Systematic risk": f"{BETA * X.std() * 252**0.5:.2%}",
        "Specific risk": f"{FIT.resid.std() * 252**0.5:.2%}",
        "Sharpe ratio": f"{Y.mean() / Y.std() * 252**0.5:.2f}",
        "Treynor ratio": f"{Y.mean() * 252 / BETA:.2%}",
        "Tracking error": f"{(Y - X).std() * 252**0.5:.2%}",
    }


def test_the_charts(analysis):
    scatter = traces(analysis, "Returns against the market")
    np.testing.assert_allclose(scatter["Fitted line"]["y"], ALPHA + BETA * np.array(scatter["Fitted line"]["x"]))
    dots = pd.DataFrame(
        {"y": scatter["Returns"]["y"], "x": scatter["Returns"]["x"]}, pd.to_datetime(scatter["Returns"]["text"])
    )
    np.testing.assert_allclose(dots, EXCESS.loc[dots.index, ["AAA", "SPX"]], atol=1e-6)
    assert {Y.idxmax(), Y.idxmin(), X.idxmax(), X.idxmin()} <= set(dots.index)
    low, high, _, line = figures(analysis)["Rolling beta"]["data"]
    rolled = Y.rolling(252).cov(X) / X.rolling(252).var()
    np.testing.assert_allclose(line["y"], rolled[pd.to_datetime(line["x"])])
    assert (min(line["y"]), max(line["y"])) == pytest.approx((rolled.min(), rolled.max()))
    assert (low["y"][-1], high["y"][-1]) == pytest.approx(robust_interval(Y[-252:], X[-252:]))
    for name, line in traces(page("analysis", detail="Growth of 100"), "Growth of 100").items():
        np.testing.assert_allclose(line["y"], 100 * TABLE[name][pd.to_datetime(line["x"])] / TABLE[name].iloc[0])


def test_why_sources_differ():
    app, months = page("analysis", detail="Why sources differ"), TABLE.resample("ME").last()[:-1].pct_change()[-60:]
    weeks = TABLE.resample("W-FRI").last().pct_change()[-104:]
    presets, weekly = table(app, "Beta by preset"), slope(weeks["AAA"], weeks["SPX"])
    assert presets["Beta"].tolist() == pytest.approx(
        [slope(months["AAA"], months["SPX"]), weekly, (2 * weekly + 1) / 3, slope(Y[-252:])]
    )
    assert presets.iloc[0, 1:].tolist() == pytest.approx([*robust_interval(months["AAA"], months["SPX"]), 60])
    grid = np.reshape(figures(app)["Beta by window and frequency"]["data"][1]["text"], (3, 5))
    assert [grid[0, 2], grid[1, 1], grid[2, 4]] == [f"{slope(Y[-756:]):.2f}", f"{weekly:.2f}", "–"]
    dimson = ols(Y, pd.concat([X, X.shift()], axis=1)).params.iloc[1:].sum()
    huber = sm.RLM(Y, sm.add_constant(X), M=sm.robust.norms.HuberT()).fit().params["SPX"]
    trust = 0.25 / (0.25 + FIT.bse["SPX"] ** 2)
    for label, want in {
        "Blume": (2 * BETA + 1) / 3,
        "Vasicek": 1 + trust * (BETA - 1),
        "Dimson": dimson,
        "Outlier-robust": huber,
    }.items():
        assert f"{label}, {want:.2f}." in texts(app.markdown)
    effects = pd.Series(FIT.get_influence().dfbeta[:, 1], Y.index)
    day = effects.abs().idxmax()
    assert table(app, "Influential returns").loc[f"{day:%Y-%m-%d}"].tolist() == pytest.approx(
        [100 * MOVES.loc[day, "AAA"], 100 * MOVES.loc[day, "SPX"], effects[day], slope(Y.drop(day))]
    )


def test_the_track_record():
    app = page("analysis", detail="Will it hold?")
    record = table(app, "Track record")
    known, followed = MOVES[: record.index[-1]], MOVES[MOVES.index > record.index[-1]]
    assert record.iloc[-1][["Betacore forecast", "One year daily", "What followed"]].tolist() == pytest.approx(
        [
            forecast_beta(known["AAA"], known["SPX"])["beta"].item(),
            slope(known["AAA"][-252:], known["SPX"]),
            slope(followed["AAA"], followed["SPX"]),
        ]
    )
    assert f"from {record['What followed'].min():.2f} to {record['What followed'].max():.2f}, and" in texts(
        app.markdown
    )
    shared = record.dropna()
    assert f"One year daily {((shared['One year daily'] - shared['What followed']) ** 2).mean() ** 0.5:.2f}" in texts(
        app.markdown
    )


def test_compare():
    app = page("compare")
    shown = table(app, "Betas")
    assert shown.index.tolist() == ["AAA", "BBB", "CCC"]
    assert shown.loc["AAA", :"Returns"].tolist() == pytest.approx(
        [
            BETA,
            *robust_interval(Y, X),
            forecast_beta(MOVES["AAA"], MOVES["SPX"])["beta"].item(),
            100 * ((1 + ALPHA) ** 252 - 1),
            FIT.rsquared,
            slope(Y[X > 0]),
            slope(Y[X < 0]),
            1399,
        ]
    )
    assert (
        f"from {slope(EXCESS['CCC']):.2f} (CCC) to {BETA:.2f} (AAA), with a median of {slope(EXCESS['BBB']):.2f}"
        in texts(app.markdown)
    )
    ranked = figures(app)["Ranked betas"]["data"][0]
    assert ranked["x"][0] + ranked["error_x"]["array"][0] == pytest.approx(robust_interval(Y, X)[1])
    line = traces(app, "Realised returns against beta")
    assert (line["Assets"]["x"][0], line["Assets"]["y"][0]) == pytest.approx((BETA, 252 * MOVES["AAA"].mean()))
    assert list(line["Risk-free and market"]["y"]) == pytest.approx(
        [252 * (1.04 ** (1 / 252) - 1), 252 * MOVES["SPX"].mean()]
    )
    assert traces(app, "Rolling betas")["CCC"]["y"][-1] == pytest.approx(slope(EXCESS["CCC"][-252:]))


def test_sectors():
    app, known = page("sectors"), sector_table().loc["Utilities"]
    shown = app.dataframe[0].value.loc["Utilities"]
    assert shown[["Beta", "95% low", "95% high", "CAPM return %", "Median"]].tolist() == pytest.approx(
        [*known[["beta", "beta_robust_low", "beta_robust_high"]], 4 + 5 * known["beta"], known["members_median"]]
    )
    marked = figures(app)["Ranked sectors"]["layout"]["shapes"][1]["x0"]
    assert marked == pytest.approx(true_beta(TABLE.resample("ME").last()[-62:-1]))


def test_learn():
    moves = pd.read_csv(io.BytesIO(gzip.decompress(EXAMPLE.read_bytes())), index_col=0).pct_change()[1:]
    alpha, beta = ols(moves["AAPL"], moves["S&P 500"]).params
    assert cards(open_page("learn", topic="CAPM, alpha and volatility")) == {
        "By regression": f"{beta:.2f}",
        "By the formula": f"{moves['AAPL'].mean() / moves['S&P 500'].mean():.2f}",
        "Alpha a year": f"{(1 + alpha) ** 252 - 1:.1%}",
    }
    assert cards(open_page("learn", topic="Rates")) == {"Market premium": "7.00%", "Beta by the formula": "1.29"}
    mix = sector_table("assets")["beta"][["US stocks, whole market", "T-bills"]] @ [0.6, 0.4]
    assert list(cards(open_page("learn", topic="In practice")).values()) == [
        f"{mix:.2f}",
        f"{-0.3 * mix:.0%}",
        f"{0.03 + 0.07 * mix:.1%}",
    ]


@pytest.mark.parametrize(
    ("beta", "margin", "r_squared", "words"),
    [
        (0.7, 0.1, 0.5, "beta is low"),
        (0.7, 0.35, 0.3, "differs from the market's own 1"),
        (1.4, 0.5, 0.3, "differs from the market's own 1"),
        (1.05, 0.1, 0.7, "about the market's"),
        (1.05, 0.2, 0.07, "explains only 7% of its moves, and it swings 4.0 times as much"),
        (0.3, 0.4, 0.01, "no clear link"),
    ],
)
def test_the_sentence_says_no_more_than_the_interval_supports(beta, margin, r_squared, words):
    row = {"beta": beta, "beta_robust_low": beta - margin, "beta_robust_high": beta + margin, "r_squared": r_squared}
    assert words in readings.meaning("A", "M", row | {"volatility": 0.6, "market_volatility": 0.15})


@pytest.mark.parametrize(
    ("market", "verdict"), [("SPX", "Not significant after dividends"), ("SP500TR", "Significant")]
)
def test_an_index_funds_dividends_are_no_alpha(market, verdict):
    fund = 100 * (1 + MOVES["SPX"] + 0.017 / 252 + (MOVES["BBB"] - 0.6 * MOVES["SPX"]) / 50).cumprod()
    assert verdict in texts(
        upload(open_page("analysis"), data=pd.DataFrame({"FUND": fund, market: TABLE["SPX"]})).caption
    )


def test_a_long_upload_keeps_its_dates_and_offers_the_last_five_years():
    long = prices(3000, start="2010-01-01")
    app = upload(open_page("analysis"), data=long)
    assert cards(app)["Returns used"] == "2,999"
    assert (
        cards(click(app, "last 5 years"))["Returns used"]
        == f"{(long.index > long.index[-1] - pd.DateOffset(years=5)).sum():,}"
    )


def test_fetched_prices_start_five_years_back(fake_yahoo):
    long = prices(3000, start="2010-01-01")
    fake_yahoo.add("LONG", long["AAA"])
    fake_yahoo.add("^GSPC", long["SPX"])
    recent = (long.index > long.index[-1] - pd.DateOffset(years=5)).sum()
    assert cards(open_page("analysis", data="Tickers", tickers="LONG"))["Returns used"] == f"{recent:,}"
    assert cards(open_page("analysis", data="Tickers", tickers="LONG", start="2010-01-01"))["Returns used"] == "2,999"


def test_an_earlier_close_offers_weekly_returns_in_one_click():
    late = 100 * (1 + MOVES.assign(AAA=MOVES["BBB"] + 0.4 * MOVES["SPX"].shift().fillna(0))).cumprod()
    app = click(upload(open_page("analysis"), data=late), "Use weekly returns")
    assert cards(app)["Beta"] == f"{true_beta(late.resample('W-FRI').last()):.2f}"
    assert not app.warning
