"""What a row says of a security, and what it was taken for."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from betacore.reference.risk_model import Exposure, Mix


class Clues(NamedTuple):
    """`currency` is the one that it is quoted in. `like` is its owner's word on it: any symbol or name."""

    symbol: str
    name: str = ""
    isin: str = ""
    exchange: str = ""
    currency: str = ""
    like: str = ""
    has_price: bool = False


class Kind(StrEnum):
    SHARE = "share"
    FUND = "fund"
    COIN = "coin"
    DEBT = "debt"
    INDEX = "index"
    CURRENCY = "currency"


class Doubt(NamedTuple):
    """How far off an estimate may be: half the 80% range of its miss in beta, and the volatility that it leaves out."""

    spread: float
    specific: float


class Closeness(Enum):
    """scripts/measure_estimates.py measures these."""

    CASH = Doubt(0.015, 0.005)
    BONDS = Doubt(0.18, 0.05)
    CREDIT = Doubt(0.25, 0.08)
    TRACKER = Doubt(0.07, 0.015)
    BROAD = Doubt(0.28, 0.08)
    NARROW = Doubt(0.35, 0.11)
    SHARE = Doubt(0.43, 0.32)
    COIN = Doubt(0.8, 0.55)


class Likeness(NamedTuple):
    """An estimate: a `mix` of the directory's symbols, in dollars, and the `words` for it."""

    mix: Mix
    words: str
    closeness: Closeness
    gearing: float = 1.0

    @property
    def spread(self) -> float:
        return self.closeness.value.spread * max(abs(self.gearing), 1)

    @property
    def specific(self) -> float:
        return self.closeness.value.specific * max(abs(self.gearing), 1)


class Rung(Enum):
    """The evidence for a beta, from the best to none."""

    LISTED = auto()
    TWIN = auto()
    ESTIMATED = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Security:
    """`symbol` is the directory's row whose figures it has, and `country` is where it trades.

    `doubt` says why it may be something else. `choices` are the symbols that an unknown one may stand for.
    """

    rung: Rung = Rung.UNKNOWN
    symbol: str = ""
    name: str = ""
    kind: Kind | None = None
    country: str = ""
    likeness: Likeness | None = None
    doubt: str = ""
    choices: tuple[str, ...] = ()
    exposure: Exposure | None = field(default=None, repr=False)
