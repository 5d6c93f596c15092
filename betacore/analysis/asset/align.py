"""Pair an asset's returns with the market's over the same spans of time. Nothing is ever filled."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from betacore.analysis.asset.sample import Sample
from betacore.domain.periods import (
    DAY,
    Dating,
    Frequency,
    closes_period,
    coarsest,
    dated_at_start,
    days_meant,
    last_of_each,
    last_trading_day,
    on_own_dates,
    period_ends,
    period_numbers,
)
from betacore.domain.series import History, Kind
from betacore.errors import BetaError

# The longest that an exchange stays shut in the normal course of a year.
LONGEST_CLOSURE = 12 * DAY
NEAR_THE_END = 7 * DAY


class Track(NamedTuple):
    """Points in time. Each `growth` is the factor since the point before, and NaN where that is unknown.

    The last axis of `growth` is time, so that one track can hold both sides of a pair.
    """

    dates: np.ndarray
    growth: np.ndarray

    def at(self, points: np.ndarray) -> "Track":
        """Keep some points; the growth between them compounds."""
        if len(points) == len(self.dates):
            return self
        if not len(points):
            return Track(self.dates[:0], self.growth[..., :0])
        starts = np.concatenate([[0], points[:-1] + 1])
        return Track(self.dates[points], np.multiply.reduceat(self.growth[..., : points[-1] + 1], starts, axis=-1))

    def by_period(self, frequency: Frequency) -> "Track":
        return self.at(last_of_each(period_numbers(self.dates, frequency)))

    def without_last(self) -> "Track":
        return Track(self.dates[:-1], self.growth[..., :-1])


@np.errstate(over="ignore", invalid="ignore")
def align(asset: History, market: History, frequency: Frequency | None = None) -> Sample:
    """Returns at `frequency`, by default the finest that both series have, with a risk-free rate of 0."""
    if not (asset.dated and market.dated):
        return _by_row(asset, market, frequency or coarsest(asset.frequency, market.frequency))
    base = coarsest(asset.frequency, market.frequency)
    frequency = frequency or base
    if frequency.finer_than(base):
        coarse = asset if asset.frequency is base else market
        raise BetaError(
            f"{coarse.name} is {base}, so it has no {frequency} returns. Choose {base}, or load {frequency} data.",
            flag="--frequency",
        )
    native, base = base, Frequency.DAILY if days_apart(asset, market) == 0 else base
    if base is not Frequency.DAILY:
        asset, market = _at_nearest_close(asset), _at_nearest_close(market)
    pair = _pair(asset, market, base, by_row=frequency is Frequency.DAILY)
    if frequency is not native and len(pair.dates):
        finished = _closes(pair.dates[-1], base, frequency)
        pair = pair.by_period(frequency)
        pair = pair if finished else pair.without_last()
    ends = _true_ends(pair.dates, base)
    begins = (ends if on_own_dates(ends, base) else period_ends(period_numbers(ends, base), base))[:-1]
    returns = pair.growth[:, 1:] - 1
    sample = Sample(
        asset.name, frequency, True, begins, pair.dates[1:], ends[1:], returns[0], returns[1], np.zeros(len(begins))
    )
    known = np.isfinite(returns).all(axis=0)
    return sample if known.all() else sample.where(known)


def _true_ends(dates: np.ndarray, base: Frequency) -> np.ndarray:
    """A bar that is dated at its period's start runs to the period's last trading day."""
    if not dated_at_start(dates, base):
        return dates
    ends = days_meant(dates, base, Dating.CLOSE)
    return np.append(ends[:-1], dates[-1]) if stops_short(dates, base) else ends


def days_apart(asset: History, market: History) -> float | None:
    """How far the values of certain days lie from the other series' nearest; None where both close their periods."""
    coarse, fine = (market, asset) if asset.frequency.finer_than(market.frequency) else (asset, market)
    alike = (coarse, fine) if fine.frequency is coarse.frequency else (coarse,)
    if coarse.frequency is Frequency.DAILY or not any(history.dates_mean.is_a_day for history in alike):
        return None
    if fine.frequency is Frequency.DAILY:
        return 0
    wanted, theirs = (_struck(own.present()[0], own, other) for own, other in ((coarse, fine), (fine, coarse)))
    wanted = wanted[(wanted >= theirs[0]) & (wanted <= theirs[-1])]
    after = np.searchsorted(theirs, wanted)
    gaps = np.minimum(theirs[after] - wanted, abs(wanted - theirs[after - 1])) / DAY
    return None if not len(gaps) else 0 if np.mean(gaps == 0) >= 0.8 else float(np.median(gaps[gaps > 0]))


def _struck(dates: np.ndarray, history: History, other: History) -> np.ndarray:
    open_days = other.present()[0] if other.frequency is Frequency.DAILY else None
    return days_meant(dates, history.frequency, history.dates_mean, open_days)


def _at_nearest_close(history: History) -> History:
    """A value of a period's first days stands in for the close of the period before."""
    (dates, values), frequency = history.present(), history.frequency
    if not (history.dating and history.dating.is_a_day and dated_at_start(dates, frequency)):
        return history
    closes = period_ends(period_numbers(dates, frequency) - 1, frequency)
    early = dates - closes <= NEAR_THE_END
    return replace(history, dates=closes[early], values=values[early], dating=None)


def _pair(asset: History, market: History, base: Frequency, *, by_row: bool) -> Track:
    """Both series over the periods of `base` that they share."""
    by_row = by_row and asset.kind is market.kind
    tracks = [_at_base(own, other, base, by_row) for own, other in ((asset, market), (market, asset))]
    numbers = [period_numbers(track.dates, base) for track in tracks]
    if not np.array_equal(numbers[0], numbers[1]):
        tracks = [
            track.at(np.flatnonzero(np.isin(own, other, assume_unique=True)))
            for track, own, other in zip(tracks, numbers, numbers[::-1], strict=True)
        ]
    first, second = tracks
    if asset.frequency is market.frequency:
        dates = np.maximum(first.dates, second.dates)
    else:
        dates = first.dates if asset.frequency.finer_than(market.frequency) else second.dates
    pair = Track(dates, np.stack([first.growth, second.growth]))
    # A last bar that stops short of its period does not match the other side's whole one.
    uneven = len(dates) and first.dates[-1] != second.dates[-1]
    if uneven and any(
        h.frequency is base and stops_short(t.dates, base) for h, t in ((asset, first), (market, second))
    ):
        return pair.without_last()
    return pair


def _at_base(history: History, other: History, base: Frequency, by_row: bool) -> Track:
    if history.kind is Kind.PRICES:
        track = _price_track(history)
    else:
        track = _return_track(history, other, by_row, by_date=base is Frequency.DAILY)
    if base is Frequency.DAILY:
        return track if history.frequency is base else Track(_struck(track.dates, history, other), track.growth)
    periodic = track.by_period(base)
    if history.frequency is base:
        return periodic
    if not _closes(track.dates[-1], history.frequency, base):
        periodic = periodic.without_last()
    if history.frequency is not Frequency.DAILY:
        return periodic
    ends = period_ends(period_numbers(periodic.dates, base), base)
    return periodic.at(np.flatnonzero(ends - periodic.dates <= NEAR_THE_END))


def _price_track(history: History) -> Track:
    dates, prices = history.present()
    return Track(dates, np.concatenate([[np.nan], prices[1:] / prices[:-1]]))


def _return_track(history: History, other: History, by_row: bool, *, by_date: bool) -> Track:
    """A return covers one typical step. A blank or absent period is a hole, which no return may span."""
    dates, returns = history.present()
    if history.frequency is Frequency.DAILY:
        begins = _day_before(history, dates, other, by_row)
    else:
        unit = Frequency.DAILY if by_date else history.frequency
        numbers = period_numbers(dates, unit)
        step = max(1, int(np.median(np.diff(numbers)))) if len(numbers) > 3 else 1
        follows = np.concatenate([[False], np.diff(numbers) <= 1.5 * step])
        begins = np.where(follows, np.roll(dates, 1), period_ends(numbers - step, unit))
        if by_date and other.frequency is Frequency.DAILY and history.frequency is not Frequency.WEEKLY:
            returns = np.where(follows, returns, np.nan)  # months differ in length, so its first day is unknown
    points = np.union1d(begins, dates)
    growth = np.full(len(points), np.nan)
    growth[np.searchsorted(points, dates)] = 1 + returns
    return Track(points, growth)


def _day_before(history: History, dates: np.ndarray, other: History, by_row: bool) -> np.ndarray:
    """Where each daily return starts: at the row before it, or else at the trading day before it."""

    def latest_before(calendar: np.ndarray) -> np.ndarray:
        padded = np.concatenate([[dates[0] - 2 * LONGEST_CLOSURE], calendar])
        return padded[np.searchsorted(calendar, dates)]

    own = latest_before(history.dates[np.is_busday(history.dates) | ~np.isnan(history.values)])
    days = other.present()[0] if other.frequency is Frequency.DAILY else dates[:0]
    weekdays = np.is_busday(days)
    theirs = np.maximum(own, latest_before(days[weekdays]))
    # Two tables of returns pair up date by date, unless the other also trades on weekends.
    begins = np.where((by_row and weekdays.all()) | (dates - own > LONGEST_CLOSURE), theirs, own)
    for position in np.flatnonzero(dates - begins > LONGEST_CLOSURE):
        begins[position] = last_trading_day(dates[position] - DAY)
    return begins


def _closes(last: np.datetime64, frequency: Frequency, coarser: Frequency) -> bool:
    """Whether `last`, a date of a series at `frequency`, completes its period of `coarser`."""
    if frequency is Frequency.DAILY:
        return closes_period(last, coarser)
    following = period_ends(period_numbers(np.array([last]), frequency) + 1, frequency)[0]
    return bool(np.ptp(period_numbers(np.array([last, following]), coarser)))


def stops_short(dates: np.ndarray, frequency: Frequency) -> bool:
    """Whether the last of a series of bars is dated inside its period, unlike the others."""
    if frequency is Frequency.DAILY or len(dates) < 3 or closes_period(dates[-1], frequency):
        return False
    numbers, weekly = period_numbers(dates, frequency), frequency is Frequency.WEEKLY
    inside = period_ends(numbers, frequency) - dates > (0 if weekly else 4) * DAY
    if dated_at_start(dates[:-1], frequency):
        inside &= dates - period_ends(numbers - 1, frequency) > (3 if weekly else 4) * DAY
    return bool(inside[-1] and inside.mean() < 0.5)


def _by_row(asset: History, market: History, frequency: Frequency) -> Sample:
    if asset.dated or market.dated:
        with_dates, without = (asset, market) if asset.dated else (market, asset)
        raise BetaError(f"{with_dates.name} has dates and {without.name} has none. Add a column of dates to it.")
    if len(asset.values) != len(market.values):
        raise BetaError(
            f"{asset.name} has {len(asset.values):,} rows and {market.name} has {len(market.values):,}, and there "
            "are no dates to match them by. Add a column of dates to both."
        )
    both = asset.kind is market.kind is Kind.PRICES
    rows = np.flatnonzero(np.isfinite(asset.values + market.values)) if both else np.arange(len(asset.values))
    returns = np.stack(
        [
            h.values[rows] / np.append(np.nan, h.values[rows][:-1]) - 1 if h.kind is Kind.PRICES else h.values
            for h in (asset, market)
        ]
    )
    dates = asset.dates[rows]
    sample = Sample(
        asset.name, frequency, False, dates - DAY, dates, dates, returns[0], returns[1], np.zeros(len(dates))
    )
    return sample.where(np.isfinite(returns).all(axis=0))
