"""Count the data checks' alarms on clean panels, and how many planted faults they find."""

from collections import Counter
from dataclasses import replace

import numpy as np

import betacore
from betacore.analysis.asset.align import align
from betacore.analysis.asset.faults.checks import check_series
from betacore.analysis.asset.faults.pair_checks import check_pair
from betacore.analysis.asset.recipe import Recipe
from betacore.domain.series import Dataset
from scripts.public_data import FUNDS, MEMBERS

FAULTS = (
    "split",
    "bad print",
    "stale",
    "shifted",
    "One return",
    "one freak return",
    "Check that value and the unit",
    "short sample",
    "overlap",
    "gap",
    "Dimson",
)


def count_alarms(label: str, dataset: Dataset, start: str | None) -> None:
    result = betacore.estimate(dataset, "^GSPC", start=start)
    warned = ((name, note) for note in result.notes if note.alarm for name in note.series)
    alarms = {(name, next((fault for fault in FAULTS if fault in note), note)) for name, note in warned}
    years = result.table["observations"].sum() / 252
    print(
        f"{label}: {len({series for series, _ in alarms})} of {len(result.table)} series ({years:,.0f} series-years)",
        dict(Counter(fault for _, fault in alarms)),
    )


def count_found(dataset: Dataset) -> None:
    """Plant one fault at a time in each series' last five years."""
    rng, found, market = np.random.default_rng(0), Counter[str](), dataset.series["^GSPC"]
    stocks = [history for history in dataset.series.values() if len(history.present()[0]) >= 1260]
    for history in stocks:
        dates, values = (part[-1260:] for part in history.present())
        day, days = rng.integers(30, 1230), np.arange(1260)
        planted = {
            ("3-for-2 split", "split"): np.where(days < day, 1.5, 1) * values,
            ("2-for-1 split", "split"): np.where(days < day, 2, 1) * values,
            ("4-for-1 split", "split"): np.where(days < day, 4, 1) * values,
            ("1-for-10 split", "split"): np.where(days < day, 0.1, 1) * values,
            ("a price ten times too high", "bad print"): np.where(days == day, 10, 1) * values,
            ("dates a day late", "shifted"): np.append(np.nan, values[:-1]),
        }
        for (label, word), faulty in planted.items():
            asset = replace(history, dates=dates, values=faulty)
            sample = align(asset, market)
            notes = check_series(asset, sample)[0] + check_pair(sample, asset, Recipe(market, start=dates[0]))
            found[label] += any(word in note for note in notes)
    for label, count in found.items():
        print(f"{label}: found in {count / len(stocks):.0%} of {len(stocks)}")


def main() -> None:
    members = betacore.load(MEMBERS)
    count_alarms("Members, last five years", members, "2021-08-01")
    count_alarms("Members, from 1995", members, None)
    count_alarms("Funds, from 1995", betacore.load(FUNDS), None)
    count_found(members)


if __name__ == "__main__":
    main()
