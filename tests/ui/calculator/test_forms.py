import numpy as np
import pytest

from tests.samples import ols
from tests.ui.app import cards, click, labelled, open_page, run, texts
from tests.ui.charts import figures, traces

FORMS = ["Three rates", "Solve the CAPM", "Correlation", "Covariance", "Scenarios", "Table of returns"]
FORMS += ["Portfolio beta", "Target beta"]


def form(name, **parameters):
    return open_page("calculator", form=name, **{key: str(value) for key, value in parameters.items()})


@pytest.mark.parametrize("name", FORMS)
def test_each_form_opens_on_an_answer_with_its_working_and_asks_for_each_blank(name):
    app = form(name)
    assert app.metric and app.latex
    assert not (app.error or app.warning or app.info)
    for key in [box.key for box in app.number_input if box.value is not None]:
        before, shown = app.number_input(key=key).value, len(app.metric)
        app.number_input(key=key).set_value(None)
        assert "Enter a value" in texts(run(app).markdown)
        assert app.number_input(key=key).value is None and len(app.metric) < shown
        app.number_input(key=key).set_value(before)
        run(app)


@pytest.mark.parametrize("name", FORMS[1:])
@pytest.mark.parametrize("junk", ["0", "-1", "1e-300", "nan", '"', "a,1e999,2", "a,1,1\na,1,2\na,2,1"])
def test_junk_in_a_link_breaks_no_form(name, junk):
    keys = "beta asset_return compared_return correlation asset_sd market_sd covariance market_variance scenarios"
    keys += " returns weights first_beta second_beta target_beta solve period"
    assert form(name, **dict.fromkeys(keys.split(), junk)).title


def test_three_rates_and_its_examples():
    app = open_page("calculator")
    assert list(cards(app).values()) == ["1.29", "9.00%", "7.00%", "11.40%", "+0.60%"]
    assert r"\frac{12\% - 3\%}{10\% - 3\%} = 1.29" in texts(app.latex)
    assert figures(app)["Risk premiums"]["data"][0]["y"] == pytest.approx([0.09, 0.07])
    app.session_state["calculator.chart"] = "Security market line"
    line = traces(run(app), "Security market line")
    assert [*line["Your asset"]["x"], *line["Your asset"]["y"]] == pytest.approx([9 / 7, 0.12])
    assert line["CAPM line"]["y"] == pytest.approx([0.03 + 0.07 * beta for beta in line["CAPM line"]["x"]])
    app.session_state["calculator.chart"] = "Nearby rates"
    grid = figures(run(app))["Beta by market return and risk-free rate"]["data"][1]["text"]
    nearby = [(12 - rate) / (market - rate) for rate in range(1, 6) for market in range(8, 13)]
    assert list(map(float, grid)) == pytest.approx(nearby, abs=0.0051)
    betas = [cards(click(app, label))["Beta"] for label in ("15%", "18%", "6%", "7.5%")]
    assert betas == ["1.83", "2.33", "0.33", "0.58"]


@pytest.mark.parametrize("given", ["Return", "Premium"])
@pytest.mark.parametrize(
    ("unknown", "key", "answer"),
    [
        ("Beta", "beta", "1.50"),
        ("Asset return", "asset_return", r"13.00\%"),
        ("Market return", "market_return", r"10.00\%"),
        ("Risk-free rate", "risk_free", r"4.00\%"),
    ],
)
def test_any_three_give_the_fourth(given, unknown, key, answer):
    known = {"beta": 1.5, "asset_return": 13, "market_return": 10, "market_premium": 6, "risk_free": 4}
    app = form("Solve the CAPM", solve=unknown, market_as=given, compared_return=11, **known | {key: 77})
    alpha = ["-2.00%"] if unknown == "Asset return" else []  # an actual return left from another question is not used
    assert list(cards(app).values()) == [answer.replace("\\", ""), "9.00%", "6.00%", *alpha]
    *_, numbers, result = app.latex[0].value.strip("$\n").split(" = ")
    arithmetic = numbers.replace(r"\%", "").replace(r"\times", "*").replace(r"\frac", "").replace("}{", ")/(")
    assert result == answer
    assert eval(arithmetic.replace("{", "(").replace("}", ")")) == pytest.approx(float(answer.rstrip(r"\%")))


@pytest.mark.parametrize(("actual", "word"), [(12, "Underpriced"), (11.4, "Fairly priced"), (11, "Overpriced")])
def test_the_verdict_follows_alpha(actual, word):
    assert word in texts(form("Solve the CAPM", compared_return=actual).markdown)
    assert word in texts(form("Three rates", actual_return=actual).markdown)


def test_correlation_and_covariance_by_hand():
    app = form("Correlation", correlation=-0.5, asset_sd=30, market_sd=12)
    assert list(cards(app).values()) == ["-1.25", "-0.018000", "25.0%", "-5.75%"]
    assert cards(form("Covariance", covariance=-180, market_variance=144))["Beta"] == "-1.25"
    assert cards(form("Covariance", covariance=-180, market_sd=12, risk_as="Standard deviation"))["Beta"] == "-1.25"


def test_scenarios_against_numpys_weighted_covariance():
    app = form("Scenarios", scenarios="a,20,40,18\nb,50,8,12\nc,30,-10,-10", risk_free=2)
    (asset, both), (_, market) = np.cov([40, 8, -10], [18, 12, -10], aweights=[2, 5, 3], ddof=0)
    beta, correlation = both / market, both / (asset * market) ** 0.5
    required = 2 + beta * (6.6 - 2)
    expected = [f"{beta:.2f}", "9.00%", "6.60%", f"{correlation:.2f}", f"{required:.2f}%", f"{9 - required:+.2f}%"]
    assert list(cards(app).values()) == expected
    assert app.dataframe[-1].value.loc["Total"].dropna().tolist() == pytest.approx([1, both, market, asset])
    details = [f"Standard deviation {asset**0.5:.2f}%", f"Standard deviation {market**0.5:.2f}%"]
    assert " ".join([*details, f"R² {correlation**2:.2f}"]) in texts(app.caption)
    assert f"covariance is {both / 1e4:.6f} and the market's variance {market / 1e4:.6f}" in texts(app.caption)


def test_a_pasted_table_against_statsmodels_and_its_link():
    asset, market = np.array([4, -7, 9.5, 1, 6]), np.array([2, -3, 4, 3, -1])
    app = form("Table of returns", period="Month")
    rows = [f"{2020 + at}\t{x}%\t{y}%" for at, (x, y) in enumerate(zip(market, asset, strict=True))]
    app.text_area[0].set_value("\n".join(["Year\tS&P 500\tMine", *rows]))
    fit, said = ols(asset, market), texts(click(app, "Read the table").caption)
    expected = [f"{fit.params[1]:.2f}", "2.70%", "1.00%", f"{fit.rsquared**0.5:.2f}"]
    assert list(cards(app).values()) == expected
    assert f"intercept is {fit.params[0]:.2f}% a month. Beta's standard error is {fit.bse[1]:.2f}" in said
    assert f"32.40% (× 12) and its standard deviation {asset.std(ddof=1) * 12**0.5:.2f}%" in said
    assert r"\frac{5 \times 64 - 5 \times 13.5}{5 \times 39 - {5}^2}" in texts(app.latex)
    fitted, points = figures(app)["Characteristic line"]["data"]
    assert (list(points["x"]), list(points["y"])) == (list(market), list(asset))
    assert fitted["y"] == pytest.approx(fit.params[0] + fit.params[1] * fitted["x"])
    assert list(cards(open_page("calculator", **app.query_params)).values()) == expected
    assert cards(click(app, "Swap"))["Beta"] == f"{ols(market, asset).params[1]:.2f}"
    assert "empty" in texts(click(app, "Clear").error)
    assert click(app, "Example").metric and "returns" not in app.query_params


def test_a_paste_that_cannot_be_read_keeps_the_text_and_the_table():
    app = form("Scenarios")
    before = cards(app)
    app.text_area[0].set_value("Boom,30\nBust,-10")
    assert "no column for" in texts(click(app, "Read the table").error)
    assert (cards(app), labelled(app.text_area, "spreadsheet").value) == (before, "Boom,30\nBust,-10")


def test_weights_as_amounts_with_a_short_and_a_target_between_two_stocks():
    app = form("Portfolio beta", weights="A,9000,1.5\nB,-1000,0.5\nC,2000,0", weights_as="Amounts of money")
    assert list(cards(app).values()) == ["1.30", "12.10%"]
    assert app.dataframe[-1].value.to_numpy().ravel() == pytest.approx([90, 1.5, 1.35, -10, 0.5, -0.05, 20, 0, 0])
    assert list(cards(form("Target beta", target_beta=1.35)).values()) == ["75.00%", "25.00%", "12.45%"]


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("Three rates", {"market_return": 3}, "premium is zero"),
        ("Solve the CAPM", {"solve": "Market return", "beta": 0}, "beta of 0"),
        ("Solve the CAPM", {"solve": "Risk-free rate", "beta": 1}, "beta of 1"),
        ("Correlation", {"correlation": 60}, "0.6 for 60%"),
        ("Covariance", {"market_variance": 0}, "above 0"),
        ("Scenarios", {"scenarios": "a,60,1,2\nb,80,3,4"}, "add to 140%"),
        ("Scenarios", {"scenarios": "a,50,1,2\nb,50,,4"}, "blank in this row: b"),
        ("Scenarios", {"scenarios": "a,50,1,2\n,50,,4\n,,\n,1,,1"}, "these rows: 2nd and 4th"),
        ("Table of returns", {"returns": "1,4,5\n2,9,5"}, "never varies"),
        ("Portfolio beta", {"weights": "A,50,1\nB,30,2"}, "add to 80%"),
        ("Target beta", {"first_beta": 0.6}, "different betas"),
    ],
)
def test_a_question_with_no_answer_says_why(name, parameters, cause):
    app = form(name, **parameters)
    assert cause in texts(app.error)
    assert not app.latex


@pytest.mark.parametrize(
    ("name", "parameters", "doubt"),
    [
        ("Correlation", {"asset_sd": 0.35}, "far apart"),
        ("Covariance", {"covariance": 480}, "far apart"),
        ("Table of returns", {"returns": "1,0.14,10\n2,-0.09,-4\n3,0.25,16"}, "far apart"),
        ("Table of returns", {"returns": "1,0.14,0.1\n2,-0.09,-0.04\n3,0.25,0.16"}, "under 1%"),
        ("Table of returns", {"returns": "1,9,400\n2,11,410\n3,10,380\n4,12,430"}, "prices"),
        ("Portfolio beta", {"weights": "A,1.2,60\nB,0.8,40", "weights_as": "Amounts of money"}, "very large"),
    ],
)
def test_a_slip_of_units_gets_a_warning(name, parameters, doubt):
    assert doubt in texts(form(name, **parameters).warning)


def test_returns_typed_as_fractions_are_converted_in_one_click():
    app = click(form("Scenarios", scenarios="a,0.5,0.3,0.2\nb,0.5,-0.1,0"), "Convert")
    assert (cards(app)["Beta"], cards(app)["Asset's expected return"], len(app.warning)) == ("2.00", "10.00%", 0)


@pytest.mark.parametrize(
    ("beta", "rate", "market", "exact", "shown"),
    [(1.15, 4, 10.5, "11.475", "11.48"), (1.15, 0, 6.5, "7.475", "7.48"), (-0.35, 1.6, 8.1, "-0.675", "-0.68")],
)
def test_a_half_rounds_away_from_zero_after_the_exact_figure(beta, rate, market, exact, shown):
    given = {"beta": beta, "risk_free": rate, "market_return": market}
    app = form("Solve the CAPM", **given)
    assert cards(app)["Expected return"] == f"{shown}%"
    assert rf"= {exact}\% \approx {shown}\%" in texts(app.latex)
    app = form("Three rates", **given)
    assert cards(app)["Expected return"] == f"{shown}%"
    assert f"{rate}% + {beta} × 6.5% = {exact}%" in texts(app.caption)


@pytest.mark.parametrize(
    ("covariance", "shown", "finer"), [(1.395, "1.40", "1.3950 to four"), (1.39496, "1.39", "1.39496 to five")]
)
def test_the_finer_beta_rounds_to_the_one_shown(covariance, shown, finer):
    app = form("Covariance", covariance=covariance, market_variance=1)
    assert (cards(app)["Beta"], finer in texts(app.caption)) == (shown, True)


@pytest.mark.parametrize(
    ("beta", "word"),
    [
        (-0.1, "Inverse"),
        (0, "No market risk"),
        (0.1, "Defensive"),
        (0.81, "Defensive"),
        (1, "In line"),
        (1.14, "Aggressive"),
    ],
)
def test_an_exact_beta_gets_the_textbooks_word(beta, word):
    assert f"**{word}" in texts(form("Three rates", asset_return=3 + 7 * beta).markdown)


def test_the_verdict_names_the_actual_return_and_one_click_clears_it():
    app = form("Solve the CAPM", compared_return=8.7)
    assert "Overpriced, at an actual return of 8.7%" in texts(app.markdown)
    assert "Alpha" not in cards(click(app, "Clear the actual"))


def test_the_working_finds_the_expected_returns():
    said = texts(form("Scenarios").latex)
    assert r"0.25 \times 26\% + 0.55 \times 16\% + 0.2 \times (-18\%) = 11.70\%" in said
    assert r"0.25 \times 22\% + 0.55 \times 10\% + 0.2 \times (-9\%) = 9.20\%" in said
    assert r"\frac{42\%}{6} = 7.00\%" in texts(form("Table of returns").latex)


def test_the_correlation_form_takes_a_market_premium():
    app = open_page("calculator", form="Correlation", market_as="Premium", market_premium="6", risk_free="4")
    assert cards(app)["Expected return"] == "10.30%"  # 4 + 0.6 * 35 / 20 * 6
    assert "Aggressive" in texts(app.markdown)
    assert "about the market's" in texts(app.markdown)
