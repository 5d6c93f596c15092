"""What we import is declared, and the internals that we use still exist and still do their job."""

import ast
import asyncio
import inspect
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import ScriptRunContext
from streamlit.testing.v1 import AppTest

import betacore.ui.shell  # noqa: F401  (it sets the parser's limit)
from betacore.inputs.online.transport import BASE_URL, Transport
from scripts.browser import ROOT

REQUIRED = {
    need.name: need.specifier for need in map(Requirement, (ROOT / "requirements.txt").read_text().splitlines())
}
RECORD_PAGE = """
import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

st.session_state.setdefault("hashes", []).append(get_script_run_ctx().page_script_hash)
"""


def imported_modules():
    for path in [ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("betacore/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_imported_package_is_in_the_requirements():
    declared = {canonicalize_name(name) for name in REQUIRED}
    providers = packages_distributions()
    outside = set(imported_modules()) - sys.stdlib_module_names - {"betacore"}
    assert "yfinance" in outside
    assert not [name for name in outside if not declared & set(map(canonicalize_name, providers.get(name, [])))]


def test_pyarrow_is_new_enough_to_need_no_time_zone_database_on_windows():
    assert "23.0.1" not in REQUIRED["pyarrow"]


def test_starlette_still_keeps_a_large_upload_off_the_disk():
    async def body():
        yield b'--x\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n' + bytes(3 * 2**20) + b"\r\n--x--"

    parser = MultiPartParser(Headers({"Content-Type": "multipart/form-data; boundary=x"}), body())
    # In a thread, since Playwright's loop runs in this one once a browser test has.
    with ThreadPoolExecutor(1) as pool:
        upload = pool.submit(asyncio.run, parser.parse()).result()["f"]
    with upload.file:
        assert (upload.size, upload.file.name) == (3 * 2**20, None), "Starlette no longer heeds spool_max_size"


def test_streamlit_still_lets_us_drop_its_copy_of_an_upload():
    assert {"uploaded_file_mgr", "session_id"} <= set(inspect.signature(ScriptRunContext).parameters)
    assert list(inspect.signature(MemoryUploadedFileManager.remove_file).parameters)[1:] == ["session_id", "file_id"]


def test_streamlit_still_tells_us_which_page_is_running(tmp_path):
    (tmp_path / "app.py").write_text("import streamlit as st\nst.navigation(['one.py', 'two.py']).run()")
    for page in ("one.py", "two.py"):
        (tmp_path / page).write_text(RECORD_PAGE)
    app = AppTest.from_file(tmp_path / "app.py", default_timeout=60).run().run().switch_page("two.py").run()
    assert not app.exception, "widgets/percent.py needs page_script_hash"
    first, rerun, other = app.session_state["hashes"]
    assert first == rerun != other


def test_yfinance_still_has_the_connection_that_we_borrow(fake_yahoo):
    from yfinance._http import is_supported_session, new_session
    from yfinance.const import _BASE_URL_
    from yfinance.data import YfData

    assert is_supported_session(new_session())
    assert {"params", "timeout"} <= set(inspect.signature(YfData.get).parameters)
    assert {"_load_cookie_curlCffi", "_save_cookie_curlCffi"} <= set(vars(YfData))
    assert BASE_URL == _BASE_URL_
    assert Transport(fake_yahoo).get("/v8/finance/chart/AAA", {})["chart"]["result"][0]["meta"]["symbol"] == "AAA"
