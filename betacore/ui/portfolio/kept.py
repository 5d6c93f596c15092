"""The portfolio as a text for the browser tab to keep, and back. What comes back is read like any saved file."""

import json

from betacore.analysis.portfolio.opening import open_holdings
from betacore.analysis.portfolio.routes.trades import RECOMMENDED, ROUTES
from betacore.domain.notes import Note
from betacore.inputs.cells.sources import Source
from betacore.outputs.portfolio.saved_file import portfolio_csv
from betacore.ui.portfolio.state import Workspace, workspace
from betacore.ui.widgets.browser import tab_storage

NAME = "portfolio"


def keep(work: Workspace, place: str = "") -> None:
    """The warnings go with it: a table that lacks a row of its file must go on saying so."""
    if not work.is_example:
        notes = [(str(note), note.alarm) for note in work.notes]
        kept = {"saved": portfolio_csv(work.portfolio), "notes": notes, "route": work.route, "origin": work.origin}
        tab_storage.keep(NAME, json.dumps(kept), place)


def restore(text: str) -> None:
    kept, work = json.loads(text), workspace()
    notes = [Note(str(note), alarm=bool(alarm)) for note, alarm in kept["notes"]]
    portfolio = open_holdings(Source("The portfolio", kept["saved"].encode(errors="replace"))).portfolio
    route, origin = kept["route"] if kept["route"] in ROUTES else RECOMMENDED, str(kept["origin"])
    work.open(portfolio, notes)
    work.change(target=portfolio.target)
    work.route, work.origin = route, origin
