"""Time the dashboard in Chromium on loopback, beside an empty page and an earlier release (Linux, in a clone).

An argument names the release's commit.
"""

import io
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page

from betacore.analysis.asset.standing import Screen
from scripts.browser import ROOT, Server, chromium, go_to, serve, settle, upload, visit
from scripts.synthetic import write_prices

FIRST_RELEASE = "89e10c8"
RELEASE = sys.argv[1] if __name__ == "__main__" and sys.argv[1:] else FIRST_RELEASE
EMPTY = [sys.executable, "-m", "streamlit", "run", str(ROOT / "scripts/empty_page.py"), "--server.address", "127.0.0.1"]
# The yardstick has Streamlit's own setting, not the one in .streamlit/config.toml.
EMPTY += ["--runner.postScriptGC", "true", "--server.fileWatcherType", "none"]
RATES = [8.1, 8.2, 8.3, 8.4, 8.5, 8.6, 8.7, 8.8]
STOCKS = ["AMD", "BAC", "BBY", "CVX", "JNJ", "JPM", "MSFT", "WMT"]
COLD_STARTS = 5


class Change(NamedTuple):
    """Every value is new, so no result comes from a cache. The first is a warm-up."""

    page: str
    label: str
    values: Sequence[object]
    in_first_release: bool = True


WITH_THE_EXAMPLE = [
    Change("Analysis", "Expected market return (%)", RATES),
    Change("Sectors", "Expected market return (%)", RATES),
    Change("Analysis", "Asset", STOCKS),
    Change("Learn", "Try a stock", STOCKS),
    Change("Calculator", "Expected asset return (%)", range(13, 21)),
    Change("Look up", "Symbol or name", STOCKS, in_first_release=False),
    Change("Portfolio", "Target beta", [0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.85, 0.9], in_first_release=False),
]
WITH_20_YEARS = [
    Change("Analysis", "Expected market return (%)", RATES),
    Change("Analysis", "Asset", [f"S{number}" for number in range(101, 109)]),
]
# From the key press until the script has finished and the browser has drawn and gone idle.
# A quick run never shows as running, so the server's messages are counted to know that it has begun.
STOPWATCH = """() => { window.elapsed = new Promise((done, fail) => {
    setTimeout(() => fail(new Error("The change started no run")), 30000);
    window.readData ??= Object.getOwnPropertyDescriptor(MessageEvent.prototype, 'data').get;
    const app = document.querySelector('[data-testid=stApp]'), messages = new Set();
    Object.defineProperty(MessageEvent.prototype, 'data', {configurable: true, get() {
        if (this.target instanceof WebSocket) messages.add(this);
        return readData.call(this);
    }});
    addEventListener('keydown', () => {
        const start = performance.now();
        const check = () => requestAnimationFrame(() => requestIdleCallback(() => {
            if (messages.size > 3 && app.dataset.testScriptState === 'notRunning') done(performance.now() - start);
            else check();
        }));
        check();
    }, {once: true, capture: true});
}) }"""


def timed_change(page: Page, label: str, value: object) -> float:
    page.bring_to_front()
    box = page.locator(f'input[aria-label="{label}"]')
    box.scroll_into_view_if_needed()
    page.wait_for_timeout(200)  # scrolling closes a list of options
    box.fill(str(value))
    if box.get_attribute("role") == "combobox":
        page.wait_for_timeout(300)
    page.evaluate(STOPWATCH)
    box.press("Enter")
    elapsed = page.evaluate("window.elapsed")
    settle(page)
    return elapsed


def race(ours: Page, released: Page, empty: Page, changes: list[Change]) -> None:
    """The three take turns, so that a busy moment slows them alike."""
    for change in changes:
        pages = [ours, released] if change.in_first_release or RELEASE != FIRST_RELEASE else [ours]
        for page in pages:
            go_to(page, change.page)
        rounds = [
            [timed_change(empty, "Step", step), *(timed_change(page, change.label, value) for page in pages)]
            for step, value in enumerate(change.values, 1)
        ]
        assert not ours.get_by_test_id("stException").count()
        base, mine, *old = (statistics.median(times) for times in zip(*rounds[1:], strict=True))
        against = f"; {RELEASE} {old[0]:.0f} ms, {mine / old[0]:.2f} times" if old else ""
        print(
            f"  {change.page}, {change.label}: {mine:.0f} ms; empty {base:.0f} ms, {mine / base:.1f} times{against}",
            flush=True,
        )


def peak_megabytes(server: Server) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())[0]) / 1024


def cold_start(browser: Browser, folder: Path, path: str) -> float:
    """Seconds from starting the server to the first figure on the screen."""
    page, start = browser.new_context().new_page(), time.perf_counter()
    with serve(folder=folder, PYTHONPATH=str(folder)) as server:
        page.goto(f"{server.url}/{path}", wait_until="commit")
        page.get_by_test_id("stMetricValue").first.wait_for()
        elapsed = time.perf_counter() - start
        page.context.close()
    return elapsed


def thirty_holdings(path: Path) -> Path:
    rows = (f"{symbol},{20 + 3 * at},{90 + at}" for at, symbol in enumerate(Screen(companies=True).rows().index[:30]))
    path.write_text("\n".join(["Symbol,Shares,Price", *rows, "CASH,5000,1"]))
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as name, chromium() as browser, serve(EMPTY) as yardstick:
        folder, empty = Path(name), visit(browser, yardstick.url)
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(release := folder / "release", filter="data")
        large = write_prices(folder / "large.csv", 500, 20)
        for title, changes in (("The example", WITH_THE_EXAMPLE), ("500 assets by 20 years", WITH_20_YEARS)):
            with serve() as server, serve(folder=release, PYTHONPATH=str(release)) as old:
                ours, released = (visit(browser, f"{one.url}/analysis") for one in (server, old))
                if changes is WITH_20_YEARS:
                    for page in (ours, released):
                        upload(page, large)
                        page.get_by_text("S0 has tended").wait_for()
                else:
                    for page in [ours] if RELEASE == FIRST_RELEASE else [ours, released]:
                        upload(page, thirty_holdings(folder / "holdings.csv"))
                print(f"{title}:")
                race(ours, released, empty, changes)
                for other in ("Compare", "Sectors", "Portfolio", "Look up", "Valuation"):
                    go_to(ours, other)
                print(f"  Peak memory, after every page: {peak_megabytes(server):.0f} MB")
                ours.context.close()
                released.context.close()
        for path in ("", "analysis"):
            starts = [[cold_start(browser, tree, path) for tree in (ROOT, release)] for _ in range(COLD_STARTS)]
            mine, theirs = (statistics.median(times) for times in zip(*starts, strict=True))
            print(f"Cold start to /{path}: {mine:.2f} s; {RELEASE} {theirs:.2f} s")


if __name__ == "__main__":
    main()
