"""What the returns beside a table's prices show: which way its rows run, and the splits that they allow for."""

from collections.abc import Iterator

import numpy as np

from betacore.domain.notes import Note, counted
from betacore.domain.vocabulary import Field
from betacore.inputs.series.drafts import Draft

LEAST_SPLIT = np.log(1.25)
MOST_COLUMNS = 40


def _misses(draft: Draft, prices: np.ndarray, way: int = 1) -> Iterator[tuple[int, np.ndarray]]:
    """Each column that holds the prices' returns, in any unit, and how far each is from the change in log price."""
    moves = np.diff(np.log(np.where(prices > 0, prices, np.nan)[::way]))
    known = np.isfinite(moves)
    if known.sum() <= 3 or draft.table.grid.width > MOST_COLUMNS:
        return
    for at in range(draft.table.grid.width):
        for scale in (1, 100):
            misses = np.log1p(np.maximum(draft.beside(at)[::way][1:] / scale, -0.999)) - moves
            if np.mean(np.abs(misses[known]) < np.median(np.abs(moves[known])) / 4) > 0.75:
                yield at, misses


def runs_backwards(drafts: list[Draft]) -> bool:
    return sum(way for draft in drafts for way in (1, -1) for _ in _misses(draft, draft.values, way)) < 0


def allow_for_splits(draft: Draft, prices: np.ndarray) -> np.ndarray:
    """A leap in the prices that their returns do not share is a split."""
    if draft.table.grid.width > MOST_COLUMNS:
        return prices
    moves = np.diff(np.log(prices))
    if not (np.abs(moves) > LEAST_SPLIT).any():
        return prices
    for at, misses in _misses(draft, prices):
        is_ordinary = np.abs(np.expm1(misses + moves)) < np.abs(moves) / 2  # a log return of a crash is not
        if (splits := is_ordinary & (np.minimum(np.abs(moves), np.abs(misses)) > LEAST_SPLIT)).any():
            place = draft.table.grid.place(draft.rows.in_grid[np.argmax(splits) + 1])
            text = f"the returns beside the prices allow for {counted(splits.sum(), 'split')}, from {place}."
            # An exchange's daily change is no part of the data, as an author's returns are.
            if any(other.position == at and other.field is Field.CHANGE for other in draft.slot.others):
                draft.remarks.append(Note(f"{text} The prices do not: use adjusted ones.", alarm=True))
                return prices
            draft.remarks.append(Note(f"{text} The prices were adjusted to match."))
            return prices / np.exp(np.append(np.where(splits, misses, 0), 0)[::-1].cumsum()[::-1])
    return prices
