import datetime
import json

import numpy as np
import pytest

from betacore import lookup
from betacore.analysis.valuation import link, saved
from betacore.ui.valuation import state
from tests.fake_yahoo import PRICES, company
from tests.samples import industry_workbook, ols, prices, true_beta
from tests.ui.app import cards, click, labelled, open_page, run, texts, upload
from tests.ui.charts import figures, traces
from tests.valuation_by_hand import FORMAT_1, by_hand, saved_again, wacc_grid


def add(app, text):
    labelled(app.text_input, "Add peers").set_value(text)
    return run(app)


def paste(app, text):
    app.text_area[0].set_value(text)
    return click(app, "Read the table")


def reopened(data=None, **parameters):
    app = open_page("valuation", **parameters)
    return upload(app, labelled(app.main.file_uploader, "replaces"), saved=data or FORMAT_1.read_bytes())


def table(app, name):
    return next(frame.value for frame in app.dataframe if frame.proto.alt == name)


def test_it_opens_with_no_figure_and_says_how_to_begin():
    app = open_page("valuation")
    assert not cards(app)
    assert ["Name a business" in said.value for said in app.info] == [True]
    assert not (app.warning or app.error)


def test_every_figure_of_a_reopened_valuation_whatever_the_link_said():
    app, right = reopened(company_de="80", total_beta="false"), by_hand()
    assert cards(app) == {
        "WACC": f"{right['WACC']:.2%}",
        "Cost of equity": f"{right['Cost of equity']:.2%}",
        "Total beta": f"{right['Total beta']:.3f}",
        "Unlevered beta": "0.850",
        "Peers' median unlevered beta": "1.00",
        "Peers' mean unlevered beta": "1.05",
        "Standard error of the mean": f"{right['Standard error of the mean']:.2f}",
        "Blume-adjusted": f"{(2 * 0.81 + 1) / 3 / 0.9:.2f}",
        "Damodaran's beta": "0.700",
        "WACC at his beta": f"{by_hand(unlevered=0.7)['WACC']:.2%}",
        "His industry's D/E": "–",
        "Firms in it": "–",
    }
    assert ["count it twice" in warning.value for warning in app.warning] == [True]
    assert table(app, "Peers")["Tax %"].tolist() == [20, 40, 20]
    assert "1.00 before correcting for cash 0.94 before correcting for cash" in texts(app.caption)
    assert f"from 0.90 to 1.25; standard deviation {right['Standard deviation']:.2f}" in texts(app.caption)
    peers = table(app, "Peers")[["Beta", "Unlevered", "Corrected for cash", "Beta's error", "Correlation"]]
    expected = [1.4, 1, 1.25, 0.21, 0.6, 1.48, 1, 1, 0.32, 0.4, 0.81, 0.81, 0.9, np.nan, np.nan]
    assert peers.to_numpy(float).ravel() == pytest.approx(expected, nan_ok=True)
    assert table(app, "Bottom-up beta").to_numpy().tolist() == [
        ["1.000", "Peers' median; weight 60%"],
        ["0.700", "Gadgets; weight 30%"],
        ["0.400", "Typed; weight 10%"],
        ["0.850", "60% × 1.000 + 30% × 0.700 + 10% × 0.400"],
        ["1.186", "0.850 × (1 + (1 − 20%) × 60%) − 0.15 × (1 − 20%) × 60%"],
        ["2.372", "1.186 ÷ 0.500"],
        ["19.296%", "4.00% + 2.372 × 5.50% + 1.50% + 0.75%"],
        ["5.20%", "6.50% × (1 − 20%)"],
        ["14.01%", "62.5% × 19.296% + 37.5% × 5.20%"],
    ]
    grid = figures(app)["WACC by beta and debt"]
    assert [float(text) / 100 for text in grid["data"][1]["text"]] == pytest.approx(wacc_grid(), abs=0.000051)
    assert grid["layout"]["xaxis"]["ticktext"] == ["0%", "30%", "60%", "90%", "120%"]
    assert grid["layout"]["yaxis"]["ticktext"] == ["0.65", "0.75", "0.85", "0.95", "1.05"]
    plotted, [band] = traces(app, "Peers' betas"), figures(app)["Peers' betas"]["layout"]["shapes"]
    assert [x for trace in plotted.values() for x in trace["x"]] == pytest.approx(
        [1.4, 1.48, 0.81, 1.25, 1, 0.9, 1, 1, 1.05, 1.05, 0.7, 0.7]
    )
    assert "Median (used)" in plotted
    assert (band["x1"] - 1.05, 1.05 - band["x0"]) == pytest.approx((right["Standard error of the mean"],) * 2)


def test_the_whole_valuation_survives_other_pages_and_is_saved_as_it_was_opened(monkeypatch):
    app = reopened()
    for page in ("calculator", "learn", "valuation", "learn"):
        app.query_params.clear()
        run(app.switch_page(f"pages/{page}.py"))
    monkeypatch.setattr(state.st, "session_state", {key: app.session_state[key] for key in app.session_state})
    assert json.loads(state.saved_text()) == saved_again()


def test_a_damaged_file_loses_nothing():
    app = reopened()
    before = cards(app)
    upload(app, labelled(app.main.file_uploader, "replaces"), saved=FORMAT_1.read_bytes()[:300])
    assert ("cut short" in texts(app.error), cards(app)) == (True, before)


def test_saved_figures_stay_until_todays_are_asked_for():
    app = reopened()
    upload(app, labelled(app.main.file_uploader, "any year"), betas=industry_workbook())
    assert cards(app)["Unlevered beta"] == "0.850"
    assert cards(click(app, "Use today's betas"))["Unlevered beta"] == "0.820"  # Gadgets is now 0.6


def test_pasted_debt_goes_with_the_directorys_betas():
    app = paste(open_page("valuation"), "Name,D/E %\nCoca-Cola,20\npep,40\nKDP,")
    known = lookup(["KO", "PEP"])
    unlevered = (known["beta_yahoo"] / [1.15, 1.3]).mean()
    assert cards(app)["WACC"] == f"{(0.03 + 1.3 * unlevered * 0.07 + 0.4 * 0.0375) / 1.4:.2%}"
    assert "KDP: left out" in texts(app.warning)
    assert f"60 monthly returns against the S&P 500, to {known['as_of'].iloc[0]:%Y-%m-%d}" in texts(app.caption)
    assert f"imply more: {np.hypot(*known['beta_yahoo_error'] / [1.15, 1.3]) / 2:.2f}" in texts(app.caption)
    assert "market risk premium 7%" in texts(app.markdown)
    app.toggle[0].set_value(True)
    assert cards(run(app))["Total beta"] == f"{1.3 * unlevered / (known['r_squared'] ** 0.5).mean():.3f}"
    assert click(app, "median D/E, 30.00%").number_input(key="company_de").value == 30
    assert "left out" not in texts(click(app, "built-in D/E for KDP").warning)


@pytest.mark.parametrize(
    ("recipe", "rule", "count"), [("Five years, monthly", "ME", 60), ("Two years, weekly", "W", 104)]
)
def test_loaded_prices_win_and_follow_the_recipe_not_all_history(recipe, rule, count):
    history = prices(2200, start="2015-01-01").rename(columns={"AAA": "KO"})[:"2023-03-31"]
    app = paste(upload(open_page("valuation", peer_recipe=recipe), data=history), "Peer,D/E\nKO,0")
    moves = history.resample(rule).last().pct_change()[-count:]
    fit = ols(moves["KO"], moves["SPX"])
    lags = {"maxlags": int(4 * (count / 100) ** (2 / 9)), "use_correction": True}
    robust = ols(moves["KO"], moves["SPX"], cov_type="HAC", cov_kwds=lags)
    shown = table(app, "Peers").loc["KO", ["Beta", "Beta's error", "Correlation"]]
    assert shown.tolist() == pytest.approx(
        [fit.params.iloc[1], max(fit.bse.iloc[1], robust.bse.iloc[1]), fit.rsquared**0.5]
    )


def test_another_recipe_never_falls_back_on_the_directory_or_the_example():
    app = paste(open_page("valuation", peer_recipe="One year, daily"), "Peer,D/E\nKO,20")
    assert "0 of 1" in texts(app.info)
    assert labelled(app.button, "Fetch prices for KO")


def test_a_fetch_fills_the_blanks_keeps_what_was_typed_and_names_what_failed(fake_yahoo):
    fake_yahoo.companies |= {"KO": company(200e9, 50e9, 25e9), "PEP": company(100e9, 90e9, 0)}
    app = click(paste(add(open_page("valuation"), "KO PEP KDP"), "Peer,D/E\nPEP,0"), "Fetch D/E")
    expected = lookup(["KO", "PEP"])["beta_yahoo"] / [(1 + 0.75 * 0.25) * 0.9, 1]
    assert table(app, "Peers")["Corrected for cash"].tolist()[:2] == pytest.approx(expected.tolist())
    assert table(app, "Peers")["D/E from"].tolist() == ["Yahoo", "Pasted", "Filings"]
    assert "KDP" in texts(app.error)


def test_fractions_are_noticed_and_converted_in_one_click():
    app = paste(open_page("valuation"), "Peer,Beta,D/E,Tax,Cash\nA,1.4,0.5,0.2,0.2")
    assert "look like fractions" in texts(app.warning)
    assert cards(click(app, "Convert"))["Unlevered beta"] == "1.250"
    assert not app.warning


def test_from_an_industry_to_a_cost_of_equity_with_net_cash_and_a_blank():
    app = open_page("valuation")
    upload(app, labelled(app.main.file_uploader, "any year"), betas=industry_workbook())
    app.selectbox(key="add_industry").set_value("Gadgets")
    assert cards(click(run(app), "Add it"))["Cost of equity"] == "8.46%"  # 3% + 0.6 x 1.3 x 7%
    app.number_input(key="company_de").set_value(-20)
    assert (cards(run(app))["Relevered beta"], "net debt" in texts(app.caption)) == ("0.510", True)
    assert not (app.warning or app.error)
    app.number_input(key="company_tax").set_value(None)
    assert ("WACC" in cards(run(app)), "blank" in texts(app.info)) == (False, True)


def test_placeholders_give_no_wacc_or_workbook_and_make_way_for_a_real_peer():
    app = open_page("valuation", peers="Placeholders")
    assert (cards(app)["WACC"], "made up" in texts(app.info)) == ("–", True)
    assert "Excel workbook" not in [button.label for button in app.get("download_button")]
    assert list(table(paste(app, "Peer,Beta,D/E\nMine,1,0"), "Peers").index) == ["Mine"]


def test_one_beta_with_and_without_a_debt_beta():
    given = {"tool": "Unlever one beta", "levered_beta": "1.4", "current_de": "50", "tax": "20", "new_de": "150"}
    assert list(cards(open_page("valuation", **given)).values()) == ["1.00", "2.20"]
    app = open_page("valuation", **given, current_debt_beta="0.35")
    assert list(cards(app).values()) == ["1.10", "2.00"]
    assert figures(app)["Beta against debt"]["data"][1]["y"] == pytest.approx([1.4, 2])
    assert "5,000%" in texts(open_page("valuation", **given | {"new_de": "5000"}).warning)


@pytest.mark.parametrize("junk", ["0", "-1", "-99", "1e-300", "99", "nan"])
def test_junk_in_a_link_breaks_nothing(junk):
    keys = [*state.KEYS.values(), "peer_recipe", "tool"]
    app = paste(open_page("valuation", total_beta="true", **dict.fromkeys(keys, junk)), "Peer,D/E\nKO,20\nPEP,30")
    assert "WACC" in cards(app) or "Enter one" in texts([*app.error, *app.info])


def test_a_peer_with_no_beta_has_its_prices_fetched_in_one_click():
    app = click(paste(open_page("valuation", peer_recipe="One year, daily"), "Peer,D/E\nAAA,0"), "Fetch prices for AAA")
    assert cards(app)["Unlevered beta"] == f"{true_beta(PRICES[-253:], market='^GSPC'):.3f}"
    assert "AAA" not in str(app.query_params)


def test_a_saved_valuation_dropped_in_the_sidebar_waits_for_its_page():
    app = upload(open_page("analysis"), saved=FORMAT_1.read_bytes())
    assert cards(run(app.switch_page("pages/valuation.py")))["WACC"] == f"{by_hand()['WACC']:.2%}"


def diners(**parameters):
    text = "Symbol,Market cap,Debt,Cash\nMCD,215,54,1.2\nDRI,23,7.5,0.24\nTXRH,11.5,0.9,0.2"
    return paste(open_page("valuation", **parameters), text)


def with_industries(app):
    return upload(app, labelled(app.main.file_uploader, "any year"), betas=industry_workbook())


def test_a_link_gives_the_same_valuation_but_no_name_or_file():
    app = reopened()
    shared = open_page("valuation", **app.query_params)
    assert cards(shared) == cards(app)
    assert "but not the company's name or your price files" in texts(app.caption)
    carried = saved.to_text(link.from_link(parameter(app)))
    assert not [private for private in ("Müller", "prices.csv") if private in carried]


def parameter(app):
    return "".join(app.query_params["work"])


def test_typed_peers_travel_and_an_older_address_does_not_undo_later_work():
    app = diners(company_de="30")
    older = parameter(app)
    assert cards(open_page("valuation", **app.query_params)) == cards(app)
    later = cards(paste(app, "Symbol,D/E\nDRI,90"))
    app.query_params["work"] = older
    assert cards(run(app)) == later
    assert "cut short" in texts(open_page("valuation", work=older[:-40]).error)
    assert "work" not in open_page("valuation").query_params


def test_tables_too_long_for_the_address_say_so():
    rows = [f"Peer {at},{beta},{50 * beta}" for at, beta in enumerate(np.random.default_rng(0).uniform(0.5, 2, 200))]
    app = paste(diners(), "\n".join(["Peer,Beta,D/E", *rows]))
    assert ("work" in app.query_params, "send the saved file" in texts(app.caption)) == (False, True)


def test_an_earlier_date_warns_of_the_directory_and_cuts_loaded_prices():
    app, history = diners(), prices(2200, start="2015-01-01")
    app.date_input(key=state.DATE).set_value(datetime.date(2022, 6, 15))
    assert "after the valuation date, 2022-06-15" in texts(run(app).warning)
    assert labelled(app.button, "betas at 2022-06-15")
    app = paste(upload(open_page("valuation"), data=history), "Peer,D/E\nAAA,0")
    app.date_input(key=state.DATE).set_value(datetime.date(2022, 6, 15))
    assert "valuation date" not in texts(run(app).warning)
    app.selectbox(key=state.RECIPE).set_value("One year, daily")
    assert cards(run(app))["Unlevered beta"] == f"{true_beta(history[:'2022-06-15'][-253:]):.3f}"


def test_comparing_leaves_the_wacc_and_adding_asks_for_a_share_and_shows_its_effect():
    app = with_industries(paste(open_page("valuation"), "Peer,Beta,D/E\nA,1,0"))
    app.selectbox(key=state.COMPARED).set_value("Gadgets")
    app.selectbox(key="add_industry").set_value("Widgets")
    shown = cards(run(app))
    wacc = {beta: f"{(0.03 + 1.3 * beta * 0.07 + 0.4 * 0.0375) / 1.4:.2%}" for beta in (0.6, 1, 1.05)}
    labels = ["WACC", "WACC at his beta", "His industry's D/E", "Firms in it"]
    assert [shown[label] for label in labels] == [wacc[1], wacc[0.6], "20.00%", "30"]
    assert labelled(app.button, "Add it").disabled
    labelled(app.number_input, "share of value").set_value(20)
    said = texts(click(run(app), "Add it").markdown)
    assert said.count(f"**WACC {wacc[1.05]}**") == 2
    assert "a blend of 80% Main business and 20% Widgets" in said


def test_the_working_comes_out_by_hand():
    working = table(diners(cost_of_debt="7.5", company_de="30", long_risk_free="4.325"), "Bottom-up beta")[1:]
    assert working.loc["After-tax cost of debt", "Result"] == "5.625%"
    for result, sum_ in working.to_numpy():
        shown, done = (eval(text.replace("%", "/100").replace("×", "*").replace("−", "-")) for text in (result, sum_))
        assert done == pytest.approx(shown, abs=0.00006 if "%" in result else 0.00012)


@pytest.mark.parametrize(
    ("figures", "warned"),
    [
        (company(400e9, 15e9, 6e9, "TRY"), True),  # dollars, called lira
        (company(400e9, 15e9, 6e9, "TRY", "USD"), False),
        (company(400e9, 150e9, 60e9, "TRY"), False),
        (company(400e9, 15e9, 6e9, "USD"), False),
        (company(400e9, 15e9, 6e9, "EUR"), False),
    ],
)
def test_fetched_debt_that_may_be_in_an_unstated_currency(fake_yahoo, figures, warned):
    fake_yahoo.companies["THYAO.IS"] = figures
    app = click(paste(open_page("valuation"), "Peer,Beta\nTHYAO.IS,1.1"), "Fetch D/E")
    assert ("may be dollars" in texts(app.warning), cards(app)["WACC"] != "–") == (warned, True)
    record = link.from_link(parameter(app)).leverage["THYAO.IS"]
    assert (record.market_value, 100 * record.debt / 400e3) == pytest.approx((400e3, record.debt_to_equity_percent))
    assert "may be dollars" not in texts(paste(app, "Peer,D/E\nTHYAO.IS,150").warning)
