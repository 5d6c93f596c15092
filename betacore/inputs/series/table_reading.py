"""Read one table: its header, its series and their values."""

import re
from dataclasses import replace

import numpy as np

from betacore.domain.known_series import market_rank
from betacore.domain.notes import Note
from betacore.domain.series import Naming
from betacore.errors import BetaError
from betacore.inputs.cells.numbers import is_number
from betacore.inputs.series import file_names
from betacore.inputs.series.corrections import Corrections
from betacore.inputs.series.drafts import Candidate
from betacore.inputs.series.extract import Extraction
from betacore.inputs.series.layout.headers import TICKER, read_header
from betacore.inputs.series.layout.slots import find_slots
from betacore.inputs.series.layout.table import Table

LONGEST_TITLE = 30
LISTED_AS = re.compile(r"\((?:[A-Z]{3,6}[:.] ?)?(?!USD|EUR|GBP)([A-Z][A-Z\d]{1,5})\)?$")


def read_table(
    table: Table, file: str, one_of_many: bool, corrections: Corrections
) -> tuple[list[Candidate], list[Note]]:
    _check_row_lengths(table)
    whole, (table, notes) = table, _without_cut_off_row(table)
    columns, header = read_header(table)
    fallback = _fallback_name(file, table.grid.sheet, header.title, one_of_many)
    slots = find_slots(table, columns, fallback[0], corrections)
    if len(unnamed := [slot for slot in slots if not slot.name]) > 1:
        numbered = {id(slot): f"{fallback[0]} {number}" for number, slot in enumerate(unnamed, 1)}
        slots = [slot if slot.name else replace(slot, name=numbered[id(slot)], numbered=True) for slot in slots]
    if not slots:
        return [], []
    extraction = Extraction(table, fallback, corrections, header.row, notes)
    candidates = extraction.candidates(slots)
    for candidate in candidates:
        candidate.table = whole
    numbered_names = {slot.name for slot in slots if slot.numbered}
    for candidate in (candidate for candidate in candidates if candidate.entry.read_as in numbered_names):
        candidate.unnumbered = fallback[0]
        candidate.remarks.append(Note("no header names them, so the columns are numbered.", flag="--name"))
    return candidates, extraction.notes


def _without_cut_off_row(table: Table) -> tuple[Table, list[Note]]:
    """A file's last row that alone is short may stop in the middle of a number."""
    lengths, last = table.grid.lengths[table.rows], table.rows[-1]
    if len(lengths) < 5 or last < table.grid.height - 1 or np.ptp(lengths[:-1]) or lengths[-1] >= lengths[0]:
        return table, []
    if lengths[-1] == lengths[0] - 1 == table.grid.width - 1 and not table.grid.rows(table.rows[-2:-1])[0][-1]:
        return table, []  # it only lacks the others' trailing separator
    dates = table.dates and replace(table.dates, values=table.dates.values[:-1])
    note = Note(f"The last row, {table.grid.place(last)}, looks cut off and is left out.")
    return replace(table, rows=table.rows[:-1], dates=dates), [note]


def _check_row_lengths(table: Table) -> None:
    """A row with more numbers than the header has names has been split inside a number."""
    grid, start = table.grid, table.rows[0]
    if grid.sheet or grid.turned or not table.above or sum(map(bool, table.above[-1])) < 2:
        return
    named = grid.lengths[start - 1]
    longer = table.rows[grid.lengths[table.rows] > named]
    if not len(longer) or grid.width != grid.lengths.max():
        return
    for row, cells in zip(longer[:200], grid.rows(longer[:200]), strict=True):
        if any(map(is_number, cells[named:])):
            raise BetaError(
                f"There are more values on {grid.place(row)} than the header has names, as when a comma inside a "
                "number is not in quotes. Save the file again from a spreadsheet, or name every column."
            )


def _fallback_name(file: str, sheet: str, title: str, one_of_many: bool) -> tuple[str, Naming]:
    """The name for a series that its table does not name: from the title, the sheet or the file."""
    from_file, from_sheet, from_title = file_names.name_from(file), *map(file_names.title_name, (sheet, title))
    if TICKER.fullmatch(title) and from_title:
        return title, Naming.CONTENT
    if one_of_many and len(from_title) > LONGEST_TITLE and (listed := LISTED_AS.search(title)):
        return listed[1], Naming.CONTENT
    needs_name = one_of_many or from_file[1] is Naming.NOWHERE
    if from_title and (market_rank(from_title) is not None or (one_of_many and len(from_title) <= LONGEST_TITLE)):
        return from_title, Naming.CONTENT
    return (from_sheet, Naming.FILE) if from_sheet and needs_name else from_file
