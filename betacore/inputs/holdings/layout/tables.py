"""Cut a grid into tables, each under its own header."""

from dataclasses import dataclass, field

from betacore.inputs.cells.dates import is_written_date
from betacore.inputs.cells.grid import Grid
from betacore.inputs.cells.numbers import is_missing
from betacore.inputs.holdings.layout.headings import read_heading
from betacore.inputs.holdings.money import is_figure

NO_HEADER = -1
MOST_COLUMNS = 150
NAMING = {"symbol", "isin", "other_id", "name"}
SIZING = {"value", "local_value", "shares", "amount", "weight"}
LOOK_AHEAD = 6


@dataclass(eq=False)
class Table:
    """`numbers` are the rows' places in the grid. A `tagged` table is a section of a statement that names each row."""

    grid: Grid
    sheet: int
    header_row: int
    header: list[str]
    title: str = ""
    tagged: bool = False
    rows: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)

    def place(self, index: int) -> str:
        place = self.grid.place(self.numbers[index])
        return f"{place} of {self.grid.sheet}" if self.sheet and self.grid.sheet else place

    @property
    def where(self) -> str:
        start = self.grid.place(max(self.header_row, 0))
        return f'{start} of the sheet "{self.grid.sheet}"' if self.grid.sheet else start

    def add(self, number: int, row: list[str]) -> None:
        if any(row):
            self.rows.append(row)
            self.numbers.append(number)


def top_rows(grid: Grid, most: int | None = None) -> list[list[str]]:
    return grid.select(range(min(grid.width, MOST_COLUMNS))).rows(range(min(grid.height, most or grid.height)))


def find_tables(grid: Grid, sheet: int, most_rows: int | None = None) -> list[Table]:
    """Every filled row is a header or lies in one table. The first table has no header, and may be empty."""
    rows = top_rows(grid, most_rows)
    tagged = any(row[1:2] == ["Header"] for row in rows[:5])
    tables = [Table(grid, sheet, NO_HEADER, [""] * min(grid.width, MOST_COLUMNS))]
    title, after_break = "", True
    for number, row in enumerate(rows):
        if tagged:
            title, starts = row[0], row[1] == "Header"
            row = ["", "Total" if row[1].endswith("Total") else "", *row[2:]]
        else:
            starts = _is_header(row, rows[number + 1 : number + 1 + LOOK_AHEAD], after_break)
        if starts:
            tables.append(Table(grid, sheet, number, row, title, tagged))
            title = ""
        else:
            tables[-1].add(number, row)
            filled = [cell for cell in row if cell]
            title = filled[0] if len(filled) == 1 else "" if filled else title
        after_break = not starts and (sum(map(bool, row)) < 2 or tables[-1].header_row == NO_HEADER)
    return tables


def table_at(grid: Grid, sheet: int, header_row: int) -> Table:
    """The table under a row that the user calls the header. Unless the reader agrees, it is all the rows below."""
    for table in find_tables(grid, sheet):
        if table.header_row == header_row != NO_HEADER and table.rows:
            return table
    rows = top_rows(grid)
    header = rows[header_row] if header_row != NO_HEADER else [""] * len(rows[0])
    table = Table(grid, sheet, header_row, header)
    for number in range(header_row + 1, len(rows)):
        table.add(number, rows[number])
    return table


def _is_header(row: list[str], below: list[list[str]], after_break: bool) -> bool:
    if any(is_figure(cell) or is_written_date(cell) for cell in row if cell):
        return False
    words = [cell for cell in row if cell and (cell.isalpha() or not is_missing(cell))]
    if len(words) < 2:
        return False
    roles = {read_heading(cell).role for cell in words} - {""}
    if roles & NAMING and roles & SIZING:
        return True
    figures = next((other for other in below if any(map(is_figure, other))), [])
    named = [row[at] in words for at, cell in enumerate(figures) if is_figure(cell)]
    names_the_figures_below = sum(named) > len(named) / 2
    return names_the_figures_below and (after_break or len(roles) > 2)
