import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from betacore import lookup
from scripts.browser import go_to, settle, type_into, upload
from tests.browser.actions import paste, paste_peers, saved, shows, unfold, write

SYMBOLS, DEBT = ["KO", "PEP", "KDP", "MNST", "CELH"], np.array([15, 25, 45, 0, 8])


def test_from_one_word_to_a_wacc_workbook_and_back_with_no_network(visit, tmp_path):
    page = visit("valuation")
    type_into(page, "What business is it in?", "tobacco")
    expect(page.get_by_role("button", name="Excel workbook")).to_be_in_viewport()
    type_into(page, "What business is it in?", ", ".join(SYMBOLS))
    page.get_by_role("button", name="Fetch D/E and cash").click()
    expect(page.get_by_text("type the figures")).to_be_visible()
    rows = (f"{symbol}\t{debt}%" for symbol, debt in zip(SYMBOLS, DEBT, strict=True))
    paste_peers(page, "\n".join(["Symbol\tD/E", *rows]))
    type_into(page, "Company's D/E (%)", 80)
    type_into(page, "Size premium (%)", 2)
    unlevered = np.median(lookup(SYMBOLS)["beta_yahoo"] / (1 + 0.75 * DEBT / 100))
    wacc = (0.0494 + 1.6 * unlevered * 0.0379 + 0.02 + 0.8 * 0.75 * 0.0605) / 1.8
    shows(page, "WACC", f"{wacc:.2%}")
    other = visit(page.url)
    shows(other, "WACC", f"{wacc:.2%}")
    page.bring_to_front()
    go_to(page, "Calculator")
    go_to(page, "Valuation")
    with saved(page, page.get_by_role("button", name="Excel workbook")).open("rb") as file:
        sheet = openpyxl.load_workbook(file, data_only=True)["WACC"]
    assert {row[0]: row[1] for row in sheet.values}["WACC"] == pytest.approx(wacc)

    kept = write(tmp_path / "v.json", saved(page, page.get_by_role("button", name="Save the valuation")).read_bytes())
    type_into(other, "Company's D/E (%)", 10)
    other.get_by_role("button", name="Open a saved one").click()
    settle(other)
    upload(other, kept, area="stPopoverBody")
    shows(other, "WACC", f"{wacc:.2%}")
    type_into(other, "Size premium (%)", 0)
    shows(other, "WACC", f"{wacc - 0.02 / 1.8:.2%}")


def test_links_to_the_sectors_pages_two_tools_show_the_same_figures(visit):
    page = visit("sectors?table=Bottom-up+beta&company_de=80&company_tax=30&risk_free=4&market_return=9")
    median = 0.95 / (1 + 0.75 * 0.15) / 0.92
    for shown in (page, visit(page.url)):
        shows(shown, "Peers' median unlevered beta", f"{median:.2f}")
        shows(shown, "Relevered beta", f"{median * 1.56:.3f}")
        shows(shown, "Cost of equity", f"{0.04 + median * 1.56 * 0.05:.2%}")
    page = visit("sectors?table=Unlever+one+beta&levered_beta=1.4&current_de=50&tax=20&new_de=150")
    shows(page, "Unlevered beta", "1.00")
    shows(page, "Relevered beta", "2.20")


def test_a_pasted_table_travels_in_the_calculators_link(visit):
    page = visit("calculator?form=Table+of+returns", width=1440, height=900)
    paste(page, "Market\tStock\n10%\t25%\n-10%\t-15%\n0%\t2%")
    shows(visit(page.url), "Beta", "2.00")


def type_in_cells(page, column_x, entries):
    """Click each row where it was at the start, as a hand would. Gives how far the table has moved after each."""
    table = page.locator("[class*='st-key-editor-'] canvas").first
    table.scroll_into_view_if_needed()
    start, moves = table.bounding_box(), []
    for row, text in entries:
        page.mouse.click(start["x"] + column_x * start["width"], start["y"] + 52 + 35 * row)
        page.wait_for_timeout(400)
        page.keyboard.press(text[0])
        page.locator(".gdg-clip-region input").fill(text)
        page.wait_for_timeout(200)
        page.keyboard.press("Enter")
        page.wait_for_timeout(700)
        settle(page)
        moves.append(table.bounding_box()["y"] - start["y"])
    return moves


@pytest.mark.parametrize("width", [1360, 390])
def test_the_scenarios_stay_put_while_the_probabilities_do_not_add_up(visit, width):
    page = visit("calculator?form=Scenarios", width=width)
    assert type_in_cells(page, 0.45, [(0, "30"), (2, "15")]) == pytest.approx([0, 0], abs=2)
    shows(page, "Asset's expected return", "13.90%")


def test_the_peers_stay_put_while_the_answer_above_them_changes(visit):
    page = visit("valuation")
    type_into(page, "Add peers", "KO PEP KDP")
    assert type_in_cells(page, 0.2, [(0, "20"), (2, "30"), (1, "40")]) == pytest.approx([0, 0, 0], abs=2)
    cash = lookup(["KO", "KDP", "PEP"])["cash_share"].fillna(0)
    unlevered = np.median(
        lookup(["KO", "KDP", "PEP"])["beta_yahoo"] / (1 + 0.75 * np.array([0.2, 0.3, 0.4])) / (1 - cash)
    )
    shows(page, "Unlevered beta", f"{unlevered:.3f}")


def test_a_link_wins_over_what_the_tab_kept_but_a_refresh_loses_nothing(visit):
    sender, page = visit("valuation"), visit("valuation")
    paste_peers(sender, "Peer,Beta,D/E\nA,0.7,0")
    paste_peers(page, "Symbol,D/E %\nDAL,60\nUAL,90")
    type_into(page, "Company's D/E (%)", 70)
    unfold(page, "Name and sources")
    type_into(page, "Company", "Project Diner")
    before = page.get_by_test_id("stMetric").all_inner_texts()
    assert any("WACC" in card for card in before)
    page.reload()
    expect(page.get_by_text("cash flows of Project Diner")).to_be_visible()
    expect(page.get_by_test_id("stMetric")).to_have_text(before, use_inner_text=True)
    page.goto(sender.url)
    shows(page, "Unlevered beta", "0.700")
