"""Which account each row of a table is in: by its own cells, or by a title above it."""

import re
from bisect import bisect
from collections import defaultdict

from betacore.domain.accounts import sounds_sheltered
from betacore.domain.names import clean_name
from betacore.inputs.cells.grid import Grid
from betacore.inputs.holdings.layout.layout import Layout
from betacore.inputs.holdings.layout.tables import top_rows

_ACCOUNT = r"(account|acct|konto|depot|compte|cuenta|conto|rekening|plan)"
NAME = re.compile(
    rf"{_ACCOUNT}( (name|nickname|description|title|name number))?|kontonamn|portfolio( name)?|口座|계좌명?"
)
TYPE = re.compile(r"(account|acct|plan) type|registration( type)?|tax (status|type)|kontotyp|口座区分|預り区分")
NUMBER = re.compile(rf"{_ACCOUNT} ?(number|no|nr|num|nummer|id)")
JAPANESE = re.compile(r"NISA|特定|一般|iDeCo")
TITLE = re.compile(
    r"(?:positions? (?:statement )?for (?:account )?|account(?: name)?: ?)(.+?)(?: as of .*| on \d.*)?"
    r"|(.{2,40}(?:\.{3}|X{3,}-?|\*{3,}-?) ?\d{3,4})",
    re.IGNORECASE,
)
LONGEST_TITLE = 40


def row_accounts(layout: Layout) -> list[str]:
    """Accounts that share a name are told apart by the ends of their numbers."""
    rows = layout.table.rows
    columns = [
        next((at for at, heading in enumerate(layout.headings) if words.fullmatch(heading.bare)), None)
        for words in (NAME, TYPE, NUMBER)
    ]
    cells = [tuple("" if at is None else clean_name(row[at]) for at in columns) for row in rows]
    if not any(map(any, cells)):
        starts, titles = _titles(layout.table.grid, max(layout.table.numbers, default=0))
        return [titles[bisect(starts, number)] for number in layout.table.numbers]
    called = {row: _called(*row[:2]) for row in cells}
    numbers = defaultdict(set)
    for (_, _, number), label in called.items():
        numbers[label].add(number)
    labels, last = [], ""
    for row in cells:
        label, number = called[row], row[2]
        last = (f"{label} {number[-4:]}" if len(numbers[label] - {""}) > 1 else label) if label else number or last
        labels.append(last)
    return labels


def _called(name: str, kind: str) -> str:
    if match := JAPANESE.search(name + kind):
        return match[0]
    if kind.lower() in ("cash", "margin"):  # how a lot was paid for
        return name
    return f"{name} {kind}".strip() if sounds_sheltered(kind) and not sounds_sheltered(name) else name or kind


def _titles(grid: Grid, end: int) -> tuple[list[int], list[str]]:
    """The rows that name an account, and the accounts, with none before the first."""
    starts, titles = [], [""]
    for number, row in enumerate(top_rows(grid, end + 1)):
        filled = [cell for cell in row if cell]
        text = (
            clean_name(" ".join(filled)) if 0 < len(filled) <= (2 if filled and filled[0].endswith(":") else 1) else ""
        )
        if match := TITLE.fullmatch(text):
            title = match[1] or match[2]
        elif match := JAPANESE.search(text):
            title = match[0]
        else:
            title = text if len(text) < LONGEST_TITLE and sounds_sheltered(text) else ""
        if title:
            starts.append(number)
            titles.append(title)
    return starts, titles
