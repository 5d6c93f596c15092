"""A grid of cells. They stay in Arrow arrays, which keeps big files small."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from betacore.inputs.cells import limits
from betacore.inputs.cells.numbers import Numbers, parse_numbers, plain_numbers


@dataclass(frozen=True)
class Grid:
    """Rows of cells, padded to one width. `lengths` is each row's number of cells in the file.

    `head` is text. For speed, a big file's later rows are in `body`, whose columns of plain
    decimals are numpy arrays already; they turn back into text for whoever asks for text.
    The body may repeat the head's last rows: `overlap` counts them.

    `margin` counts the sheet's empty columns to the left. `origins` are the columns of the whole
    grid that these were taken from, or its rows when it was `turned`.
    """

    head: pa.Table
    lengths: np.ndarray
    delimiter: str = ""
    sheet: str = ""
    turned: bool = False
    body: Sequence[pa.ChunkedArray | np.ndarray] = ()
    overlap: int = 0
    margin: int = 0
    origins: Sequence[int] = ()
    unsaved_formulas: int = 0

    @property
    def height(self) -> int:
        return len(self.lengths)

    @property
    def width(self) -> int:
        return self.head.num_columns

    def column(self, position: int, rows: np.ndarray | None = None) -> pa.ChunkedArray:
        """A column's text, or that in the ascending `rows`."""
        rows = np.arange(self.height) if rows is None else rows
        early, late = self._parts(rows)
        chunks = _pick(self.head.column(position), early).chunks
        if len(late):
            chunks += _as_text(_pick(self.body[position], late)).chunks
        return pa.chunked_array(chunks, pa.string())

    def numbers(self, position: int, rows: np.ndarray) -> Numbers:
        if self.body and isinstance(column := self.body[position], np.ndarray):
            if len(rows) and rows[0] >= self._body_start:
                return plain_numbers(_pick(column, rows - self._body_start))
            early, late = self._parts(rows)
            with contextlib.suppress(ValueError):
                start = [float(self._head_rows[row][position] or "nan") for row in early.tolist()]
                return plain_numbers(np.concatenate([start, _pick(column, late)]))
        return parse_numbers(self.column(position, rows))

    def rows(self, positions: Sequence[int] | np.ndarray) -> list[list[str]]:
        """The trimmed text of the ascending `positions`."""
        early, late = self._parts(np.asarray(positions, dtype=int))
        if not self.body:
            return _rows(self.head, early)
        columns = [_texts(_pick(column, late)) for column in self.body] if len(late) else []
        return [self._head_rows[row] for row in early] + [list(row) for row in zip(*columns, strict=True)]

    @cached_property
    def _head_rows(self) -> list[list[str]]:
        return _rows(self.head, np.arange(self.head.num_rows))

    @cached_property
    def _body_start(self) -> int:
        return self.head.num_rows - self.overlap

    def _parts(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The positions of `rows` in the head, and of the rest in the body."""
        count = rows.searchsorted(self.head.num_rows)
        return rows[:count], rows[count:] - self._body_start

    def select(self, columns: Sequence[int]) -> "Grid":
        if list(columns) == list(range(self.width)):
            return self
        body = [self.body[position] for position in columns] if self.body else ()
        return replace(self, head=self.head.select(list(columns)), body=body, origins=[*map(self.origin, columns)])

    def origin(self, position: int) -> int:
        return self.origins[position] if self.origins else position

    def letter(self, position: int) -> str:
        """A column's letters, as a spreadsheet shows them."""
        number, letters = self.margin + self.origin(position) + 1, ""
        while number:
            number, rest = divmod(number - 1, 26)
            letters = chr(ord("A") + rest) + letters
        return letters

    def with_columns(self, columns: Sequence[pa.ChunkedArray]) -> "Grid":
        return replace(self, head=pa.table({str(at): column for at, column in enumerate(columns)}), body=())

    def place(self, row: int) -> str:
        if self.turned:
            return f"column {self.margin + row + 1}"
        return f"{'row' if self.sheet else 'line'} {row + 1}"

    def transposed(self, top: int) -> "Grid":
        """The rows from `top` down, as columns."""
        height = self.height - top
        limits.check_cells(self.width, height)
        flat = pa.concat_arrays([chunk for at in range(self.width) for chunk in self.column(at)[top:].chunks])
        starts = np.arange(self.width) * height
        turned = self.with_columns([flat.take(starts + row) for row in range(height)])
        return replace(turned, lengths=np.full(self.width, height), turned=True, origins=range(top, self.height))


def grid_of(rows: Sequence[Sequence[str]], sheet: str = "") -> Grid:
    """A grid from rows of one length."""
    columns = {str(at): pa.array(column, pa.string()) for at, column in enumerate(zip(*rows, strict=True))}
    return Grid(pa.table(columns), np.full(len(rows), len(columns)), sheet=sheet)


def number_text(number: float) -> str:
    """1.015 could pass for a thousand and fifteen; 1.0150 cannot."""
    text = repr(number).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def _pick(cells: pa.ChunkedArray | np.ndarray, rows: np.ndarray) -> Any:
    if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
        return cells[rows[0] : rows[-1] + 1]
    return cells.take(rows)


def _as_text(cells: pa.ChunkedArray | np.ndarray) -> pa.ChunkedArray:
    if not isinstance(cells, np.ndarray):
        return cells
    text = pa.chunked_array([pa.array(cells, from_pandas=True).cast(pa.string()).fill_null("")])
    # A last 0 keeps 1.015 from passing for a thousand and fifteen.
    return pc.replace_substring_regex(text, r"^(-?\d+\.\d{3})$", r"\10")


def _texts(cells: pa.ChunkedArray | np.ndarray) -> list[str]:
    if isinstance(cells, np.ndarray):
        return ["" if math.isnan(value) else repr(value) for value in cells.tolist()]
    return [cell.strip() for cell in cells.to_pylist()]


def _rows(table: pa.Table, positions: np.ndarray) -> list[list[str]]:
    if not len(positions):
        return []
    taken = table if len(positions) == table.num_rows else table.take(positions)
    columns = taken.combine_chunks().to_batches()[0].columns
    texts = pc.utf8_trim_whitespace(pa.concat_arrays(columns)).to_pylist()
    return [texts[row :: len(positions)] for row in range(len(positions))]
