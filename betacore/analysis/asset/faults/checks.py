"""Look for faults in one series that would move beta. scripts/measure_checks.py counts the false alarms."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from betacore.analysis.asset.faults.alike import alike
from betacore.analysis.asset.faults.jumps import Fault, find_jumps
from betacore.analysis.asset.sample import Sample
from betacore.domain.notes import Note
from betacore.domain.periods import DAY, Frequency
from betacore.domain.series import Dataset, History, Kind

# A gap is at least this many days, and this many times the steps on either side of it.
LEAST_GAP, GAP_STEPS = 45, 3.5
STALE_RUN = dict(zip(Frequency, (10, 4, 3, 3, 3), strict=True))


@dataclass(frozen=True)
class Split:
    """A likely unadjusted split: on `date`, each share of `series` became `ratio` shares."""

    series: str
    date: np.datetime64
    ratio: float

    @property
    def label(self) -> str:
        is_unit = np.isclose(max(self.ratio, 1 / self.ratio), 100)
        return "a switch between pence and pounds" if is_unit else f"a {self.terms} split"

    @property
    def terms(self) -> str:
        big = max(self.ratio, 1 / self.ratio)
        parts = ("3", "2") if np.isclose(big, 1.5) else (f"{big:.0f}", "1")
        return "-for-".join(parts if self.ratio > 1 else parts[::-1])


class BadPrint(Note):
    """The warning on a value that leaps and comes straight back."""

    date: np.datetime64


def check_series(history: History, sample: Sample) -> tuple[list[Note], list[Split]]:
    """Faults in one series, within the dates of `sample`."""
    dates, values = history.present()
    first, last = np.searchsorted(dates, [sample.begins[0], sample.ends[-1]], side="right")
    inside = slice(max(first - 1, 0) if history.kind is Kind.PRICES else first, last)
    dates, values = dates[inside], values[inside]
    notes, splits = [], []
    if history.kind is Kind.PRICES:
        gaps = _gaps(dates) if history.dated else []
        notes += [_gap_note(history.name, dates[at], dates[at + 1]) for at in gaps[:2]]
        # Whatever happened across a gap took a long time, and so is no jump.
        dates, moves = np.delete(dates[1:], gaps), np.delete(np.diff(np.log(values)), gaps)
    else:
        moves = np.log1p(np.maximum(values, -0.9999))
    if len(moves) < 2:
        return notes, []

    def when(position: int) -> str:
        return str(dates[position]) if history.dated else f"row {dates[position].astype(int) + 1}"

    for at, fault, ratio in find_jumps(moves, history.kind, history.frequency):
        change = f"{np.expm1(moves[at]):+,.0%} on {when(at)}"
        if fault is Fault.SPLIT:
            splits.append(split := Split(history.name, dates[at], ratio))
            text = f"moves {change}, like {split.label} that was not adjusted. If it was one, adjust it."
        elif fault is Fault.BAD_PRINT:
            text = f"moves {change} and straight back, like a bad print. Check that value, and leave it out if wrong."
        else:
            text = f"moves {change}. Check that value and the unit, and whether a split lies behind it."
        flag = "--adjust-splits" if fault is Fault.SPLIT else ""
        kind = BadPrint if fault is Fault.BAD_PRINT else Note
        notes.append(note := kind(f"{history.name} {text}", alarm=True, series=[history.name], flag=flag))
        if isinstance(note, BadPrint):
            note.date = dates[at]
    unchanged = moves == 0
    if unchanged.sum() >= STALE_RUN[history.frequency]:
        edges = np.flatnonzero(np.diff(unchanged, prepend=False, append=False)).reshape(-1, 2)
        start, stop = edges[np.argmax(np.diff(edges))]
        if stop - start >= max(STALE_RUN[history.frequency], 0.005 * len(moves)) or unchanged.mean() > 0.4:
            text = (
                f"{history.name} looks stale: it is unchanged in {unchanged.mean():.0%} of periods, and for "
                f"{stop - start} in a row from {when(start)}. That pulls beta toward 0; try a coarser frequency."
            )
            shared = (
                "the prices look stale, as they often do not change. That pulls beta toward 0; try a coarser frequency."
            )
            notes.append(alike(history.name, text, shared, flag="--frequency"))
    if history.kind is Kind.PRICES and _looks_like_growth_factors(values):
        text = f"{history.name} hovers around 1, like growth factors (1 + return). If so, subtract 1 from each."
        notes.append(alike(history.name, text, "each hovers around 1, like growth factors. If so, subtract 1."))
    return notes[:5], splits


def _gaps(dates: np.ndarray) -> list[int]:
    """The steps that are far longer than those around them, the longest first."""
    steps = np.diff(dates) / DAY

    def usual(at: int) -> float:
        sides = (steps[max(at - 5, 0) : at], steps[at + 1 : at + 6])
        return max((float(np.median(side)) for side in sides if len(side)), default=np.inf)

    long = np.flatnonzero(steps > LEAST_GAP)
    return [at for at in long[np.argsort(-steps[long])][:20].tolist() if steps[at] > GAP_STEPS * usual(at)]


def _gap_note(name: str, last: np.datetime64, following: np.datetime64) -> Note:
    effect = "It counts as one long return, which can sway beta. Fill it in, or choose dates on one side of it."
    text = f"{name} has a gap: no prices between {last} and {following}. {effect}"
    return alike(name, text, f"each has a long gap in its prices. {effect}", flag="--start, --end")


def _looks_like_growth_factors(values: np.ndarray) -> bool:
    if len(values) < 12 or abs(values.mean() - 1) > 0.05:
        return False
    return bool(values.std() > 0.003 and np.diff(values).std() > 1.1 * values.std())


def adjust_splits(dataset: Dataset, splits: Iterable[Split]) -> Dataset:
    """The dataset with prices before each split divided by its ratio."""
    series, notes = dict(dataset.series), list(dataset.notes)
    for split in splits:
        history = series.get(split.series)
        if history is not None and history.kind is Kind.PRICES:
            values = np.where(history.dates < split.date, history.values / split.ratio, history.values)
            series[split.series] = replace(history, values=values)
            text = f"{split.series} was adjusted for {split.label} on {split.date}."
            notes.append(Note(text, series=[split.series]))
    return replace(dataset, series=series, notes=notes)


def leave_out(dataset: Dataset, bad_prints: Iterable[tuple[str, np.datetime64]]) -> Dataset:
    """The dataset without each named series' value of that date. A wrong price spoils two returns."""
    series, notes = dict(dataset.series), list(dataset.notes)
    for name, date in bad_prints:
        if (history := series.get(name)) is not None:
            dates = history.present()[0]
            spoiled = dates[dates >= date][: 1 if history.kind is Kind.PRICES else 2] if date in dates else dates[:0]
            series[name] = replace(history, values=np.where(np.isin(history.dates, spoiled), np.nan, history.values))
            when = date if history.dated else f"row {date.astype(int) + 1}"
            notes.append(Note(f"{name}'s value of {when} was left out, as a bad print.", series=[name]))
    return replace(dataset, series=series, notes=notes)
