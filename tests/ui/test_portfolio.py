"""Each figure of the Portfolio page and its report, on the screen."""

import re

import pandas as pd
import pytest

from betacore import forecast_beta, lookup, plan_trades
from betacore.domain.portfolio import Basis, make_positions
from betacore.outputs.portfolio.report import portfolio_report
from tests.analysis.portfolio.portfolios import assessed
from tests.fake_yahoo import PRICES
from tests.samples import ols, prices, robust_interval
from tests.ui.app import cards, click, labelled, open_page, run, texts, upload
from tests.ui.charts import figures

TABLE = prices(800, start=pd.Timestamp.today().normalize() - pd.offsets.BDay(805)).set_axis(
    ["QQXA", "QQXB", "SPX"], axis=1
)
MOVES = TABLE.pct_change()[1:]
EXPORT = """Symbol,Quantity,Last Price,Current Value,Cost Basis Total
NVDA,300,$200,$60000,$15000
KO,500,$70,$35000,$40000
Cash,,,$5000,
"""


def drop(app, text, target=0.8):
    app = upload(app, app.main.file_uploader[0], holdings=text)
    return aim(app, target) if target and app.metric else app


def table(app, name):
    return next(frame.value for frame in app.dataframe if frame.proto.alt == name)


def aim(app, target):
    app.number_input(key="portfolio.target").set_value(target)
    return run(app)


def with_open(app, **state):
    for key, value in state.items():
        app.session_state[f"portfolio.{key}"] = value
    return run(app)


def test_one_drop_gives_the_directorys_beta_and_the_trades():
    app, known = drop(open_page("portfolio"), EXPORT), lookup(["NVDA", "KO"])
    beta, nvda = known["forecast"] @ [0.6, 0.35], known.loc["NVDA", "forecast"]
    shown = cards(app)
    assert (shown["Portfolio beta"], shown["Market exposure"]) == (f"{beta:.2f}", f"\\${100_000 * beta:,.0f}")
    assert f"5-year {known['beta_yahoo'] @ [0.6, 0.35]:.2f}" in texts(app.caption)
    assert app.header[0].value == f"Your beta is {beta:.2f} against the S&P 500."
    assert str(known["as_of"].iloc[0])[:10] in texts(app.caption)
    app = with_open(app, routes=True)
    app.pills(key="portfolio.route").set_value("cash")
    share = 1 - 0.8 / beta
    sold = [round(300 * share), round(500 * share)]
    assert run(app).subheader[0].value == f"To reach 0.80: sell {sold[0]} NVDA and {sold[1]} KO, and keep the cash."
    orders, cash = table(app, "Trade list"), 5000 + 200 * sold[0] + 70 * sold[1]
    assert orders.loc["NVDA"].tolist() == [
        "Sell",
        sold[0],
        200 * sold[0],
        "NVIDIA CORP",
        200,
        pytest.approx(150 * sold[0]),
        60,
        pytest.approx(60 - sold[0] / 5),
    ]
    said = texts(app.markdown).replace("\\", "")
    assert f"${cash:,} in cash" in said
    assert f"gain of ${150 * sold[0] - 10 * sold[1]:,}" in said
    assert table(app, "Holdings").iloc[0][["symbol", "amount", "weight", "beta"]].tolist() == [
        "NVDA",
        60_000,
        60,
        round(nvda, 2),
    ]


def test_own_prices_win_and_give_every_figure():
    app = open_page("portfolio", market_return="9", risk_free="4")
    app = drop(upload(app, app.main.file_uploader[0], prices=TABLE), "Symbol,Shares\nQQXA,100\nQQXB,500\n", 0.5)
    values = TABLE.iloc[-1] * [100, 500, 0]
    weights = values / values.sum()
    mixed, ahead = MOVES @ weights, forecast_beta(MOVES, MOVES["SPX"])["beta"] @ weights
    assert cards(app)["Portfolio beta"] == f"{ahead:.2f}"
    app.segmented_control(key="portfolio.estimates").set_value("historical")
    beta, shown = ols(mixed, MOVES["SPX"]).params.iloc[1], cards(with_open(app, more=True))
    months = TABLE.resample("ME").last().pct_change()[1:-1]
    longer = max(beta, ols(months @ weights, months["SPX"]).params.iloc[1])
    assert f"{ahead:.2f}" != f"{beta:.2f}" == shown["Portfolio beta"]
    assert float(shown["Volatility"][:-1]) == pytest.approx(100 * mixed.std() * 252**0.5, abs=0.2)
    assert shown["Loss in a 10% fall"] == f"{0.1 * longer * values.sum():,.0f}"
    assert shown["CAPM expected return"] == f"{0.04 + 0.05 * beta:.2%}"
    ends = re.search(r"95% interval (\S+) to ([\d.]+)", texts(app.caption)).groups()
    assert list(map(float, ends)) == pytest.approx(robust_interval(mixed, MOVES["SPX"]), abs=0.008)
    margin = 0.65 * ols(mixed, MOVES["SPX"]).resid.std() / MOVES["SPX"].std()
    ends = re.search(r"Likely (\S+) to (\S+)", texts(app.caption).replace(",", "")).groups()
    assert list(map(float, ends)) == pytest.approx(
        [0.1 * values.sum() * (longer + side * margin) for side in (-1, 1)], rel=0.02
    )
    assert sum(figures(app)["Contributions to beta"]["data"][0]["x"]) == pytest.approx(beta)
    assert table(app, "Trade list").loc["QQXA", "Price"] == TABLE["QQXA"].iloc[-1]
    assert f"prices date from {TABLE.index[-1]:%Y-%m-%d}" in texts(app.caption)
    year = mixed[mixed.index > TABLE.index[-1] - pd.Timedelta(days=365)]
    said = texts(with_open(app, routes=True, tab="Did it work a year ago?").markdown)
    assert f"Left alone, the portfolio had {ols(year, MOVES['SPX'][year.index]).params.iloc[1]:.2f}" in said


def test_the_examples_prices_never_stand_in():
    assert (
        cards(drop(open_page("portfolio"), "Symbol,Value\nAAPL,100\n"))["Portfolio beta"]
        == f"{lookup('AAPL')['forecast'].item():.2f}"
    )


def test_with_much_uncovered_it_asks_and_shows_no_beta_or_trade():
    app = drop(open_page("portfolio"), "Symbol,Value\nFamily firm,2000\nMy plan,5000\nOther,3000\n")
    assert not app.metric
    assert [box.label for box in app.number_input] == ["Beta of My plan", "Beta of Other", "Beta of Family firm"]
    labelled(app.number_input, "Other").set_value(1.2)
    labelled(app.number_input, "Family firm").set_value(0.5)
    assert "50% of your portfolio" in click(app, "Use these").subheader[0].value
    labelled(app.selectbox, "What My plan is like").set_value("World stocks")
    assert cards(click(app, "Use these"))["Portfolio beta"] == f"{0.46 + lookup('VT')['forecast'].item() / 2:.2f}"
    assert "50% of it is estimated" in texts(app.markdown)
    assert table(app, "Holdings")["ticker"][1] == "World stocks"


def test_no_trade_is_shown_until_a_target_is_chosen_and_no_gain_is_headlined():
    app = drop(open_page("portfolio"), "Symbol,Value\nKO,$1\nJNJ,$1\nXOM,$1\nPG,$1\nCVX,$1\n", None)
    assert (len(app.get("file_uploader")), [frame.proto.alt for frame in app.dataframe]) == (1, ["Holdings"])
    assert "over the last five years, its beta was" in texts(app.markdown)
    market, own = (trace["x"] for trace in figures(app)["Past falls"]["data"])
    assert (market[3], own[3]) == pytest.approx((-0.339, -0.38), abs=0.02)
    assert not any("Gain" in label for label in cards(with_open(app, more=True)))


def test_the_benchmark_can_be_changed():
    app = drop(open_page("portfolio"), "Symbol,Value,Currency\nALV.DE,100,EUR\n", None)
    assert app.header[0].value == f"Your beta is {lookup('ALV.DE')['forecast'].item():.2f} against the DAX."
    app.selectbox(key="portfolio.benchmark").set_value("VT")
    assert run(app).header[0].value.endswith("against world stocks (VT).")


def test_a_benchmark_that_follows_the_holdings_says_so():
    app = drop(open_page("portfolio"), "Symbol,Value,Currency\nALV.DE,100,EUR\n", None)
    app.session_state["portfolio"].change(positions=make_positions(["AAPL"], amount=[100]))
    assert "choose DAX again" in texts(run(app).info)


def test_an_empty_table_takes_any_basis():
    app = click(open_page("portfolio"), "Remove every holding")
    app.segmented_control(key="portfolio.basis").set_value(Basis.WEIGHT)
    assert run(app).session_state["portfolio"].portfolio.basis is Basis.WEIGHT


def test_an_account_can_be_called_sheltered_or_left_alone():
    app = drop(open_page("portfolio"), "Account,Symbol,Value\nOne,VOO,$5000\nTwo,VTI,$5000\n")
    with_open(app, accounts=True).segmented_control(key="portfolio.account.Two.sheltered").set_value(True)
    assert "Sells only in your Two, so no tax is due." in texts(with_open(app, accounts=True).markdown)
    app.toggle(key="portfolio.account.Two.left_alone").set_value(True)
    assert list(table(with_open(app, accounts=True), "Trade list")["Account"]) == ["One"]


def test_share_counts_ask_for_prices_which_can_be_typed_or_fetched():
    app = drop(open_page("portfolio"), "Symbol,Shares,Beta\nAAA,10,2\nOWN,10,1\n")
    labelled(app.number_input, "OWN").set_value(50)
    click(click(app, "Use these prices"), "Fetch missing")
    price = PRICES["AAA"].iloc[-1]
    assert cards(app)["Portfolio beta"] == f"{(2 * price + 50) / (price + 50):.2f}"
    assert "AAA" not in str(app.query_params)


def test_amounts_are_converted_and_the_answer_stays():
    app = drop(open_page("portfolio"), EXPORT)
    before = cards(app)
    for basis, amounts in (("shares", [300, 500, 5000]), ("weight", [60, 35, 5])):
        app.segmented_control(key="portfolio.basis").set_value(basis)
        assert table(run(app), "Holdings")["amount"][:3].tolist() == amounts
        assert cards(app) == before


def test_a_refused_file_shows_its_rows_and_no_other_holdings_figures():
    app = drop(drop(open_page("portfolio"), EXPORT), "a,b\nx,y\n")
    assert (bool(app.error), bool(app.metric)) == (True, False)
    assert table(click(app, "Back to the holdings"), "Holdings")["symbol"][0] == "NVDA"


def test_an_unreachable_target_names_the_range_and_a_cleared_one_asks():
    app = aim(drop(open_page("portfolio"), "Symbol,Value,Beta\nOne,30,1.5\nTwo,30,0.5\nSix,30,1\nCASH,10,\n"), 1.5)
    assert "only as far as 1.00" in texts(app.subheader)
    assert "To reach 1.50" in texts(click(app, "See Cash or borrow").subheader)
    app.pills(key="portfolio.route").set_value("recommended")
    assert "To reach 1.00: buy" in texts(click(run(app), "Aim for 1.00").subheader)
    assert "Type a target" in texts(aim(app, None).markdown)


def test_a_symbol_from_look_up_becomes_a_candidate():
    app = click(run(drop(open_page("portfolio"), EXPORT).switch_page("pages/lookup.py")), "Add to the portfolio")
    assert table(run(app.switch_page("pages/portfolio.py")), "Holdings").iloc[3][["symbol", "amount"]].tolist() == [
        "AAPL",
        0,
    ]
    assert "Added at 0: AAPL. Type an amount" in texts(app.info)


def test_the_report():
    today = assessed(
        {"<b>One": 6000, "Two": 4000}, {"currency": "EUR", "benchmark": "VT"}, beta=[1.5, 0.5], price=[100, 50]
    )
    report = re.sub(r">\s+<", "><", portfolio_report(today, plan_trades(today, 0.8), "", "<i>.csv"))
    for shown in (
        "Your beta is 1.10 against world stocks (VT). To reach 0.80: sell 30 &lt;b&gt;One, and buy 60 Two.",
        "Market exposure<b>€11,000",
        "<td>Buy Two</td><td></td><td>60</td><td>50.00</td><td>3,000.00</td><td>70.0%</td>",
        "<td>&lt;b&gt;One</td><td>6,000</td><td>60.0%</td><td>1.50</td><td>0.90</td>",
        "Source: &lt;i&gt;.csv",
    ):
        assert shown in report


def test_a_new_assets_beta_is_the_directorys_and_never_a_placeholder():
    app = with_open(drop(open_page("portfolio"), EXPORT), routes=True)
    app.pills(key="portfolio.route").set_value("add_asset")
    assert "It needs the new asset" in texts(with_open(app, routes=True).markdown)
    app.text_input(key="new.name").set_value("so")
    betas = lookup(["NVDA", "KO", "SO"])["forecast"]
    beta = betas[:2] @ [0.6, 0.35]
    bought = table(with_open(app, routes=True), "Trade list").loc["SO", "Amount"]
    assert bought == pytest.approx(100_000 * (beta - 0.8) / (beta - betas["SO"]), rel=0.01)


def test_a_holding_is_locked_beside_the_other_limits():
    app = with_open(drop(open_page("portfolio"), EXPORT), routes=True, tab="Limits")
    labelled(app.multiselect, "Never trade").set_value(["KO"])
    app = with_open(app, routes=True, tab="Limits")
    assert list(table(app, "Trade list").index) == ["NVDA"]
    assert "Locked, so not traded: KO" in texts(app.caption)


def test_a_beta_that_reads_as_the_target_needs_no_trade():
    app = drop(open_page("portfolio"), "Symbol,Value,Beta\nOne,5000,1.104\nTwo,5000,0.5\n")
    assert "nothing to trade" in texts(app.subheader)


def test_a_futures_contract_is_worth_the_index_times_its_multiplier():
    app = with_open(drop(open_page("portfolio"), "Symbol,Value,Beta\nOne,1000000,1.3\n"), routes=True)
    app.pills(key="portfolio.route").set_value("hedge")
    with_open(app, routes=True).selectbox(key="hedge.kind").set_value("Index futures")
    labelled(with_open(app, routes=True).number_input, "Index level").set_value(5000)
    assert list(table(with_open(app, routes=True), "Trade list")["Shares"]) == [0.5 * 1_000_000 / (5 * 5000)]


def test_a_holding_with_only_an_isin_is_traded_by_its_name():
    app = drop(open_page("portfolio"), "ISIN,Name,Value,Beta\nDE0001234565,Beispiel AG,9000,1.6\nCASH,,1000,\n")
    assert "of Beispiel AG (DE0001234565)" in texts(app.subheader)
