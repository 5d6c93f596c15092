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
    columns = stored_betas(listed.dropna().tolist(), kind)
    table = pd.DataFrame(columns, dtype=float).reindex(columns=listed).set_axis(listed.index, axis=1)
    return table.set_axis(pd.DatetimeIndex(table.index, name="date")).sort_index()


def stored_betas(symbols: Sequence[str], kind: str) -> dict[str, pd.Series]:
    """For those of the directory's symbols that have any."""
    betas = {}
    for row in stored_rows(symbols, [kind]):
        first_days = np.asarray(np.datetime64(row.end, "M") - np.arange(len(row.betas) - 1)[::-1], "M8[D]")
        ends = np.append(first_days - 1, row.end.to_datetime64())
        betas[row.symbol] = pd.Series(row.betas / HUNDREDTHS, ends)
    return betas


def stored_rows(symbols: Sequence[str], kinds: Sequence[str]) -> Iterator[Any]:
    """Each has a `symbol`, a `kind`, and monthly `betas` in hundredths up to its `end`. A renewed row has its own."""
    renewed = directory().renewed.intersection(symbols)
    for source, wanted in ((FILE, set(symbols) - renewed), (io.BytesIO(directory().renewed_history), renewed)):
        if wanted:
            yield from pd.read_parquet(source, filters=[("symbol", "in", wanted), ("kind", "in", kinds)]).itertuples()
