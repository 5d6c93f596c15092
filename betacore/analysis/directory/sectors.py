"""The sector, or the kind of fund, that each US symbol moves most like."""

import numpy as np
import pandas as pd

from betacore.analysis.directory.factors import FREAK_DAY, fit_columns, standardised
from betacore.reference.sector_tables import SECTOR_FUNDS
from betacore.reference.securities.security import Kind

# In standard errors of a correlation. A sector is the best of eleven.
CHANCE_SECTOR = 2.6
SMALL_CAPS = "IWM"
OTHER_KINDS = {
    "AGG": "Bonds",
    "SHY": "Bonds",
    "MUB": "Bonds",
    "HYG": "Bonds",
    "GLD": "Gold and silver",
    "GBTC": "Crypto",
    "USO": "Commodities",
    "EFA": "Foreign stocks",
    "EEM": "Foreign stocks",
    SMALL_CAPS: "Small caps",
}
FUND_LIKE_A_KIND, LIKE_THE_MARKET = 0.58, 0.95
CASH_VOLATILITY = 0.012


def _likeness(returns: pd.DataFrame, guides: pd.Series, others: pd.DataFrame) -> np.ndarray:
    """Each symbol's correlation with `guides`, once `others` are taken out of both."""
    both = np.column_stack([guides.fillna(0), returns])
    residuals = np.clip(standardised(fit_columns(both, others.fillna(0).to_numpy())[1]), -FREAK_DAY, FREAK_DAY)
    present, filled = ~np.isnan(residuals), np.nan_to_num(residuals)
    return (filled[:, 0] @ filled / (np.sqrt((filled**2).sum(axis=0) * (filled[:, 0] ** 2 @ present)) + 1e-12))[1:]


def _closest(scores: dict[str, np.ndarray], least: np.ndarray | float, symbols: pd.Index) -> pd.Series:
    table = pd.DataFrame({"": np.broadcast_to(least, len(symbols))} | scores, symbols)
    return table.idxmax(axis=1).replace(SECTOR_FUNDS | OTHER_KINDS)


def sectors(returns: pd.DataFrame, market: pd.Series, table: pd.DataFrame) -> pd.Series:
    """A company gets the sector that tells most about it beside all the others. A fund may be of another kind."""
    companies, funds = returns.loc[:, table["kind"] == Kind.SHARE], returns.loc[:, table["kind"] != Kind.SHARE]
    guides = returns.filter([*SECTOR_FUNDS, SMALL_CAPS])
    by_sector = {
        fund: _likeness(companies, guides[fund], guides.drop(columns=fund)) for fund in guides.filter(SECTOR_FUNDS)
    }
    by_kind = {
        fund: _likeness(funds, returns[fund], market.to_frame()) for fund in returns.filter(SECTOR_FUNDS | OTHER_KINDS)
    }
    kinds = _closest(by_kind, FUND_LIKE_A_KIND, funds.columns)
    kinds[table["r_squared_daily"] > LIKE_THE_MARKET] = "US market"
    kinds[table["forecast"] < -0.5] = "Inverse funds"
    kinds[table["volatility"] < CASH_VOLATILITY] = "Cash"
    chance = CHANCE_SECTOR / np.sqrt(companies.count().to_numpy())
    return pd.concat([_closest(by_sector, chance, companies.columns), kinds])
