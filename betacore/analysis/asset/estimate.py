"""Beta and its companions for every asset of a dataset."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd

from betacore.analysis.asset.currency import currency_notes
from betacore.analysis.asset.faults.alike import gathered, only_on
from betacore.analysis.asset.faults.checks import Split, check_series
from betacore.analysis.asset.faults.pair_checks import check_pair
from betacore.analysis.asset.frames import RATE, as_dataset
from betacore.analysis.asset.markets import asset_names, choose_market
from betacore.analysis.asset.recipe import PRESETS, DateLike, Recipe, make_recipe
from betacore.analysis.asset.risk_free import choose_rate
from betacore.analysis.asset.sample import Sample
from betacore.analysis.asset.scenarios import scenario_table
from betacore.domain.notes import Note, about, listing, merged
from betacore.domain.periods import Frequency
from betacore.domain.series import Dataset, History
from betacore.errors import BetaError
from betacore.models.adjusted import Slope, blume
from betacore.models.performance import compound, performance
from betacore.models.regression import fit_rows

BATCH = 16
# The command prints these in this order, so a new one goes last.
COLUMNS = [
    *("beta", "beta_se", "beta_low", "beta_high", "beta_se_newey_west", "beta_p_value"),
    *("alpha", "alpha_se", "alpha_p_value", "r_squared", "correlation", "beta_up", "beta_down", "observations"),
    *("alpha_annual", "annual_return", "volatility", "market_volatility", "systematic_volatility"),
    *("specific_volatility", "sharpe", "treynor", "tracking_error", "frequency", "start", "end"),
    *("beta_robust_low", "beta_robust_high"),
]


@dataclass(frozen=True, eq=False)
class Estimate:
    """`table` has a row per asset; `notes` say what was assumed. `left_out` gives the reason for the rest."""

    table: pd.DataFrame
    notes: list[Note]
    dataset: Dataset = field(repr=False)
    recipe: Recipe = field(repr=False)
    preset: str | None
    splits: list[Split]
    left_out: dict[str, BetaError]

    @property
    def market(self) -> str:
        return self.recipe.market.name

    @property
    def frequency(self) -> Frequency:
        """The frequency of most assets; the table has each one's own."""
        return Frequency(self.table["frequency"].mode()[0])

    @property
    def is_scenarios(self) -> bool:
        """Whether the rows were states with probabilities, which have no history and no sampling error."""
        return self.recipe.market.probabilities is not None

    def sample(self, name: str) -> Sample:
        return self.recipe.sample(self.dataset.find(name))

    def notes_on(self, *names: str) -> list[Note]:
        """The notes that bear on these assets' figures."""
        return only_on(self.notes, {*names, self.market, self.recipe.rate_name or ""})


def estimate(
    dataset: Dataset | pd.DataFrame,
    market: str | pd.Series | None = None,
    *,
    assets: Iterable[str] | str | None = None,
    frequency: str | None = None,
    start: DateLike = None,
    end: DateLike = None,
    risk_free: float | str | pd.Series | None = None,
    preset: str | None = None,
) -> Estimate:
    """Fit each asset against `market`, which is picked by its name when not given.

    `dataset` may be a frame of prices or returns. `risk_free` is an annual rate as a fraction, a Series or a name.
    An asset that cannot be fitted is left out with a note; when none can, the reason is raised as a BetaError.
    """
    dataset, market = as_dataset(dataset, market, risk_free)
    market_history, notes = choose_market(dataset, market)
    rate, rate_notes = choose_rate(dataset, RATE if isinstance(risk_free, pd.Series) else risk_free)
    recipe = make_recipe(market_history, frequency, start, end, rate, preset)
    notes = [*dataset.notes, *notes, *rate_notes, *_preset_notes(preset, bool(rate))]
    chosen = _choose_assets(dataset, assets, market_history.name, recipe.rate_name, notes)
    if market_history.probabilities is not None:
        table, own_notes = scenario_table(chosen, recipe)
        return Estimate(table.reindex(columns=COLUMNS), merged(notes + own_notes), dataset, recipe, None, [], {})
    notes += currency_notes(chosen, market_history)
    left_out: dict[str, BetaError] = {}
    splits: list[Split] = []
    widest: list[Sample] = []

    def samples() -> Iterator[Sample]:
        for asset in chosen:
            try:
                sample, own_notes = recipe.sample_with_notes(asset)
            except BetaError as error:
                left_out[asset.name] = error.with_traceback(None)
                continue
            faults, own_splits = check_series(asset, sample)
            notes.extend([*own_notes, *faults, *check_pair(sample, asset, recipe)])
            splits.extend(own_splits)
            widest[:] = [max([*widest, sample], key=len)]
            yield sample

    parts = [_fit(batch) for batch in batches(samples())]
    if not parts:
        raise next(iter(left_out.values()))
    table = pd.DataFrame({key: np.concatenate([part[key] for part in parts]) for key in parts[0]})
    table = table.set_index("name")[COLUMNS]
    if preset == "bloomberg":
        table.insert(1, "beta_blume", blume(Slope(table["beta"], table["beta_se"])).beta)
    faults, own_splits = check_series(market_history, widest[0])
    notes += faults + _table_notes(table, widest[0].dated, bool(frequency or preset or market_history.period_stated))
    notes += [Note(f"{name} is left out. {why}", series=[name], flag=why.flag) for name, why in left_out.items()]
    return Estimate(table, gathered(merged(notes)), dataset, recipe, preset, splits + own_splits, left_out)


def batches(samples: Iterable[Sample]) -> Iterator[list[Sample]]:
    """A few samples at a time, so that memory does not grow with the number of assets."""
    remaining = iter(samples)
    while batch := list(islice(remaining, BATCH)):
        yield batch


def stack(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Rows of different lengths as one array, with NaN in front of the shorter."""
    stacked = np.full((len(rows), max(map(len, rows))), np.nan)
    for target, row in zip(stacked, rows, strict=True):
        target[len(target) - len(row) :] = row
    return stacked


def _fit(samples: list[Sample]) -> dict[str, np.ndarray]:
    fit = fit_rows(stack([s.asset_excess for s in samples]), stack([s.market_excess for s in samples]))
    rows = [
        {
            "name": sample.name,
            "alpha_annual": compound(alpha, sample.per_year),
            **performance(sample.asset, sample.market, sample.risk_free, beta, sample.per_year),
            "frequency": str(sample.frequency),
            "start": sample.dates[0] if sample.dated else np.datetime64("NaT", "D"),
            "end": sample.dates[-1] if sample.dated else np.datetime64("NaT", "D"),
        }
        for sample, beta, alpha in zip(samples, fit["beta"], fit["alpha"], strict=True)
    ]
    return fit | {key: np.array([row[key] for row in rows]) for key in rows[0]}


def _choose_assets(
    dataset: Dataset, assets: Iterable[str] | str | None, market: str, rate: str | None, notes: list[Note]
) -> list[History]:
    if assets is not None:
        names = assets if pd.api.types.is_list_like(assets) else [assets]
        chosen = list(dict.fromkeys(dataset.find(str(name), "--asset") for name in names))
    else:
        chosen = [history for name, history in dataset.series.items() if name not in (market, rate)]
        wanted = set(asset_names(dataset, market, rate))
        for history in chosen:
            if history.is_rate:
                notes.append(about(history.name, "an interest rate, so no beta is given.", flag="--risk-free, --kind"))
            elif history.name not in wanted:
                notes.append(about(history.name, "a factor, so no beta is given unless asked for.", flag="--asset"))
        chosen = [history for history in chosen if history.name in wanted]
    if not chosen:
        raise BetaError(f"There is no asset to measure against {market}. Add a file with an asset's prices.")
    return chosen


def _preset_notes(preset: str | None, has_rate: bool) -> list[Note]:
    if preset is None:
        return []
    unused = " The risk-free rate that was given is not used." if preset == "yahoo" and has_rate else ""
    promise = "" if preset == "daily" else " An exact match with the vendor is not promised."
    return [Note(f"{PRESETS[preset].label}: {PRESETS[preset].description}.{promise}{unused}")]


def _table_notes(table: pd.DataFrame, dated: bool, stated_frequency: bool) -> list[Note]:
    if not dated and not stated_frequency:
        text = "With no dates, each row is taken as a month. Annual figures depend on that; beta does not."
        return [Note(text, flag="--frequency")]
    usual = table["frequency"].mode()[0]
    return [
        Note(
            f"{listing(group.index)}: fitted on {frequency} returns, the others on {usual}.",
            flag="--frequency",
        )
        for frequency, group in table.groupby("frequency")
        if frequency != usual
    ]
