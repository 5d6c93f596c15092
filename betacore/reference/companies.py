"""Our groups of businesses, and each listed company's group and debt, computed by analysis/directory/companies.py."""

from pathlib import Path

import pandas as pd

from betacore.domain.sharing import once
from betacore.models.leverage import unlever

FOLDER = Path(__file__).parent / "data"
FILE = FOLDER / "companies.parquet"
TAX_RATE = 0.25
# Correcting for more cash than this multiplies a beta's error beyond use.
MOST_CASH = 0.5
CREDIT = "SEC filings and Nasdaq's market values"
GROUPS_CREDIT = "model-written, from Aswath Damodaran's industries and SIC codes"


@once
def businesses() -> pd.DataFrame:
    """The model-written list, by name. A `financial` one borrows as its trade, so it is not unlevered."""
    table = pd.read_csv(FOLDER / "businesses.csv", index_col="name", keep_default_na=False)
    return table.assign(financial=table["financial"] == "yes")


def is_financial(business: object) -> bool:
    return bool(businesses()["financial"].get(business, False))


@once
def _stored() -> tuple[pd.DataFrame, str]:
    table = pd.read_parquet(FILE)
    facts, table.attrs = table.attrs, {}
    return table, facts["valued_on"]


def companies() -> pd.DataFrame:
    """By symbol: `industry`, `debt_to_equity` and `cash_share`, each NaN where unknown or doubtful.

    `size` is the log to base 10 of the market value in millions of dollars, for one US listing of each company.
    `is_foreign` marks those that are at home outside the US and file no accounts that could be used.
    """
    return _stored()[0]


def valued_on() -> str:
    """The date of the market values. Debt and cash are from the last reports before it."""
    return _stored()[1]


def company_figures(betas: pd.Series, known: pd.DataFrame) -> dict[str, pd.Series]:
    """The columns that `lookup` adds to these equity betas, which are by symbol."""
    rows = known.reindex(betas.index)
    ratio, cash = rows["debt_to_equity"], rows["cash_share"].fillna(0)
    usable = betas.notna() & ratio.notna() & (cash <= MOST_CASH)
    usable &= ~rows["industry"].isin(businesses().index[businesses()["financial"]])
    scale = unlever(1.0, ratio.where(usable, 0).to_numpy(), TAX_RATE, cash=cash.where(usable, 0).to_numpy())
    return {
        "industry": rows["industry"],
        "debt_to_equity": ratio,
        "unlevered_beta": (betas * scale).where(usable).round(4),
        "cash_share": rows["cash_share"],
    }
