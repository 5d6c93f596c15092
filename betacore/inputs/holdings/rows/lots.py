"""What a table's rows come to: lots, stated totals and exchange rates."""

import math
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from betacore.domain.notes import Note
from betacore.inputs.holdings.rows.contracts import Contract
from betacore.inputs.holdings.rows.securities import Nature, Security

Rates = dict[tuple[str, str], float]


class Omission(Enum):
    """Why a row is left out."""

    TOTAL = "a total"
    REPEAT = "a lot or a line that is counted in its position"
    NO_AMOUNT = "a row with no amount"
    CLOSED = "a position that adds to nothing"
    ACTIVITY = "account activity, not a position"
    DERIVATIVE = "an option or other derivative whose exposure could not be worked out"
    NO_SYMBOL = "a row with no symbol"
    NO_VALUE = "a row with no value"
    NO_RATE = "a value in a currency for which neither the file nor the ECB has a rate"


@dataclass(eq=False)
class Lot:
    """One row's holding. `value` is in `currency`, and `quoted` is the currency that the security trades in."""

    place: str
    security: Security
    shares: float = math.nan
    price: float = math.nan
    value: float = math.nan
    weight: float = math.nan
    beta: float = math.nan
    cost: float = math.nan
    currency: str = ""
    cost_currency: str = ""
    quoted: str = ""
    omission: Omission | None = None
    account: str = ""
    contract: Contract | None = None

    @property
    def is_cash(self) -> bool:
        return self.security.nature is Nature.CASH

    @property
    def holds_money(self) -> bool:
        """Whether a broker's total would count it."""
        return self.omission not in (Omission.TOTAL, Omission.REPEAT) and not math.isnan(self.value)


@dataclass(eq=False)
class Reading:
    """`asides` are the rows that are a label and a figure, and no part of the table that they lie in."""

    lots: list[Lot] = field(default_factory=list)
    rates: Rates = field(default_factory=dict)
    base: str = ""
    date: np.datetime64 | None = None
    asides: list[int] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    @property
    def kept(self) -> list[Lot]:
        return [lot for lot in self.lots if lot.omission is None]

    @property
    def value(self) -> float:
        return float(np.nansum([lot.value for lot in self.kept]))
