"""From a kind of business to a WACC, with sources."""

import datetime
import io

import numpy as np
import openpyxl
import pytest

from betacore import beta_history, lookup, peers, sector_table
from betacore.analysis.valuation import link, saved
from betacore.analysis.valuation.bottom_up import bottom_up
from betacore.analysis.valuation.peer_group import peer_group
from betacore.outputs.valuation.workbook import valuation_workbook
from betacore.ui.valuation import state
from tests.ui.app import cards, click, labelled, open_page, run, texts
from tests.ui.valuation.test_page import add, parameter, paste, reopened, table
from tests.valuation_by_hand import by_hand


def wacc_of(rows, risk_free=0.0494, spread=0.0111, betas=None):
    scale = (1 + 0.75 * rows["debt_to_equity"]) * (1 - rows["cash_share"].fillna(0))
    unlevered = np.median((rows["beta_yahoo"] if betas is None else betas) / scale)
    ratio = round(100 * rows["debt_to_equity"].median(), 2) / 100
    equity = risk_free + unlevered * (1 + 0.75 * ratio) * 0.0379
    return pytest.approx(100 * (equity + ratio * 0.75 * (risk_free + spread)) / (1 + ratio), abs=0.006)


def wacc(app):
    return float(cards(app)["WACC"].rstrip("%"))


def current(app, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(state.st, "session_state", {key: app.session_state[key] for key in app.session_state})
        return state.current()


def test_one_word_gives_a_wacc_that_follows_the_peers_and_travels():
    app, rows = open_page("valuation", like="restaurants"), peers("restaurants")
    assert wacc(app) == wacc_of(rows)
    assert wacc(click(app, "**MCD**")) == wacc_of(rows.drop("MCD"))
    assert cards(open_page("valuation", **app.query_params)) == cards(app)
    assert wacc(click(app, "**MCD**")) == wacc_of(rows)  # it is the first suggestion


def test_it_is_provisional_until_confirmed_and_again_after_a_change():
    app = open_page("valuation", like="airlines")
    assert "Provisional" in texts(app.markdown)
    assert "Provisional" not in texts(click(app, "Confirm the inputs").markdown)
    assert "Provisional" not in texts(open_page("valuation", **app.query_params).markdown)
    assert "Provisional" in texts(click(app, "**DAL**").markdown)


def test_second_opinions_warn_of_pfizers_peers_and_can_be_used():
    app, rows = open_page("valuation", like="Pfizer"), peers("PFE")
    assert "far from" in texts(app.warning)
    assert "cost of debt" in texts(app.warning)
    scale = (1 + 0.75 * rows["debt_to_equity"]) * (1 - rows["cash_share"].fillna(0))
    past = (beta_history(rows.index, "yahoo").tail(120) / scale).median(axis=1)
    whole = sector_table("businesses").loc["Pharmaceuticals", "unlevered_beta"]
    assert [cards(app)[label] for label in ("Whole business", "Ten-year median")] == [
        f"{whole:.2f}",
        f"{past.median():.2f}",
    ]
    assert wacc(click(app, "Blume-adjusted")) == wacc_of(rows, betas=(2 * rows["beta_yahoo"] + 1) / 3)
    shared, rows = open_page("valuation", **app.query_params), rows.drop("MRK")
    assert wacc(shared) == wacc(app)
    assert wacc(click(shared, "**MRK**")) == wacc_of(rows, betas=(2 * rows["beta_yahoo"] + 1) / 3)


def test_the_cost_of_debt_comes_from_cover_and_follows_the_risk_free_rate():
    app, rows = open_page("valuation", like="airlines"), peers("airlines")
    labelled(app.number_input, "interest cover").set_value(3.5)
    assert wacc(run(app)) == wacc_of(rows, spread=0.0184)  # BB for a small firm
    app.number_input(key="long_risk_free").set_value(4)
    assert wacc(run(app)) == wacc_of(rows, risk_free=0.04, spread=0.0184)
    assert "belong together" in texts(app.warning)
    labelled(app.number_input, "interest cover").set_value(0.5)
    assert "distress" in texts(run(app).error)


def test_rates_that_are_old_or_in_another_currency_get_a_warning():
    app = open_page("valuation", like="SAP.DE")
    assert "cash flows are in EUR" in texts(app.warning)
    app.date_input(key=state.DATE).set_value(datetime.date(2027, 3, 1))
    assert "rates are of 2026-11-01, 120 days before" in texts(run(app).warning)


def test_a_private_company_hears_of_size_and_total_beta(monkeypatch):
    app = open_page("valuation", like="family-owned trucking firm")
    said, work = texts(app.info), current(app, monkeypatch)
    book = valuation_workbook(work, peer_group(work), bottom_up(work, peer_group(work)))
    assert "The company is private" in str(list(openpyxl.load_workbook(io.BytesIO(book))["WACC"].values))
    assert f"total beta gives {wacc(click(app, 'Use total beta')):.1f}%" in said


def test_it_warns_where_half_of_the_peers_debt_is_a_stand_in():
    assert "their debt is unknown" in texts(open_page("valuation", like="craft brewery").warning)
    assert "their debt is unknown" not in texts(open_page("valuation", like="airlines").warning)


def test_a_bank_gets_a_cost_of_equity_from_equity_betas():
    app = open_page("valuation", like="regional banks")
    expected = 4.94 + 3.79 * peers("regional banks")["beta_yahoo"].median()
    assert (wacc(app), cards(app)["Cost of equity"]) == (pytest.approx(expected, abs=0.006), cards(app)["WACC"])


def test_an_unclear_name_is_asked_about_and_own_figures_outlast_a_new_business():
    app = add(open_page("valuation"), "United")
    assert "Which company" in texts(app.warning)
    paste(click(app, "**UAL**"), "Peer,D/E\nUAL,50")
    labelled(app.text_input, "What business").set_value("DAL")
    row = table(run(app), "Peers").loc["UAL"]
    assert row["Corrected for cash"] == pytest.approx(lookup("UAL")["beta_yahoo"].iloc[0] / 1.375)


def test_a_list_in_place_of_a_business_is_the_peers():
    app = open_page("valuation", like="Darden, Cheesecake Factory")  # and no factory
    assert list(table(app, "Peers").index) == ["DRI", "CAKE"]


def test_an_old_link_keeps_its_rates_even_when_a_peer_is_added():
    app = open_page("valuation", work=parameter(paste(open_page("valuation"), "Peer,Beta,D/E\nA,1,0\nB,1,0")))
    assert wacc(add(app, "KO")) == round((3 + 1.3 * 7 + 0.4 * 3.75) / 1.4, 2)
    assert wacc(reopened(like="restaurants")) == round(100 * by_hand()["WACC"], 2)


def test_the_workbook_says_where_every_input_came_from(monkeypatch):
    app = open_page("valuation", like="MCD")
    work = saved.from_text(saved.to_text(current(app, monkeypatch)))
    assert link.to_link(work) == parameter(app)
    group = peer_group(work)
    book = openpyxl.load_workbook(io.BytesIO(valuation_workbook(work, group, bottom_up(work, group))), data_only=True)
    front, rivals = ({row[0]: row for row in book[name].values} for name in ("WACC", "Peers"))
    assert 100 * front["WACC"][1] == wacc_of(peers("MCD"))
    assert "Provisional" in book["WACC"]["A3"].value
    assert ("second-hand" in front["Market risk premium"][2], front["Risk-free rate"][3]) == (True, "2026-11-01")
    assert "BBB (assumed)" in front["Pre-tax cost of debt"][2]
    assert ("SEC filings" in rivals["SBUX"][13], rivals["SBUX"][14]) == (True, "2026-08-21")
    assert "median of Restaurants" in rivals["YUM"][13]


def test_a_business_on_the_sectors_page_opens_its_members():
    app = open_page("sectors", table="Businesses", business="Airlines")
    members = table(app, "Members of Airlines")
    row = next(frame.value for frame in app.dataframe if "Firms" in frame.value).loc["Airlines"]
    assert (row["Firms"], row["Beta"]) == (len(members), pytest.approx(members["Five-year beta"].median(), abs=1e-4))
    assert {"DAL", "LUV"} <= set(members.index)


def test_debt_far_above_the_peers_at_the_assumed_rating_gets_a_warning():
    app = open_page("valuation", like="airlines")
    assert "assumed BBB rate" not in texts(app.warning)
    labelled(app.number_input, "Company's D/E").set_value(400.0)
    assert "assumed BBB rate may be too low" in texts(run(app).warning)


def test_the_question_about_an_unknown_peer_goes_once_it_is_in_the_table():
    app = open_page("valuation")
    labelled(app.text_input, "Add peers").set_value("Delta, United, Spirit")
    assert 'known here as "Spirit"' in texts(run(app).warning)
    app.text_area[0].set_value("Peer,Beta,D/E %\nSpirit,1.4,300")
    assert "known here as" not in texts(click(app, "Read the table").warning)
