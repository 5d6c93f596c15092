import numpy as np
import pandas as pd
import pytest

from betacore.inputs.online import damodaran
from betacore.ui.learn import LESSONS
from scripts.browser import free_port
from tests.fake_yahoo import PRICES
from tests.samples import prices, returns, true_beta
from tests.ui.app import cards, click, labelled, open_page, run, texts, upload

TABLE = prices(300)
TABS = {
    "calculator": [{}],
    "analysis": [{"detail": tab} for tab in ("More figures", "Growth of 100", "Why sources differ", "Will it hold?")],
    "lookup": [{}, {"view": "Screener"}],
    "compare": [{}],
    "sectors": [{"table": tab} for tab in ("Sectors", "Businesses", "Industries", "Other assets", "Damodaran")],
    "portfolio": [{}],
    "valuation": [{}, {"like": "airlines"}],
    "learn": [{"topic": tab} for tab in LESSONS],
}


@pytest.mark.parametrize(("page", "tab"), [(page, tab) for page, tabs in TABS.items() for tab in tabs])
def test_no_page_opens_empty_or_alarmed(page, tab):
    app = open_page(page, **tab)
    assert app.title
    assert app.metric or app.dataframe or app.get("plotly_chart") or app.main.file_uploader
    assert not app.error
    assert not app.warning


@pytest.mark.parametrize("page", TABS)
@pytest.mark.parametrize("junk", ["nan", "1e999", "-1000", "<b>\0", ""])
def test_junk_parameters_break_nothing(page, junk):
    keys = (
        "asset_return market_return risk_free beta asset market recipe frequency start end data index tickers detail "
        "table topic rolling window_days symbol mark view min_beta max_volatility sector kind"
    )
    assert open_page(page, **dict.fromkeys(keys.split(), junk)).title


ODD_DATA = {
    "three returns": TABLE[:4],
    "no dates": (100 * returns(12)).to_csv(index=False),
    "yearly": prices(9, freq="YE", start="2001", scale=12),
    "a still asset": TABLE.assign(AAA=5.5),
    "an exact fit": TABLE.assign(AAA=TABLE["SPX"]),
    "mixed frequencies": TABLE.assign(AAA=TABLE["AAA"].resample("BME").last()),
    "a total loss": returns(40).assign(AAA=lambda table: table["AAA"].mask(np.arange(40) == 39, -1)),
    "no market": TABLE[["AAA"]],
    "only a market": TABLE[["SPX"]],
    "only a rate": pd.Series(4.5, TABLE.index, name="DTB3"),
    "nothing readable": "<html>",
}


@pytest.mark.parametrize("kind", ODD_DATA)
def test_odd_data_draws_every_page(kind):
    app = upload(open_page("analysis"), data=ODD_DATA[kind])
    for page in ("analysis", "compare", "sectors", "portfolio"):
        for tab in TABS[page] if page == "analysis" else [{}]:
            app.query_params.update(tab)
            assert run(app.switch_page(f"pages/{page}.py")).title


def test_an_upload_and_its_settings_survive_a_page_switch_and_a_bad_file():
    app = upload(open_page("analysis"), data=TABLE, broken="")
    app.selectbox(key="frequency").set_value("Weekly")
    for page in ("analysis", "calculator", "learn", "analysis"):
        run(app.switch_page(f"pages/{page}.py"))
    assert cards(app)["Beta"] == f"{true_beta(TABLE.resample('W-FRI').last()):.2f}"
    assert "broken.csv" in texts(app.error)


def test_the_bloomberg_preset_shows_blume_beside_the_raw_beta():
    app = upload(open_page("analysis", recipe="Bloomberg-style"), data=TABLE)
    raw = true_beta(TABLE.resample("W-FRI").last())
    assert cards(app)["Beta"] == f"{raw:.2f}"
    assert f"Blume-adjusted {(2 * raw + 1) / 3:.2f}" in texts(app.caption)


def test_the_visitor_is_asked_when_no_name_is_a_markets():
    app = upload(open_page("analysis"), data=TABLE.rename(columns={"SPX": "Mine"}))
    assert not app.metric
    app.selectbox(key="asked.market").set_value("Mine")
    assert cards(run(app))["Beta"] == f"{true_beta(TABLE):.2f}"


def test_a_split_is_adjusted_in_one_click():
    app = upload(open_page("analysis"), data=TABLE.assign(AAA=TABLE["AAA"] * np.where(np.arange(300) < 99, 4, 1)))
    assert "4-for-1" in texts(app.warning)
    assert cards(click(app, "Adjust AAA"))["Beta"] == f"{true_beta(TABLE):.2f}"
    assert not app.warning


def test_a_refused_file_is_corrected_without_editing_it():
    app = upload(open_page("analysis"), mine=TABLE["AAA"].rename("Open"), SPX=TABLE["SPX"])
    assert "No column holds a close" in texts(app.error)
    app.session_state["how_read"] = True
    labelled(run(app).selectbox, "Column").set_value("Open")
    assert cards(click(app, "Apply"))["Beta"] == f"{true_beta(TABLE):.2f}"


def test_a_link_fetches_its_tickers_and_a_stock_file_can_fetch_its_index():
    beta = f"{true_beta(PRICES, market='^GSPC'):.2f}"
    app = open_page("analysis", data="Tickers", tickers="aaa, nope")
    assert (cards(app)["Beta"], "NOPE" in texts(app.error)) == (beta, True)
    app = upload(open_page("analysis"), mine=PRICES["AAA"].rename("Close"))
    assert cards(click(app, "Fetch the index"))["Beta"] == beta


def test_a_failed_download_says_why(monkeypatch):
    monkeypatch.setattr(damodaran, "BASE_URL", f"http://127.0.0.1:{free_port()}/")
    app = click(open_page("sectors", table="Damodaran"), "Download the current")
    assert "cannot be reached" in texts(app.error)
