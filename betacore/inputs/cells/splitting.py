"""Split text into a grid of cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from betacore.errors import BetaError
from betacore.inputs.cells import limits
from betacore.inputs.cells.dates import is_written_date
from betacore.inputs.cells.grid import Grid
from betacore.inputs.cells.numbers import SURELY_POINT, is_number
from betacore.inputs.cells.oversize import count_byte

DELIMITERS = "\t;,|"
SAMPLE_BYTES = 150_000
BIG_FILE = 2**20
HEAD_LINES = 8
MOST_RAGGED_ROWS = 1_000_000
DECIMAL = re.compile(r"-?\d*\.\d+([eE][+-]?\d+)?")
TYPED_ROW = re.compile(r"([^:=\t]{1,60}?)\s*[:=][\s\[]*([^\]]*?)[\].,;]*")
MOST_TYPED_ROWS = 40
# A cell of text that is aligned with spaces: the few kinds that hold a space, or else one word.
SPACED_CELL = re.compile(
    r'"[^"]*"|[A-Z][a-z]{2,8}\.? \d\d?, \d{4}|\d\d? [A-Z][a-z]{2,8} \d{4}|\S+ \d\d:\d\d\S*|Adj\.? Close\S*|\S+'
)


def split_text(text: bytes) -> Grid:
    """Split UTF-8 text at the delimiter that it declares, or else the one that yields the most values."""
    if declared := re.match(rb'"?sep=([\t;,|])"?[\t;,|]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = declared[1].decode(), text[declared.end() :]
    elif typed := _typed_rows(text):
        return split_at(typed, "\t")
    else:
        delimiter = _choose_delimiter(_sample(text))
    if delimiter == " ":
        return replace(split_at(_spaces_to_tabs(text), "\t"), delimiter=" ")
    if re.search(rb'[,;|] +"', text[:SAMPLE_BYTES]):
        text = re.sub(rb'([,;|]) +"', rb'\1"', text)
    grid = split_at(text, delimiter)
    if grid.width == 1 and text.startswith(b'"') and text[:SAMPLE_BYTES].count(b",") > 2:
        # A spreadsheet that opened a CSV in one column saves each whole line in quotes.
        inner = "\n".join(grid.column(0).to_pylist()).encode()
        if (delimiter := _choose_delimiter(_sample(inner))) in DELIMITERS:
            return split_at(inner, delimiter)
    return grid


def _typed_rows(text: bytes) -> bytes:
    """Lines such as `Stock A: 14, 22, -11`, with tabs between their cells. Empty for any other text."""
    lines = text.decode(errors="replace").split("\n") if len(text) < SAMPLE_BYTES else []
    rows = []
    for line in filter(str.strip, lines):
        found = TYPED_ROW.fullmatch(line.strip())
        values = found[2].replace(" %", "%") if found else ""
        cells = re.split(r"\s*[;\t]\s*|,?\s+" if re.search(r"[\s;]", values) else ",", values)
        if found and len(cells) > 2 and all(is_number(cell) or is_written_date(cell) for cell in cells):
            rows.append("\t".join([found[1], *cells]))
        elif rows or found or len(lines) > MOST_TYPED_ROWS:
            return b""
    return "\n".join(rows).encode() if len(rows) > 1 else b""


def _sample(text: bytes) -> list[str]:
    """Lines from the start and the middle, where the table is."""
    middle = len(text) // 2
    start = text[:SAMPLE_BYTES].split(b"\n", 40)[:40]
    centre = text[middle : middle + SAMPLE_BYTES].split(b"\n", 11)[1:11]
    return [line[:250].decode(errors="ignore") for line in start + centre if line.strip()]


def _choose_delimiter(lines: list[str]) -> str:
    def cells(line: str, delimiter: str) -> list[str]:
        if delimiter == " ":
            return SPACED_CELL.findall(line)
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])

    def score(delimiter: str) -> float:
        rows = [row for line in lines if len(row := cells(line, delimiter)) > 1]
        values = [cell for row in rows for cell in map(str.strip, row) if is_number(cell) or is_written_date(cell)]
        return (len(rows) + sum(map(len, values))) * (0.6 if delimiter == " " else 1)

    # One column of numbers with decimal commas has no comma in its header.
    if lines and not any(mark in lines[0] for mark in DELIMITERS) and all(map(is_number, lines[1:])):
        return "\t"
    marks = [mark for mark in DELIMITERS + " " if any(mark in line for line in lines)] or ["\t"]
    # Under a header that a mark splits as it does every row, the figures within a description are no columns.
    is_headed = len(lines) > 1 and not any(map(str.isdigit, lines[0]))
    if is_headed and any(len({len(cells(line, mark)) for line in lines}) == 1 for mark in marks if mark != " "):
        marks = [mark for mark in marks if mark != " "]
    return max(marks, key=score) if len(marks) > 1 else marks[0]


def _spaces_to_tabs(text: bytes) -> bytes:
    limits.check_cells(int(np.count_nonzero(np.diff(np.frombuffer(text, np.uint8) <= ord(" ")))) // 2)
    limits.check_cells(text.count(b"\n"))
    out = io.StringIO()
    lines = (line.decode() for line in io.BytesIO(text))
    for (line, cells), (_, below) in pairwise((line, SPACED_CELL.findall(line)) for line in chain(lines, [""])):
        # An indented header has no cell above the dates.
        indented = line.startswith(" ") and len(below) == len(cells) + 1 and not any(map(is_number, cells))
        out.write("\t" * indented + "\t".join(cells) + "\n")
    return out.getvalue().encode()


def split_at(text: bytes, delimiter: str) -> Grid:
    """Split with a known delimiter. Rows of the usual width are parsed at once, the others apart."""
    if len(text) > limits.MOST_CELLS:
        limits.check_cells(count_byte(text, delimiter))
    lines = count_byte(text, "\n") + (not text.endswith(b"\n"))
    limits.check_cells(lines)
    if not text.endswith(b"\n"):
        text += b"\n"
    width = _usual_width(text, delimiter)
    limits.check_cells(lines, width)
    if len(text) > BIG_FILE and (grid := _split_clean(text, delimiter, lines, width)):
        return grid
    ragged: list[pyarrow.csv.InvalidRow] = []

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        ragged.append(row)
        return "skip" if len(ragged) <= MOST_RAGGED_ROWS else "error"

    try:
        table = _parse(text, delimiter, width, set_aside)
        lengths = np.full(table.num_rows + len(ragged), width)
        if ragged:
            table = _restore_ragged(table, ragged, lengths, delimiter)
    except pa.ArrowInvalid as error:
        raise BetaError("Its lines do not split into the same columns. Save it again as CSV.") from error
    if table.num_rows < lines:
        _refuse_open_quote(table)
    return Grid(table, lengths, delimiter)


def _split_clean(text: bytes, delimiter: str, lines: int, width: int) -> Grid | None:
    """Parse columns of plain decimals straight to numbers. None when the file is not that clean."""
    stream = io.BytesIO(text)
    head_lines = [stream.readline() for _ in range(HEAD_LINES)]
    # Where the head's last lines are plain too, the body takes them in, so a column need not be pieced together.
    plain = re.compile(rb'[^"%b]*(?:[%b](?:-?\d++(?:\.\d++)?+)?+)*+\n' % (delimiter.encode(), delimiter.encode()))
    body_start = HEAD_LINES
    while body_start > 1 and plain.fullmatch(head_lines[body_start - 1]):
        body_start -= 1
    body_text = pa.py_buffer(text)[sum(map(len, head_lines[:body_start])) :]
    ends = [stream.readline(), text[text.rfind(b"\n", 0, -1) + 1 :]]
    samples = [line.decode().rstrip("\n").split(delimiter) for line in ends]
    if any(len(cells) != width for cells in samples) or not any(map(SURELY_POINT.search, samples[-1][1:])):
        return None
    types = {
        str(at): pa.float64() if at and any(map(DECIMAL.fullmatch, cells)) else pa.string()
        for at, cells in enumerate(zip(*samples, strict=True))
    }
    try:
        head = _parse(b"".join(head_lines), delimiter, width)
        body = pyarrow.csv.read_csv(
            body_text,
            pyarrow.csv.ReadOptions(column_names=list(types), block_size=max(BIG_FILE, 8_000 * width)),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=types, check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if head.num_rows != HEAD_LINES or body_start + body.num_rows != lines:
        return None
    columns = [column.to_numpy() if column.type == pa.float64() else column for column in body.columns]
    return Grid(head, np.full(lines, width), delimiter, body=columns, overlap=HEAD_LINES - body_start)


def _usual_width(text: bytes, delimiter: str) -> int:
    middle = text.rfind(b"\n", 0, len(text) // 2) + 1
    start = 0 if len(text) < SAMPLE_BYTES else middle
    lines = text[start : text.find(b"\n", min(start + SAMPLE_BYTES, len(text) - 1))].split(b"\n")
    marks = Counter(re.sub(rb'"[^"]*"', b"", line).count(delimiter.encode()) for line in lines if line)
    return 1 + (marks.most_common(1)[0][0] if marks else 0)


def _parse(text: bytes, delimiter: str, width: int, on_ragged: object = None) -> pa.Table:
    names = [str(position) for position in range(width)]
    return pyarrow.csv.read_csv(
        pa.BufferReader(text),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text) + 1),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=on_ragged,
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )


def _restore_ragged(
    regular: pa.Table, ragged: list[pyarrow.csv.InvalidRow], lengths: np.ndarray, delimiter: str
) -> pa.Table:
    """Put the ragged rows back in their places, and record their lengths."""
    positions = np.array([row.number - 1 for row in ragged])
    lengths[positions] = [row.actual_columns for row in ragged]
    width = max(int(lengths.max()), regular.num_columns)
    limits.check_cells(len(lengths), width)
    padded = "".join(row.text + delimiter * (width - row.actual_columns) + "\n" for row in ragged)
    try:
        others = _parse(padded.encode(), delimiter, width)
    except pa.ArrowInvalid:
        raise _open_quote(positions[-1]) from None
    blank = pa.repeat("", regular.num_rows)
    regular = pa.table([*regular.columns, *[blank] * (width - regular.num_columns)], others.column_names)
    order = np.concatenate([np.delete(np.arange(len(lengths)), positions), positions]).argsort()
    return pa.concat_tables([regular, others]).take(order)


def _refuse_open_quote(table: pa.Table) -> None:
    """A quote that never closes would swallow the rows below it without a trace."""
    for column in table.columns:
        row = pc.index(pc.match_substring_regex(column, r"\n\W?\d[^\n]*[,;\t|][^\n]*\d[^\n]*\n"), True).as_py()
        if row >= 0:
            raise _open_quote(row)


def _open_quote(row: int) -> BetaError:
    return BetaError(f"A quotation mark on line {row + 1} is never closed. Remove it.")
