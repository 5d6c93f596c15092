"""Companies that may be in the peers' business."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from betacore.reference.directory import directory
from betacore.reference.securities.security import Kind

# Below the first, two companies share little but the market.
LEAST_LIKENESS, TWIN_LIKENESS = 0.5, 0.75
# Those that only a filter brings up from far down the ranking are not alike.
SHORTLIST = 15


def likely_peers(symbols: Sequence[str], count: int) -> pd.Series:
    """Their names by symbol, best first: of the peers' sectors, or closely linked to a peer in the risk model.

    They are ranked by the direction of their loadings on the factors beyond the market. Plain correlation would
    favour large companies of any trade.
    """
    table = directory().table
    is_company = (table["kind"] == Kind.SHARE) & (table["country"] == "US")
    given = table.index.isin([directory().listed_as(symbol) for symbol in symbols]) & is_company.to_numpy()
    if not given.any():
        return table["name"][:0]
    own, loadings = table[given], table.filter(like="factor_").to_numpy("float32")[:, 1:]
    directions = loadings / np.maximum(np.linalg.norm(loadings, axis=1, keepdims=True), 1)
    likeness = pd.Series(directions @ directions[given].mean(axis=0), table.index)
    usable = is_company & ~given & ~table["name"].isin(own["name"]) & (table["caution"] == "")
    usable &= (table["years"] >= 1) & (likeness >= LEAST_LIKENESS)
    # The directory's sectors go by how shares move, and scatter some trades, such as airlines. A twin is surer.
    family = [*np.flatnonzero(given), *own["parent"][own["parent"] >= 0]]
    twin = (table["parent"].isin(family) | np.isin(np.arange(len(table)), family)) & (likeness >= TWIN_LIKENESS)
    in_sector = table["sector"].isin(own["sector"]) & table.index.isin(likeness[usable].nlargest(SHORTLIST).index)
    ranked = likeness[usable & (twin | in_sector)].sort_values(ascending=False)
    return table["name"][ranked.index].drop_duplicates().head(count)
