"""Give a series one value for each date."""

import numpy as np

from betacore.domain.names import fold
from betacore.domain.notes import Note, counted
from betacore.domain.periods import last_of_each
from betacore.domain.series import Kind
from betacore.domain.vocabulary import VOLUME_WORDS
from betacore.errors import BetaError
from betacore.inputs.cells.dates import seconds_of_day
from betacore.inputs.cells.numbers import matches
from betacore.inputs.series.drafts import Draft

# A row that traded this many times more than the others of its date is the day's real one.
MAIN_LOT = 5
# More clashes than this share of the dates suggest two assets in one column.
FEW = 0.05
LONG_HISTORY = 200
FAR_APART = 1.5


def one_a_day(draft: Draft, values: np.ndarray, kind: Kind) -> tuple[np.ndarray, np.ndarray]:
    """Repeats collapse. Rows of one date that differ are settled by their time or volume, or else left out."""
    if not draft.rows.repeats:
        return draft.rows.dates, values
    picks = np.flatnonzero(~np.isnan(values))
    days = draft.rows.dates
    if len(_clashing(days[picks], values[picks])) and kind is not Kind.RETURNS:
        picks = _by_volume(draft, _by_time(draft, picks), values)
    dates, values, rows = days[picks], values[picks], draft.rows.in_grid[picks]
    last = last_of_each(dates)
    if not len(clashes := _clashing(dates, values)):
        return dates[last], values[last]
    doubtful, at = np.unique(dates[clashes]), clashes[0]
    places = f"{dates[at]}, on {draft.table.grid.place(rows[at])} and {draft.table.grid.place(rows[at + 1])}"
    far_apart = kind is Kind.PRICES and np.abs(np.log(values[clashes] / values[clashes + 1])).max() > np.log(FAR_APART)
    if len(doubtful) > FEW * len(last) or (far_apart and len(last) < LONG_HISTORY):
        raise BetaError(
            f"{draft.name} has two different values for {places}. "
            "Delete one, or add a ticker column if they are different assets."
        )
    draft.remarks.append(Note(f"left out {counted(len(doubtful), 'date')} with two different values, from {places}."))
    return dates[last], np.where(np.isin(dates[last], doubtful), np.nan, values[last])


def _clashing(dates: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The rows that the next one contradicts."""
    return np.flatnonzero((dates[1:] == dates[:-1]) & ~np.isclose(values[1:], values[:-1], rtol=1e-9, atol=0))


def _greatest_of_date(dates: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """For each row, the greatest key among the rows of its date."""
    ends = last_of_each(dates)
    return np.repeat(np.maximum.reduceat(keys, np.append(0, ends[:-1] + 1)), np.diff(ends, prepend=-1))


def _by_time(draft: Draft, picks: np.ndarray) -> np.ndarray:
    """Keep each date's latest rows. The time is beside the date, or in a column of its own."""
    table = draft.table
    column = next((at for at, label in enumerate(table.above[-1] if table.above else []) if fold(label) == "time"), 0)
    cells = table.grid.column(column).take(draft.rows.in_grid[picks])
    if not matches(cells[:100], r":|^\d{10}").any():
        return picks
    times = seconds_of_day(cells.to_pylist())
    latest = times == _greatest_of_date(draft.rows.dates[picks], times)
    if not latest.all():
        draft.remarks.append(Note("some dates have several times of day; the last of each is used."))
    return picks[latest]


def _by_volume(draft: Draft, picks: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Drop a small lot that is listed beside the day's real trading."""
    column = next((other for other in draft.slot.others if fold(other.label) in VOLUME_WORDS), None)
    dates = draft.rows.dates[picks]
    # Where most dates come twice, the smaller row is another asset.
    if column is None or not 0 < len(_clashing(dates, values[picks])) < len(last_of_each(dates)) / 2:
        return picks
    volumes = np.nan_to_num(draft.beside(column.position)[picks])
    small = MAIN_LOT * volumes < _greatest_of_date(dates, volumes)
    if small.any():
        text = f"two rows share {counted(len(np.unique(dates[small])), 'date')}, from {dates[small][0]}"
        draft.remarks.append(Note(f"{text}; the row with far more volume is used."))
    return picks[~small]
