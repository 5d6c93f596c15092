import pandas as pd
import pytest
from playwright.sync_api import expect

from betacore import lookup
from scripts.browser import go_to, settle, type_into, upload
from tests.browser.actions import saved, shows, write

EXPORT = """Account Number,Symbol,Description,Quantity,Last Price,Current Value,Cost Basis Total,Type
Z1,SPAXX**,HELD IN MONEY MARKET,,,"$5,000.00",,Cash,
Z1,VTI,VANGUARD TOTAL STOCK MARKET ETF,150,$300.00,"$45,000.00","$30,000.00",Cash,
Z1,NVDA,NVIDIA CORP,200,$200.00,"$40,000.00","$9,000.00",Cash,
Z2,BND,VANGUARD TOTAL BOND MARKET ETF,125,$80.00,"$10,000.00","$10,400.00",Cash,
"""
BETAS = lookup(["VTI", "NVDA", "BND"])["forecast"]
BETA = BETAS @ [0.45, 0.4, 0.1]


def dropped(visit, tmp_path, **options):
    page = visit("portfolio", **options)
    upload(page, write(tmp_path / "positions.csv", EXPORT), area="stMain")
    return page


def type_in_cell(page, row, column, text):
    page.get_by_test_id("stDataFrame").last.click(position={"x": 30, "y": 35 * row + 52})
    for key in [*["ArrowRight"] * column, "Enter"]:
        page.wait_for_timeout(300)
        page.keyboard.press(key)
    page.locator(".gdg-input").fill(text)
    page.keyboard.press("Enter")
    page.wait_for_timeout(500)
    settle(page)


def test_one_file_gives_the_beta_and_the_trades_on_the_first_screen(visit, tmp_path):
    page = dropped(visit, tmp_path, width=390)
    expect(page.get_by_text(f"Your beta is {BETA:.2f} against the S&P 500.")).to_be_visible()
    type_into(page, "Target beta", 0.9)
    for width, screens in ((390, 2), (1360, 1)):
        page.set_viewport_size({"width": width, "height": 900})
        settle(page)
        page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
        box = page.get_by_text("To reach 0.90: sell").bounding_box()
        assert box["y"] + box["height"] < screens * 900
    trades = pd.read_csv(saved(page, page.locator(".st-key-csv-Trade-list button:visible")))
    assert (set(trades["Account"]), set(trades["Action"])) == ({"Z1"}, {"Sell"})
    assert BETA - trades["Amount"] @ BETAS[trades["Symbol"]].to_numpy() / 100_000 == pytest.approx(0.9, abs=0.005)
    report = write(tmp_path / "report.html", saved(page, page.get_by_role("button", name="Report").first).read_bytes())
    portfolio = write(tmp_path / "saved.csv", saved(page, page.get_by_role("button", name="Save").first).read_bytes())
    other = visit("portfolio")
    upload(other, portfolio, area="stMain")
    expect(other.get_by_text("To reach 0.90")).to_be_visible()
    other.goto(report.as_uri())
    expect(other.get_by_text("To reach 0.90")).to_be_visible()
    assert other.pdf(format="Letter").count(b"/Type /Page\n") <= 2


def test_the_table_takes_a_beta_and_a_new_row_and_survives_a_page_switch(visit, tmp_path):
    page = dropped(visit, tmp_path, height=1400)
    page.get_by_test_id("stDataFrame").last.click(position={"x": 30, "y": 35 * 4 + 52})
    page.wait_for_timeout(800)
    page.keyboard.press("K")
    expect(page.locator(".gdg-input")).to_have_value("K")  # a click and typing are enough
    page.keyboard.press("Escape")
    type_in_cell(page, 2, 5, "1")
    typed = BETA + 0.4 * (1 - BETAS["NVDA"])
    shows(page, "Portfolio beta", f"{typed:.2f}")
    type_in_cell(page, 4, 0, "cash")
    type_in_cell(page, 4, 3, "100000")
    go_to(page, "Learn")
    go_to(page, "Portfolio")
    shows(page, "Portfolio beta", f"{typed / 2:.2f}")


def test_the_table_stays_put_while_the_answer_above_it_changes(visit, tmp_path):
    page = dropped(visit, tmp_path, height=600)
    editor = page.get_by_test_id("stDataFrame").last
    editor.scroll_into_view_if_needed()
    before = editor.bounding_box()["y"]
    type_in_cell(page, 1, 0, "NOSUCH")
    expect(page.get_by_text("of your portfolio has no beta yet")).to_be_attached()
    assert abs(editor.bounding_box()["y"] - before) < 5
