"""Read the portfolio file that the dashboard saves. docs/portfolio.md documents the format."""

import math
import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from betacore.domain.accounts import Account
from betacore.domain.derivatives import OPTION_TYPES, RIGHTS
from betacore.domain.notes import listing, shorten
from betacore.domain.portfolio import POSITION_TYPES, Basis, Portfolio, tidy_options, tidy_positions
from betacore.errors import BetaError
from betacore.inputs.cells.dates import possible_days
from betacore.inputs.cells.grid import Grid
from betacore.inputs.cells.numbers import is_number
from betacore.inputs.cells.small_files import all_rows, number_columns

MARK = "betacore_portfolio"
VERSION = 3
READABLE_VERSIONS = ("1", "2", "3")
# A file that does not say keeps the default of the release that wrote it.
UNSTATED: dict[str, Any] = {"estimates": "historical", "benchmark": "^GSPC"}


def _number(cell: str) -> float:
    """Exact for what was saved, and tolerant of a spreadsheet's decimal comma."""
    try:
        value = float(cell.replace(",", ".") if cell.count(",") == 1 and "." not in cell else cell or "nan")
    except ValueError:
        if not is_number(cell):
            raise ValueError("a number") from None
        value = float(number_columns({"": [cell]}, ",")[""][0])
    if math.isinf(value):
        raise ValueError("a number")
    return value


def _positive(cell: str) -> float:
    if not (value := _number(cell)) > 0:
        raise ValueError("a positive number")
    return value


def _optional(cell: str) -> float | None:
    return None if math.isnan(value := _number(cell)) else value


def _one_of(choices: dict[str, Any]) -> Callable[[str], Any]:
    def choose(cell: str) -> Any:
        if cell.lower() not in choices:
            raise ValueError(f"one of {listing(filter(None, choices))}")
        return choices[cell.lower()]

    return choose


def _text(cell: str) -> str:
    return re.sub(r"^'(?='*[=+\-@])", "", cell)


def _date(cell: str) -> str:
    """A spreadsheet may have respelled it."""
    if cell and not len(days := possible_days(cell)):
        raise ValueError("a date, such as 2027-01-15")
    return cell and str(days[0])


def _currency(cell: str) -> str:
    if not re.fullmatch("([A-Za-z]{3})?", cell):
        raise ValueError("a currency's code, such as USD")
    return cell.upper()


_switch = _one_of({"yes": True, "no": False, "true": True, "false": False, "": False})
SETTINGS: dict[str, Callable[[str], Any]] = {
    "basis": _one_of({str(basis): basis for basis in Basis}),
    "total": _positive,
    "remainder": _one_of({name: name for name in ("scale", "cash")}),
    "estimates": _one_of({name: name for name in ("historical", "forecast")}),
    "target": _optional,
    "allow_shorts": _switch,
    "least_percent": _optional,
    "greatest_percent": _optional,
    "currency": _currency,
    "benchmark": _text,
}
ACCOUNT_TYPES = {"account": "str", "tax": "tax", "left_alone": "bool"}
TAXES = {"sheltered": True, "taxable": False, "": None}
CELLS: dict[str, Callable[[str], Any]] = {"str": _text, "float": _number, "bool": _switch, "tax": _one_of(TAXES)}


def read_saved(grid: Grid) -> Portfolio | None:
    """The portfolio in a saved file; None when the file is of another kind."""
    if grid.width < 2 or grid.rows([0])[0][0] != MARK:
        return None
    rows = all_rows(grid)
    if rows[0][1] not in READABLE_VERSIONS:
        raise BetaError(f'It is a portfolio in format "{shorten(rows[0][1])}", from a newer Betacore. Update Betacore.')
    top = next((number for number, row in enumerate(rows) if row[0] == "symbol" and "amount" in row), None)
    if top is None:
        raise BetaError('The table of positions, whose header starts "symbol,amount", is missing. Save it again.')

    def read(parse: Callable[[str], Any], number: int, position: int) -> Any:
        try:
            return parse(rows[number][position])
        except ValueError as error:
            cell = shorten(rows[number][position])
            raise BetaError(f'"{cell}" on {grid.place(number)} should be {error}. Correct it.') from None

    settings = {row[0]: read(SETTINGS[row[0]], at, 1) for at, row in enumerate(rows[:top]) if row[0] in SETTINGS}
    # A header is known by two cells, since a holding may be called anything.
    headers = {"symbol": top} | {
        row[0]: at for at, row in enumerate(rows) if row[:2] in (["option", "account"], ["account", "tax"])
    }

    def table(first: str, types: dict[str, str]) -> dict[str, list[Any]]:
        if (start := headers.get(first)) is None:
            return {}
        end = min((at for at in headers.values() if at > start), default=len(rows))
        filled = [number for number in range(start + 1, end) if any(rows[number])]
        cells = CELLS | {"right": _one_of({right: right for right in RIGHTS}), "expiry": _date, "date": _date}
        return {
            name: [read(cells.get(name) or CELLS[types[name]], number, position) for number in filled]
            for position, name in enumerate(rows[start])
            if name in types
        }

    positions, options = pd.DataFrame(table("symbol", POSITION_TYPES)), pd.DataFrame(table("option", OPTION_TYPES))
    accounts = {name: Account(*terms) for name, *terms in zip(*table("account", ACCOUNT_TYPES).values(), strict=True)}
    return Portfolio(tidy_positions(positions), **UNSTATED | settings, options=tidy_options(options), accounts=accounts)
