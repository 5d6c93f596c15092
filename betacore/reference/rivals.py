"""The US-listed members of each business, its typical figures, and the closest rivals of a company."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from betacore.domain.sharing import shared
from betacore.models.leverage import unlever
from betacore.reference.companies import MOST_CASH, TAX_RATE, businesses, is_financial
from betacore.reference.directory import directory

# Smaller companies' betas are mostly noise. A size is the log of millions of dollars.
LEAST_SIZE, LEAST_MONTHS = 2.4, 36
FEWEST_FIRMS, FEWEST_RATIOS = 3, 2
# Closeness is a likeness of -1 to 1 in how shares move, less these: for each tenfold in size, and for weak figures.
PER_TENFOLD, NO_DEBT_FIGURE, STRAINED, FOREIGN = 0.4, 0.4, 0.4, 0.6
# Unlevering is least reliable where debt or cash is most of a firm.
HEAVY_DEBT, MUCH_CASH = 2.5, 0.25


@shared
def members() -> pd.DataFrame:
    """By symbol, the largest first: one US listing of each company whose five-year beta can be relied on."""
    listed = directory().table[["name", "beta_yahoo", "months", "caution"]]
    table = directory().companies.dropna(subset=["industry", "size"]).join(listed, how="inner")
    sound = (table["size"] >= LEAST_SIZE) & (table["months"] >= LEAST_MONTHS) & (table["caution"] == "")
    return table[sound & table["beta_yahoo"].notna()].sort_values("size", ascending=False, kind="stable")


@shared
def business_table() -> pd.DataFrame:
    """The medians of each business's members, where larger firms count more in D/E.

    A financial one's beta is left levered.
    """
    groups = members().groupby("industry")
    table = pd.DataFrame(
        {
            "firms": groups.size(),
            "beta": groups["beta_yahoo"].median(),
            "debt_to_equity": groups.apply(_typical_ratio),
            "cash_share": groups["cash_share"].median().fillna(0),
            "firms_with_debt": groups["debt_to_equity"].count(),
        }
    ).join(businesses()[["sector", "financial"]])
    table = table[(table["firms"] >= FEWEST_FIRMS) & (table["firms_with_debt"] >= FEWEST_RATIOS)]
    unlevered = unlever(table["beta"], table["debt_to_equity"], TAX_RATE, cash=table["cash_share"])
    table.insert(3, "unlevered_beta", unlevered.mask(table["financial"], table["beta"]))
    return table.round(4).assign(as_of=pd.Timestamp(directory().as_of)).rename_axis("name")


def _typical_ratio(group: pd.DataFrame) -> float:
    """A median by tenfolds over $100 million. A plain one would lend a few strained small firms' debt to the rest."""
    known = group.dropna(subset="debt_to_equity")
    if known.empty:
        return np.nan
    return float(np.quantile(known["debt_to_equity"], 0.5, weights=known["size"] - 2, method="inverted_cdf"))


def business_of(symbol: str) -> str:
    """Empty where it is not known."""
    return _businesses().get(directory().listed_as(symbol) or "", "")


@shared
def _businesses() -> dict[str, str]:
    return directory().companies["industry"].dropna().to_dict()


def home_currency(symbol: str) -> str:
    """That of its listing abroad, if it has one."""
    table = directory().table
    return next(iter(table["currency"][table["twin"] == symbol]), table.at[symbol, "currency"])


def shared_business(symbols: Sequence[str]) -> str:
    """The business of over half of those whose business is known, or else empty."""
    counts = Counter(filter(None, map(business_of, symbols)))
    return next((business for business, count in counts.items() if 2 * count > counts.total()), "")


def with_typical_debt(symbols: Iterable[str]) -> pd.DataFrame:
    """The directory's rows, where a D/E that is unknown or doubtful gives way to its business's, with its cash.

    `debt_from` is "company" or "business", and empty with neither.
    """
    rows = directory().rows(symbols)
    typical = business_table().reindex(rows["industry"]).set_axis(rows.index)
    own = rows["debt_to_equity"].notna()
    ratio = rows["debt_to_equity"].fillna(typical["debt_to_equity"])
    cash = rows["cash_share"].where(own, typical["cash_share"]).mask(rows["cash_share"] > MOST_CASH)
    unlevered = unlever(rows["beta_yahoo"], ratio, TAX_RATE, cash=cash.fillna(0))
    return rows.assign(
        debt_to_equity=ratio,
        cash_share=cash,
        unlevered_beta=unlevered.mask(rows["industry"].map(is_financial).astype(bool)).round(4),
        debt_from=np.select([own, ratio.notna()], ["company", "business"], ""),
    )


def closest(business: str, like: Sequence[str] = ()) -> list[str]:
    """Its members, the nearest to the symbols `like` first and without them. With none, the largest lead."""
    table, known, group = directory().table, directory().companies, members()[members()["industry"] == business]
    own = [table.at[symbol, "twin"] or symbol for symbol in like]
    group = group[~group.index.isin(own) & ~group["name"].isin(table["name"][own])]
    sizes = known["size"].reindex(table.index[table["name"].isin(table["name"][own])])
    size = sizes.median() if sizes.notna().any() else group["size"].max()
    closeness = -PER_TENFOLD * (group["size"] - size).abs()
    if own:
        closeness += _directions(group.index) @ _directions(own).mean(axis=0)
    if not known["is_foreign"].reindex(own).any():
        closeness -= FOREIGN * group["is_foreign"]
    if not is_financial(business):
        closeness -= NO_DEBT_FIGURE * group["debt_to_equity"].isna()
        closeness -= STRAINED * ((group["debt_to_equity"] > HEAVY_DEBT) | (group["cash_share"] > MUCH_CASH))
    return closeness.sort_values(ascending=False, kind="stable").index.tolist()


def _directions(symbols: Sequence[str] | pd.Index) -> np.ndarray:
    """Of the loadings beyond the market's. Plain correlation would favour the largest companies."""
    loadings = directory().loadings[directory().table.index.get_indexer(symbols), 1:].astype(float)
    return loadings / np.maximum(np.linalg.norm(loadings, axis=1, keepdims=True), 1)
