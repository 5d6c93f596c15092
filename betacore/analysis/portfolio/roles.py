"""The part that each holding plays in a portfolio, by how it moves."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from betacore.reference.markets import MARKETS, WORLD, currency_of_country
from betacore.reference.risk_model import exposure_of, vectors
from betacore.reference.securities.security import Closeness, Kind, Security

BOND_FUNDS = ("AGG", "SHY", "TLT", "VCSH", "MUB", "TIP", "BNDX")
GOODS = ("GLD", "SLV", "USO", "DBC", "DBA", "BTC-USD")
WORLD_FUNDS = (WORLD, "URTH", "VXUS", "VEA", "VWO", "VGK")
CASH_VOLATILITY, SAFE_VOLATILITY, BOND_VOLATILITY, WILD = 0.02, 0.075, 0.2, 0.42
LIKE_BONDS, LIKE_GOODS, LIKE_AN_INDEX = 0.55, 0.7, 0.955
# A fund's volatility over that of the index that it is most like.
INDEX_RATIOS, GEARED_RATIO = (0.85, 1.15), 1.75


class Role(StrEnum):
    CASH = "cash"
    SAFE_FUND = "safe fund"
    OTHER_BONDS = "other bonds"  # single, long or foreign
    BROAD_FUND = "broad fund"
    STOCK_FUND = "stock fund"
    SHARE = "share"
    BET = "bet"  # a commodity, a coin, or a geared or inverse fund
    UNKNOWN = "unknown"


STEADY = (Role.CASH, Role.SAFE_FUND, Role.OTHER_BONDS)
STOCKS = (Role.BROAD_FUND, Role.STOCK_FUND, Role.SHARE)


class Part(NamedTuple):
    """`country` is the one market that it is a stake in, if there is one."""

    role: Role
    country: str = ""
    volatility: float = np.nan


def parts(securities: Mapping[str, Security], currency: str) -> dict[str, Part]:
    """A bond fund is safe only in the owner's own currency."""
    known = {symbol: security.exposure for symbol, security in securities.items() if security.exposure}
    countries = ["US", *(code for code in MARKETS if code != "US" and currency_of_country(code) == currency)]
    homes = dict.fromkeys(WORLD_FUNDS, "") | {MARKETS[code].fund: code for code in countries} | {"VOO": "US"}
    bonds = [exposure_of(fund, code) for fund in BOND_FUNDS for code in {"USD", currency}]
    guides = [*map(exposure_of, (*homes, *GOODS)), *bonds]
    loadings, count = vectors([*guides, *known.values()], currency), len(guides)
    sizes = np.maximum(np.linalg.norm(loadings, axis=1), 1e-9)
    likeness = loadings[count:] @ loadings[:count].T / np.outer(sizes[count:], sizes[:count])
    result = dict.fromkeys(securities, Part(Role.UNKNOWN))
    for symbol, alike, volatility in zip(known, likeness, sizes[count:], strict=True):
        security, nearest = securities[symbol], int(alike[: len(homes)].argmax())
        closest = (group.max() for group in np.split(alike, [len(homes), len(homes) + len(GOODS)]))
        role = _role(security, volatility, volatility / sizes[nearest], *closest)
        country = security.country if role is Role.SHARE else list(homes.values())[nearest]
        result[symbol] = Part(role, country, volatility)
    return result


def _role(
    security: Security, volatility: float, ratio: float, like_stocks: float, like_goods: float, like_bonds: float
) -> Role:
    if security.kind is Kind.SHARE:
        return Role.SHARE
    if security.kind is Kind.DEBT:
        return Role.OTHER_BONDS
    if security.kind is Kind.COIN or (security.likeness and security.likeness.gearing != 1):
        return Role.BET
    is_sure = not security.likeness or security.likeness.closeness in (Closeness.CASH, Closeness.BONDS)
    is_safe = volatility < CASH_VOLATILITY or (
        like_bonds > max(LIKE_BONDS, like_stocks) and volatility < SAFE_VOLATILITY
    )
    if is_safe and is_sure:
        return Role.SAFE_FUND
    if volatility < SAFE_VOLATILITY or (like_bonds > max(LIKE_BONDS, like_stocks) and volatility < BOND_VOLATILITY):
        return Role.OTHER_BONDS
    if (
        like_goods > max(LIKE_GOODS, like_stocks)
        or like_stocks < 0
        or ratio * like_stocks > GEARED_RATIO
        or volatility > WILD
    ):
        return Role.BET
    tracks = not security.likeness or security.likeness.closeness is Closeness.TRACKER
    is_broad = tracks and like_stocks > LIKE_AN_INDEX and INDEX_RATIOS[0] < ratio < INDEX_RATIOS[1]
    return Role.BROAD_FUND if is_broad else Role.STOCK_FUND
