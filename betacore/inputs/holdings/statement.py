"""What a file says outside its positions: cash, totals, exchange rates, its base currency and its date."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from betacore.domain.names import fold
from betacore.inputs.cells.dates import possible_days
from betacore.inputs.holdings.layout.headings import read_heading
from betacore.inputs.holdings.layout.layout import Kind, Layout
from betacore.inputs.holdings.money import BASE, CODES, currency_in, currency_named, is_figure
from betacore.inputs.holdings.rows.lots import Rates
from betacore.inputs.holdings.rows.securities import is_cash_label

ACCOUNT_TOTAL = re.compile(
    r"(total|net) (account |portfolio |market |asset )?value|(account|portfolio) (value|total)|total assets"
    r"|net liq\w*( value)?|ending (net|mkt) value|depot(gesamt)?wert|gesamtwert|資産合計|総資産"
)
# These are totals beside a figure, and mere columns above one.
SUMMARY_VALUES = ("present value", "current value", "closing value", "market value")
LOAN = re.compile(r"margin (balance|debit|debt|loan)|(net )?debit( balance)?|loan( balance)?")
NOT_ALL_THE_CASH = re.compile(r"\b(available|free|settled|futures|collateral|deposits?|dollars?|euros?|sterling)\b")
CURRENT_COLUMN = ("current total", "total", "balance")
DATE_IN_TEXT = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|[A-Z][a-z]{2,8}[ -]\d\d?,?[ -]\d{4}|\d\d? [A-Z][a-z]{2,8} \d{4}"
)
AS_OF = re.compile(r"\b(as of|as at|as on|generated|downloaded|vom|stand)\b|WhenGenerated", re.IGNORECASE)
# Words that only one country's brokers use.
HOME_OF_A_DOLLAR = {
    "AUD": re.compile(r"Sydney Time|\b(AE[SD]T|CHESS|HIN|CommSec|[Ff]ranking)\b"),
    "CAD": re.compile(r"\b(TFSA|RRSP|RRIF|FHSA)\b"),
}


class Line(NamedTuple):
    """A labelled amount."""

    label: str
    amount: float
    currency: str
    place: str


@dataclass
class Statement:
    """`cash_elsewhere` is on other sheets than the holdings, and may belong to something else."""

    cash: list[Line] = field(default_factory=list)
    cash_elsewhere: list[Line] = field(default_factory=list)
    loans: list[Line] = field(default_factory=list)
    totals: list[Line] = field(default_factory=list)
    rates: Rates = field(default_factory=dict)
    base: str = ""
    date: np.datetime64 | None = None
    dollar: str = ""


def read_statement(loose: Iterable[tuple[Layout, Iterable[int]]], texts: Iterable[list[str]]) -> Statement:
    """`loose` gives the rows that are in no table of positions or trades; `texts` are all rows that may bear a date."""
    lines = [" ".join(row)[:300] for row in texts]
    dollar = next((code for code, words in HOME_OF_A_DOLLAR.items() if any(map(words.search, lines))), "")
    statement, cash = Statement(date=_date(lines), dollar=dollar), []
    for layout, indexes in loose:
        for index in indexes:
            filled = [cell for cell in layout.table.rows[index] if cell]
            if len(filled) == 2 and fold(filled[0]) in ("base currency", "basiswahrung") and filled[1] in CODES:
                statement.base = filled[1]
            for line in _lines(layout, index):
                label = read_heading(line.label).bare
                if "exchange rate" in fold(layout.table.title) and line.label in CODES and line.amount > 0:
                    statement.rates[line.label, BASE] = line.amount
                elif ACCOUNT_TOTAL.fullmatch(label) or (
                    label in SUMMARY_VALUES and line.label not in layout.table.header
                ):
                    statement.totals.append(line)
                elif LOAN.fullmatch(label) and line.amount:
                    statement.loans.append(line)
                elif is_cash_label(label):
                    cash.append(line)
    statement.cash = _the_cash(cash)
    return statement


def _lines(layout: Layout, index: int) -> Iterator[Line]:
    """A row's figures, labelled by the text at its start and by the headers above."""
    row, place = layout.table.rows[index], layout.table.place(index)
    figures = [at for at in layout.numbers if is_figure(row[at]) and np.isfinite(layout.numbers[at][index])]
    in_base = any(re.match(r"base (currency|summary)", fold(cell)) for cell in row)
    code = BASE if in_base else next(filter(None, map(currency_named, row)), "")

    def line(label: str, at: int) -> Line:
        currency = code or currency_in(row[at]) or read_heading(label).currency or layout.headings[at].currency
        return Line(label.rstrip(": "), float(layout.numbers[at][index]), currency, place)

    for at in figures:
        yield line(layout.table.header[at], at)
    if "date" in layout.roles:
        return
    texts = [at for at, cell in enumerate(row) if cell and at not in figures]
    for at in texts:
        after = [column for column in figures if column > at]
        current = [to for word in CURRENT_COLUMN for to in after if layout.headings[to].bare == word]
        current += [to for to in after if layout.headings[to].role == "value"]
        if after and (at == texts[0] or after[0] == at + 1):
            yield line(row[at], (current + after)[0])


def currency_balances(layout: Layout) -> list[Line]:
    """The rows of a table of balances by currency, which a statement may give in place of its cash."""
    rows = [index for index in range(len(layout.table.rows)) if fold(layout.text("class", index)) == "forex"]
    if "value" not in layout.roles or layout.kind is not Kind.POSITIONS:
        return []
    label, place = layout.table.title or "Forex", layout.table.place
    lines = [Line(label, layout.number("value", at), layout.currency("value", at), place(at)) for at in rows]
    return [line for line in lines if line.currency and np.isfinite(line.amount)]


def _the_cash(lines: list[Line]) -> list[Line]:
    """A statement gives its cash under several labels, and by currency as well as in all. One account of it is kept."""

    def rank(line: Line) -> tuple[bool, bool, bool]:
        label = fold(line.label)
        return bool(NOT_ALL_THE_CASH.search(label)), "ending" not in label, not re.search("total|合計", label)

    if not lines:
        return []
    best = read_heading(min(lines, key=rank).label).bare
    same = [line for line in lines if read_heading(line.label).bare == best]
    return [line for line in same if line.currency == BASE] or same


def _date(lines: Iterable[str]) -> np.datetime64 | None:
    """The day that the file says it is of, where that has one reading."""
    for text in lines:
        if AS_OF.search(text) and (match := DATE_IN_TEXT.search(text)) and len(days := possible_days(match[0])) == 1:
            return days[0]
    return None
