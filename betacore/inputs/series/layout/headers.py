"""What the header says of each column: whose it is, and which field it holds."""

import re
from dataclasses import dataclass, replace

import numpy as np

from betacore.domain.known_series import is_risk_free_name, market_rank
from betacore.domain.names import fold
from betacore.domain.vocabulary import Field, field_of, split_label
from betacore.inputs.cells.numbers import is_missing, is_number
from betacore.inputs.series.layout.table import Table
from betacore.inputs.series.layout.titles import Header, find_header, spread_fields, spread_names

TICKER = re.compile(r"[A-Z]{1,5}([.-][A-Z]{1,2})?")
ALSO_NAMES = {"low", "high", "value", "rate"}
NEVER_TICKERS = {"RET", "RETX", "YEAR", "MONTH"}
BAR_WORDS = {"open": Field.RANGE, "high": Field.RANGE, "low": Field.RANGE, "close": Field.CLOSE}
USABLE = Field.CHANGE


@dataclass(frozen=True)
class Column:
    """A column of a table. An empty `owner` means the asset that the whole table is about.

    It is `guessed` when the owner's name stands near the column, and not over it.
    """

    position: int
    label: str
    owner: str
    field: Field
    guessed: bool = False


def read_header(table: Table) -> tuple[list[Column], Header]:
    """The columns beside the dates, and the header that they were read from."""
    first, header = int(table.dates is not None), find_header(table)
    spacers = {at - first for at in table.spacers}
    if not header.labels:
        bars = _bars_by_values(table, 1)
        return _one_row(bars or [""] * (table.grid.width - first), first), header
    if header.fields and header.names:
        return _two_rows(header, spacers, first), header
    columns = _one_row(header.labels, first)
    if header.names and header.names is not header.labels:
        owners = spread_names(header, header.labels, spacers)
        columns = [
            replace(c, owner=owner, guessed=bool(owner)) if c.label and not c.owner else c
            for c, owner in zip(columns, owners, strict=True)
        ]
    return _unknown_bars(table, columns), header


def _two_rows(header: Header, spacers: set[int], first: int) -> list[Column]:
    """A row of names and a row of fields, in either order."""
    if header.labels is header.names:
        fields = spread_fields(header.fields, spacers)
        alone = _one_row(header.names, first)
        return [
            Column(column.position, label, column.label, field_of(label) or Field.OTHER)
            if label and column.label
            else column
            for column, label in zip(alone, fields, strict=True)
        ]
    columns = []
    owners = spread_names(header, header.fields, spacers)
    for at, (label, owner, name) in enumerate(zip(header.fields, owners, header.names, strict=True), first):
        column = Column(at, label, *split_label(label))
        # `Market Return` in a stock's block is not the stock's.
        if not (column.owner and not name and is_reference(column)):
            unknown = label and column.field is Field.UNLABELLED
            column = Column(
                at, label, owner, Field.OTHER if unknown else column.field, guessed=bool(owner) and not name
            )
        columns.append(column)
    return columns


def _unknown_bars(table: Table, columns: list[Column]) -> list[Column]:
    """One asset's open, high, low and close, under headers that the vocabulary lacks."""
    unknown = [column for column in columns if column.field is Field.UNLABELLED and column.label]
    if not 3 <= len(unknown) <= 20 or table.dates is None:
        return columns
    worded = {c: word for c in unknown for word in BAR_WORDS if word in fold(c.label).split()}
    if {"high", "low", "close"} <= set(worded.values()) and len(set(worded.values())) == len(worded):
        return _drop_extras([replace(c, owner="", field=BAR_WORDS[worded[c]]) if c in worded else c for c in columns])
    cells = table.grid.rows(table.rows[-1:])[0]
    start = next((column.position for column in columns if is_number(cells[column.position])), 1)
    leading = [column.label for column in unknown if start <= column.position < start + 4]
    if len(leading) < 3 or any(map(TICKER.fullmatch, leading)) or not (bars := _bars_by_values(table, start)):
        return columns
    named = zip(_one_row(bars, start), columns[start - 1 :], strict=True)
    return columns[: start - 1] + [replace(bar, label=column.label) for bar, column in named]


def _bars_by_values(table: Table, start: int) -> list[str]:
    """With no known header, open, high, low and close give themselves away: the second is highest, the third lowest."""
    count = table.grid.width - start
    if table.dates is None or not 4 <= count <= 6:
        return []
    columns = np.array([table.grid.numbers(at, table.rows[:200]).values for at in range(start, table.grid.width)])
    opening, high, low, close, *rest = columns[:, np.isfinite(columns).all(axis=0)]
    if not (high > low).any() or (high < np.maximum(opening, close)).any() or (low > np.minimum(opening, close)).any():
        return []
    steps = np.abs(np.diff(close))
    if len(steps) and np.median(high - low) > 8 * np.median(steps):
        return []  # four different assets stay further apart than one moves in a period
    adjusted = count == 6 and (rest[0] <= 1.001 * close).all() and (rest[0] > 0).all()
    return ["Open", "High", "Low", "Close", *["Adj Close"] * bool(adjusted), "Volume", "Volume"][:count]


def _one_row(labels: list[str], first: int) -> list[Column]:
    parts = [("", Field.UNLABELLED) if _is_blank(label) else split_label(label) for label in labels]
    columns = [Column(at, label, *part) for at, (label, part) in enumerate(zip(labels, parts, strict=True), first)]
    return _drop_extras(_adopt(_words_as_names(columns)))


def _words_as_names(columns: list[Column]) -> list[Column]:
    """LOW and OPEN are also tickers, and Low and Value portfolios. They are fields only in one asset's bars."""
    named = [column.label for column in columns if column.owner and column.field is Field.UNLABELLED]
    bare = [column for column in columns if not column.owner]
    closes = [fold(column.label) for column in bare if column.field < Field.UNLABELLED]
    tickers = sum(bool(TICKER.fullmatch(label)) for label in named)
    among_tickers = tickers > 10 or (tickers > 0 and not closes)
    is_bars = sum(column.field is Field.RANGE for column in bare) >= 3 or not set(closes) <= ALSO_NAMES
    among_names = not is_bars and any(market_rank(label) is None for label in named)

    def is_name(label: str) -> bool:
        is_ticker = among_tickers and TICKER.fullmatch(label) and label not in NEVER_TICKERS
        return bool(is_ticker) or (among_names and fold(label) in ALSO_NAMES)

    return [Column(c.position, c.label, c.label, Field.UNLABELLED) if is_name(c.label) else c for c in columns]


def _is_blank(label: str) -> bool:
    return not label or label.startswith("Unnamed: ") or (is_missing(label) and not label.isalpha())


def _adopt(columns: list[Column]) -> list[Column]:
    """In `AAPL, Return, SPX, Return`, each return belongs to the name before it."""
    if sum(not column.owner and column.field >= Field.RETURN for column in columns) < 2 or any(
        not column.owner and column.field < Field.UNLABELLED for column in columns
    ):
        return columns
    adopted, owner = [], ""
    for column in columns:
        owner = column.owner or owner
        adopted.append(replace(column, owner=owner) if column.label else column)
    return adopted


def is_reference(column: Column) -> bool:
    """A market or a risk-free rate that travels in an asset's table."""
    return market_rank(column.label) is not None or is_risk_free_name(column.label)


def _drop_extras(columns: list[Column]) -> list[Column]:
    """Beside one asset's open, high and low, an unknown column is a statistic and not another asset."""
    own = [column.field for column in columns if not column.owner]
    if own.count(Field.RANGE) < 2:
        return columns
    compared = {column.owner for column in columns if _is_compared_symbol(column)}
    return [
        replace(column, owner="", field=Field.OTHER)
        if (column.owner or not column.label) and not is_reference(column) and column.owner not in compared
        else column
        for column in columns
    ]


def _is_compared_symbol(column: Column) -> bool:
    """A chart's export adds another symbol's close, as `MSFT, NASDAQ: Close`. `Prior Day Close` is none."""
    has_ticker = re.match(r"\^?[A-Z][A-Z\d]+\b", column.owner) and not column.label.isupper()
    return column.field <= Field.CLOSE and bool(column.owner) and bool(has_ticker or ":" in column.label)
