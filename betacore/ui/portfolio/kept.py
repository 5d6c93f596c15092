"""The portfolio as a text for the browser tab to keep, and back. What comes back is read like any saved file."""

import json

from betacore.analysis.portfolio.opening import open_holdings
from betacore.analysis.portfolio.routes.trades import RECOMMENDED, ROUTES
from betacore.domain.notes import Note
from betacore.inputs.cells.sources import Source
from betacore.outputs.portfolio.saved_file import portfolio_csv
from betacore.ui.portfolio.state import Workspace, current
from betacore.ui.widgets.browser import tab_storage

NAME = "portfolio"


def keep(workspace: Workspace, place: str = "") -> None:
    """The warnings go with it: a table that lacks a row of its file must go on saying so."""
    if not workspace.is_example:
        notes = [(str(note), note.alarm) for note in workspace.notes]
        stored = {
            "saved": portfolio_csv(workspace.portfolio),
            "notes": notes,
            "route": workspace.route,
            "origin": workspace.origin,
        }
        tab_storage.keep(NAME, json.dumps(stored), place)


def restore(text: str) -> None:
    stored, workspace = json.loads(text), current()
    notes = [Note(str(note), alarm=bool(alarm)) for note, alarm in stored["notes"]]
    portfolio = open_holdings(Source("The portfolio", stored["saved"].encode(errors="replace"))).portfolio
    route, origin = stored["route"] if stored["route"] in ROUTES else RECOMMENDED, str(stored["origin"])
    workspace.open(portfolio, notes)
    workspace.change(target=portfolio.target)
    workspace.route, workspace.origin = route, origin
