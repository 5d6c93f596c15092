import subprocess
import sys
import zipfile
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import psutil
from playwright.sync_api import expect

from scripts.browser import ROOT, go_to, serve, settle, type_into, upload
from tests.browser.actions import choose, saved, shows, write
from tests.samples import prices, true_beta

TABLE = prices(300)


def parameters(url):
    return dict(parse_qsl(urlsplit(url).query))


def yahoo_file(path, closes):
    bars = pd.DataFrame({"Open": closes, "High": closes, "Low": closes, "Close": closes + 25, "Adj Close": closes})
    return write(path, bars.assign(Volume=100).to_csv())


def test_a_stock_file_and_an_index_file_give_the_right_beta(visit, tmp_path):
    page = visit("analysis")
    upload(page, yahoo_file(tmp_path / "MINE.csv", TABLE["AAA"]), yahoo_file(tmp_path / "^GSPC.csv", TABLE["SPX"]))
    shows(page, "Beta", f"{true_beta(TABLE):.2f}")
    go_to(page, "Calculator")
    go_to(page, "Analysis")
    shows(page, "Beta", f"{true_beta(TABLE):.2f}")
    assert "MINE" not in page.url
    assert zipfile.is_zipfile(saved(page, page.get_by_role("button", name="Excel workbook")))
    report = write(tmp_path / "report.html", saved(page, page.get_by_role("button", name="Report")).read_bytes())
    page.goto(report.as_uri())
    expect(page.locator(".js-plotly-plot .scatterlayer .trace").first).to_be_attached()


def test_the_address_follows_the_view_across_pages_and_back_takes_one_press_a_page(visit):
    page = visit("")
    type_into(page, "Expected asset return (%)", "")
    expect(page.get_by_text("Enter a value.", exact=True)).to_be_visible()
    expect(page.locator('input[aria-label="Expected asset return (%)"]')).to_have_value("")
    type_into(page, "Expected asset return (%)", 18)
    type_into(page, "Risk-free rate (%)", 4)
    go_to(page, "Analysis")
    expect(page.locator('input[aria-label="Expected market return (%)"]')).to_have_value("10")
    choose(page, "Preset", "Yahoo-style")
    type_into(page, "Expected market return (%)", 11)
    shows(page, "Returns used", "60")
    link = page.url
    go_to(page, "Calculator")
    assert parameters(page.url) == {"asset_return": "18", "risk_free": "4", "market_return": "11"}
    page.go_back()
    shows(page, "Returns used", "60")
    settle(page)
    assert parameters(page.url) == parameters(link)
    page.go_back()
    expect(page.locator("h1")).to_contain_text("Find a beta")
    shows(visit(link), "Returns used", "60")


def test_the_calculator_also_answers_at_its_own_name(visit):
    with serve() as fresh:
        page = visit(f"{fresh.url}/calculator?asset_return=17")
        shows(page, "Beta", "2.00")
        assert page.get_by_role("dialog").count() == 0


NAMES = [
    "![x](http://127.0.0.1:9/x.png) **b** $x$ :red[y] :smile:",
    "<a href='//a.example'>z</a> www.a.example `c` a@b.example",
]


def test_names_stay_text(visit, tmp_path):
    page = visit("analysis")
    upload(page, write(tmp_path / "[a](b).csv", TABLE.set_axis([*NAMES, "SPX"], axis=1).to_csv()))
    expect(page.get_by_text(f"{NAMES[0]} has tended")).to_be_visible()
    go_to(page, "Compare")
    for name in NAMES:
        expect(page.get_by_text("Beta: from")).to_contain_text(name)
    assert page.get_by_test_id("stMain").locator("a[href*=example], a[*|href*=example], img, .katex").count() == 0


WATCH_TEMPORARY_FILES = """
import sys, tempfile
def watch(event, details):
    if event == "tempfile.mkstemp" or (event == "open" and details[0] == tempfile.tempdir):
        open({log!r}, "a").close()
sys.addaudithook(watch)
"""


def test_two_visitors_share_nothing_and_no_upload_touches_the_disk(browser, visit, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    padding = pd.concat([prices(2000, seed=seed).add_suffix(f" {seed}") for seed in range(40)], axis=1)
    tables = [(prices(2000) ** [power, 1, 1]).join(padding) for power in (1, 0.5)]
    # A spooled upload has no name on the disk, so listen for Python's own event instead.
    log = tmp_path / "temporary files"
    write(tmp_path / "sitecustomize.py", WATCH_TEMPORARY_FILES.format(log=str(log)))
    with serve(TMPDIR=str(scratch), HOME=str(scratch), PYTHONPATH=str(tmp_path)) as server:
        pages = [visit(f"{server.url}/analysis") for _ in tables]
        before = set(scratch.rglob("*"))
        for page, table in zip(pages, tables, strict=False):
            path = write(tmp_path / "same name.csv", table.to_csv())
            assert path.stat().st_size > 2**20
            page.get_by_role("radio", name="Upload").click()
            expect(page.get_by_text("none of your own data is loaded")).to_be_visible()
            upload(page, path)
        for page, table in zip(pages, tables, strict=False):
            type_into(page, "Risk-free rate (%)", 2)
            shows(page, "Beta", f"{true_beta(table):.2f}")
    assert set(scratch.rglob("*")) == before
    assert not log.exists()


def test_each_page_fits_a_phone(visit):
    page, too_wide = visit("", width=390, dark=True), []

    def check(name):
        settle(page)
        if page.get_by_test_id("stMain").evaluate("main => main.scrollWidth > main.clientWidth"):
            too_wide.append(name)
        assert not page.get_by_test_id("stException").count()

    for form in ("Three rates", "Solve the CAPM", "Table of returns"):
        page.get_by_role("tab", name=form).click()
        check(form)
    for title in ("Look up", "Analysis", "Compare", "Sectors", "Portfolio", "Learn", "Valuation"):
        page.get_by_test_id("stExpandSidebarButton").click()
        page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
        expect(page.locator("h1")).to_have_text(title)
        expect(page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
        check(title)
    type_into(page, "What business is it in?", "restaurants")
    check("a valuation")
    assert not too_wide


def test_a_wheel_serves_a_deep_link_as_its_first_request_from_any_folder(visit, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    with serve(folder=tmp_path, PYTHONPATH=str(tmp_path / "site")) as server:
        page = visit(f"{server.url}/analysis?asset=KO")
        assert str(tmp_path / "site") in " ".join(psutil.Process(server.pid).cmdline())
        expect(page.get_by_text("KO has tended to move 0.63%")).to_be_visible()
        expect(page.get_by_test_id("stSidebarNav").get_by_role("link", name="Portfolio")).to_be_visible()
        expect(page.get_by_test_id("stApp")).to_have_css("color", "rgb(23, 35, 46)")  # the packaged theme
