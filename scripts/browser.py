"""Start the dashboard on loopback and drive it in Chromium. The browser tests and the benchmark share this."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, BrowserContext, Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
CHROMIUM = os.environ.get("BETACORE_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
IDLE = """() => document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && document.querySelector('h1, [data-testid=stException]')
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')"""


class Server(NamedTuple):
    url: str
    pid: int


def free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


@contextmanager
def serve(command: list[str] | None = None, folder: Path = ROOT, **environment: str) -> Iterator[Server]:
    """A fresh server. Its proxy is a closed local port, so that it cannot reach an outside host."""
    port, proxy = free_port(), f"http://127.0.0.1:{free_port()}"
    settings = dict.fromkeys(("http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"), proxy)
    settings |= {
        "no_proxy": "",
        "NO_PROXY": "",
        "STREAMLIT_SERVER_PORT": str(port),
        "STREAMLIT_SERVER_HEADLESS": "true",
    }
    process = subprocess.Popen(
        command or [sys.executable, "-m", "betacore"],
        cwd=folder,
        env=os.environ | settings | environment,
        stdout=subprocess.DEVNULL,
    )
    try:
        deadline = time.monotonic() + 60
        while not _listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("The dashboard did not start.")
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1:{port}", process.pid)
    finally:
        process.kill()
        process.wait()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@contextmanager
def one_profile(folder: Path) -> Iterator[BrowserContext]:
    """Its tabs share one process, and so the compiled scripts. Each is still a session of its own."""
    with sync_playwright() as playwright:
        flags = [*OFFLINE, "--disable-gpu", "--process-per-site", "--js-flags=--min-semi-space-size=64"]
        yield playwright.chromium.launch_persistent_context(
            folder, executable_path=CHROMIUM, args=flags, device_scale_factor=0.5, reduced_motion="reduce"
        )


def settle(page: Page) -> None:
    """Wait until the page has finished running, and has stayed so for a moment."""
    while True:
        page.wait_for_timeout(300)
        if page.evaluate(IDLE):
            return
        page.wait_for_function(IDLE, timeout=60_000)


def visit(
    browser: Browser | BrowserContext,
    url: str,
    width: int = 1360,
    height: int = 900,
    dark: bool = False,
    requests: list[str] | None = None,
) -> Page:
    """A new visitor, with a session of their own. `requests` gathers every address that the page asks for."""
    page = browser.new_page()
    page.set_viewport_size({"width": width, "height": height})
    page.emulate_media(color_scheme="dark" if dark else "light")
    page.set_default_timeout(60_000)
    asked = [] if requests is None else requests
    page.on("request", lambda request: asked.append(request.url))
    page.goto(url)
    settle(page)
    # A headless browser fetches no icon, but any other would.
    asked += page.evaluate("[...document.querySelectorAll('link[rel*=icon]')].map(link => link.href)")
    return page


def upload(page: Page, *files: Path, area: str = "stSidebar") -> None:
    with page.expect_response(lambda response: "upload_file" in response.url):
        page.get_by_test_id(area).locator("input[type=file]").set_input_files(files)
    settle(page)


def type_into(page: Page, label: str, value: object) -> None:
    box = page.locator(f'input[aria-label="{label}"]')
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def go_to(page: Page, title: str) -> None:
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    settle(page)
