"""The risk-free return over each period of a sample."""

import re
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real

import numpy as np

from betacore.analysis.asset.sample import Sample
from betacore.domain.notes import Note
from betacore.domain.periods import DAY, YEAR_DAYS, last_of_each, period_ends, period_numbers
from betacore.domain.series import Dataset, History, Kind
from betacore.errors import BetaError
from betacore.models.performance import per_period

THREE_MONTHS = re.compile(r"(?i)(?<!\d)(3 ?m|13 ?w)|DTB3|\bIRX")
FLAG = "--risk-free"
HIGHEST_YIELD = 30
IMPLAUSIBLE_RATE = 0.25
LARGEST_ACCRUAL = 0.016
STALE_AFTER = 100 * DAY
NEAR_ZERO_YEARS = [*range(2009, 2017), 2020, 2021]
USUAL_HIGH, HIGH_RATES_UNTIL = 0.06, 1991


def usual_rate(histories: Iterable[History]) -> History | None:
    """The only rate, or the three-month one of a yield curve."""
    rates = [history for history in histories if history.is_rate]
    bills = [rate for rate in rates if THREE_MONTHS.search(rate.name)]
    return rates[0] if len(rates) == 1 else next(iter(bills), None)


def choose_rate(dataset: Dataset, risk_free: float | str | None) -> tuple[float | History, list[Note]]:
    """An annual rate, or the named series as yields or as returns."""
    if not isinstance(risk_free, str):
        if not (risk_free is None or isinstance(risk_free, Real)):
            raise BetaError("The risk-free rate must be one number, or the name of a loaded series.", flag=FLAG)
        rate = float(np.clip(risk_free or 0, -1e9, 1e9))
        if not -1 < rate < 1:
            raise BetaError(
                f"A risk-free rate of {rate * 100:g}% a year is not usable. Give one between -100% and 100%.",
                flag=FLAG,
            )
        if abs(rate) > IMPLAUSIBLE_RATE:
            return rate, [Note(f"A risk-free rate of {rate:.0%} a year is very unusual.", alarm=True, flag=FLAG)]
        return rate, []
    history, notes = dataset.find(risk_free, FLAG), []
    name, (dates, values) = history.name, history.present()
    if history.kind is Kind.PRICES and values.max() < HIGHEST_YIELD and not _accrues(values):
        percent = values.max() > IMPLAUSIBLE_RATE
        history = replace(history, kind=Kind.YIELDS, values=history.values / (100 if percent else 1), unit_guessed=True)
        unit = "in percent" if percent else "as fractions"
        # Cash funds are often priced near 1, 10 or 25, and yields are seldom as steady or as high.
        could_be_fund = bool(np.median(values) > 8 or np.allclose(values, 1, atol=0.01))
        doubt = " If it is a fund's price, type the rate instead." if could_be_fund else ""
        text = f"{name} is taken as an annual yield {unit}.{doubt}"
        notes.append(Note(text, alarm=could_be_fund, flag="--kind, --unit"))
    elif history.kind is Kind.PRICES:
        if len(values) < 2:
            raise BetaError(f"{name} has one price, which gives no rate. Choose another.", flag=FLAG)
        history = replace(history, kind=Kind.RETURNS, dates=dates[1:], values=values[1:] / values[:-1] - 1)
        notes.append(Note(f"{name} is taken as the price of a risk-free fund.", flag="--kind"))
    values, per_year = history.present()[1], history.frequency.per_year
    annual = values.mean() * (per_year if history.kind is Kind.RETURNS else 1)
    risky = history.kind is Kind.RETURNS and values.std() * per_year**0.5 > 0.05
    if abs(annual) > IMPLAUSIBLE_RATE or risky:
        why = "moves too much" if risky else f"averages {annual:.0%} a year, which is too much"
        notes.append(Note(f"{name} {why} for a risk-free rate. Check its kind and unit.", alarm=True, flag="--unit"))
    elif history.unit_guessed and (doubt := _unlike_its_time(history, annual)):
        text = f"{name} is read as {annual:.2%} a year, {doubt}. Check whether it is in percent or in fractions."
        notes.append(Note(text, alarm=True, flag="--unit"))
    return history, notes


def _unlike_its_time(history: History, annual: float) -> str:
    """0.06 is 6% as a fraction and 0.06% in percent, and bills have paid both. The dates tell which is likely."""
    dates, values = history.present()
    years = dates.astype("datetime64[Y]").astype(int) + 1970
    near_zero = np.isin(years, NEAR_ZERO_YEARS)
    could_be_percent = history.kind is Kind.YIELDS and values.max() <= IMPLAUSIBLE_RATE
    if not history.dated:
        return "though 100 times less is as likely" if could_be_percent and annual > USUAL_HIGH else ""
    if could_be_percent and annual > 0.02 and near_zero.mean() > 0.5 and values[near_zero].mean() > 0.02:
        return "at a time when US and euro rates were near 0"
    if could_be_percent and annual > USUAL_HIGH and years.mean() > HIGH_RATES_UNTIL:
        return "at a time when US and euro rates were lower"
    if 0 < annual < 0.0015 and near_zero.mean() < 0.5:
        return "at a time when US and euro rates were far higher"
    return ""


def _accrues(values: np.ndarray) -> bool:
    """A cash fund's price creeps up in tiny steps. A yield wanders both ways, or moves in leaps."""
    if len(values) < 4 or values.min() < 0.5:
        return False
    steps = np.diff(np.log(values))
    return bool((steps > 0).sum() > 3 * max((steps < 0).sum(), 1) and np.abs(steps).max() < LARGEST_ACCRUAL)


def with_rate(sample: Sample, rate: float | History) -> tuple[Sample, list[Note]]:
    """The sample with its risk-free returns. Periods that the rate does not cover are left out."""
    per_year = sample.frequency.per_year if sample.is_even else YEAR_DAYS / sample.days
    if not isinstance(rate, History):
        return replace(sample, risk_free=np.full(len(sample), per_period(rate, per_year))), []
    if rate.dated != sample.dated:
        raise BetaError(f"Only one of {rate.name} and {sample.name} has dates. Add them, or type a rate.", flag=FLAG)
    dates, values = rate.present()
    notes = []
    if not sample.dated:
        rates = _lookup(dates, per_period(values, per_year) if rate.kind is Kind.YIELDS else values, sample.dates)
    elif rate.kind is Kind.YIELDS:
        latest = np.searchsorted(dates, sample.begins, side="right") - 1
        # A yield first quoted as the period opens serves for it.
        opens = dates[0] <= np.minimum(sample.begins + 4 * DAY, sample.dates)
        rates = np.where(opens, per_period(values[np.maximum(latest, 0)], per_year), np.nan)
        quoted = period_ends(period_numbers(dates[np.maximum(latest, 0)], rate.frequency), rate.frequency)
        stale, after_end = sample.begins - quoted > STALE_AFTER, latest == len(dates) - 1
        if (in_hole := stale & ~after_end).any():
            rates[in_hole], at = np.nan, latest[in_hole][0]
            notes.append(Note(f"{rate.name} has a gap from {dates[at]} to {dates[at + 1]}.", alarm=True, flag=FLAG))
        if (stale & after_end).any():
            notes.append(Note(f"{rate.name} ends on {dates[-1]}; its last yield is used from then on.", alarm=True))
    elif not sample.is_even:
        rates = _accrued(rate, sample)
    else:
        spread = sample.frequency.finer_than(rate.frequency)
        frequency = rate.frequency if spread else sample.frequency
        numbers = period_numbers(dates, frequency)
        ends = last_of_each(numbers)
        totals = np.multiply.reduceat(1 + values, np.append(0, ends[:-1] + 1)) - 1
        rates = _lookup(numbers[ends], totals, period_numbers(sample.dates, frequency))
        if spread:
            rates = per_period(rates, sample.frequency.per_year / frequency.per_year)
            notes.append(Note(f"{rate.name} is {frequency}; it is spread evenly over each {frequency.period}."))
    known = ~np.isnan(rates)
    if len(sample) and not known.any():
        raise BetaError(f"{rate.name} has no dates in common with {sample.name}. Choose another rate.", flag=FLAG)
    if not known.all():
        text = f"Returns on dates that {rate.name} does not cover are left out."
        notes.append(Note(text, alarm=bool(known.mean() < 0.8), flag=FLAG))
    return replace(sample, risk_free=rates).where(known), notes


def _accrued(rate: History, sample: Sample) -> np.ndarray:
    """What a series of per-period returns earned over spans of any length; NaN beyond its ends."""
    dates, values = rate.present()
    numbers = period_numbers(dates, rate.frequency)
    times = period_ends(np.append(numbers[0] - 1, numbers), rate.frequency).astype(float)
    growth = np.append(0, np.log1p(values).cumsum())
    begin, end = (np.interp(days.astype(float), times, growth, np.nan, np.nan) for days in (sample.begins, sample.ends))
    return np.expm1(end - begin)


def _lookup(keys: np.ndarray, values: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, values[at], np.nan)
