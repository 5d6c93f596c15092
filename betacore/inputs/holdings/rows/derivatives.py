"""A table's options and futures. They count by their exposure, and so are kept apart from its positions."""

import math
import re

from betacore.domain.derivatives import FUTURE, PUT
from betacore.inputs.holdings.layout.layout import Layout
from betacore.inputs.holdings.rows.contracts import read_contract
from betacore.inputs.holdings.rows.lots import Lot, Omission
from betacore.inputs.holdings.symbols import is_ticker

DELTA, UNDERLYING_PRICE = re.compile(r"(option |position )?delta"), re.compile(r"underlying( last| mark)?( price)?")
# Some brokers give the whole position's delta, at this many to a contract.
DELTAS_PER_CONTRACT = 100


def add_contracts(layout: Layout, lots: dict[int, Lot]) -> None:
    """Give its terms to each derivative that states them."""
    deltas, prices = (_column(layout, header, list(lots)) for header in (DELTA, UNDERLYING_PRICE))
    above, contracts = "", {}
    for index, lot in lots.items():
        if lot.omission is not Omission.DERIVATIVE:
            above = lot.security.symbol if is_ticker(lot.security.label) else above
        elif lot.shares == 0:
            lot.omission = Omission.CLOSED
        elif abs(lot.shares) > 0 and (terms := read_contract(lot.security.label, lot.security.name)):
            contracts[index] = terms._replace(underlying=terms.underlying or above)
    is_of_positions = any(abs(deltas[index]) > 1 for index in contracts)
    for index, terms in contracts.items():
        lot, stated = lots[index], layout.number("multiplier", index)
        delta = abs(deltas[index] / (DELTAS_PER_CONTRACT * lot.shares if is_of_positions else 1))
        if terms.underlying:
            lot.contract = terms._replace(
                multiplier=stated if stated > 0 else terms.multiplier,
                delta=(-delta if terms.right == PUT else delta) if delta <= 1 else math.nan,
                underlying_price=lot.price if terms.right == FUTURE else prices[index],
            )
            if math.isnan(lot.value) and terms.right != FUTURE:
                lot.value = lot.shares * lot.price * lot.contract.multiplier


def _column(layout: Layout, header: re.Pattern[str], rows: list[int]) -> dict[int, float]:
    at = next((at for at in layout.numbers if header.fullmatch(layout.headings[at].bare)), None)
    return {index: math.nan if at is None else float(layout.numbers[at][index]) for index in rows}
