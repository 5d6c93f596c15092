"""Holdings files on their way in, and the saved portfolio and its report on their way out."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath

import streamlit as st

from betacore.analysis.portfolio import editing
from betacore.analysis.portfolio.opening import open_holdings
from betacore.domain.names import distinct_name
from betacore.domain.notes import Note, listing
from betacore.errors import BetaError
from betacore.inputs.cells.sources import Source
from betacore.inputs.holdings.reader import Holdings
from betacore.outputs.portfolio.saved_file import portfolio_csv
from betacore.ui.data import candidates
from betacore.ui.data.files import drop
from betacore.ui.portfolio.columns_form import choose_columns
from betacore.ui.portfolio.state import Workspace
from betacore.ui.widgets import elements
from betacore.ui.widgets.uploader import take_files, uploader_key


def take_waiting(workspace: Workspace) -> None:
    """Open the files that were dropped anywhere."""
    if sources := drop.take_waiting(drop.HOLDINGS):
        _open(workspace, sources)


def take_candidates(workspace: Workspace) -> list[str]:
    """Add the symbols that other pages offered."""
    if offered := candidates.take():
        is_example = workspace.is_example
        workspace.change(positions=editing.with_candidates(workspace.portfolio.positions, offered))
        workspace.notes = (
            [*workspace.notes, Note("These holdings began as an example.", alarm=True)]
            if is_example
            else workspace.notes
        )
    return offered


def _open(workspace: Workspace, sources: list[Source]) -> None:
    """A file that is refused leaves the holdings as they were."""
    opened: dict[str, Holdings] = {}
    try:
        for workspace.source in sources:
            opened[distinct_name(PurePath(workspace.source.name).stem, opened)] = open_holdings(workspace.source)
        portfolio, merging_notes = editing.combined({name: holdings.portfolio for name, holdings in opened.items()})
    except BetaError as error:
        workspace.refusal = str(error)
        return
    notes = [note for holdings in opened.values() for note in holdings.reading_notes] + merging_notes
    if len(sources) > 1:
        notes.append(Note(f"Added up: {listing(source.name for source in sources)}."))
    workspace.open(portfolio, notes, sources[0] if len(sources) == 1 else None)
    workspace.origin = listing(source.name for source in sources)


def uploader(label: str) -> None:
    st.file_uploader(
        label,
        key=uploader_key("holdings"),
        accept_multiple_files=True,
        on_change=lambda: drop.receive(take_files("holdings"), drop.HOLDINGS),
        help="Positions or a history of trades, as CSV, Excel or OFX; a plain list; a saved portfolio; or prices. "
        "Several accounts' files, dropped together, are kept apart as accounts.",
    )


def _columns_form(workspace: Workspace) -> None:
    if workspace.source and (holdings := choose_columns(workspace.source)):
        workspace.open(holdings.portfolio, holdings.reading_notes, workspace.source)
        st.rerun()


def stop_at_refusal(workspace: Workspace) -> None:
    """Figures for other holdings must not stand under a refused file, as if they were its own."""
    if not workspace.refusal:
        return
    elements.refuse(workspace.refusal)
    _columns_form(workspace)
    uploader("Or drop another file")
    label = "Back to the example" if workspace.is_example else "Back to the holdings as they were"
    st.button(label, on_click=lambda: vars(workspace).update(refusal="", source=None), icon=":material/arrow_back:")
    st.stop()


def how_read(workspace: Workspace, notes: list[Note]) -> None:
    box = st.expander(
        "How your holdings were read, and what was assumed",
        key="portfolio.notes",
        icon=":material/fact_check:",
        on_change="rerun",
    )
    if box.open:
        with box:
            elements.bullets([note for note in notes if not note.alarm] or ["Nothing had to be assumed."])
            if workspace.source and st.toggle("Say which column is which", key="portfolio.columns"):
                _columns_form(workspace)


def buttons(workspace: Workspace, benchmark: str, report: Callable[[], str] | None) -> None:
    """A download cannot read the session, so each reads `workspace`, which the page changes in place."""
    if not workspace.is_example:
        with st.popover("Open", icon=":material/folder_open:", key=f"open.{uploader_key('holdings')}"):
            uploader("Drop another broker's export, a saved portfolio, or prices")
    st.download_button(
        "Save",
        lambda: portfolio_csv(replace(workspace.portfolio, benchmark=benchmark)).encode("utf-8-sig"),
        "portfolio.csv",
        "text/csv",
        help="The holdings, accounts, benchmark, limits and target, as a file that you can drop here again.",
        on_click="ignore",
        icon=":material/save:",
    )
    if report:
        about = "One page with the beta, the holdings and the trades. It prints well."
        st.download_button(
            "Report",
            report,
            "portfolio.html",
            "text/html",
            help=about,
            on_click="ignore",
            icon=":material/description:",
        )
