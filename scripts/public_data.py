"""Where the third-party data is. It is not part of the project: docs/measurements.md lists its files."""

import os
from pathlib import Path

import pandas as pd

SHARED = Path(os.environ.get("BETACORE_SHARED", Path(__file__).resolve().parents[2] / "shared"))
DATA = SHARED / "data"
MEMBERS = DATA / "panels/sp500_members.csv.gz"
FUNDS = DATA / "panels/funds_and_yields.csv.gz"
MARKET = DATA / "market/us_2021_2026.parquet"
SAMPLE = DATA / "market/us_sample_1995_2026.parquet"
COMPANIES = DATA / "market/sample_companies.txt"
EARLY = DATA / "market/us_months_2000_2021.parquet"
WORLD = DATA / "world"
SECURITIES = DATA / "companies/securities.parquet"


def read_panel(path: Path) -> pd.DataFrame:
    """A wide table of prices whose first column, or index, holds the dates."""
    if path.suffix == ".parquet":
        table = pd.read_parquet(path)
        table = table if isinstance(table.index, pd.DatetimeIndex) else table.set_index(table.columns[0])
        return pd.DataFrame(table.to_numpy(float), pd.DatetimeIndex(table.index), table.columns)
    return pd.read_csv(path, index_col=0, parse_dates=True).copy()


def world_prices() -> pd.DataFrame:
    """Every daily series. Where two files have a symbol, the US panel's is kept, and then the longer."""
    us, found = read_panel(MARKET), dict[str, pd.Series]()
    for path in sorted(set(WORLD.glob("*.parquet")) - {WORLD / "sources.parquet", WORLD / "australia_weekly.parquet"}):
        for symbol, series in read_panel(path).items():
            if symbol not in us and series.count() > len(found.get(symbol, ())):
                found[symbol] = series.dropna()
    return pd.concat([us, pd.DataFrame(found)], axis=1, sort=True)
