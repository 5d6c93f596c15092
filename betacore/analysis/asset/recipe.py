"""The settings that turn two series into the sample that a beta is fitted on."""

import datetime
import re
from dataclasses import dataclass, replace

import numpy as np

from betacore.analysis.asset.align import align, stops_short
from betacore.analysis.asset.risk_free import with_rate
from betacore.analysis.asset.sample import Sample
from betacore.domain.notes import Note, counted, listing
from betacore.domain.periods import DAY, Frequency, last_trading_day, period_ends, period_numbers
from betacore.domain.series import History
from betacore.errors import BetaError
from betacore.inputs.cells import dates
from betacore.models.regression import FLAT, LEAST_RETURNS

DateLike = str | datetime.date | np.datetime64 | None
# In calendar days. Past this, a count of daily returns would reach back over a gap or into monthly rows.
LONGEST_MEAN_DAY = 1.65


@dataclass(frozen=True)
class Preset:
    label: str
    frequency: Frequency
    periods: int
    description: str


PRESETS = {
    "yahoo": Preset("Yahoo-style", Frequency.MONTHLY, 60, "the last 60 full months, with no risk-free rate"),
    "bloomberg": Preset("Bloomberg-style", Frequency.WEEKLY, 104, "the last 104 weeks, with the Blume figure"),
    "daily": Preset("One year daily", Frequency.DAILY, 252, "the last 252 days"),
}


@dataclass(frozen=True, eq=False)
class Recipe:
    """`periods`, when set, keeps that many of the latest."""

    market: History
    frequency: Frequency | None = None
    start: np.datetime64 | None = None
    end: np.datetime64 | None = None
    rate: float | History = 0.0
    periods: int | None = None

    @property
    def rate_name(self) -> str | None:
        return self.rate.name if isinstance(self.rate, History) else None

    def with_preset(self, name: str) -> "Recipe":
        if not isinstance(name, str) or name not in PRESETS:
            raise BetaError(f'There is no preset "{name}". Choose from {listing(PRESETS)}.', flag="--preset")
        preset, rate = PRESETS[name], 0.0 if name == "yahoo" else self.rate
        return replace(self, frequency=preset.frequency, periods=preset.periods, rate=rate)

    def at(self, frequency: Frequency) -> "Recipe":
        """The same stretch of time at another frequency."""
        periods = self.periods and max(1, self.periods * frequency.per_year // (self.frequency or frequency).per_year)
        return replace(self, frequency=frequency, periods=periods)

    def sample(self, asset: History) -> Sample:
        return self.sample_with_notes(asset)[0]

    def sample_with_notes(self, asset: History) -> tuple[Sample, list[Note]]:
        """The asset's sample, or a BetaError that says why it cannot be fitted."""
        if asset.is_rate:
            raise BetaError(f"{asset.name} is an interest rate, not an asset. If not, set its kind.", flag="--kind")
        if asset.probabilities is not None or self.market.probabilities is not None:
            raise BetaError(f"{asset.name} has scenarios with probabilities, and no history. Load its prices.")
        whole = align(asset, self.market, self.frequency)
        sample, notes = with_rate(self.window(whole), self.rate)
        if asset.excess:
            sample = replace(sample, asset=sample.asset + sample.risk_free)
        if self.market.excess:
            sample = replace(sample, market=sample.market + sample.risk_free)
        if len(sample) < LEAST_RETURNS:
            raise self._too_few(asset, whole, sample)
        if min(np.ptp(sample.market), np.ptp(sample.market_excess)) < 100 * FLAT:
            raise BetaError(
                f"The market, {self.market.name}, does not move (its returns do not vary), so there is nothing to "
                "measure beta against. Choose another market.",
                flag="--market",
            )
        return sample, notes

    def window(self, sample: Sample) -> Sample:
        """The returns inside the dates, and of those the latest `periods`."""
        if self.start is not None or self.end is not None:
            if not sample.dated:
                raise BetaError(f"{sample.name} has no dates to start or end at. Clear the dates.", flag="--start")
            first = 0 if self.start is None else np.searchsorted(sample.ends, self.start)
            last = None if self.end is None else np.searchsorted(sample.ends, self.end, side="right")
            sample = sample.where(slice(first, last))
        if not self.periods or not len(sample):
            return sample
        if not sample.dated:
            return sample.where(slice(-self.periods, None))
        if sample.frequency is Frequency.DAILY:
            earliest = sample.dates[-1] - int(self.periods * LONGEST_MEAN_DAY) * DAY
            return sample.where(
                slice(max(len(sample) - self.periods, int(np.searchsorted(sample.dates, earliest))), None)
            )
        numbers = period_numbers(sample.dates, sample.frequency)
        cutoff = np.datetime64("today") if self.end is None else self.end
        unfinished = last_trading_day(period_ends(numbers[-1:], sample.frequency)[0]) > cutoff
        latest = numbers[-1] - (unfinished or stops_short(sample.dates, sample.frequency))
        return sample.where((numbers > latest - self.periods) & (numbers <= latest))

    def _too_few(self, asset: History, whole: Sample, sample: Sample) -> BetaError:
        names, needed = f"{asset.name} and {self.market.name}", f"beta needs at least {LEAST_RETURNS}"
        how_many = counted(len(sample), f"{sample.frequency} return" if sample.dated else "return")
        if len(whole) >= LEAST_RETURNS and whole.dated:
            return BetaError(
                f"{names} have {how_many} in the chosen dates, and {needed}. "
                f"Choose dates between {whole.dates[0]} and {whole.dates[-1]}.",
                flag="--start, --end",
            )
        own, theirs = asset.present()[0], self.market.present()[0]
        if not len(whole) and whole.dated and not np.isin(own, theirs).any():
            return BetaError(
                f"{names} have no dates in common: one runs from {own[0]} to {own[-1]}, the other from "
                f"{theirs[0]} to {theirs[-1]}. Load the same period for both."
            )
        return BetaError(f"{names} have {how_many} in common, and {needed}. Load a longer history.")


def make_recipe(
    market: History,
    frequency: str | None,
    start: DateLike,
    end: DateLike,
    rate: float | History,
    preset: str | None,
) -> Recipe:
    if isinstance(frequency, str):
        frequency = next((str(f) for f in Frequency if frequency.lower() in (f, f[0])), frequency)
    if frequency is not None and not (isinstance(frequency, str) and frequency in list(Frequency)):
        raise BetaError(f'There is no frequency "{frequency}". Choose from {listing(Frequency)}.', flag="--frequency")
    first, last = _bound(start, "start"), _bound(end, "end")
    if first is not None and last is not None and first > last:
        raise BetaError(f"The start, {first}, is after the end, {last}. Change one of them.", flag="--start")
    recipe = Recipe(market, Frequency(frequency) if frequency else None, first, last, rate)
    if preset is None:
        return recipe
    recipe = recipe.with_preset(preset)
    if frequency not in (None, recipe.frequency):
        raise BetaError(f"The {preset} preset is {recipe.frequency}. Drop it or the frequency.", flag="--frequency")
    return recipe


def _bound(value: DateLike, which: str) -> np.datetime64 | None:
    """A date; a bare year, quarter or month starts on its first day and ends on its last."""
    if value is None:
        return None
    text = str(value).strip()
    if len(days := dates.possible_days(text)) != 1:
        raise BetaError(f'The {which} "{text}" is not a clear date. Write it as 2024-03-31.', flag=f"--{which}")
    if which == "end" or not (months := _months_named(text)):
        return days[0]
    return (days[0].astype("datetime64[M]") - np.timedelta64(months - 1, "M")).astype("datetime64[D]")


def _months_named(text: str) -> int:
    """How many months a date with no day stands for; 0 where it has a day."""
    numbers, has_name = re.findall(r"\d+", text), re.search(r"[^\W\d]{3}", text)
    if re.search(r"(?i)q[1-4]", text):
        return 3
    if len(numbers) == 1 and not has_name:
        return {4: 12, 6: 1}.get(len(numbers[0]), 0)
    return int(len(numbers) + bool(has_name) == 2)
