"""Build the directory from the public price panels, and the catalogue from the packages that ship names and codes."""

import pandas as pd

from betacore.analysis.directory.build import build, write
from betacore.reference import directory
from betacore.reference.securities import catalogue
from scripts.catalogue import matching
from scripts.public_data import EARLY, SECURITIES, WORLD, read_panel, world_prices


def quote_currencies() -> pd.Series:
    """Funds in London are quoted in several."""
    notes = pd.read_parquet(WORLD / "sources.parquet").dropna(subset="currency_note").set_index("symbol")
    return notes["currency_note"].str.upper()


def main() -> None:
    prices = world_prices()
    guide = pd.read_parquet(SECURITIES).drop_duplicates("symbol").set_index("symbol")
    entries = matching.with_twins(matching.entries(prices, guide), guide)
    names = matching.directory_names(entries, prices.columns, guide).assign(currency=quote_currencies())
    table = build(prices, names, read_panel(EARLY))
    write(table, directory.FILE)
    write(matching.catalogue(entries, table), catalogue.FILE)
    print(table.groupby("country").agg(symbols=("kind", "size"), named=("name", lambda names: (names != "").sum())))
    print(table["caution"].value_counts().to_string())


if __name__ == "__main__":
    main()
