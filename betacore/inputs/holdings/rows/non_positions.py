"""The rows of a table of positions that are no positions: totals, lots, repeats and activity."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, pairwise

from betacore.domain.names import fold
from betacore.inputs.cells.dates import is_written_date
from betacore.inputs.holdings.layout.layout import Layout
from betacore.inputs.holdings.money import near
from betacore.inputs.holdings.rows.lots import Lot, Omission
from betacore.inputs.holdings.rows.securities import Nature, Security
from betacore.inputs.holdings.symbols import is_ticker

_TOTAL = r"(sub ?)?totals?|sum|summe|gesamt\w*|totaal|totale|totalt|summa|razem|итого|.{0,12}(合計|合计|总计|합계)"
TOTAL = re.compile(
    rf"((\w+ ){{0,2}}(accounts?|grand|portfolio|positions) )?({_TOTAL})|sub ?total .*"
    r"|total (value|portfolio|account|assets|holdings|market value|investments)( value)?"
)
HINT_OF_A_TOTAL = re.compile(rf"({_TOTAL})\b.*|.*\b({_TOTAL})")
SUM_TOLERANCE = 0.0005
# A plan values its brokerage account at the last close.
LINKED_TOLERANCE = 0.05
MOST_COMPARISONS = 200_000


def is_activity(label: str) -> bool:
    return fold(label).startswith(("pending", "unsettled")) or label == "$$CASH_TX"


def omission_of(security: Security) -> Omission | None:
    """What a row's name alone says against it."""
    if is_activity(security.label):
        return Omission.ACTIVITY
    if security.nature is Nature.DERIVATIVE:
        return Omission.DERIVATIVE
    return None if security.symbol else Omission.NO_SYMBOL


def mark_repeats(layout: Layout, lots: dict[int, Lot]) -> None:
    """Lots under their position, and a position's second line, which gives its name."""
    details = {index: fold(layout.text("detail", index)) for index in lots}
    has_summaries = "summary" in details.values()
    for index, lot in lots.items():
        if (details[index] == "lot" and has_summaries) or is_written_date(lot.security.label):
            lot.omission = Omission.REPEAT
    has_dated_lots = any(is_written_date(lot.security.label) for lot in lots.values())
    for above, lot in pairwise(lots.values()):
        if has_dated_lots and not lot.security.label and lot.price == above.price:
            lot.omission = Omission.REPEAT  # a lot whose date is unknown
        same_figures = lot.shares == above.shares and lot.price == above.price
        spelled_out = is_ticker(above.security.label) and " " in lot.security.label and not lot.is_cash
        if same_figures and spelled_out and "name" not in layout.roles and not lot.omission:
            lot.omission, above.security = Omission.REPEAT, replace(above.security, name=lot.security.label)
    if "name" in layout.roles:
        return
    # Where options share the symbol, its own line has no quantity, and the line with the name has.
    for above, lot in pairwise(lots.values()):
        heads_lines = above.omission is Omission.NO_VALUE and math.isnan(above.price)
        if heads_lines and lot.omission is Omission.DERIVATIVE:
            above.omission = Omission.REPEAT
        elif heads_lines and not lot.omission and " " in lot.security.label and lot.security.label.isupper():
            above.omission, lot.security = Omission.REPEAT, replace(above.security, name=lot.security.label)


def mark_linked_accounts(lots: list[Lot]) -> None:
    """A plan lists its brokerage account as one holding, though that account's own rows are in the file too."""
    totals: dict[str, float] = defaultdict(float)
    for lot in lots:
        totals[fold(lot.account).replace(" ", "")] += lot.value
    for lot in lots:
        if lot.account and near(
            totals.get(fold(lot.security.label).replace(" ", ""), math.nan), lot.value, LINKED_TOLERANCE
        ):
            lot.omission = Omission.REPEAT if fold(lot.security.label) != fold(lot.account) else None


def mark_totals(layout: Layout, lots: dict[int, Lot]) -> None:
    """A total is known by its label, or by having no shares and the sum of the rows before or after it."""
    counts_shares = any(not math.isnan(lot.shares) for lot in lots.values() if not lot.is_cash)
    ordered = [lot for lot in lots.values() if lot.omission is not Omission.REPEAT]
    for index, lot in lots.items():
        if lot.omission is not Omission.REPEAT and _is_labelled_total(lot, layout.table.rows[index], ordered):
            lot.omission = Omission.TOTAL
    reach = MOST_COMPARISONS // (1 + sum(math.isnan(lot.shares) for lot in ordered))
    for at, lot in enumerate(ordered):
        label = lot.security.label
        unsized = math.isnan(lot.shares) and math.isnan(lot.price) and not lot.is_cash and not is_ticker(label)
        hinted = bool(HINT_OF_A_TOTAL.fullmatch(fold(label)))
        if lot.omission is Omission.TOTAL or not (unsized or (not label and math.isnan(lot.price))):
            continue
        if hinted and counts_shares:
            lot.omission = Omission.TOTAL
        elif hinted or counts_shares or not label:
            # A heading may stand over a single row, but a row may also equal its neighbour by chance.
            fewest = 1 if hinted or not label else 2
            before, after = ordered[max(at - reach, 0) : at][::-1], ordered[at + 1 : at + 1 + reach]
            if _sums_a_run(lot, before, fewest) or _sums_a_run(lot, after, fewest):
                lot.omission = Omission.TOTAL
    _mark_breakdown(ordered)


def _mark_breakdown(lots: list[Lot]) -> None:
    """Rows with no name that together come to all the others restate them, by currency or by account."""
    nameless = [lot for lot in lots if lot.omission is Omission.NO_SYMBOL and math.isnan(lot.shares)]
    named = sum(lot.value for lot in lots if lot.holds_money and lot.omission is not Omission.NO_SYMBOL)
    if near(sum(lot.value for lot in nameless), named, SUM_TOLERANCE):
        for lot in nameless:
            lot.omission = Omission.REPEAT


def _is_labelled_total(lot: Lot, row: list[str], lots: list[Lot]) -> bool:
    security = lot.security
    if not TOTAL.fullmatch(fold(security.label)):
        unpriced = math.isnan(lot.price) and not is_ticker(security.label) and not lot.is_cash
        first = next(cell for cell in row if cell)
        return unpriced and any(TOTAL.fullmatch(fold(cell)) for cell in (row[:3] if not security.label else [first]))
    # TOTAL and SUM are also tickers.
    if not security.label.isupper() or math.isnan(lot.shares) or _sums_a_run(lot, lots[: lots.index(lot)][::-1], 2):
        return not security.isin
    return math.isnan(lot.price) and not security.isin and lot is lots[-1]


def _sums_a_run(lot: Lot, neighbours: list[Lot], fewest: int) -> bool:
    def size(other: Lot) -> float:
        return other.weight if math.isnan(lot.value) else other.value

    sizes = [
        size(other) for other in neighbours if other.omission is not Omission.TOTAL and not math.isnan(size(other))
    ]
    return size(lot) != 0 and any(
        near(total, size(lot), SUM_TOLERANCE) for total in list(accumulate(sizes))[fewest - 1 :]
    )
