"""Settle, once for each table, what its weekly or longer dates mean.

A price dated the 1st may be that day's, the month's close or its average, and the wrong one gives a beta near 0. The
right one fits another table's moves far better. One stock's moves are weak evidence, so a table's columns vote as one.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd

from betacore.domain.known_series import market_rank
from betacore.domain.notes import Note, listing
from betacore.domain.periods import (
    Dating,
    Frequency,
    dated_at_start,
    days_meant,
    on_own_dates,
    period_ends,
    period_numbers,
)
from betacore.domain.series import History, Kind

# In natural logarithms of odds: 20 to 1 is clear, and the usual meaning of such dates starts at 55 to 1.
CLEAR, USUAL = 3.0, 4.0
LEAST_RETURNS, MOST_COLUMNS, MOST_WITNESSES = 6, 200, 3
UNSETTLED = "The returns do not settle that: if it is wrong, so is beta. Say what the dates mean, or load daily prices."
SAID = {
    Dating.CLOSE: "are taken as each {}'s close",
    Dating.DAY: "are taken as the figures of those very days",
    Dating.FIRST: "are taken as those of each {}'s first trading day",
    Dating.AVERAGE: "move like each {}'s average, which distorts beta: load closing prices",
}


class Calendar:
    """The series of one table that have one frequency."""

    def __init__(self, members: list[History]) -> None:
        self.members, self.frequency, self.dating = members, members[0].frequency, members[0].dating
        self.dates = np.unique(np.concatenate([history.present()[0] for history in members[:MOST_COLUMNS]]))
        self.at_start = dated_at_start(self.dates, self.frequency)
        self.inside = on_own_dates(self.dates, self.frequency)
        self.usual, self.is_daily = Dating.DAY if self.inside else Dating.CLOSE, self.frequency is Frequency.DAILY
        self.markets = [history for history in members if market_rank(history.name) is not None][:1]

    @cached_property
    def moves(self) -> np.ndarray:
        """By date: the market's moves, if the table has one, and the sum of the others', inverse funds turned over."""
        columns = dict.fromkeys(self.markets + self.members[:MOST_COLUMNS])
        moves = pd.DataFrame({at: history.moves() for at, history in enumerate(columns)}, self.dates)
        scores = (moves / moves.std().where(lambda spread: spread > 0)).clip(-4, 4).fillna(0).to_numpy()
        market, rest = np.hsplit(scores, [len(self.markets)])
        return np.column_stack([market, rest @ np.sign(rest.T @ rest.sum(axis=1))])

    def can_be_tried_by(self, other: "Calendar") -> bool:
        """Between a coarse witness's dates, a day and an average look alike."""
        is_vague = self.inside or other.inside or self.frequency.finer_than(other.frequency)
        return other is not self and (other.is_daily or not is_vague)

    def fits(self, witness: "Calendar") -> dict[Dating, float]:
        """For each meaning of the dates, how much likelier the moves are with a link to the witness's than without."""
        known = np.sort(days_meant(witness.dates, witness.frequency, witness.dating or witness.usual))
        days = np.arange(known[0], known[-1] + 1)
        clock = np.cumsum(np.is_busday(days) | np.isin(days, known))
        path = np.interp(clock, clock[np.searchsorted(days, known)], witness.moves[:, 0].cumsum())
        levels = {}
        for dating in (Dating.CLOSE, Dating.DAY, Dating.FIRST)[: 3 if self.at_start else 2]:
            meant = days_meant(self.dates, self.frequency, dating, known if witness.is_daily else None)
            levels[dating] = np.interp(meant.astype(float), days.astype(float), path, np.nan, np.nan)
        means = pd.Series(path).groupby(period_numbers(days, self.frequency)).mean()
        levels[Dating.AVERAGE] = means.reindex(period_numbers(self.dates, self.frequency)).to_numpy()
        theirs = np.diff(list(levels.values())).T
        shared = np.isfinite(theirs).all(axis=1)
        if shared.sum() < LEAST_RETURNS or not theirs[shared].std(axis=0).all():
            return {}
        own, theirs = (side[shared] - side[shared].mean(axis=0) for side in (self.moves[1:], theirs))
        unexplained = (theirs - own @ np.linalg.lstsq(own, theirs)[0]).var(axis=0) / theirs.var(axis=0)
        return dict(zip(levels, -len(own) / 2 * np.log(np.maximum(unexplained, 1e-9)), strict=True))

    def likeliest(self, witness: "Calendar") -> list[Dating]:
        """What such dates usually mean. Labels never slip past a holiday, as the days of real prices do."""
        if self.at_start and witness.at_start and witness.dating is not Dating.AVERAGE:
            return [witness.dating or Dating.CLOSE]
        into = self.dates - period_ends(period_numbers(self.dates, self.frequency) - 1, self.frequency)
        slips = self.at_start and self.members[0].kind is Kind.PRICES and np.mean(into == np.median(into)) < 0.95
        return [Dating.CLOSE, Dating.DAY, Dating.FIRST] if slips else [self.usual]

    def settle(self, witnesses: list["Calendar"], odds: float = USUAL) -> list[Note]:
        """Take the likeliest meaning, by the witness that the table follows most closely, and say what was found."""
        able = islice(filter(self.can_be_tried_by, witnesses), MOST_WITNESSES)
        trials = [(fits, witness) for witness in able if (fits := self.fits(witness))]
        if not trials:
            return []
        fits, witness = max(trials, key=lambda trial: max(trial[0].values()))
        usual = self.likeliest(witness)
        scores = {dating: fit + odds * (dating in usual) for dating, fit in fits.items()}
        # A month's 1st seldom stands for the month before, and a week's Sunday never for its Monday.
        rare = Dating.FIRST if self.frequency is Frequency.WEEKLY else Dating.DAY
        best = max(scores, key=lambda dating: scores[dating] - CLEAR * (self.at_start and dating is rare))
        alike = [dating for dating in fits if dating is best or (dating.is_a_day and best.is_a_day)]
        rivals = [dating for dating in fits if dating not in alike]
        lead, evidence = (max(by[d] for d in alike) - max(by[d] for d in rivals) for by in (scores, fits))
        unsettled = bool(lead < CLEAR) and (self.at_start or best not in usual)
        # Two tables that are dated alike can show that they mean the same, but not what that is.
        if best in usual and not unsettled and (not self.at_start or (witness.at_start and not witness.dating)):
            return []
        self.dating, names = best, [history.name for history in self.members]
        why = "The returns fit far better that way." if evidence >= CLEAR else "That is usual for such dates."
        why = UNSETTLED if unsettled else why
        text = f"{listing(names)}: the values {SAID[best].format(self.frequency.period)}. {why}"
        return [Note(text, alarm=unsettled or best is Dating.AVERAGE, series=names, flag="--dating")]


def settle_dates(tables: Iterable[list[History]]) -> tuple[dict[str, History], list[Note]]:
    """The series whose dates' meaning was found, by name. Tables that are dated at a period's start are tried first."""
    calendars = [Calendar(members) for members in tables]
    calendars.sort(key=lambda each: (each.at_start and not each.dating, -each.frequency.per_year, not each.markets))
    sure, notes = [each for each in calendars if each.dating or not each.at_start], []
    for calendar in sorted(calendars, key=lambda each: not each.at_start):
        if not (calendar.is_daily or calendar.dating):
            notes += calendar.settle(sure if any(map(calendar.can_be_tried_by, sure)) else calendars)
            sure += [] if calendar in sure else [calendar]
        # An index that was pasted in from another source can differ from its table, but that takes far more evidence.
        if not (calendar.is_daily or calendar.dating) and calendar.markets and len(calendar.members) > 1:
            calendars.append(index := Calendar(calendar.markets))
            notes += index.settle([Calendar([h for h in calendar.members if h not in index.members])], USUAL + CLEAR)
    return {h.name: replace(h, dating=each.dating) for each in calendars if each.dating for h in each.members}, notes
