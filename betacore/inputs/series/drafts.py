"""A series on its way out of a table, and then out of its file."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from betacore.domain.notes import Note
from betacore.domain.periods import Frequency
from betacore.domain.series import Entry, History, Kind, Naming
from betacore.domain.vocabulary import QUALIFIERS, split_label
from betacore.inputs.series.layout.slots import Slot
from betacore.inputs.series.layout.table import Table
from betacore.inputs.series.meaning import Evidence


class Rows(NamedTuple):
    """Some of a table's rows, oldest first."""

    in_table: np.ndarray
    in_grid: np.ndarray
    dates: np.ndarray
    frequency: Frequency
    repeats: bool = False
    unmoved: bool = False


@dataclass
class Draft:
    """A series as its cells give it, before it is known what they mean."""

    table: Table
    slot: Slot
    name: str
    read_as: str
    naming: Naming
    rows: Rows
    evidence: Evidence
    values: np.ndarray
    remarks: list[Note]

    def beside(self, position: int) -> np.ndarray:
        """Another column's numbers, in this series' rows."""
        return self.table.grid.numbers(position, self.table.rows).values[self.rows.in_table]


@dataclass(eq=False)
class Candidate:
    """A series that may yet be judged to be workings: `why_aside` then gives the reason.

    `pieces` are the later tables that were joined to it. A series that was numbered for want of a header takes
    its `unnumbered` name if it turns out to be the only one. `in_block` marks the file's main data.
    """

    entry: Entry
    table: Table
    remarks: list[Note] = field(default_factory=list)
    why_aside: str = ""
    unnumbered: str = ""
    pieces: list[Table] = field(default_factory=list)
    in_block: bool = False

    @property
    def has_prices(self) -> bool:
        return self.entry.history.kind is Kind.PRICES

    @property
    def history(self) -> History:
        return self.entry.history

    @property
    def name(self) -> str:
        return self.entry.history.name

    @property
    def stem(self) -> str:
        """The name without its currency, frequency or field."""
        parts = re.split(r"[\s_()\[\],]+", (split_label(self.name)[0] or self.name).casefold())
        return " ".join(part for part in parts if part and (len(part) < 3 or part not in QUALIFIERS)) or self.name

    @property
    def is_named(self) -> bool:
        return self.entry.naming in (Naming.CONTENT, Naming.USER)
