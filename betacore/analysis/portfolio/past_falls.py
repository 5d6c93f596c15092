"""What each holding did in the market's great falls, or would have done had it existed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.benchmark import Benchmark
from betacore.analysis.portfolio.betas import UNKNOWN_BETA, Origin
from betacore.domain.exchanges import US_INDEX
from betacore.domain.sharing import shared
from betacore.reference.directory import directory
from betacore.reference.falls import FALLS
from betacore.reference.markets import MARKETS
from betacore.reference.risk_model import Mix, currency_symbol, exposure_of, read_mix, vectors
from betacore.reference.sector_tables import SECTOR_FUNDS
from betacore.reference.securities.security import Kind, Security

NAMES = pd.Index([fall.name for fall in FALLS], name="fall")
# Old funds, one of which a younger fund may follow.
ELDERS = ("SPY", "QQQ", "IWM", "EFA", "EEM", "EWJ", "EWG", "EWU", "AGG", "SHY", "TLT", "LQD", "HYG", "GLD", "USO",
          "SMH", "VNQ", "BTC-USD", *SECTOR_FUNDS)  # fmt: skip
FOLLOWS = 0.6
# In a great fall, shares fall more alike than their betas say: this much of an estimate is their market's own fall.
MARKETS_SHARE = 0.5
WORST = -0.999


@shared
def _own(symbol: str) -> np.ndarray:
    """Logarithmic returns, in its own currency."""
    if symbol not in directory().model.index:
        return np.zeros(len(FALLS))
    return np.log1p(np.maximum([directory().model.at[symbol, fall.column] for fall in FALLS], WORST))


@shared
def _filled(symbol: str) -> np.ndarray:
    own = _own(symbol)
    if np.isfinite(own).all():
        return own
    row = directory().model.loc[symbol]
    guess = _of_mix(read_mix(row["mix"])) if row["mix"] or row["kind"] == Kind.CURRENCY else _by_elders(symbol)
    if row["kind"] == Kind.SHARE:
        guess = (1 - MARKETS_SHARE) * guess + MARKETS_SHARE * _filled(row["market"])
    return np.where(np.isfinite(own), own, guess)


def _of_mix(mix: Mix) -> np.ndarray:
    return sum((weight * _filled(symbol) for symbol, weight in mix.items()), np.zeros(len(FALLS)))


def _by_elders(symbol: str) -> np.ndarray:
    """A fund follows the closest fund that was there. With none close, and for a share, the market serves."""
    facts, elders = directory().facts(symbol), [elder for elder in ELDERS if elder in directory().table.index]
    if facts["kind"] == Kind.SHARE:
        return np.nan_to_num(np.fmax(facts["forecast"], facts["beta_yahoo"]) * _own(US_INDEX))
    own, *others = vectors([exposure_of(one) for one in (symbol, *elders)], betas="forecast")
    guess = facts["forecast"] * _own(US_INDEX)
    fits = [(abs(own @ other) / np.linalg.norm(own) / np.linalg.norm(other), at) for at, other in enumerate(others)]
    for closeness, at in sorted(fits):
        if closeness > FOLLOWS:
            followed = _own(elders[at]) * (own @ others[at]) / (others[at] @ others[at])
            guess = np.where(np.isfinite(followed), followed, guess)
    return np.nan_to_num(guess)


@dataclass(frozen=True, eq=False)
class FallReturns:
    """A row for each holding and a column for each fall, in the owner's currency."""

    returns: pd.DataFrame
    estimated: pd.DataFrame
    market: pd.Series


def fall_returns(rows: pd.DataFrame, securities: Mapping[str, Security], benchmark: Benchmark) -> FallReturns:
    home = _filled(currency_symbol(benchmark.currency))
    market = _of_mix(exposure_of(benchmark.symbol).mix) - home
    returns, estimated = [], []
    for row in rows.itertuples():
        security, guessed = securities.get(row.Index, Security()), np.full(len(FALLS), row.origin != Origin.CASH)
        if not (row.modelled and security.exposure):
            logs = (UNKNOWN_BETA if np.isnan(row.beta_long) else row.beta_long) * market
        elif security.symbol:
            logs, guessed = _of_mix(security.exposure.mix) - home, np.isnan(_own(security.symbol))
        else:
            logs = _of_mix(security.exposure.mix) - home
            if security.kind is Kind.SHARE:
                whole = _of_mix(exposure_of(MARKETS[security.country].fund).mix) - home
                logs = (1 - MARKETS_SHARE) * logs + MARKETS_SHARE * whole
        returns.append(np.expm1(logs))
        estimated.append(guessed)
    market_returns = pd.Series(np.expm1(market), NAMES)
    return FallReturns(
        pd.DataFrame(returns, rows.index, NAMES), pd.DataFrame(estimated, rows.index, NAMES), market_returns
    )
