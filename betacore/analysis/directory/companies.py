"""Each listed company's business, and its debt and cash as shares of its value, with doubtful figures withheld."""

import numpy as np
import pandas as pd

from betacore.models.leverage import EXTREME_DEBT_TO_EQUITY
from betacore.reference.companies import businesses
from betacore.reference.securities.names import name_words
from betacore.reference.securities.security import Kind

# Another classification's label stands for a business when this share of its companies are in that business.
CLEAR_MAJORITY, FEWEST_VOTES = 0.5, 3
# Debt filed under an unusual tag is missed, which leaves a sliver of what is usual in the business.
SLIVER, SLIVER_OF_REVENUE = 0.15, 0.05
# Under this D/E, a business has members that truly owe nothing.
ALWAYS_BORROWS = 0.4
# These, like banks, are financed by the value of their assets, and their revenue is often misfiled too.
ASSET_BACKED = ("Real Estate", "Utilities")
LEAST_SIZE = np.log10(250)
# Filers from elsewhere may state their accounts in another currency than their market value's.
DOLLAR_FILERS = ("United States", "Ireland", "United Kingdom", "Switzerland", "Bermuda", "Canada", "Netherlands")


def company_table(listed: pd.DataFrame, labels: pd.DataFrame, accounts: pd.DataFrame) -> pd.DataFrame:
    """`listed` is the directory's table, and the others are by symbol.

    `labels` has Damodaran's `industry`, the `sic` code, and any other classifications. `accounts` has `country`,
    `market_value`, `debt`, `cash`, `revenue` and `debt_looks_low`.
    """
    shares = listed[listed["kind"] == Kind.SHARE].sort_values("rank", kind="stable")
    names = shares["name"].map(lambda name: " ".join(name_words(name)))
    industry = _businesses(shares, names, labels.reindex(shares.index))
    accounts = accounts.reindex(shares.index)
    value = accounts["market_value"].where(accounts["market_value"] > 0)
    is_first_class = (shares["country"] == "US") & ~(names + shares["country"]).where(value.notna()).duplicated()
    size = np.log10(value).where(is_first_class & ~value.duplicated())
    ratio = _sound_ratios(accounts["debt"] / value, accounts, industry, size)
    cash = accounts["cash"] / (value * (1 + ratio))
    figures = pd.DataFrame({"debt_to_equity": ratio.round(4), "cash_share": cash.where(cash.between(0, 0.99)).round(4)})
    # A company's listing at home has the accounts of its US one.
    figures = figures.fillna(figures.reindex(shares["twin"]).set_axis(shares.index))
    is_foreign = (accounts["country"] != DOLLAR_FILERS[0]) & ratio.isna()
    return figures.assign(industry=industry.astype("str"), size=size.round(1), is_foreign=is_foreign).sort_index()


def _businesses(shares: pd.DataFrame, names: pd.Series, labels: pd.DataFrame) -> pd.Series:
    """By our rules, else as another listing of the company, else as most of those that share its other labels."""
    industry = _by_rules(labels["industry"].fillna(""), labels["sic"].fillna(""))
    placed = businesses()["placed"].str.split().explode().dropna()
    industry.update(pd.Series(placed.index, placed))
    twins = shares["twin"][shares["twin"].isin(shares.index)]
    industry = industry.fillna(industry[twins.index].groupby(twins).first())
    industry.update(twins.map(industry))
    industry = industry.fillna(industry.groupby([names.where(names != ""), shares["country"]]).transform("first"))
    for column in labels.columns.drop(["industry", "sic"]):
        votes = industry.groupby(labels[column])
        majority = votes.value_counts(normalize=True).loc[lambda share: share > CLEAR_MAJORITY]
        meaning = majority.reset_index(level=1).iloc[:, 0]
        industry = industry.fillna(labels[column].map(meaning).where(votes.transform("count") >= FEWEST_VOTES))
    return industry


def _by_rules(industries: pd.Series, codes: pd.Series) -> pd.Series:
    """A rule is the start of an industry's name, and perhaps the starts of SIC codes. The narrowest wins."""
    rules = businesses()["drawn_from"].str.split(";").explode()
    industry = pd.Series(None, industries.index, dtype=object)
    for business, rule in sorted(rules[rules != ""].items(), key=lambda item: (":" in item[1], len(item[1]))):
        start, _, narrowed = rule.partition(":")
        industry[industries.str.startswith(start) & codes.str.startswith(tuple(narrowed.split()) or "")] = business
    return industry


def _sound_ratios(ratio: pd.Series, accounts: pd.DataFrame, industry: pd.Series, size: pd.Series) -> pd.Series:
    ratio = ratio.where(ratio.between(0, EXTREME_DEBT_TO_EQUITY) & accounts["country"].isin(DOLLAR_FILERS))
    ratio = ratio.mask(accounts["debt_looks_low"].eq(True))
    to_revenue = (accounts["debt"] / accounts["revenue"].where(accounts["revenue"] > 0)).where(ratio.notna())
    usual, usual_to_revenue = (
        figure.where(size >= LEAST_SIZE).groupby(industry).transform("median") for figure in (ratio, to_revenue)
    )
    # A low D/E alone is no fault: it may come from a high market value.
    asset_backed = businesses().index[businesses()["sector"].isin(ASSET_BACKED) | businesses()["financial"]]
    says_little = to_revenue.isna() | industry.isin(asset_backed)
    is_sliver = to_revenue < np.minimum(SLIVER * usual_to_revenue, SLIVER_OF_REVENUE)
    is_sliver |= says_little & (ratio < SLIVER * usual)
    return ratio.mask(is_sliver & ~((ratio == 0) & (usual < ALWAYS_BORROWS)))
