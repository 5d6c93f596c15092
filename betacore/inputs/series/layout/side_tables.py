"""Drop what stands beside a table without belonging to its rows: a matrix, a summary, lone cells."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from betacore.inputs.cells.grid import Grid
from betacore.inputs.cells.numbers import MISSING, matches

NUMBER = r"^\PL*\pL{0,3}\PL*\d\PL*(\pL{0,3}|[eE][-+]?\d+)\PL*$"
SHORTEST_HISTORY = 12
# A column of returns starts a row late, and one of prices may miss a day.
EDGE_ROWS = 2
MOST_ROWS = 0.8
UNEVEN = 10
FEWEST_LABELS = 4


class Role(Enum):
    VALUES = auto()
    SPACER = auto()
    LABELS = auto()


class Trimmed(NamedTuple):
    grid: Grid
    spacers: frozenset[int]
    has_side_cells: bool


def without_side_tables(grid: Grid, rows: np.ndarray, anchor: int, picked: frozenset[int] | None) -> Trimmed:
    """Keep the columns that touch the `anchor` column, and those further off that follow the table's `rows`."""
    if grid.body or grid.turned:
        return Trimmed(grid, frozenset(), False)
    roles = {at: Role.VALUES if at == anchor else _role(grid, at, rows) for at in range(grid.width)}
    in_sheet_order = sorted(roles, key=grid.origin)
    middle = in_sheet_order.index(anchor)
    chosen, dropped = {anchor}, False
    for side in (in_sheet_order[middle + 1 :], in_sheet_order[:middle][::-1]):
        last_break = None
        for at in side:
            if roles[at] is not Role.VALUES:
                last_break = roles[at]
            elif last_break is None or grid.origin(at) in (picked or ()) or _follows(grid, at, rows, last_break):
                chosen.add(at)
            else:
                dropped = True
    left, right = grid.origin(anchor), max(map(grid.origin, chosen))
    spacers = {at for at, role in roles.items() if role is Role.SPACER and left < grid.origin(at) < right}
    columns = sorted(chosen | spacers)
    return Trimmed(grid.select(columns), frozenset(new for new, at in enumerate(columns) if at in spacers), dropped)


def _role(grid: Grid, at: int, rows: np.ndarray) -> Role:
    """A column that is empty, or has only a few words, ends the table that it stands beside."""
    cells = grid.column(at, rows)
    if np.count_nonzero(pc.binary_length(cells).to_numpy() > 1) > len(rows) / 2:
        return Role.VALUES
    numbers = matches(cells, NUMBER)
    words = ~numbers & ~matches(pc.utf8_trim_whitespace(cells), MISSING)
    if words.sum() > numbers.sum() or len(cells.filter(words).unique()) >= FEWEST_LABELS:
        return Role.LABELS
    return Role.VALUES if numbers.any() else Role.SPACER


def _follows(grid: Grid, at: int, rows: np.ndarray, after: Role) -> bool:
    """Whether a column that stands apart has a value for each of the table's rows, or for a stretch of history."""
    cells = pc.utf8_trim_whitespace(grid.column(at))
    is_number = matches(cells, NUMBER)
    filled = np.flatnonzero(is_number[rows])
    words = np.count_nonzero((~is_number & ~matches(cells, MISSING))[rows])
    if not len(filled):
        return bool(words >= len(rows) - EDGE_ROWS)  # a column of tickers
    if words > max(1, len(filled) / 40) or _overruns(is_number[rows[-1] + 1 :], len(rows)):
        return False
    if len(filled) >= max(len(rows) - EDGE_ROWS, MOST_ROWS * len(rows)):
        return True
    if after is Role.LABELS and len(filled) < MOST_ROWS * len(rows):
        return False
    if len(filled) < min(SHORTEST_HISTORY, len(rows) - 1):
        return False
    if np.ptp(filled) + 1 >= MOST_ROWS * len(rows):
        return bool(np.diff(filled).max() <= UNEVEN * np.median(np.diff(filled)))  # monthly values among daily rows
    return bool(filled[0] < EDGE_ROWS or filled[-1] >= len(rows) - EDGE_ROWS)


def _overruns(below: np.ndarray, height: int) -> bool:
    """A simulation goes on where the dates stop."""
    stretch = max(SHORTEST_HISTORY, height // 5)
    return len(below) >= stretch and bool(below[:stretch].all())
