"""Look for faults in how an asset meets the market. scripts/measure_checks.py counts the false alarms."""

import contextlib
from collections.abc import Iterator

import numpy as np

from betacore.analysis.asset.align import days_apart
from betacore.analysis.asset.faults.alike import alike
from betacore.analysis.asset.faults.jumps import BAD_PRINT_JUMP
from betacore.analysis.asset.recipe import Recipe
from betacore.analysis.asset.sample import Sample
from betacore.domain.notes import Note, about, counted
from betacore.domain.periods import DAY, YEAR_DAYS, Frequency, coarsest
from betacore.domain.series import History, Kind
from betacore.errors import BetaError
from betacore.models.adjusted import least_squares, multiple_regression
from betacore.models.regression import influence

DECISIVE_EFFECT = 0.15
# Two series whose values lie this share of a period apart overlap too little.
OUT_OF_STEP = 0.03
SHORT_SAMPLE = dict(zip(Frequency, (60, 26, 24, 12, 10), strict=True))
# The slope on another day's market counts when it is this large, this share of the day's own, and this many errors.
LAG_SLOPE, LAG_SHARE, LAG_ERRORS = 0.18, 0.3, 3.8


def check_pair(sample: Sample, asset: History, recipe: Recipe) -> list[Note]:
    name, market, count, notes = sample.name, recipe.market, len(sample), []

    def say(text: str, shared: str, *, alarm: bool = True, flag: str = "") -> None:
        notes.append(alike(name, text, shared, alarm=alarm, flag=flag))

    span = f" ({sample.dates[0]} to {sample.dates[-1]})" if sample.dated else ""
    if count < (enough := SHORT_SAMPLE[sample.frequency]):
        text = f"{name} has only {counted(count, 'return')}{span}: a short sample, so its beta is rough."
        say(text, f"each has under {enough} returns, a short sample, so the betas are rough.")
    elif recipe.periods and count < 0.95 * recipe.periods:
        wanted = f"the {recipe.periods} returns that the preset calls for"
        say(f"{name} has {count} of {wanted}{span}.", f"each has fewer than {wanted}.", alarm=False)
    if sample.dated and recipe.start is None and recipe.end is None and not recipe.periods:
        shorter = min(days[-1] - days[0] for days in (asset.present()[0], market.present()[0]))
        if sample.dates[-1] - sample.begins[0] < shorter / 2 - 62 * DAY:
            overlap = f"and {market.name} overlap for under half of either history"
            say(f"{name} {overlap}{span}.", f"each {overlap}.")
    if direction := _shift(sample):
        shifted = f"dates look shifted one {sample.frequency.period} {direction} against {market.name}'s"
        effect = "which drags beta toward 0. Check the dates; across time zones, use weekly or monthly returns."
        say(f"{name}'s {shifted}{span}, {effect}", f"the {shifted}, {effect}", flag="--frequency")
    elif lag := _other_hours(sample, asset, recipe):
        shared = (
            f"each also follows another day's {market.name}, as across time zones or with thin trading, so the daily "
            "betas are too near 0. Use weekly returns."
        )
        say(lag, shared, flag="--frequency")
    if lever := _one_return_decides(sample):
        say(lever, "in each, one freak return moves beta by over 0.15. Look at each asset alone for its date.")
    ratio = sample.asset.std() / sample.market.std() if Kind.RETURNS in (asset.kind, market.kind) else 1
    if ratio > 25 or 0 < ratio < 0.02:
        doubt = f"as {market.name}. One may be in the wrong unit."
        size = "over 25 times" if ratio > 1 else "under a fiftieth"
        say(f"{name} moves {ratio:.3g} times as much {doubt}", f"each moves {size} as much {doubt}", flag="--unit")
    if {asset.frequency, market.frequency} == {Frequency.WEEKLY, Frequency.MONTHLY}:
        mismatch = f"and {market.name} are weekly and monthly, and weeks do not end with months. Load daily data."
        say(f"{name} {mismatch}", f"each {mismatch}")
    if sample.dated:
        notes += _time_notes(sample, asset, recipe)
    return notes


def _time_notes(sample: Sample, asset: History, recipe: Recipe) -> Iterator[Note]:
    base = coarsest(asset.frequency, recipe.market.frequency)
    if (apart := days_apart(asset, recipe.market) or 0) > OUT_OF_STEP * YEAR_DAYS / base.per_year:
        text = (
            f"these values and those of {recipe.market.name} lie about {counted(round(apart), 'day')} apart in each "
            f"{base.period}, which drags beta toward 0. Load daily data for one of them."
        )
        yield about(sample.name, text, alarm=True)
    if not sample.is_even:
        text = (
            f"there are {sample.per_year:.3g} returns a year, not {sample.frequency.per_year}. "
            "Annual figures count the time that really passed."
        )
        yield about(sample.name, text)
    ends = {history.name: history.present()[0][-1] for history in (asset, recipe.market)}
    wanted = recipe.end if recipe.end is not None else ends[recipe.market.name]
    slack = int(max(45, 2.2 * YEAR_DAYS / sample.per_year)) * DAY
    first = min(ends, key=ends.__getitem__)
    if min(wanted, np.datetime64("today")) - ends[first] > slack:
        whose = "its history" if first == asset.name else first
        window = ", and the preset counts back from there" if recipe.periods else ""
        text = f"{whose} ends on {ends[first]}{window}, so this is the beta of that time, not of {wanted}."
        yield about(sample.name, text, alarm=bool(recipe.periods), flag="--end")


def _other_hours(sample: Sample, asset: History, recipe: Recipe) -> str:
    """An asset that closes hours before the market, or seldom trades, shows part of each move a day late."""
    if sample.frequency is not Frequency.DAILY or not sample.dated or len(sample) < SHORT_SAMPLE[Frequency.DAILY]:
        return ""
    y, x = sample.asset - sample.asset.mean(), sample.market - sample.market.mean()
    if max(abs(y[1:] @ x[:-1]), abs(y[:-1] @ x[1:])) < LAG_SLOPE / 3 * (x @ x):
        return ""  # most assets stop here, at no cost
    with contextlib.suppress(BetaError):
        same, *others = multiple_regression(y[1:-1], np.column_stack([x[1:-1], x[:-2], x[2:]]))
        for slope, day in zip(others, ("previous", "next"), strict=True):
            size = slope.beta * np.sign(same.beta)
            if size > max(LAG_SLOPE, LAG_SHARE * abs(same.beta), LAG_ERRORS * max(slope.error, slope.newey_west)):
                weeks = recipe.at(Frequency.WEEKLY).sample(asset)
                return (
                    f"{asset.name} also follows the {day} day's {recipe.market.name}, as across time zones or with "
                    f"thin trading, so its daily beta is too near 0. Counting both days (Dimson), it is "
                    f"{same.beta + slope.beta:.2f}; on weekly returns, "
                    f"{least_squares(weeks.asset_excess, weeks.market_excess).beta:.2f}."
                )
    return ""


def _one_return_decides(sample: Sample) -> str:
    """The net under the other checks: whatever caused it, one freak return should not set beta unseen."""
    if len(sample) < 10 or np.abs(sample.asset).max() < 0.25:
        return ""
    sizes = np.abs(np.log1p(np.maximum(sample.asset, -0.9999)))
    freaks = (sizes >= BAD_PRINT_JUMP * np.median(sizes)) & (np.abs(sample.asset) >= 0.25)
    if not freaks.any():
        return ""
    effects = np.nan_to_num(influence(sample.asset, sample.market)) * freaks
    effect = effects[at := int(np.argmax(np.abs(effects)))]
    if not abs(effect) > DECISIVE_EFFECT:
        return ""
    when = f" on {sample.dates[at]}" if sample.dated else ""
    return (
        f"One return of {sample.name}, {sample.asset[at]:+,.0%}{when}, moves its beta by {effect:+.2f}. "
        "Check that it is real."
    )


def _shift(sample: Sample) -> str:
    """Whether the asset follows the market of a period before or after far better than the same period's."""
    y, x = sample.asset - sample.asset.mean(), sample.market - sample.market.mean()
    scale = np.sqrt((y @ y) * (x @ x))
    if len(y) < 10 or not scale:
        return ""
    same, late, early = abs(y @ x) / scale, y[1:] @ x[:-1] / scale, y[:-1] @ x[1:] / scale
    best = min(max(late, early), 0.999)
    if best > max(1.5 * same, 0.15) and np.arctanh(best) * np.sqrt(len(y) - 3) > 3.7:
        return "late" if late > early else "early"
    return ""
