"""Refuse a large text that is over a limit from its bytes alone, before decoding and splitting multiply them."""

import contextlib
import io
import re
from itertools import filterfalse

import numpy as np
import pyarrow as pa
import pyarrow.csv

from betacore.domain.names import fold
from betacore.domain.vocabulary import PERMANENT_ID_WORDS, TICKER_WORDS, split_label
from betacore.inputs.cells import limits
from betacore.inputs.cells.dates import is_date

LARGE = 8 * 1024**2
CHUNK = 4 * 1024**2
DELIMITERS = ",;\t|"
DECIMAL = re.compile(rb"\W*\d+[.,]\d+\W*")  # a column called Stock may hold prices


def count_byte(data: bytes, character: str) -> int:
    """Several times quicker than bytes.count, and without a second copy of the data."""
    view = np.frombuffer(data, np.uint8)
    return sum(int(np.count_nonzero(view[at : at + CHUNK] == ord(character))) for at in range(0, len(view), CHUNK))


def check_large_text(data: bytes) -> None:
    if len(data) < LARGE:
        return
    middle = data[len(data) // 2 : len(data) // 2 + CHUNK // 16]
    delimiter = max(DELIMITERS, key=lambda mark: middle.count(mark.encode()))
    if len(data) > limits.MOST_CELLS:
        limits.check_cells(count_byte(data, delimiter) + count_byte(data, "\n"))
    header = io.BytesIO(data).readline(CHUNK).decode(errors="ignore")
    labels = [label.strip('" \r\n') for label in header.split(delimiter)]
    limits.check_cells(1, len(labels))
    if len(labels) > limits.MOST_SERIES:
        limits.check_series(len({split_label(label)[0] for label in labels[1:] if not is_date(label)}))
    elif len(labels) < 100:
        keys = (
            at
            for words in (PERMANENT_ID_WORDS, TICKER_WORDS)
            for at, label in enumerate(labels)
            if fold(label) in words
        )
        if (key := next(keys, None)) is not None:
            _check_tickers(data, delimiter, f"f{key}")


def _check_tickers(data: bytes, delimiter: str, column: str) -> None:
    """Count a long table's tickers, a block at a time."""
    tickers: set[bytes] = set()
    with contextlib.suppress(pa.ArrowException):
        for block in pyarrow.csv.open_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(use_threads=False, autogenerate_column_names=True),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(column_types={column: pa.binary()}, include_columns=[column]),
        ):
            tickers.update(filterfalse(DECIMAL.fullmatch, block.column(0).unique().to_pylist()))
            limits.check_series(len(tickers) - 1)
