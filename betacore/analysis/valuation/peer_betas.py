"""The peers' betas: from the visitor's prices, or else from the directory."""

import math
from collections.abc import Iterable, Mapping

from betacore.analysis.asset.estimate import Estimate
from betacore.analysis.valuation.work import PeerBeta
from betacore.models.regression import t_critical
from betacore.reference.directory import directory
from betacore.reference.markets import benchmark_name

DIRECTORY, LOADED = "Directory", "Loaded prices"
DIRECTORY_IN_FULL = "Betacore's regression on adjusted closes"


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
