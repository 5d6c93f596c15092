"""How near an estimate comes: hide the symbols of listings that have prices, estimate them, and compare.

The estimator's words were tuned on the half of the funds whose symbols have an even checksum. The other is reported.
"""

import zlib

import numpy as np
import pandas as pd

from betacore.reference.directory import directory
from betacore.reference.risk_model import Exposure, betas_against, exposure_of, vectors
from betacore.reference.securities.funds import Setting, from_name
from betacore.reference.securities.resolver import typical_share
from betacore.reference.securities.security import Kind, Likeness


def compared(likenesses: dict[str, Likeness], benchmark: str, currency: str) -> pd.DataFrame:
    guessed, real = [Exposure(one.mix) for one in likenesses.values()], list(map(exposure_of, likenesses))
    miss = betas_against(benchmark, guessed, currency) - betas_against(benchmark, real, currency)
    left_out = [np.linalg.norm(np.subtract(*vectors(pair))) for pair in zip(guessed, real, strict=True)]
    facts = [(one.closeness.name, one.words, one.spread, max(abs(one.gearing), 1)) for one in likenesses.values()]
    table = pd.DataFrame(facts, list(likenesses), ["closeness", "words", "spread", "gearing"])
    return table.assign(miss=np.abs(miss), left_out=left_out / table["gearing"])


def funds() -> tuple[pd.DataFrame, float]:
    """Each fund that its name gives an estimate for, and the share of funds that do."""
    table = directory().table
    named = table[
        (table["kind"] == Kind.FUND) & (table["name"] != "") & (table["caution"] == "") & (table["years"] > 1)
    ]
    named = named[~named["name"].str.contains("not its common stock")]
    found = {row.Index: from_name(row.name, Setting(row.country, row.currency)) for row in named.itertuples()}
    likenesses = {symbol: one for symbol, one in found.items() if one}
    return compared(likenesses, "^GSPC", "USD").join(named["name"]), len(likenesses) / len(named)


def shares() -> pd.DataFrame:
    table, parts = directory().table, []
    abroad = table[(table["kind"] == Kind.SHARE) & (table["country"] != "US") & (table["caution"] == "")]
    for (country, market, currency), group in abroad.groupby(["country", "market", "currency"]):
        likeness = typical_share("", country).likeness
        parts += [compared(dict.fromkeys(group.index, likeness), market, currency)] if likeness else []
    return pd.concat(parts)


def main() -> None:
    estimated, share = funds()
    held_back = estimated[[zlib.crc32(symbol.encode()) % 2 == 1 for symbol in estimated.index]]
    table = pd.concat([held_back, shares()]).assign(inside=lambda rows: rows["miss"] <= rows["spread"])
    summary = (
        table.assign(scaled=table["miss"] / table["gearing"])
        .groupby("closeness")
        .agg(
            count=("miss", "size"),
            median_miss=("miss", "median"),
            four_in_five=("scaled", lambda misses: misses.quantile(0.8)),
            inside=("inside", "mean"),
            left_out=("left_out", "median"),
        )
    )
    print(f"{share:.0%} of named funds get an estimate\n{summary.round(3).to_string()}")


if __name__ == "__main__":
    main()
