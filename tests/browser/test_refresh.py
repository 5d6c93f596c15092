"""Nothing is lost to a refresh, nothing leaves the machine, and the browser behaves as people expect."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

from scripts.browser import go_to, settle, type_into, upload
from tests.browser.actions import choose, saved, shows, write
from tests.samples import industry_workbook, prices, true_beta

TABLE = prices(300)
KEEP_BLOBS = """() => {
    const make = URL.createObjectURL;
    window.blobs = [];
    URL.createObjectURL = blob => (blobs.push(blob), make(blob));
}"""
COUNT_DRAWINGS = """() => {
    const react = Plotly.react;
    Plotly.react = async (chart, figure) => {
        await react(chart, figure);
        chart.drawings = (chart.drawings ?? 0) + Boolean(chart._fullLayout);
    };
}"""
HOLDINGS = "Symbol,Value,Beta\nOne,6000,1.5\nTwo,4000,0.5\nTotal,12000,\n"


def refresh(page):
    page.reload()
    settle(page)


def test_holdings_their_warning_and_the_target_come_back_in_this_tab_alone_until_cleared(visit, tmp_path):
    page = visit("portfolio")
    upload(page, write(tmp_path / "mine.csv", HOLDINGS), area="stMain")
    type_into(page, "Target beta", 0.7)
    warning = page.get_by_test_id("stAlertContentWarning").filter(has_text="total").inner_text()
    go_to(page, "Learn")
    refresh(page)
    go_to(page, "Portfolio")
    refresh(page)
    expect(page.get_by_text("Your beta is 1.10 against")).to_be_visible()
    expect(page.get_by_text("To reach 0.70")).to_be_visible()
    assert warning in page.get_by_test_id("stAlertContentWarning").all_inner_texts()
    expect(visit(page.url).get_by_text("This example's beta")).to_be_visible()
    page.get_by_role("button", name="Clear this tab's data").click()
    page.get_by_role("button", name="Clear it all").click()
    expect(page.get_by_text("This example's beta")).to_be_visible()
    assert page.evaluate("Object.keys(sessionStorage).filter(key => key.startsWith('betacore'))") == []


def test_an_upload_comes_back_with_its_adjustment_and_its_market(visit, tmp_path):
    page, split = visit("analysis"), TABLE.assign(AAA=TABLE["AAA"] * np.where(np.arange(300) < 99, 4, 1))
    upload(page, write(tmp_path / "mine.csv", split.to_csv()), write(tmp_path / "betas.xls", industry_workbook()))
    page.get_by_role("button", name="Adjust AAA").click()
    choose(page, "Market", "BBB")
    refresh(page)
    shows(page, "Beta", f"{true_beta(TABLE, market='BBB'):.2f}")
    go_to(page, "Sectors")
    page.get_by_role("tab", name="Damodaran").click()
    expect(page.get_by_text("Test companies, updated 2026-01-05")).to_be_visible()


def test_an_upload_too_large_to_keep_is_named_and_no_example_takes_its_place(visit, tmp_path):
    page, noise = visit("analysis"), np.random.default_rng(0).normal(0, 0.01, (2000, 260))
    large = prices(2000).join(pd.DataFrame(100 * np.exp(noise.cumsum(axis=0)), prices(2000).index).add_prefix("S"))
    upload(page, write(tmp_path / "large.csv", large.to_csv()))
    shows(page, "Returns used", "1,999")
    refresh(page)
    expect(page.get_by_text("large.csv could not be kept")).to_be_visible()
    assert not page.get_by_test_id("stMetric").count()


def test_damaged_storage_is_said_and_breaks_nothing(visit):
    page = visit("learn")
    junk = {
        "portfolio": json.dumps({"saved": 5, "notes": []}),
        "valuation": "[[",
        "choices": "null",
        "industries": "{}",
    }
    page.evaluate(
        "items => Object.entries(items).forEach(([k, v]) => sessionStorage.setItem('betacore.' + k, v))", junk
    )
    refresh(page)
    expect(page.get_by_text("The portfolio that this tab kept is damaged")).to_be_visible()


def test_a_changed_chart_is_drawn_once_and_can_still_be_zoomed_and_reset(visit):
    page = visit("analysis")
    chart = page.locator(".js-plotly-plot").first
    expect(chart).to_contain_text("AAPL")
    page.evaluate(COUNT_DRAWINGS)
    choose(page, "Asset", "KO")
    expect(chart).to_contain_text("KO")
    assert chart.evaluate("chart => chart.drawings") == 1
    span = "chart => chart._fullLayout.xaxis.range[1] - chart._fullLayout.xaxis.range[0]"
    area, whole = chart.locator(".nsewdrag"), chart.evaluate(span)
    area.drag_to(area, source_position={"x": 100, "y": 50}, target_position={"x": 200, "y": 150}, force=True)
    assert chart.evaluate(span) < whole / 2
    chart.locator('.modebar-btn[data-title*="Reset"]').click()
    assert chart.evaluate(span) == pytest.approx(whole)


def test_a_downloaded_chart_has_its_title_figures_dates_and_source(visit, tmp_path):
    page = visit("analysis")
    upload(page, write(tmp_path / "mine.csv", TABLE.to_csv()))
    # Plotly draws the image from a blob of SVG, which has the words as text.
    page.evaluate(KEEP_BLOBS)
    camera = page.locator('.modebar-btn[data-title*="Download"]').first
    picture = saved(page, camera).read_bytes()
    words = page.evaluate("blobs.find(blob => blob.type.includes('svg')).text()")
    for fact in ("AAA against SPX", f"beta {true_beta(TABLE):.2f}, R²", "2022-01-04 to 2023-02-24", "Source: mine.csv"):
        assert fact in words
    assert Image.open(io.BytesIO(picture)).size == (1920, 1080)
    assert "mine.csv" not in page.locator(".js-plotly-plot").first.inner_text()
