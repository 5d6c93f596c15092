"""The built-in reference tables, computed by scripts/build_tables.py."""

from functools import cache
from pathlib import Path

import pandas as pd

from betacore.domain.notes import listing
from betacore.errors import BetaError
from betacore.reference.rivals import business_table

FOLDER = Path(__file__).parent / "data"
TABLES = ("sectors", "industries", "assets")
BUSINESSES = "businesses"
SECTOR_FUNDS = {
    "XLC": "Communication Services",
    "XLY": "Consumer Discretionary",
    "XLP": "Consumer Staples",
    "XLE": "Energy",
    "XLF": "Financials",
    "XLV": "Health Care",
    "XLI": "Industrials",
    "XLK": "Information Technology",
    "XLB": "Materials",
    "XLRE": "Real Estate",
    "XLU": "Utilities",
}


def sector_table(kind: str = "sectors") -> pd.DataFrame:
    """Betas over 60 months, by name: of GICS "sectors", Ken French's "industries", other "assets" or "businesses"."""
    if not isinstance(kind, str) or kind not in (*TABLES, BUSINESSES):
        raise BetaError(f'There is no table "{kind}". Choose from {listing((*TABLES, BUSINESSES))}.')
    return (business_table() if kind == BUSINESSES else _read(kind)).copy()


@cache
def _read(kind: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"{kind}.csv", index_col="name")


@cache
def reference_betas() -> dict[str, float]:
    """Every row's beta, under a label that saved portfolios store. Labels must never change."""
    prefixes = dict(zip(TABLES, ("Sector", "Industry", "Asset"), strict=True))
    return {f"{prefixes[kind]}: {name}": beta for kind in TABLES for name, beta in _read(kind)["beta"].items()}


@cache
def reference_funds() -> dict[str, str]:
    """The fund behind each label that has one."""
    tables = {"Sector": _read("sectors"), "Asset": _read("assets")}
    return {f"{prefix}: {name}": fund for prefix, table in tables.items() for name, fund in table["symbol"].items()}
