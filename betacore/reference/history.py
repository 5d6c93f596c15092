"""Betas over time, computed by analysis/directory/history.py."""

import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from betacore.errors import BetaError
from betacore.reference.directory import directory
from betacore.reference.securities.search import rows_of, symbols_asked

FILE = Path(__file__).parent / "data" / "history.parquet"
KINDS = ("daily", "yahoo")
HUNDREDTHS = 100


def beta_history(symbols: Iterable[str] | str, kind: str = "daily") -> pd.DataFrame:
    """Beta at each month's end, with a column per symbol, each against its own index as in `lookup`.

    "daily" is from one year of daily returns, and ends on the last day of the prices. "yahoo" is from five years
    of monthly returns, or at least two. A stranger, and a beta that a faulty price would decide, are NaN.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise BetaError(f'There is no kind "{kind}". Choose "daily" or "yahoo".')
    listed = rows_of(symbols_asked(symbols))["listed_as"]
    columns = {row.symbol: _by_month(row) for row in stored_rows(listed.dropna().tolist(), [kind])}
    table = pd.DataFrame(columns, dtype=float).reindex(columns=listed).set_axis(listed.index, axis=1)
    return table.set_axis(pd.DatetimeIndex(table.index, name="date")).sort_index()


def stored_betas(symbol: str) -> list[pd.Series]:
    """Each of the `KINDS` of one of the directory's symbols, empty where it has none."""
    found = {row.kind: _by_month(row).dropna() for row in stored_rows([symbol], KINDS)}
    return [found.get(kind, pd.Series(dtype=float)) for kind in KINDS]


def _by_month(row: Any) -> pd.Series:
    first_days = np.asarray(np.datetime64(row.end, "M") - np.arange(len(row.betas) - 1)[::-1], "M8[D]")
    return pd.Series(row.betas / HUNDREDTHS, np.append(first_days - 1, row.end.to_datetime64()))


def stored_rows(symbols: Sequence[str], kinds: Sequence[str]) -> Iterator[Any]:
    """Each has a `symbol`, a `kind`, and monthly `betas` in hundredths up to its `end`. A renewed row has its own."""
    renewed = directory().renewed.intersection(symbols)
    for source, wanted in ((FILE, set(symbols) - renewed), (io.BytesIO(directory().renewed_history), renewed)):
        if wanted:
            # A range lets the reader skip most of the file, which is sorted.
            span = [("symbol", ">=", min(wanted)), ("symbol", "<=", max(wanted))]
            filters = [*span, ("symbol", "in", wanted), ("kind", "in", kinds)]
            yield from pd.read_parquet(source, filters=filters).itertuples()
