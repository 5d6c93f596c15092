import pytest
from scipy import stats

from betacore import beta_history, lookup, peers, sector_table
from betacore.outputs.directory_readings import verdict, why_they_differ
from betacore.reference.directory import directory
from tests.fake_yahoo import PRICES
from tests.samples import prices, true_beta
from tests.ui.app import cards, click, open_page, run, texts, upload
from tests.ui.charts import figures, traces


def test_every_figure_of_a_symbol():
    app, row = open_page("lookup", symbol="nvidia"), lookup("NVDA").iloc[0]
    assert cards(app) == {"Five-year beta": f"{row['beta_yahoo']:.2f}", "Forecast beta": f"{row['forecast']:.2f}"}
    low, high = stats.t.interval(0.95, 58, row["beta_yahoo"], row["beta_yahoo_error"])
    for shown in (
        f"{low:.2f} to {high:.2f}",
        f"{row['forecast_low']:.2f} to {row['forecast_high']:.2f}",
    ):
        assert shown in texts(app.caption)
    for said in ("Its beta is high.", f"about {row['forecast']:.2f}% for each", f"{row['as_of']:%B %Y}"):
        assert said in texts(app.markdown)
    others = (
        directory()
        .table.query("kind == 'share' and country == 'US' and sector == @row.sector and caution != 'THIN'")
        .drop("NVDA")["forecast"]
    )
    assert (
        f"{int(stats.percentileofscore(others, row['forecast'], 'strict'))}% of the {len(others)} companies"
        in texts(app.markdown)
    )
    assert figures(app)["Forecast betas"]["layout"]["shapes"][0]["x0"] == row["forecast"]
    assert "other way" in texts(open_page("lookup", symbol="SH").markdown)


@pytest.mark.parametrize(
    ("forecast", "recent", "error", "said"),
    [
        (0.9, 0.5, 0.1, ""),
        (0.3, 0.2, 0.1, "lower than the five-year beta because it favours recent days"),
        (1.4, 1, 0.6, "higher than the five-year beta, but within"),
        (1.4, 1.15, 0.1, "toward 1, or more after a year ahead of the market"),
        (0.6, 0.95, 0.1, "lower than the five-year beta and the one-year beta, 0.95."),
        (1.28, 1.1, 0.1, "plays down freak days"),
    ],
)
def test_the_reason_for_a_gap(forecast, recent, error, said):
    why = why_they_differ(
        {"forecast": forecast, "beta_yahoo": 1, "beta_daily": recent, "beta_yahoo_error": error, "months": 60}
    )
    assert said in why if said else not why


def test_a_stranger_gets_no_figure_until_a_match_is_chosen():
    app = open_page("lookup", symbol="APPL")
    assert not app.metric
    assert cards(click(app, "AAPL"))["Forecast beta"] == f"{lookup('AAPL')['forecast'].iloc[0]:.2f}"


def test_the_screener_keeps_exactly_those_that_pass():
    app = open_page(
        "lookup",
        view="Screener",
        min_beta="0.2",
        max_beta="0.6",
        max_volatility="25",
        sector="Utilities",
        kind="Companies",
    )
    wanted = directory().table.query(
        "0.2 <= forecast <= 0.6 and volatility <= 0.25 and sector == 'Utilities' "
        "and kind == 'share' and country == 'US' and caution == ''"
    )
    shown = app.dataframe[0].value
    assert len(wanted) > 3
    assert shown["Volatility %"].to_dict() == pytest.approx((100 * wanted["volatility"]).to_dict())
    assert "above the maximum" in texts(open_page("lookup", view="Screener", min_beta="2", max_beta="1").info)


def test_a_failed_fetch_gives_the_directorys_figures_and_not_the_examples(fake_yahoo):
    fake_yahoo.offline = True
    app = open_page("analysis", data="Tickers", tickers="AAPL")
    assert cards(app)["Forecast beta"] == f"{lookup('AAPL')['forecast'].iloc[0]:.2f}"
    assert "Beta" not in cards(app)
    assert open_page("compare", data="Tickers", tickers="KO PEP").dataframe[0].value.index.tolist() == ["KO", "PEP"]


def test_sectors_marks_any_symbol_and_own_prices_win():
    def marked(app):
        return figures(app)["Ranked sectors"]["layout"]["shapes"][1]["x0"]

    app, table = open_page("sectors", mark="NVDA"), prices(60, freq="ME", start="2021-01")
    assert marked(app) == lookup("NVDA")["beta_yahoo"].iloc[0]
    assert marked(run(upload(app, mine=table.rename(columns={"AAA": "NVDA"})))) == pytest.approx(true_beta(table))


@pytest.mark.parametrize("symbol", ["JNJ", "NVDA", "MSFT"])
def test_sectors_says_whether_a_beta_is_high_for_its_sector(symbol):
    row = lookup(symbol).iloc[0]
    quartiles = sector_table().loc[row["sector"], ["members_q1", "members_q3"]]
    word = ["low", "usual", "high"][(row["beta_yahoo"] > quartiles).sum()]
    assert f"is {word} for {row['sector']}" in texts(open_page("sectors", mark=symbol).markdown)


def test_a_listing_abroad_names_its_index_and_a_fund_with_no_prices_is_estimated():
    app, row = open_page("lookup", symbol="NESN.SW"), lookup("NESN.SW").iloc[0]
    assert (cards(app)["Forecast beta"], cards(app)["Five-year beta"]) == (f"{row['forecast']:.2f}", "–")
    assert "against Swiss stocks (EWL), a fund that stands in for the index" in texts(app.markdown)
    assert 'GLD, stands in for "gold"' in texts(open_page("lookup", symbol="gold").markdown)
    assert "rests on 1 year of its own prices" in texts(app.markdown)
    assert "its twin, VXUS" in texts(open_page("lookup", symbol="VTIAX").info)
    assert cards(open_page("lookup", symbol="SWTSX")) == {"Estimated beta": f"{lookup('VTI')['forecast'].item():.2f}"}


def test_the_chart_the_falls_and_the_rivals_are_the_symbols_own():
    app, row = open_page("lookup", symbol="Tesla"), directory().table.loc["TSLA"]
    lines = {trace["name"]: trace for trace in figures(app)["Beta over time"]["data"]}
    assert list(lines["Five-year beta"]["y"]) == pytest.approx(beta_history("TSLA", "yahoo")["TSLA"].dropna().tolist())
    assert lines["Five-year beta"]["y"][-1] == pytest.approx(row["beta_yahoo"], abs=0.006)
    assert list(lines["Forecast, 80% range"]["y"]) == [row["forecast"]] * 2
    market, own = figures(app)["Past falls"]["data"]
    # Tesla was listed in 2010, and the S&P 500 fell from 3,386.15 to 2,237.40 in 2020.
    assert list(own["x"]) == pytest.approx(row["fall_2018":"fall_2025"].tolist())
    assert market["x"][1] == pytest.approx(2237.40 / 3386.15 - 1, abs=0.002)
    assert app.dataframe[0].value.index.tolist() == ["TSLA", *peers("TSLA").index[:6]]


def test_a_benchmarks_beta_against_itself_is_left_out_and_its_near_twin_has_about_one():
    assert "Nasdaq-100 (QQQ)" not in open_page("lookup", symbol="QQQ").dataframe[1].value.index
    others = open_page("lookup", symbol="QQQM").dataframe[1].value["Forecast beta"]
    assert others["Nasdaq-100 (QQQ)"] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("past", "forecast", "said"),
    [
        (0.87, 0.12, "Its beta was about the market's over five years. Our forecast is near zero."),
        (1.25, 1.15, "Its beta is about the market's."),
        (float("nan"), 0.5, "Its beta is low."),
    ],
)
def test_the_verdict(past, forecast, said):
    assert verdict({"beta_yahoo": past, "forecast": forecast}) == said


def test_a_symbol_that_is_another_companys_name_is_warned_of():
    app = open_page("lookup", symbol="HP")
    assert "Helmerich" in texts(app.warning)
    assert cards(click(app, "HPQ"))["Forecast beta"] == f"{lookup('HPQ')['forecast'].item():.2f}"


def test_a_list_is_side_by_side_and_a_doubt_in_it_is_settled_by_a_click():
    app = open_page("lookup", symbol="Costco, Walmrt, Target")
    assert app.dataframe[0].value.index.tolist() == ["COST", "TGT"]
    shown = click(app, "WMT").dataframe[0].value["Five-year beta"]
    assert shown.to_dict() == lookup(["COST", "WMT", "TGT"])["beta_yahoo"].to_dict()
    assert "For COST, WMT and TGT, our forecast is far from" in texts(app.markdown)


def test_a_beta_that_hides_most_of_the_risk_says_so():
    assert "swings 3 times as much" in texts(open_page("lookup", symbol="what is Bitcoin's beta?").markdown)
    assert "understates" not in texts(open_page("lookup", symbol="TQQQ").markdown)


def test_compare_puts_symbols_beside_loaded_prices_but_never_the_examples():
    app, table = open_page("compare", symbols="Coke, Nestle"), prices(60, freq="ME", start="2021-01")
    assert [frame.value.index.tolist() for frame in app.dataframe] == [["KO", "NESN.SW"]]
    assert "its own market" in texts(app.info)
    shown = upload(app, mine=table).dataframe[0].value["Five-year beta"]
    assert shown["Your AAA"] == pytest.approx(true_beta(table))
    assert traces(app, "Five-year betas over time")["Your AAA"]["y"][-1] == pytest.approx(true_beta(table))
    assert shown["KO"] == lookup("KO")["beta_yahoo"].item()
    assert set(app.dataframe[0].value["Against"]) == {"S&P 500", "Swiss stocks (EWL)"}


def analyse(text):
    app = open_page("analysis")
    app.text_input(key="analysis.symbol").set_value(text)
    return run(app)


def test_a_name_on_analysis_fetches_its_prices(fake_yahoo):
    fake_yahoo.add("DIS", PRICES["AAA"])
    for app in (analyse("Disney"), open_page("analysis", data="Tickers", tickers="Walt Disney")):
        assert cards(app)["Beta"] == f"{true_beta(PRICES, market='^GSPC'):.2f}"


def test_a_name_in_doubt_shows_no_beta_and_a_failed_fetch_says_where_to_download(fake_yahoo):
    fake_yahoo.offline = True
    app = analyse("Tesl")
    assert not (app.metric or fake_yahoo.asked)
    assert cards(click(app, "TSLA"))["Five-year beta"] == f"{lookup('TSLA')['beta_yahoo'].item():.2f}"
    assert "/quote/TSLA/history" in texts(app.markdown)


def test_the_example_carries_its_years_and_stays_off_todays_charts():
    assert list(cards(open_page("analysis")))[:2] == ["Beta, 2013–2022", "Forecast for 2023"]
    assert {"Beta, 2013–2022", "Forecast for 2023"} <= set(open_page("compare").dataframe[0].value)
    assert len(figures(open_page("sectors"))["Ranked sectors"]["layout"]["shapes"]) == 1
    old_link = figures(open_page("sectors", asset="XOM"))["Ranked sectors"]
    assert old_link["layout"]["shapes"][1]["x0"] == lookup("XOM")["beta_yahoo"].item()


def test_the_words_of_an_unknown_name_are_never_fetched_as_symbols(fake_yahoo):
    fake_yahoo.add("AAA", PRICES["AAA"])
    assert not analyse("Aaa qqzz").metric
