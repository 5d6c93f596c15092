import os
import socket

import curl_cffi
import pytest
import yfinance
from hypothesis import settings
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import local_script_runner

from betacore.inputs.online import damodaran, service
from scripts.public_data import SHARED
from tests.fake_yahoo import FakeYahoo

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=80, database=None)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=1000)
settings.load_profile("quick")


@pytest.fixture
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip(f"no third-party data at {SHARED}; set BETACORE_SHARED")
    return SHARED


@pytest.fixture(autouse=True, scope="session")
def cookies_apart(tmp_path_factory):
    yfinance.set_tz_cache_location(str(tmp_path_factory.mktemp("yfinance")))


@pytest.fixture(autouse=True, scope="session")
def shipped_directory(tmp_path_factory):
    os.environ["BETACORE_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """AppTest would read every installed package's metadata for each page, and ours are registered in code."""
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)


@pytest.fixture(autouse=True)
def no_polling_for_pages(monkeypatch):
    """AppTest asks every millisecond whether a page is done, which takes a sixth of the page's time."""
    wait = local_script_runner.require_widgets_deltas

    def join(runner, timeout):
        runner._script_thread.join(timeout)
        wait(runner, 0.1)

    monkeypatch.setattr(local_script_runner, "require_widgets_deltas", join)


@pytest.fixture(autouse=True)
def fake_yahoo(monkeypatch):
    """Every test gets the fake transport, and none can look up an outside host."""
    transport, resolve = FakeYahoo(), socket.getaddrinfo

    def loopback_only(host, *rest, **options):
        assert host in ("127.0.0.1", "localhost"), f"a test tried to reach {host}"
        return resolve(host, *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    # curl looks up names by itself.
    monkeypatch.setattr(curl_cffi.Session, "request", lambda *_, **__: pytest.fail("a test used the real transport"))
    monkeypatch.setattr(service, "shared", service.Service(transport, transport.clock))
    damodaran._download.cache_clear()
    yield transport
    transport.release.set()


def pytest_make_parametrize_id(val, argname):
    """A packed file holds the time of its making, and parallel workers must agree on each test's name."""
    return argname if isinstance(val, bytes) else None
