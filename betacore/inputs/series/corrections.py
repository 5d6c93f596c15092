"""What the user says about a file, where the reader guessed wrong."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from betacore.domain.notes import listing
from betacore.domain.periods import Dating
from betacore.domain.series import Kind, Unit
from betacore.errors import BetaError
from betacore.inputs.cells.dates import ORDERS

# An empty tuple allows any text.
CHOICES: dict[str, tuple[str, ...]] = {
    "name": (),
    "column": (),
    "kind": tuple(Kind),
    "unit": tuple(Unit),
    "dates": ORDERS,
    "dating": (Dating.CLOSE, Dating.DAY, Dating.FIRST),
    "decimal": ("point", "comma"),
    "sheet": (),
    "header": (),
    "date-column": (),
    "series": (),
    "keep": (),
}
CORRECTION_HELP = {
    "name": "rename a series",
    "column": "the column to use",
    "kind": "what the numbers are",
    "unit": "the unit of returns or yields",
    "dates": "the order of day and month",
    "dating": "what a weekly or longer value is of",
    "decimal": "the mark in numbers such as 1,234",
    "sheet": "read only this sheet; may be repeated",
    "header": "the number of the header's row; TARGET may be a sheet",
    "date-column": "the letter or header of the dates' column, or none; TARGET may be a sheet",
    "series": "the letters or headers of the columns to read, such as B,E; TARGET may be a sheet",
    "keep": "a series that was set aside as workings; may be repeated",
}


@dataclass(frozen=True)
class Correction:
    """One `setting` of CHOICES for `target`: a file, a sheet, a series as it was first read, or all when empty."""

    setting: str
    value: str
    target: str = ""

    def __post_init__(self) -> None:
        if self.setting not in CHOICES:
            raise BetaError(f'"{self.setting}" cannot be corrected. Choose from {listing(CHOICES)}.')
        if CHOICES[self.setting] and self.value not in CHOICES[self.setting]:
            raise BetaError(
                f'"{self.value}" is not a choice for {self.setting}. Choose from {listing(CHOICES[self.setting])}.'
            )


@dataclass(frozen=True)
class Corrections:
    """The corrections as one file sees them. `used` gathers those that found their target."""

    items: tuple[Correction, ...] = ()
    files: tuple[str, ...] = ()
    used: set[Correction] = field(default_factory=set)

    def within(self, file: str) -> "Corrections":
        return replace(self, files=(file, PurePosixPath(file).stem, *self.files))

    def value(self, setting: str, *series: str) -> str:
        """The value for the narrowest target: one of the series' names, then the file, then all."""
        if not self.items:
            return ""
        for target in (*filter(None, series), *self.files, ""):
            for item in reversed(self.items):
                if item.setting == setting and item.target.casefold() == target.casefold():
                    self.used.add(item)
                    return item.value
        return ""

    def values(self, setting: str, among: Iterable[str] | None = None) -> list[str]:
        """Every value of a setting that may be given several times for a file, or those `among` some names."""
        targets = {target.casefold() for target in (*self.files, "")}
        matching = [item for item in self.items if item.setting == setting and item.target.casefold() in targets]
        if among is not None and matching:
            known = set(map(str.casefold, among))
            matching = [item for item in matching if item.value.casefold() in known]
        self.used.update(matching)
        return [item.value for item in matching]
