"""Find the moves that look like a split, a bad print or a change of unit, and not like news."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from betacore.domain.periods import Frequency
from betacore.domain.series import Kind

SPLIT_RATIOS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100])
# Moves are logarithms, and are measured in typical moves of the days around them.
LEAST_JUMP = 0.15
SPLIT_JUMP, BAD_PRINT_JUMP = 5, 12
NEAR_THE_RATIO = 0.1
NEIGHBOURS = 20
MOST_JUMPS = 50
IMPLAUSIBLE_MOVE = np.log(5)


class Fault(Enum):
    SPLIT = auto()
    BAD_PRINT = auto()
    LEAP = auto()


class Jump(NamedTuple):
    """A suspect move. A bad print spoils the next one too. `ratio` is a split's."""

    position: int
    fault: Fault
    ratio: float = 1.0


def find_jumps(moves: np.ndarray, kind: Kind, frequency: Frequency) -> Iterator[Jump]:
    """`moves` are logarithmic returns."""
    sizes = np.abs(moves)
    large = np.flatnonzero(sizes > LEAST_JUMP)
    large = large[sizes[large] > SPLIT_JUMP * np.median(sizes)] if len(large) else large
    explained = -1
    for at in np.sort(large[np.argsort(-sizes[large])][:MOST_JUMPS]):
        following = moves[at + 1] if at + 1 < len(moves) else 0.0
        reverses = abs(moves[at] + following) < 0.2 * sizes[at]
        if at == explained or not (reverses or sizes[at] > 0.3):
            continue
        around = np.delete(sizes[max(at - NEIGHBOURS, 0) : at + NEIGHBOURS], min(at, NEIGHBOURS))
        typical = max(1.48 * float(np.median(around)), 0.004)
        ratio = SPLIT_RATIOS[np.argmin(np.abs(np.log(SPLIT_RATIOS) - sizes[at]))]
        if reverses and sizes[at] > BAD_PRINT_JUMP * typical:
            explained = at + 1
            yield Jump(at, Fault.BAD_PRINT)
        elif kind is Kind.PRICES and not reverses and _fits_split(moves, at, ratio, typical, frequency):
            # A wild week or month can hide a split, but a move that far from the ratio does not show one.
            is_plain = ratio > 3 or abs(sizes[at] - np.log(ratio)) < NEAR_THE_RATIO
            terms = float(ratio if moves[at] < 0 else 1 / ratio)
            yield Jump(at, Fault.SPLIT, terms) if is_plain else Jump(at, Fault.LEAP)
        elif sizes[at] > max(IMPLAUSIBLE_MOVE, BAD_PRINT_JUMP * typical):
            yield Jump(at, Fault.LEAP)


def _fits_split(moves: np.ndarray, at: int, ratio: float, typical: float, frequency: Frequency) -> bool:
    """The move is the ratio plus an ordinary day's. Real news of that size leaves a wake; a split does not."""
    size, after = abs(moves[at]), np.abs(moves[at + 1 : at + 4])
    miss, wake = abs(size - np.log(ratio)), after.mean() / typical if len(after) else 0
    widest = min(0.07 * (252 / frequency.per_year) ** 0.5, 0.25)
    if size < SPLIT_JUMP * typical:
        return False
    if ratio > 3:
        return miss < max(4 * typical, 0.08)
    if ratio >= 2:
        return miss < np.clip(3.5 * typical, 0.04, widest) and wake < 3
    # A fall of a third is also what a profit warning does, so it has to fit closely.
    return bool(moves[at] < 0 and size > 12 * typical and miss < min(2 * typical, 0.025) and wake < 1.4)
