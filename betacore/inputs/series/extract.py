"""Take the series out of one table: parse, sort, convert, and say what was assumed or left out."""

from dataclasses import dataclass, field, replace

import numpy as np

from betacore.domain.known_series import EXCESS_MARKET, FACTORS
from betacore.domain.names import fold
from betacore.domain.notes import Note, counted, shorten
from betacore.domain.periods import Dating, Frequency, detect_frequency, last_of_each
from betacore.domain.series import Cells, Entry, History, Kind, Naming
from betacore.errors import BetaError
from betacore.inputs.cells.numbers import Numbers, smoother_mark
from betacore.inputs.series import meaning
from betacore.inputs.series.clashes import one_a_day
from betacore.inputs.series.corrections import Corrections
from betacore.inputs.series.currencies import TableCurrency, stated_currency, table_currency
from betacore.inputs.series.drafts import Candidate, Draft, Rows
from betacore.inputs.series.explaining import explain, explain_rows
from betacore.inputs.series.layout.headers import Column
from betacore.inputs.series.layout.slots import Slot
from betacore.inputs.series.layout.table import Table
from betacore.inputs.series.scenarios import split_probabilities
from betacore.inputs.series.stated_returns import allow_for_splits, runs_backwards

MARKS = {"point": ".", "comma": ","}
MARK_WITNESSES = 8


@dataclass
class Extraction:
    """Reads one table. `fallback` names a series that the table does not."""

    table: Table
    fallback: tuple[str, Naming]
    corrections: Corrections
    header_row: int | None
    notes: list[Note] = field(default_factory=list)
    _assumed_marks: dict[int, Note] = field(default_factory=dict)

    def candidates(self, slots: list[Slot]) -> list[Candidate]:
        numbers = self._numbers(slots)
        drafts = self._drafts(slots, numbers)
        if self.table.dates is None and runs_backwards(drafts):
            self.table = replace(self.table, newest_first=not self.table.newest_first)
            drafts = self._drafts(slots, numbers)
        drafts, probabilities = split_probabilities(drafts)
        self.notes += explain_rows(self.table, probabilities is not None)
        kinds, units = ([self._told(key, d.read_as, d.name) for d in drafts] for key in ("kind", "unit"))
        if probabilities is not None:
            kinds = [Kind.RETURNS] * len(drafts)
        candidates, errors, currency = [], [], table_currency(self.table)
        for draft, meant in zip(drafts, meaning.decide([d.evidence for d in drafts], kinds, units), strict=True):
            try:
                candidates.append(
                    Candidate(self._entry(draft, meant, currency, probabilities), self.table, draft.remarks)
                )
            except BetaError as error:
                errors.append(error)
        if errors and not candidates:
            raise errors[0]
        self.notes += [Note(f"{error} The series is left out.", alarm=True, flag=error.flag) for error in errors]
        return candidates

    def _drafts(self, slots: list[Slot], numbers: dict[int, Numbers]) -> list[Draft]:
        everything = self._in_order(np.arange(len(self.table.rows)))
        return [draft for slot in slots if (draft := self._draft(slot, numbers, everything))]

    def _told(self, setting: str, read_as: str, *names: str) -> str:
        """A series that shares its name with one on another sheet goes by both."""
        return self.corrections.value(setting, f"{read_as} ({self.table.grid.sheet})", read_as, *names)

    def _numbers(self, slots: list[Slot]) -> dict[int, Numbers]:
        """Each used column's numbers, with the decimal mark settled."""

        def parse(column: Column) -> Numbers:
            return self.table.grid.numbers(column.position, self.table.rows)

        columns = {slot.column.position: slot.column for slot in slots}
        parsed = {position: parse(column) for position, column in columns.items()}
        stated = MARKS.get(self.corrections.value("decimal"), "")
        marks = [numbers.mark for numbers in parsed.values()]
        if not any(marks) and any(numbers.with_comma is not None for numbers in parsed.values()):
            marks = [parse(column).mark for column in slots[0].others[:MARK_WITNESSES]]
        table_mark = max(".,", key=marks.count) if any(marks) else ""
        for position, numbers in parsed.items():
            if numbers.with_comma is not None:
                mark = stated or numbers.mark or table_mark or smoother_mark(numbers)
                mark = mark or self._assume_mark(columns[position], numbers)
                values = numbers.read_with(mark)
                parsed[position] = Numbers(values, mark, None, numbers.percent_signs, numbers.unreadable)
        return parsed

    def _assume_mark(self, column: Column, numbers: Numbers) -> str:
        row = self.table.rows[np.flatnonzero(np.abs(numbers.read_with(",") - numbers.values) > 0)[0]]
        cell = self.table.grid.column(column.position)[row].as_py()
        mark = "," if "," in cell and self.table.grid.delimiter == ";" else "."
        text = f"numbers such as {shorten(cell)} were read with a decimal {'comma' if mark == ',' else 'point'}."
        self._assumed_marks[column.position] = Note(text, flag="--decimal")
        return mark

    def _in_order(self, picks: np.ndarray) -> Rows:
        if self.table.dates is None:
            numbers, picks = picks.astype("datetime64[D]"), picks[::-1] if self.table.newest_first else picks
            return Rows(picks, self.table.rows[picks], numbers, self.table.period or Frequency.MONTHLY)
        given, picks = picks, picks[np.argsort(self.table.dates.values[picks], kind="stable")]
        dates = self.table.dates.values[picks]
        distinct = dates[last_of_each(dates)]
        repeats, unmoved = len(distinct) < len(dates), np.array_equal(given, picks)
        return Rows(picks, self.table.rows[picks], dates, detect_frequency(distinct), repeats, unmoved)

    def _draft(self, slot: Slot, parsed: dict[int, Numbers], everything: Rows) -> Draft | None:
        read_as, naming = (
            (slot.name, Naming.NOWHERE if slot.numbered else Naming.CONTENT) if slot.name else self.fallback
        )
        name = self._told("name", read_as)
        name, naming = (name, Naming.USER) if name else (read_as, naming)
        rows = everything if slot.rows is None else self._in_order(slot.rows)
        picks = rows.in_table
        numbers = parsed[slot.column.position]
        values = numbers.values if rows.unmoved and len(picks) == len(numbers.values) else numbers.values[picks]
        remarks = [mark] if (mark := self._assumed_marks.get(slot.column.position)) else []
        is_complete = len(values) > 0 and values.min() >= -99  # a blank makes the minimum NaN
        if not is_complete and (values < -99).any():
            values = np.where(np.isin(values, meaning.FRENCH_MISSING), np.nan, values)
        if len(numbers.unreadable) and len(unreadable := np.intersect1d(numbers.unreadable, picks)):
            row = int(self.table.rows[unreadable[0]])
            cell = shorten(self.table.grid.column(slot.column.position)[row].as_py(), 30)
            text = f'left out {counted(len(unreadable), "cell")} with no number, from "{cell}"'
            remarks.append(Note(f"{text} on {self.table.grid.place(row)}.", alarm=len(unreadable) > 0.05 * len(picks)))
        frequency, shown, column = rows.frequency, values, slot.column
        if not is_complete and not (present := ~np.isnan(values)).all():
            if not present.any():
                self.notes.append(Note(f"{name}: there are no values, so the series is left out."))
                return None
            shown, days = values[present], rows.dates[present]
            frequency = detect_frequency(days[last_of_each(days)]) if self.table.dates else frequency
            if np.ptp(np.flatnonzero(present)) >= len(shown):
                remarks.append(Note("rows with no value are left out."))
        evidence = meaning.Evidence(name, column.label, column.field, shown, numbers.percent_signs, frequency)
        return Draft(self.table, slot, name, read_as, naming, rows, evidence, values, remarks)

    def _entry(
        self, draft: Draft, meant: meaning.Meaning, currency: TableCurrency, probabilities: np.ndarray | None
    ) -> Entry:
        name, column = draft.name, draft.slot.column
        values, impossible = meaning.convert(draft.values, column.label, meant)
        if impossible.any():
            if np.isnan(values).all():
                raise BetaError(f"{name} has no possible {meant.kind}. Say what it holds.", flag="--kind")
            what = "zero or negative price" if meant.kind is Kind.PRICES else "loss beyond 100%"
            first = np.flatnonzero(impossible)[0]
            when = draft.rows.dates[first] if self.table.dates else self.table.grid.place(draft.rows.in_grid[first])
            more = f", as are {impossible.sum() - 1:,} more" if impossible.sum() > 1 else ""
            draft.remarks.append(Note(f"a {what} on {when} is left out{more}.", alarm=True))
        values = allow_for_splits(draft, values) if meant.kind is Kind.PRICES else values
        dates, values = one_a_day(draft, values, meant.kind)
        draft.remarks += explain(draft, meant, values)
        quote = None if meant.is_rate else stated_currency(draft, currency)
        if quote and quote.scale != 1 and meant.kind is Kind.PRICES:
            values = values * quote.scale
            draft.remarks.append(Note(f"the prices are in hundredths of {quote.currency}, and were divided by 100."))
        folded = fold(name)
        is_a_bank = folded == "cma" and not any("smb" in map(fold, row) for row in self.table.above)
        is_factor = meant.kind is Kind.RETURNS and folded in FACTORS and not is_a_bank
        excess = is_factor or folded in EXCESS_MARKET or "excess" in fold(column.label)
        spellings = [text for c in (column, *draft.slot.others) if c.owner for text in (c.owner, c.label)]
        history = History(
            name,
            meant.kind,
            dates,
            values,
            draft.evidence.frequency,
            dated=self.table.dates is not None,
            is_rate=meant.is_rate,
            is_factor=is_factor,
            excess=excess and meant.kind is Kind.RETURNS,
            aliases=tuple(filter(None, (*spellings, column.label, draft.read_as, draft.read_as.partition("(")[0]))),
            currency=quote.currency if quote else "",
            probabilities=probabilities,
            name_guessed=column.guessed and draft.naming is not Naming.USER,
            period_stated=self.table.period is not None,
            unit_guessed=meant.inferred and not draft.evidence.percent_signs,
            dating=Dating(told) if (told := self.corrections.value("dating", self.table.grid.sheet)) else None,
        )
        others = tuple(other.label for other in draft.slot.others if other.label)
        return Entry(history, draft.read_as, draft.naming, column.label, others, meant.unit, (self._cells(draft),))

    def _cells(self, draft: Draft) -> Cells:
        grid = self.table.grid
        column, date_column = grid.origin(draft.slot.column.position), grid.origin(0) if self.table.dates else None
        return Cells(grid.sheet, column, draft.rows.in_grid, date_column, self.header_row, grid.turned)
