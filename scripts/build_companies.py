"""Build the companies' businesses and debt, and the betas over time. Run it after build_directory."""

import pandas as pd

from betacore.analysis.directory.build import write
from betacore.analysis.directory.companies import company_table
from betacore.analysis.directory.history import history_table, write_history
from betacore.reference import companies, directory, history
from betacore.reference.securities.names import name_words
from scripts.public_data import DATA, EARLY, SECURITIES, read_panel, world_prices

VALUED_ON = "2026-08-21"


def by_symbol(table: pd.DataFrame) -> pd.DataFrame:
    return table.dropna(subset="symbol").drop_duplicates("symbol").set_index("symbol")


def labels(listed: pd.DataFrame) -> pd.DataFrame:
    """Damodaran lists a foreign company under its home symbol, so its US listing is found by its name."""
    his = pd.read_parquet(DATA / "companies/damodaran_companies.parquet")
    his = his.assign(sic=his["sic"].astype(int).astype(str), key=his["name"].map(name_words).str.join(" "))
    guide = by_symbol(pd.read_parquet(SECURITIES)).reindex(listed.index)
    keys = listed["name"].map(name_words).str.join(" ")
    abroad = his[(his["key"] != "") & (his["country"] != "United States")].drop_duplicates("key", keep=False)
    by_name = abroad.set_index("key").reindex(keys).set_axis(listed.index)
    found = by_symbol(his).reindex(listed.index).fillna({"industry": guide["damodaran_industry"]}).fillna(by_name)
    return found[["industry", "sic", "country"]].assign(nasdaq=guide["nasdaq_industry"], other=guide["industry"])


def main() -> None:
    listed = pd.read_parquet(directory.FILE).query("kind != 'currency'")
    accounts = by_symbol(pd.read_parquet(DATA / "companies/us_fundamentals.parquet"))
    known = labels(listed)
    accounts.update(known.pop("country"))  # Nasdaq calls some foreign filers American
    table = company_table(listed, known, accounts)
    table.attrs = {"valued_on": VALUED_ON}
    write(table, companies.FILE)
    print(table.groupby(listed["country"] == "US").count())
    write_history(history_table(listed, world_prices(), read_panel(EARLY)), history.FILE)


if __name__ == "__main__":
    main()
