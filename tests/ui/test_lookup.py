import pytest
from scipy import stats

from betacore import lookup, sector_table
from betacore.outputs.directory_readings import why_they_differ
from betacore.reference.directory import directory
from tests.samples import prices, true_beta
from tests.ui.app import cards, click, open_page, run, texts, upload
from tests.ui.charts import figures


def test_every_figure_of_a_symbol():
    app, row = open_page("lookup", symbol="nvidia"), lookup("NVDA").iloc[0]
    assert cards(app) == {
        "Forecast beta": f"{row['forecast']:.2f}",
        "Yahoo-style beta": f"{row['beta_yahoo']:.2f}",
        "One-year daily beta": f"{row['beta_daily']:.2f}",
        "Volatility": f"{row['volatility']:.1%}",
    }
    low, high = stats.t.interval(0.95, 58, row["beta_yahoo"], row["beta_yahoo_error"])
    for shown in (
        f"{low:.2f} to {high:.2f}",
        f"{row['forecast_low']:.2f} to {row['forecast_high']:.2f}",
        str(row["as_of"])[:10],
    ):
        assert shown in texts(app.caption)
    assert f"about {row['forecast']:.2f}% for each" in texts(app.markdown)
    peers = (
        directory()
        .table.query("kind == 'share' and country == 'US' and sector == @row.sector and caution != 'THIN'")
        .drop("NVDA")["forecast"]
    )
    assert f"{int(stats.percentileofscore(peers, row['forecast'], 'strict'))}% of the {len(peers)} companies" in texts(
        app.markdown
    )
    assert figures(app)["Forecast betas"]["layout"]["shapes"][0]["x0"] == row["forecast"]
    assert "other way" in texts(open_page("lookup", symbol="SH").markdown)


@pytest.mark.parametrize(
    ("forecast", "recent", "error", "said"),
    [
        (0.9, 0.5, 0.1, ""),
        (0.3, 0.2, 0.1, "lower than the Yahoo-style beta because it favours recent days"),
        (1.4, 1, 0.6, "higher than the Yahoo-style beta, but by less"),
        (1.4, 1, 0.1, "tames freak days"),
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
    verdict = ["low", "usual", "high"][(row["beta_yahoo"] > quartiles).sum()]
    assert f"is {verdict} for {row['sector']}" in texts(open_page("sectors", mark=symbol).markdown)


def test_a_listing_abroad_names_its_index_and_a_fund_with_no_prices_is_estimated():
    app, row = open_page("lookup", symbol="NESN.SW"), lookup("NESN.SW").iloc[0]
    assert (cards(app)["Forecast beta"], cards(app)["Yahoo-style beta"]) == (f"{row['forecast']:.2f}", "–")
    assert "move of Swiss stocks" in texts(app.markdown)
    assert "rests on 1 year of its own prices" in texts(app.caption)
    assert "its twin, VXUS" in texts(open_page("lookup", symbol="VTIAX").info)
    assert cards(open_page("lookup", symbol="SWTSX")) == {"Estimated beta": f"{lookup('VTI')['forecast'].item():.2f}"}
