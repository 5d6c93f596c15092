"""Set aside the series that the author computed from others: returns, excess returns, residuals, products, copies."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, takewhile

import numpy as np
import pandas as pd

from betacore.domain.names import fold
from betacore.domain.series import Naming
from betacore.inputs.series.drafts import Candidate
from betacore.inputs.series.judging.evidence import by_table, is_generic, is_market, kept
from betacore.inputs.series.layout.table import Table

DERIVED, COPY = "computed from other series", "copied from other series"
# Correlations. Rounding keeps a computed column from 1; no two real assets reach EXACT.
EXACT, ALL_BUT_A_RATE, CLOSE, ALIKE = 0.99999, 0.998, 0.99, 0.9
FEWEST_COMMON, ENOUGH_COMMON, MOST_COMMON, MOST_COMBINED = 4, 12, 150, 12
SAME_RATIO = 1e-4
EXCESS = re.compile(r"(?i)excess|premium|exceso|[-–−] ?r_?f\b")
HOLDING = re.compile(r"\b(value|holding|position|invest\w*|wealth)\b")


def judge_derived(candidates: list[Candidate]) -> None:
    """Each series is tried against those that come before it: prices, returns, their growth, then excess returns."""
    candidates = [c for c in candidates if len(c.history.present()[0]) > FEWEST_COMMON]
    tables = by_table(candidates)

    def precedence(candidate: Candidate) -> tuple[int, int]:
        if not candidate.has_prices:
            return 3 if _is_excess(candidate) else 1, 0
        before = takewhile(lambda other: other is not candidate, tables[candidate.table])
        grown = any(
            not c.has_prices and c.is_named and _starts_round(candidate, c.history.present()[1][0]) for c in before
        )
        return 2 if grown else 0, -len(candidate.history.present()[0])

    earlier: list[Candidate] = []
    for candidate in sorted(candidates, key=precedence):
        original = next((other for other in earlier if candidate.has_prices and _is_copy(candidate, other)), None)
        source = original or _source(candidate, earlier, list(tables))
        if source or _is_combined(candidate, [other for other in earlier if other.table is candidate.table]):
            candidate.why_aside = COPY if original else DERIVED
        if source:
            _lend_name(candidate, source)
        earlier = kept([*earlier, candidate])


def _is_excess(candidate: Candidate) -> bool:
    return candidate.history.excess or bool(EXCESS.search(f"{candidate.name} {candidate.entry.column}"))


def _on(source: Candidate, dates: np.ndarray) -> np.ndarray:
    own = source.history.dates
    at = np.minimum(np.searchsorted(own, dates), len(own) - 1)
    return np.where(own[at] == dates, source.history.values[at], np.nan)


def _workings(source: Candidate, dates: np.ndarray) -> Iterator[np.ndarray]:
    """What an author might compute from a series, its returns first. They may stand beside either of their prices."""
    values = _on(source, dates)
    if source.has_prices:
        yield (returns := np.append(np.nan, values[1:] / values[:-1] - 1))
        yield np.roll(returns, -1)
        yield np.append(np.nan, np.diff(values))
    yield values


def _sample(candidate: Candidate) -> tuple[np.ndarray, np.ndarray]:
    """A stretch from the middle of its rows, and its returns there."""
    dates = candidate.history.present()[0]
    dates = dates[max(len(dates) - MOST_COMMON, 0) // 2 :][:MOST_COMMON]
    return dates, next(_workings(candidate, dates))


def _fits(values: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The size of the correlation with each row of `others`; 0 where they share too few dates."""
    known = np.isfinite(others + values)
    counts = np.maximum(known.sum(axis=1, keepdims=True), 1)
    x, y = np.where(known, others, 0), np.where(known, values, 0)
    x, y = (np.where(known, side - side.sum(axis=1, keepdims=True) / counts, 0) for side in (x, y))
    spread = np.sqrt((x * x).sum(axis=1) * (y * y).sum(axis=1))
    usable = (spread > 0) & (counts[:, 0] >= max(FEWEST_COMMON, len(values) / 2))
    return np.abs(np.divide((x * y).sum(axis=1), spread, out=np.zeros(len(others)), where=usable))


def _source(candidate: Candidate, earlier: list[Candidate], tables: list[Table]) -> Candidate | None:
    dates, values = _sample(candidate)
    # Prices are worked out only from returns, or from the one asset that their table is about.
    earlier = [c for c in earlier if not (candidate.has_prices and c.has_prices) or _is_a_field(candidate, c)]
    tried = [(source, working) for source in earlier for working in _workings(source, dates)]
    fits = _fits(values, np.array([working for _, working in tried])) if tried else np.zeros(0)
    for at in np.argsort(-fits, kind="stable")[:3]:
        (source, working), fit = tried[at], fits[at]
        known = np.isfinite(values + working)
        if candidate.table is source.table and not source.has_prices and np.array_equal(values, working):
            continue  # one fund, listed twice
        # A later table's levels may only resemble the prices behind these returns, as market values do.
        if known.sum() < ENOUGH_COMMON or tables.index(source.table) > tables.index(candidate.table):
            fit = fit if fit >= ALL_BUT_A_RATE and source.has_prices else 0
        elif source.has_prices and fit:
            # Ranks see through logarithms, a return taken backwards, a split and one stray cell.
            ranks = pd.DataFrame([values, working]).T[known].rank().to_numpy().T
            fit = max(fit, _fits(ranks[0], ranks[1:])[0])
        if fit >= _proof(candidate, source):
            return source
    return None


def _proof(candidate: Candidate, source: Candidate) -> float:
    """The fit that shows a working. The less a column claims to be something else, the less it takes."""
    if _is_excess(candidate) and not _is_excess(source) and not candidate.history.is_rate:
        return ALL_BUT_A_RATE if is_market(source) else CLOSE
    may_track = is_market(source) != is_market(candidate) and (is_market(source) or source.is_named)
    if may_track or candidate.history.is_rate:
        return EXACT if source.has_prices else np.inf
    if not source.has_prices:
        # Two leveraged funds on one index are exact multiples.
        return np.inf if candidate.in_block and not _names_agree(candidate, source) else EXACT
    return ALIKE if _names_agree(candidate, source) else CLOSE


def _is_a_field(candidate: Candidate, source: Candidate) -> bool:
    """A named column beside a table's own `Close`, such as a ratio or the price in another currency."""
    return candidate.table is source.table and candidate.is_named and not source.is_named and not is_market(candidate)


def _names_agree(candidate: Candidate, source: Candidate) -> bool:
    name, origin = (fold(each.name).replace(" ", "") for each in (candidate, source))
    return not candidate.is_named or origin in name or (is_market(candidate) and is_market(source))


def _is_combined(candidate: Candidate, beside: list[Candidate]) -> bool:
    """A sum of the returns in its table, as a residual is, or a product of two of their deviations."""
    history = candidate.history
    if not 0 < len(beside) <= MOST_COMBINED or candidate.has_prices or history.is_rate or history.is_factor:
        return False
    dates, values = _sample(candidate)
    parts = [next(_workings(source, dates)) for source in beside]
    deviations = [part - source.history.moves().mean() for part, source in zip(parts, beside, strict=True)]
    combined = [a * b for a, b in combinations_with_replacement(deviations, 2)]
    # Any column may be one other less a rate, but a portfolio, which is a sum of several, is an asset.
    rates = [part for part, source in zip(parts, beside, strict=True) if source.history.is_rate]
    sums = [(part, rates) for part in parts if rates]
    if _is_excess(candidate) or not (candidate.is_named and (candidate.in_block or "portf" in fold(candidate.name))):
        sums.append((np.zeros(len(dates)), parts))
    for base, others in sums:
        terms = np.column_stack([np.ones(len(dates)), *(part for part in others if np.isfinite(part).mean() > 0.9)])
        if (known := np.isfinite(base + terms.sum(axis=1))).sum() >= ENOUGH_COMMON + len(others):
            combined.append(base + terms @ np.linalg.lstsq(terms[known], (values - base)[known])[0])
    return not is_market(candidate) and bool(_fits(values, np.array(combined)).max() >= EXACT)


def _is_copy(candidate: Candidate, source: Candidate) -> bool:
    """The same prices in another table, or in proportion: a holding's value, or a level rebased to 100."""
    dates, values = candidate.history.present()
    step = max(len(dates) // ENOUGH_COMMON, 1)
    ratios = values[::step] / _on(source, dates[::step]) if source.has_prices else np.array([np.nan])
    # Flat series are all in proportion.
    if not np.ptp(ratios) <= SAME_RATIO * ratios[0] or np.ptp(values) <= 100 * SAME_RATIO * values[0]:
        return False
    # In one table, a column with a name of its own is a twin fund or a share class.
    rebased = _starts_round(candidate) and not _starts_round(source)
    says_so = rebased or HOLDING.search(fold(candidate.name)) or _names_agree(candidate, source)
    return candidate.table is not source.table or candidate.name == source.name or bool(ratios[0] != 1 and says_so)


def _starts_round(prices: Candidate, first_return: float = 0.0) -> bool:
    """At a power of ten, or `first_return` after it."""
    powers = np.log10(prices.history.present()[1][0] / np.array([1, max(1 + first_return, 1e-9)]))
    return bool(np.isclose(powers, powers.round()).any())


def _lend_name(derived: Candidate, source: Candidate) -> None:
    """The workings may say what their source is: `Market return` computed from a column with no telling name."""
    history, naming = source.history, source.entry.naming
    is_vague = naming is not Naming.USER and (not source.is_named or is_generic(source))
    is_better = derived.why_aside == COPY and is_vague and not is_generic(derived)
    if derived.is_named and (is_better or (naming is Naming.NOWHERE and not derived.has_prices)):
        history, naming = replace(history, name=derived.name, aliases=(*history.aliases, history.name)), Naming.CONTENT
    if is_market(derived):
        history = replace(history, called_market=True)
    source.entry = replace(source.entry, history=history, naming=naming)
