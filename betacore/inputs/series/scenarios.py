"""A column of probabilities weights the rows beside it, and is no series."""

import numpy as np

from betacore.domain.known_series import is_probability_name, market_rank
from betacore.domain.names import fold, words
from betacore.errors import BetaError
from betacore.inputs.series.drafts import Draft

SHORT_NAMES = words("p, pr, pi, p i, p s, p x, weight, weights")
# Three thirds are written 0.33 each.
ROUNDING = 0.011


def split_probabilities(drafts: list[Draft]) -> tuple[list[Draft], np.ndarray | None]:
    """The other columns, and the probabilities as fractions that add up to 1."""
    if len(drafts) < 2 or drafts[0].table.dates is not None:
        return drafts, None
    named = next((draft for draft in drafts if is_probability_name(f"{draft.name} {draft.slot.column.label}")), None)
    found = named or next((draft for draft in drafts if _passes_for_probabilities(draft, drafts)), None)
    if found is None:
        return drafts, None
    values = found.values
    if not _adds_up(values, ROUNDING):
        total = np.nansum(values)
        raise BetaError(
            f"The probabilities add up to {total:g}{'%' * found.evidence.percent_signs}. Give each scenario one that "
            "is not negative, so that they add up to 1, or to 100%."
        )
    return [draft for draft in drafts if draft is not found], values / values.sum()


def _adds_up(values: np.ndarray, tolerance: float) -> bool:
    return bool((values >= 0).all() and any(abs(values.sum() / whole - 1) <= tolerance for whole in (1, 100)))


def _passes_for_probabilities(draft: Draft, drafts: list[Draft]) -> bool:
    """Under a short name that fits, or under any as the first of three columns of a few unnumbered rows."""
    if fold(draft.name) in SHORT_NAMES:
        return _adds_up(draft.values, ROUNDING)
    leads = draft is drafts[0] and len(drafts) > 2 and not draft.table.period and market_rank(draft.name) is None
    return leads and _adds_up(draft.values, 1e-9)
