"""The returns that a Python caller passes, as arrays in date order, with doubts about what they are."""

import contextlib
import datetime
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import bottleneck
import numpy as np
import pandas as pd

from betacore.domain.notes import listing
from betacore.domain.periods import Frequency, detect_frequency
from betacore.errors import BetaError

# A frame, a Series, an array, a list, or a dict of those.
Returns = Any
GLANCE_ROWS = 32
# No asset gains this much in the typical period and never loses. Prices and growth factors do.
PRICE_LEVEL = 0.5
# A typical move above this is in percent, unless the periods are very long.
PERCENT_SIZE = 0.15
UNLIKE_SIZES = 25
# A month's last calendar day and its last trading day lie this far apart at most.
CLOSURE = pd.Timedelta(days=3)


@dataclass(frozen=True, eq=False)
class PairedReturns:
    """`assets` has a row per asset, oldest first. `order` sorted the caller's rows, if they needed it."""

    assets: np.ndarray
    market: np.ndarray
    names: pd.Index
    index: pd.Index
    dates: pd.DatetimeIndex | None
    order: np.ndarray | None
    doubts: list[str]

    def frequency(self) -> Frequency | None:
        return None if self.dates is None else _frequency(self.dates[np.isfinite(self.market)])

    def as_given(self, rows: np.ndarray) -> pd.DataFrame:
        """A result for each asset and period, laid out as the caller's returns were."""
        rows = rows if self.order is None else rows[:, np.argsort(self.order)]
        return pd.DataFrame(rows.T, self.index, self.names, copy=False)


def pair_up(returns: Returns, market: Returns) -> PairedReturns:
    assets, index_of_market = _frame(returns, "returns"), _frame(market, "market")
    if index_of_market.shape[1] != 1:
        raise BetaError(f"The market has {index_of_market.shape[1]} columns. Pass one, such as returns['^GSPC'].")
    series, index, doubts = index_of_market.iloc[:, 0], assets.index, list[str]()
    if not (_is_labelled(returns) and _is_labelled(market)):
        if len(series) != len(assets):
            raise BetaError(f"There are {len(assets)} returns and {len(series)} of the market. Give both as many.")
        index = index if _is_labelled(returns) else series.index
    elif not index.equals(series.index):
        series = _matched(series, index, doubts)
    y, x, dates, order = _floats(assets).T, _floats(series), _dates(index), None
    if dates is not None and not dates.is_monotonic_increasing:
        order = np.argsort(dates, kind="stable")
        y, x, dates = y[:, order], x[order], dates[order]
    doubts = doubts or _content_doubts(y, x, assets.columns, dates)
    return PairedReturns(y, x, assets.columns, index, dates, order, doubts)


def _is_labelled(given: Returns) -> bool:
    parts = given.values() if isinstance(given, Mapping) else [given]
    return any(isinstance(part, pd.Series | pd.DataFrame) for part in parts)


def _frame(given: Returns, what: str) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame):
        return given
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if given is not None:
            return pd.DataFrame(given)
    raise BetaError(f"The {what} must be a frame, a Series or an array, with a row for each period.")


def _floats(table: pd.DataFrame | pd.Series) -> np.ndarray:
    kinds = {dtype.kind for dtype in set(table.dtypes)} if table.ndim == 2 else {table.dtype.kind}
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if kinds.isdisjoint("mMc"):
            return table.to_numpy(dtype=float, na_value=np.nan)
    raise BetaError("The returns hold text or dates. Keep only columns of numbers.")


def _dates(index: pd.Index) -> pd.DatetimeIndex | None:
    """The index as local times, where it holds dates in any form."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end").normalize()
    elif not isinstance(index, pd.DatetimeIndex):
        if not len(index) or not isinstance(index[0], str | datetime.date):
            return None
        for day_first in (False, True):
            with contextlib.suppress(TypeError, ValueError, OverflowError), warnings.catch_warnings(action="ignore"):
                index = pd.to_datetime(index, dayfirst=day_first)
                break
    return index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) and not index.hasnans else None


def _frequency(dates: pd.DatetimeIndex) -> Frequency | None:
    return detect_frequency(np.unique(dates.to_numpy("datetime64[D]"))) if len(dates) > 2 else None


def _typical_step(dates: pd.DatetimeIndex) -> float:
    days = np.unique(dates.to_numpy("datetime64[D]")).astype(float)
    return float(np.median(np.diff(days))) if len(days) > 1 else 0.0


def _matched(market: pd.Series, index: pd.Index, doubts: list[str]) -> pd.Series:
    zones = [getattr(labels, "tz", None) for labels in (index, market.index)]
    if all(zones) and index.isin(market.index).mean() > 0.5:  # the same instants, written in two time zones
        market = market.tz_convert(zones[0])
    own, theirs = _dates(index), _dates(market.index)
    if own is not None and theirs is not None:
        doubts += _spacing_doubts(own, theirs)
        if own.normalize().is_unique and theirs.normalize().is_unique:  # two exchanges close at different hours
            own, theirs = own.normalize(), theirs.normalize()
            if _typical_step(own) > 4 * CLOSURE.days and not doubts:
                matched = market.set_axis(theirs).sort_index().reindex(own, method="nearest", tolerance=CLOSURE)
                if matched.notna().any():
                    return matched
        index, market = own, market.set_axis(theirs)
    with contextlib.suppress(TypeError, ValueError):
        if market.index.is_unique and index.isin(market.index).any():
            return market.reindex(index)
    raise BetaError("The returns and the market do not match by date. Give both the same index.")


def _spacing_doubts(own: pd.DatetimeIndex, theirs: pd.DatetimeIndex) -> list[str]:
    one, other = map(str, (_frequency(own) or "", _frequency(theirs) or ""))
    steps = _typical_step(own), _typical_step(theirs)
    if one == other != Frequency.DAILY and max(steps) > 1.5 * min(steps):
        one, other = (f"{step:.0f} days apart" for step in steps)
    text = (
        f"The returns are {one} and the market's are {other}, so the pairs cover different periods. "
        "Compute both from prices on the same dates, or pass the prices to estimate()."
    )
    return [text] if one and other and one != other else []


def typical_move(rows: np.ndarray) -> np.ndarray:
    return bottleneck.nanmedian(np.abs(rows), axis=-1)


def _content_doubts(y: np.ndarray, x: np.ndarray, names: pd.Index, dates: pd.DatetimeIndex | None) -> list[str]:
    """Judged on the market's latest rows, so that it costs next to nothing."""
    known = np.flatnonzero(np.isfinite(x))
    rows = known[-GLANCE_ROWS:]
    if len(rows) < 4 or not len(y):
        return []
    glance = np.vstack([y[:, rows], x[rows]])
    sizes, labels = typical_move(glance), np.append(names.to_numpy(object), "the market")
    if (levels := (bottleneck.nanmin(glance, axis=1) > 0) & (sizes > PRICE_LEVEL)).any():
        return [f"{listing(labels[levels])}: these look like prices, not returns. Pass prices.pct_change()."]
    own, market = sizes[:-1], sizes[-1]
    too_large = (own > PERCENT_SIZE) & (own > UNLIKE_SIZES * market) & (market > 0)
    # Beside a market in percent, one T-bill fund is tiny too; so only the typical asset counts.
    too_small = market > PERCENT_SIZE and 0 < UNLIKE_SIZES * bottleneck.nanmedian(own) < market
    if too_large.any() or too_small:
        whose = "The market's returns" if too_small else f"The returns of {listing(labels[:-1][too_large])}"
        return [f"{whose} look like percents, and the others like fractions. Divide the percents by 100."]
    if dates is None:
        return []
    present = np.isfinite(glance[:-1]).mean(axis=1)
    suspects = np.flatnonzero((present > 0) & (present < 0.5))[:5].tolist()
    if len(known) < len(x) / 2:
        suspects.append(0)
    return [doubt for at in suspects for doubt in _spacing_doubts(dates[np.isfinite(y[at])], dates[known])][:1]
