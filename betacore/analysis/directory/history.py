"""Each symbol's beta at every month's end, by the directory's two recipes and with its care for faulty prices."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from betacore.analysis.directory import abroad, figures
from betacore.domain.exchanges import US_INDEX
from betacore.domain.periods import Frequency, closes_period
from betacore.errors import BetaWarning
from betacore.models.forecast import YEAR
from betacore.models.rolling import rolling_beta
from betacore.reference.directory import Caution
from betacore.reference.history import HUNDREDTHS, KINDS, stored_rows

LEAST_DAYS = 230
# Month ends alone cannot show a bad print, so a beta that rests on a move beyond these is held back.
USUAL_MONTH = (-0.67, 2.0)
ROWS_PER_GROUP = 2000


def history_table(listed: pd.DataFrame, prices: pd.DataFrame, early: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row per symbol and kind: its monthly `betas` in hundredths, and the date at which they `end`.

    `listed` is the directory's table, and `prices` and `early` are what it was built from.
    """
    prices = prices.sort_index().where(prices > 0)
    levels = {symbol: prices[symbol].dropna() for symbol in prices}
    rows: list[tuple] = []
    for (country, last, currency), group in listed[listed.index.isin(prices.columns)].groupby(
        ["country", "as_of", "currency"]
    ):
        index = abroad.index_for(country, currency, last, levels)
        assert index is not None
        own = abroad.on_open_days(prices[group.index], index, country)
        refitted = group.index[group["caution"].isin([Caution.BAD_PRINT.name, Caution.LEAP.name])]
        with warnings.catch_warnings(action="ignore", category=BetaWarning):  # the faults are dealt with here
            rows += _rows(own, index[own.index], refitted, early if country == "US" else None)
    return _table(rows)


def _table(rows: list[tuple]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["symbol", "kind", "end", "betas"]).sort_values(["symbol", "kind"])


def continued(table: pd.DataFrame, symbols: pd.Index) -> pd.DataFrame:
    """With the directory's history of these `symbols`, which reaches further back, in the months that it has."""
    earlier = {(row.symbol, row.kind): row for row in stored_rows(symbols.tolist(), KINDS)}
    rows = []
    for row in table.itertuples():
        betas = _by_month(row)
        if before := earlier.get((row.symbol, row.kind)):
            finished = list(_by_month(before).items())[:-1]
            betas |= {month: int(beta) for month, beta in finished if not np.isnan(beta)}
        rows.append((row.symbol, row.kind, row.end, [betas.get(month) for month in range(min(betas), _month(row) + 1)]))
    return _table(rows)


def _month(row: Any) -> int:
    return 12 * row.end.year + row.end.month


def _by_month(row: Any) -> dict[int, Any]:
    return dict(enumerate(row.betas, _month(row) + 1 - len(row.betas)))


def _rows(prices: pd.DataFrame, index: pd.Series, refitted: pd.Index, early: pd.DataFrame | None) -> Iterator[tuple]:
    prices, restarts = figures.live_histories(prices)
    mended, _ = figures.without_faults(prices)
    raw, robust = (_daily(table, index) for table in (prices, mended))
    decided = ((raw - robust).abs() > figures.DECISIVE_SHIFT) | raw.columns.isin(refitted)
    yield from _packed("daily", raw.mask(decided, robust), prices.index[-1])

    moves, calm, market = _months(prices), _months(mended), _months(index)
    if early is not None:
        before = early.where(early > 0).resample("ME").last().pct_change().iloc[1:]
        market = pd.concat([before[US_INDEX], market])
        before = before.reindex(columns=prices.columns.difference(restarts.index))
        before = before.mask((before == 0) & (before.shift() == 0))  # not traded
        moves, calm = pd.concat([before, moves]), pd.concat([before.clip(*USUAL_MONTH), calm])
    raw, robust = (rolling_beta(table, market, figures.MONTHS, figures.LEAST_MONTHS) for table in (moves, calm))
    betas = raw.where((raw - robust).abs() <= figures.MISLEADING_SHIFT)
    yield from _packed("yahoo", betas if early is None else betas.iloc[figures.MONTHS - 1 :], market.index[-1])


def _daily(prices: pd.DataFrame, index: pd.Series) -> pd.DataFrame:
    betas = rolling_beta(prices.pct_change().iloc[1:], index.pct_change().iloc[1:], YEAR, LEAST_DAYS)
    return betas.resample("ME").last()


def _months(prices: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    finished = closes_period(np.datetime64(prices.index[-1], "D"), Frequency.MONTHLY)
    return prices.resample("ME").last().pct_change().iloc[1 : None if finished else -1]


def _packed(kind: str, betas: pd.DataFrame, end: pd.Timestamp) -> Iterator[tuple]:
    whole = (HUNDREDTHS * betas.where(betas.abs() <= figures.LARGEST_BETA)).round()
    for symbol, column in zip(whole.columns, whole.to_numpy().T, strict=True):
        if len(known := np.flatnonzero(~np.isnan(column))):
            yield symbol, kind, end, [None if np.isnan(beta) else int(beta) for beta in column[known[0] :]]


def write_history(table: pd.DataFrame, path: Path | BinaryIO) -> None:
    """A beta is near the month before's, so differences pack best. Small row groups let a reader skip the rest."""
    betas = pa.array([np.array(row, float) for row in table["betas"]], pa.list_(pa.float64()), from_pandas=True)
    keys = table.drop(columns="betas").astype({"symbol": "str", "kind": "str", "end": "M8[us]"})
    packed = pa.Table.from_pandas(keys, preserve_index=False).append_column("betas", betas.cast(pa.list_(pa.int64())))
    encoding = {"use_dictionary": False, "column_encoding": {"betas.list.element": "DELTA_BINARY_PACKED"}}
    parquet.write_table(packed, path, compression="zstd", row_group_size=ROWS_PER_GROUP, **encoding)
