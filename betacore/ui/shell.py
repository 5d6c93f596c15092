"""What surrounds every page: the navigation and the sidebar."""

import gc
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import streamlit as st
from starlette.formparsers import MultiPartParser

from betacore.domain.sharing import once
from betacore.inputs.cells.limits import MOST_BYTES
from betacore.ui.data.needs import Inputs
from betacore.ui.widgets.browser import habits

if TYPE_CHECKING:
    from betacore.ui.data.settings import SidebarSettings

LOGO, ICON = (Path(__file__).with_name(name) for name in ("logo.svg", "icon.svg"))
HANDOVER = "shell.view"

# The web server would otherwise write an upload of over 1 MB to a temporary file.
MultiPartParser.spool_max_size = 2 * MOST_BYTES


class Page(NamedTuple):
    name: str
    title: str
    icon: str
    inputs: Inputs = Inputs.NONE

    def route(self, path: str, **more: Any) -> Any:
        return st.Page(f"pages/{self.name}.py", title=self.title, icon=f":material/{self.icon}:", url_path=path, **more)


# By what people come to do. The first page is the home page.
GROUPS = {
    "Find a beta": [
        Page("calculator", "Calculator", "calculate", Inputs.OWN_SEARCH),
        Page("lookup", "Look up", "search", Inputs.OWN_SEARCH),
        Page("analysis", "Analysis", "scatter_plot", Inputs.ALL),
    ],
    "Put it to use": [
        Page("portfolio", "Portfolio", "pie_chart", Inputs.DATA | Inputs.PERIOD | Inputs.OWN_ONLY | Inputs.UPLOADS),
        Page("valuation", "Valuation", "account_balance", Inputs.DATA | Inputs.OWN_ONLY),
    ],
    "See it in context": [
        Page("compare", "Compare", "leaderboard", Inputs.DATA | Inputs.PERIOD | Inputs.RISK_FREE | Inputs.SYMBOLS),
        Page("sectors", "Sectors", "domain", Inputs.ALL | Inputs.OWN_ONLY),
        Page("learn", "Learn", "school"),
    ],
}
PAGES = [page for pages in GROUPS.values() for page in pages]


def main() -> None:
    # A Material icon here would be fetched from Google.
    st.set_page_config(page_icon=str(ICON), layout="wide")
    st.logo(str(LOGO), size="large")
    # The home page answers only at /, so a hidden twin serves a link to /calculator.
    home = PAGES[0]
    routes = {
        group: [page.route("home", default=True) if page is home else page.route(page.name) for page in pages]
        for group, pages in GROUPS.items()
    }
    next(iter(routes.values())).append(home.route(home.name, visibility="hidden"))
    chosen = st.navigation(routes, expanded=True)
    page = next(page for page in PAGES if page.title == chosen.title)
    st.set_page_config(page_title=f"{chosen.title} · Betacore", page_icon=str(ICON))
    habits.install()
    _draw(page, chosen)


def _draw(page: Page, chosen: Any) -> None:
    # Here, since a fresh server shows Streamlit's own menu of files until the navigation has been sent.
    from betacore.reference import renewals
    from betacore.ui import refresh, sidebar
    from betacore.ui.data import kept

    _set_libraries_aside()
    renewals.follow()
    if not refresh.bring_back(page.name, Inputs.DATA in page.inputs):
        st.skeleton(height=240)
        return
    with st.sidebar:
        st.session_state[HANDOVER] = sidebar.draw(page.name, page.inputs)
        with st.container(key="script-data"):
            kept.keep()
        is_offered = refresh.offer_to_clear()
    refresh.say_what_was_lost()
    chosen.run()
    if not is_offered:  # the page may have just kept something
        with st.sidebar:
            refresh.offer_to_clear()


@once
def _set_libraries_aside() -> None:
    """They need not be searched for garbage, so a visitor's is found sooner."""
    gc.freeze()


def enter() -> "SidebarSettings":
    """Each page's first call: returns the sidebar's settings.

    On a fresh server, Streamlit runs a linked file in pages/ without app.py. The shell then starts here.
    """
    settings = st.session_state.pop(HANDOVER, None)
    if settings is None:
        main()
        st.stop()
    return settings
