"""A Stata file's table, and any data frame, as rows. Only the child process of workbook.py imports this."""

import io
from collections.abc import Iterable, Iterator
from itertools import chain

import pandas as pd

# A table's name, its number of cells, and its rows.
NamedRows = tuple[str, int, Iterable[Iterable[object]]]


def stata_tables(data: bytes) -> Iterator[NamedRows]:
    yield rows_of("Data", pd.read_stata(io.BytesIO(data), convert_categoricals=False))


def rows_of(name: str, frame: pd.DataFrame) -> NamedRows:
    def cells(column: pd.Series) -> Iterator[object]:
        # By way of text, a single-precision 57.58 does not become 57.58000183.
        exact = map(float, column.to_numpy().astype(str)) if column.dtype == "float32" else column
        return ("" if missing else cell for cell, missing in zip(exact, column.isna(), strict=True))

    rows = zip(*(cells(column) for _, column in frame.items()), strict=True)
    return name, frame.size, chain([frame.columns], rows)
