"""Frequencies and the calendar. Dates are numpy `datetime64[D]` throughout."""

from enum import StrEnum
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd

DAY = np.timedelta64(1, "D")
YEAR_DAYS = 365.25


class Frequency(StrEnum):
    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    YEARLY = "yearly"

    @property
    def per_year(self) -> int:
        return {"daily": 252, "weekly": 52, "monthly": 12, "quarterly": 4, "yearly": 1}[self]

    @property
    def period(self) -> str:
        return "day" if self is Frequency.DAILY else self.removesuffix("ly")

    def finer_than(self, other: "Frequency") -> bool:
        return self.per_year > other.per_year


class Dating(StrEnum):
    """What a weekly or longer value is of. On a day with no trading, DAY is the last close and FIRST the next."""

    CLOSE = "period-end"
    DAY = "that-day"
    FIRST = "first-trading-day"
    AVERAGE = "average"

    @property
    def is_a_day(self) -> bool:
        return self in (Dating.DAY, Dating.FIRST)


def coarsest(*frequencies: Frequency) -> Frequency:
    return min(frequencies, key=lambda frequency: frequency.per_year)


def detect_frequency(dates: np.ndarray) -> Frequency:
    """The frequency of sorted, distinct dates, from their typical spacing."""
    steps = np.diff(dates.view(np.int64))
    for frequency, longest_step in zip(Frequency, (4, 20, 70, 270), strict=False):
        if 2 * np.count_nonzero(steps <= longest_step) >= len(steps):
            return frequency
    return Frequency.YEARLY


def period_numbers(dates: np.ndarray, frequency: Frequency) -> np.ndarray:
    """Number the periods consecutively. A week runs from Saturday to Friday."""
    if frequency is Frequency.DAILY:
        return dates.view(np.int64)
    if frequency is Frequency.WEEKLY:
        return (dates.view(np.int64) - 2) // 7  # day 2 of the epoch is a Saturday
    return dates.astype("datetime64[M]").view(np.int64) // (12 // frequency.per_year)


def period_ends(numbers: np.ndarray, frequency: Frequency) -> np.ndarray:
    """The last calendar day of each numbered period."""
    if frequency is Frequency.DAILY:
        return numbers.astype("datetime64[D]")
    if frequency is Frequency.WEEKLY:
        return (7 * numbers + 8).astype("datetime64[D]")
    next_month = ((numbers + 1) * (12 // frequency.per_year)).astype("datetime64[M]")
    return next_month.astype("datetime64[D]") - DAY


@cache
def _holidays(year: int) -> np.ndarray:
    """Days on which many exchanges close, and which can be the last weekday of a period."""
    good_friday = pd.Timestamp(year, 1, 1) + pd.offsets.Easter() - pd.Timedelta(days=2)
    fixed = [f"{year:04}-{day}" for day in ("01-01", "06-19", "07-04", "12-25")]
    memorial_day = np.busday_offset(f"{year:04}-05-31", 0, roll="backward", weekmask="Mon")
    return np.array([good_friday.date(), memorial_day, *fixed], "datetime64[D]")


def last_trading_day(until: np.datetime64) -> np.datetime64:
    """The latest day, up to `until`, on which exchanges are normally open."""
    return np.busday_offset(until, 0, roll="backward", holidays=_holidays(pd.Timestamp(until).year))


def last_trading_days(until: np.ndarray, roll: Literal["backward", "forward"] = "backward") -> np.ndarray:
    years = np.unique(np.append(until, until + 7 * DAY).astype("datetime64[Y]")).astype(int) + 1970
    holidays = np.concatenate([until[:0], *map(_holidays, years.tolist())])
    return np.busday_offset(until, 0, roll=roll, holidays=holidays)


def days_meant(
    dates: np.ndarray, frequency: Frequency, dating: Dating, open_days: np.ndarray | None = None
) -> np.ndarray:
    """The days on which values were really struck. `open_days` are those of a daily series, where there is one."""
    if frequency is Frequency.DAILY or not len(dates):
        return dates
    if not dating.is_a_day and (dated_at_start(dates, frequency) or on_own_dates(dates, frequency)):
        return np.maximum(dates, last_trading_days(period_ends(period_numbers(dates, frequency), frequency)))
    days = last_trading_days(dates, "forward" if dating is Dating.FIRST else "backward")
    if open_days is not None:
        following = open_days[np.minimum(np.searchsorted(open_days, dates), len(open_days) - 1)]
        wait = 5 * DAY if dating is Dating.FIRST else 0 * DAY
        days = np.where((following >= dates) & (following <= dates + wait), following, days)
    return np.where(days <= np.append(days[:1] - DAY, dates[:-1]), dates, days)


def dated_at_start(dates: np.ndarray, frequency: Frequency) -> bool:
    """Whether nearly all of these weekly or longer periods are dated in their first days."""
    if frequency is Frequency.DAILY or not len(dates):
        return False
    into = dates - period_ends(period_numbers(dates, frequency) - 1, frequency)
    return bool(np.mean(into <= (3 if frequency is Frequency.WEEKLY else 5) * DAY) > 0.7)


def on_own_dates(dates: np.ndarray, frequency: Frequency) -> bool:
    """Whether the values are dated inside their periods: each Wednesday, on the 15th, or every tenth day."""
    if frequency is Frequency.DAILY or len(dates) < 3 or dated_at_start(dates, frequency):
        return False
    numbers = period_numbers(dates, frequency)
    latest = last_of_each(numbers)[:-1]
    to_close = last_trading_days(period_ends(numbers[latest], frequency)) - dates[latest]
    early = to_close / DAY > 0.015 * YEAR_DAYS / frequency.per_year
    # A third, since other countries' holidays end some periods a day or two early.
    return bool(len(early) and early.mean() > 1 / 3)


def closes_period(date: np.datetime64, frequency: Frequency) -> bool:
    """Whether no trading day of its period follows `date`."""
    end = period_ends(period_numbers(np.array([date]), frequency), frequency)[0]
    return bool(date >= last_trading_day(end))


def last_of_each(numbers: np.ndarray) -> np.ndarray:
    """The position of the last of each run of equal numbers."""
    numbers = numbers.view(np.int64)
    return np.flatnonzero(np.append(numbers[1:] != numbers[:-1], len(numbers) > 0))
