"""Series, how each file was understood, and the dataset of them all."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from enum import StrEnum

import numpy as np
import pandas as pd

from betacore.domain.names import fold
from betacore.domain.notes import Note, listing, shorten
from betacore.domain.periods import Dating, Frequency, on_own_dates
from betacore.errors import BetaError


class Kind(StrEnum):
    PRICES = "prices"
    RETURNS = "returns"
    YIELDS = "yields"


class Unit(StrEnum):
    FRACTION = "fraction"
    PERCENT = "percent"


@dataclass(frozen=True, eq=False)
class History:
    """One series, oldest first, with NaN for a blank. Returns and yields are held as fractions.

    A series that is not `dated` has its row numbers for dates. A rate is never an asset. An
    `excess` return has had the risk-free rate taken off already. `currency` is empty where it is not
    known; where it is, prices are in whole units of it, never in pence. With `probabilities`, one for
    each value and adding up to 1, the rows are scenarios and not periods. `period_stated` says that
    the file gave the `frequency` of undated rows, which is otherwise assumed. A series is
    `called_market` when the file's workings treat it as the market, whatever its name.
    `name_guessed` says that its name stood near its column, and not over it, and `unit_guessed` that nothing
    said whether it was in percent. `dating` is what its table's dates were found or said to mean.
    """

    name: str
    kind: Kind
    dates: np.ndarray = field(repr=False)
    values: np.ndarray = field(repr=False)
    frequency: Frequency
    dated: bool = True
    is_rate: bool = False
    is_factor: bool = False
    excess: bool = False
    aliases: tuple[str, ...] = ()
    currency: str = ""
    full_name: str = ""
    probabilities: np.ndarray | None = field(default=None, repr=False)
    period_stated: bool = False
    called_market: bool = False
    name_guessed: bool = False
    unit_guessed: bool = False
    dating: Dating | None = None

    @property
    def dates_mean(self) -> Dating:
        """Unless more is known, a date inside a period means that day, and any other the period's close."""
        return self.dating or (Dating.DAY if on_own_dates(self.present()[0], self.frequency) else Dating.CLOSE)

    def moves(self) -> pd.Series:
        """Simple returns by date. The first price has none."""
        dates, values = self.present()
        return pd.Series(np.append(np.nan, values[1:] / values[:-1] - 1) if self.kind is Kind.PRICES else values, dates)

    def present(self) -> tuple[np.ndarray, np.ndarray]:
        """The dates that have a value, and those values."""
        keep = ~np.isnan(self.values)
        return (self.dates, self.values) if keep.all() else (self.dates[keep], self.values[keep])


class Naming(StrEnum):
    """Where a series' name came from, which decides how readily it joins another of that name."""

    USER = "user"
    CONTENT = "content"
    FILE = "file"
    NOWHERE = "nowhere"


@dataclass(frozen=True, eq=False)
class Cells:
    """Where a series is in its file, counted from 0. When it runs `across`, rows and columns change places."""

    sheet: str
    column: int
    rows: np.ndarray
    date_column: int | None
    header_row: int | None
    across: bool = False


@dataclass(frozen=True, eq=False)
class Entry:
    """A series as one file gave it. `read_as` is its name before any correction."""

    history: History
    read_as: str
    naming: Naming
    column: str = ""
    other_columns: tuple[str, ...] = ()
    unit: Unit | None = None
    cells: tuple[Cells, ...] = ()
    why_aside: str = ""


@dataclass(frozen=True, eq=False)
class Reading:
    """How one file was understood, or the `error` that stopped it. `aside` are its author's workings.

    `has_cells` is false for a file that stopped before it was split into cells, such as a PDF.
    """

    file: str
    entries: tuple[Entry, ...] = ()
    notes: tuple[Note, ...] = ()
    date_order: str = ""
    error: BetaError | None = None
    aside: tuple[Entry, ...] = ()
    has_cells: bool = True


@dataclass(frozen=True, eq=False)
class Dataset:
    """Every series that was loaded, by name, with what was assumed in reading them."""

    series: dict[str, History] = field(repr=False)
    notes: list[Note]
    readings: list[Reading] = field(default_factory=list, repr=False)

    @property
    def names(self) -> list[str]:
        return list(self.series)

    @property
    def aside(self) -> list[History]:
        """The series that were set aside as workings. They are used only when asked for by name."""
        return [entry.history for reading in self.readings for entry in reading.aside]

    def match(self, name: str) -> History | None:
        """The series called `name`, or the only one that goes by it in another spelling."""
        if name in self.series:
            return self.series[name]
        wanted, aside = fold(name), [history for history in self.aside if history.name not in self.series]
        histories = (
            [history for history in self.series.values() if fold(history.name) == wanted]
            or [history for history in aside if history.name == name][:1]
            or [history for history in self.series.values() if wanted in map(fold, history.aliases)]
            or [history for history in aside if wanted in map(fold, (history.name, *history.aliases))]
        )
        return histories[0] if len(histories) == 1 and wanted else None

    def find(self, name: str, flag: str = "") -> History:
        if history := self.match(name):
            return history
        close = get_close_matches(name.upper(), self.names, cutoff=0.5)
        choices = listing(dict.fromkeys([*close, *self.names]), 10)
        raise BetaError(f'No series is called "{shorten(name)}". Choose from {choices}.', flag=flag)

    def describe(self) -> pd.DataFrame:
        """A row for each series of each file, saying how it was understood."""
        rows = []
        for reading in self.readings:
            for entry in reading.entries:
                history = entry.history
                days = history.present()[0]
                first, last = (str(days[0]), str(days[-1])) if history.dated else ("", "")
                frequency = str(history.frequency) if history.dated else "no dates"
                kind, unit = str(history.kind), str(entry.unit or "")
                span = (frequency, reading.date_order, first, last, len(days))
                rows.append((reading.file, history.name, entry.column, kind, unit, *span))
        columns = ["File", "Series", "Column", "Kind", "Unit", "Frequency", "Date order", "From", "To", "Values"]
        return pd.DataFrame(rows, columns=columns)
