"""Which peers were meant, and their betas: from the visitor's prices, or else from the directory."""

import math
import re
from collections.abc import Iterable, Mapping

from betacore.analysis.asset.estimate import Estimate
from betacore.analysis.valuation.work import PeerBeta
from betacore.domain.names import clean_name
from betacore.domain.series import Dataset
from betacore.models.regression import t_critical
from betacore.reference.directory import directory
from betacore.reference.markets import benchmark_name
from betacore.reference.securities.search import plainly_meant

DIRECTORY, LOADED = "Directory", "Loaded prices"


def meant(text: str, loaded: Dataset | None) -> str | None:
    """The loaded series or listed symbol that a symbol or a company's name stands for."""
    if history := loaded and loaded.match(text):
        return history.name
    # Words in capitals are symbols, and one that is not listed is not taken for the start of a name.
    return directory().listed_as(text) if text.isupper() else plainly_meant(text)


def names_in(text: str, loaded: Dataset | None) -> list[str]:
    """The peers in a typed list of symbols, company names or names of loaded series."""
    names = []
    for piece in filter(None, map(clean_name, re.split(r"[,;\n]", text))):
        if whole := meant(piece, loaded):
            names.append(whole)
        elif piece.istitle():  # the name of a company that is not listed, not a run of symbols
            names.append(piece)
        else:
            names += [meant(word, loaded) or word.upper() for word in piece.split()]
    return list(dict.fromkeys(names))


def from_directory(names: Iterable[str]) -> dict[str, PeerBeta]:
    listed = directory()
    return {
        row.Index: PeerBeta(
            row.beta_yahoo,
            row.beta_yahoo_error,
            math.copysign(math.sqrt(row.r_squared), row.beta_yahoo),
            DIRECTORY,
            f"{row.months:.0f} monthly returns",
            benchmark_name(listed.facts(row.listed_as)["market"]),
            f"{row.as_of:%Y-%m-%d}",
            row.name,
            row.sector,
            row.caution,
        )
        for row in listed.rows(names).dropna(subset="beta_yahoo").itertuples()
    }


def from_prices(result: Estimate, series: Mapping[str, str]) -> dict[str, PeerBeta]:
    """`series` gives the name of each peer's loaded series. The error is the robust one, as in the directory."""
    sectors = directory().rows(series)["sector"].fillna("")
    betas = {}
    for peer, name in series.items():
        if name in result.table.index:
            row = result.table.loc[name]
            betas[peer] = PeerBeta(
                beta=float(row["beta"]),
                standard_error=float((row["beta_robust_high"] - row["beta"]) / t_critical(row["observations"] - 2)),
                correlation=float(row["correlation"]),
                origin=LOADED,
                recipe=f"{row['observations']} {row['frequency']} returns",
                market=result.market,
                date=str(row["end"])[:10].replace("NaT", ""),
                sector=sectors[peer],
                caution=" ".join(note for note in result.notes_on(name) if note.alarm),
            )
    return betas
