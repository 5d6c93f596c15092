"""Compute the built-in reference tables from the public data. Only these statistics are kept."""

import pandas as pd

import betacore
from betacore.analysis.asset.estimate import Estimate
from betacore.reference.sector_tables import FOLDER, SECTOR_FUNDS
from scripts.public_data import DATA, FUNDS, MEMBERS

MONTHS = 60
PAST_YEARS = 30
ASSET_FUNDS = {
    "BIL": "T-bills",
    "SHY": "Treasuries, 1 to 3 years",
    "IEF": "Treasuries, 7 to 10 years",
    "TLT": "Treasuries, over 20 years",
    "AGG": "US bonds, all kinds",
    "LQD": "Corporate bonds, investment grade",
    "HYG": "Corporate bonds, high yield",
    "GLD": "Gold",
    "SLV": "Silver",
    "USO": "Oil",
    "VNQ": "Real estate",
    "GBTC": "Bitcoin",
    "VTI": "US stocks, whole market",
    "QQQ": "Nasdaq-100",
    "IWM": "Small caps",
    "USMV": "Low-volatility stocks",
    "SPHB": "High-beta stocks",
    "EFA": "Foreign stocks, developed",
    "EEM": "Foreign stocks, emerging",
    "SH": "Inverse S&P 500",
    "SDS": "Inverse S&P 500, 2x",
    "SSO": "Leveraged S&P 500, 2x",
    "UPRO": "Leveraged S&P 500, 3x",
}
INDUSTRIES = {
    "Agric": "Agriculture",
    "Food": "Food products",
    "Soda": "Candy and soda",
    "Beer": "Beer and liquor",
    "Smoke": "Tobacco",
    "Toys": "Recreation",
    "Fun": "Entertainment",
    "Books": "Printing and publishing",
    "Hshld": "Consumer goods",
    "Clths": "Apparel",
    "Hlth": "Healthcare",
    "MedEq": "Medical equipment",
    "Drugs": "Pharmaceuticals",
    "Chems": "Chemicals",
    "Rubbr": "Rubber and plastics",
    "Txtls": "Textiles",
    "BldMt": "Construction materials",
    "Cnstr": "Construction",
    "Steel": "Steel",
    "FabPr": "Fabricated products",
    "Mach": "Machinery",
    "ElcEq": "Electrical equipment",
    "Autos": "Automobiles and trucks",
    "Aero": "Aircraft",
    "Ships": "Shipbuilding and rail equipment",
    "Guns": "Defence",
    "Gold": "Precious metals",
    "Mines": "Industrial mining",
    "Coal": "Coal",
    "Oil": "Oil and gas",
    "Util": "Utilities",
    "Telcm": "Telecommunications",
    "PerSv": "Personal services",
    "BusSv": "Business services",
    "Hardw": "Computer hardware",
    "Softw": "Software",
    "Chips": "Chips and electronic equipment",
    "LabEq": "Measuring equipment",
    "Paper": "Paper and business supplies",
    "Boxes": "Shipping containers",
    "Trans": "Transportation",
    "Whlsl": "Wholesale",
    "Rtail": "Retail",
    "Meals": "Restaurants and hotels",
    "Banks": "Banking",
    "Insur": "Insurance",
    "RlEst": "Real estate",
    "Fin": "Securities and trading",
    "Other": "Other industries",
}
FIGURES = ["beta", "beta_low", "beta_high", "r_squared", "beta_up", "beta_down", "volatility"]


def named(result: Estimate, names: dict[str, str], market: str, source: str) -> pd.DataFrame:
    rows = result.table.loc[list(names)]
    if (rows["observations"] != MONTHS).any():
        raise SystemExit(f"Not every row has {MONTHS} months: {list(rows.index[rows['observations'] != MONTHS])}")
    table = rows[FIGURES].assign(
        symbol=rows.index,
        months=MONTHS,
        end=rows["end"].dt.strftime("%Y-%m-%d"),
        market=market,
        source=source,
        **rows[["beta_robust_low", "beta_robust_high"]],
    )
    return table.rename(index=names)


def fund_table(names: dict[str, str], source: str) -> pd.DataFrame:
    return named(betacore.estimate(betacore.load(FUNDS), "^GSPC", preset="yahoo"), names, "the S&P 500", source)


def sectors() -> pd.DataFrame:
    table = fund_table(SECTOR_FUNDS, "Adjusted closes of the SPDR sector funds and of today's S&P 500 members")
    members = betacore.estimate(betacore.load(MEMBERS), "^GSPC", preset="yahoo").table
    sector_of = pd.read_csv(DATA / "panels/sp500_sectors.csv", index_col="ticker", keep_default_na=False)
    sector_of.index = sector_of.index.str.replace(".", "-")
    betas = members["beta"][members["observations"] == MONTHS].groupby(sector_of["GICS Sector"])
    return table.assign(
        members=betas.size(),
        members_q1=betas.quantile(0.25),
        members_median=betas.median(),
        members_q3=betas.quantile(0.75),
    )


def industries() -> pd.DataFrame:
    dataset = betacore.load(DATA / "french/49_Industry_Portfolios.csv", DATA / "french/F-F_Research_Data_Factors.csv")
    whole = betacore.estimate(dataset, "Mkt", assets=INDUSTRIES, risk_free="RF")
    start = str(whole.sample("Util").dates[-MONTHS])
    recent = betacore.estimate(dataset, "Mkt", assets=INDUSTRIES, risk_free="RF", start=start)
    source = "Kenneth R. French's data library, value-weighted returns above the T-bill rate"
    past = {}
    for code, name in INDUSTRIES.items():
        sample = whole.sample(code)
        betas = betacore.rolling_beta(pd.DataFrame(sample.asset_excess), pd.Series(sample.market_excess), MONTHS)
        past[name] = betas[0].iloc[-12 * PAST_YEARS :]
    windows = pd.DataFrame(past)
    table = named(recent, INDUSTRIES, "his US market", source)
    return table.assign(past_low=windows.min(), past_high=windows.max(), past_years=PAST_YEARS)


def build() -> dict[str, pd.DataFrame]:
    assets = fund_table(ASSET_FUNDS, "Adjusted closes of a US-listed fund for each kind of asset")
    tables = {"sectors": sectors(), "industries": industries(), "assets": assets}
    return {kind: table.round(6) for kind, table in tables.items()}


if __name__ == "__main__":
    for kind, table in build().items():
        table.to_csv(FOLDER / f"{kind}.csv", lineterminator="\n")
        print(f"{kind}: {len(table)} rows")
