"""Whether a column's numbers are prices, returns or yields, and in which unit."""

import re
from dataclasses import dataclass

import numpy as np

from betacore.domain.known_series import FACTORS, is_risk_free_name, is_yield_name
from betacore.domain.names import fold
from betacore.domain.periods import Frequency
from betacore.domain.series import Kind, Unit
from betacore.domain.vocabulary import Field

# A typical return above this size is in percent: no fraction moves so much, and few percents so little.
PERCENT_FROM = dict(zip(Frequency, (0.1, 0.2, 0.35, 0.6, 1.0), strict=True))
FRENCH_MISSING = (-99.99, -999.0, -9999.0)
CRSP_MISSING = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)
RETURN_FIELDS = (Field.TOTAL_RETURN, Field.RETURN, Field.CHANGE)
HIGHEST_YIELD = 60
HIGHEST_PLAUSIBLE_RATE = 0.12
STRETCH = 120


@dataclass(frozen=True)
class Evidence:
    """A column's values, oldest first and without blanks, and what the file says about them."""

    name: str
    label: str
    field: Field
    values: np.ndarray
    percent_signs: bool
    frequency: Frequency


@dataclass(frozen=True)
class Meaning:
    """`inferred` marks a unit that the file did not state; `doubtful` a guess that could well be wrong."""

    kind: Kind
    unit: Unit | None = None
    is_rate: bool = False
    inferred: bool = False
    doubtful: bool = False


def decide(columns: list[Evidence], kinds: list[str], units: list[str]) -> list[Meaning]:
    """Judge each column by its own values, then by its neighbours. `kinds` and `units` are the user's word."""
    own = [Kind(kind) if kind else _own_kind(column) for column, kind in zip(columns, kinds, strict=True)]
    returns = [
        column
        for column, kind in zip(columns, own, strict=True)
        if kind is Kind.RETURNS and not is_risk_free_name(column.name)
    ]
    table_unit = None
    if returns and len(returns) >= own.count(Kind.PRICES) / 2:
        percents = sum(column.percent_signs or _size(column) > 1 for column in returns)
        table_unit = Unit.PERCENT if percents >= len(returns) / 2 else Unit.FRACTION
    # French's rate comes in percent with his factors, also beside returns in fractions.
    usual = [table_unit, *(Unit.PERCENT for column in returns if fold(column.name) in FACTORS and _size(column) > 1)]
    meanings = []
    for column, kind, stated_kind, unit in zip(columns, own, kinds, units, strict=True):
        if not stated_kind and _is_rate(column, table_unit, len(columns)):
            meaning = _rate(column, usual)
        else:
            meaning = _of_kind(column, kind, table_unit, stated=bool(stated_kind))
        if unit and meaning.kind is not Kind.PRICES:
            meaning = Meaning(meaning.kind, Unit(unit), meaning.is_rate)
        meanings.append(meaning)
    return meanings


def _own_kind(column: Evidence) -> Kind | None:
    """Prices stay near their last value; returns do not. None where the values fit both."""
    values = column.values[-STRETCH:]
    if column.label.upper().endswith("PRC"):
        return Kind.PRICES
    level = _middle(values)
    step = _middle(values[1:] - values[:-1]) if len(values) > 1 else 0
    negative, smooth = np.count_nonzero(values < 0) / len(values), step <= 0.15 * level and level > 0
    if column.field in RETURN_FIELDS:
        return Kind.PRICES if smooth and level > HIGHEST_YIELD / 2 and not column.percent_signs else Kind.RETURNS
    if smooth and len(values) > 2:
        signed = negative > 0.05 and np.abs(values).max() < HIGHEST_YIELD
        return Kind.YIELDS if signed or column.percent_signs else Kind.PRICES
    if column.percent_signs or negative > 0.1:
        return Kind.RETURNS
    return Kind.PRICES if column.field < Field.UNLABELLED or level > HIGHEST_YIELD else None


def _middle(values: np.ndarray) -> float:
    """The median size; quicker than numpy's own on short arrays."""
    return float(np.sort(np.abs(values))[(len(values) - 1) // 2])


def _size(column: Evidence) -> float:
    """The typical move, where 1 is the border between fractions and percents."""
    moves = np.abs(column.values[column.values != 0])
    return float(1.48 * np.median(moves) / PERCENT_FROM[column.frequency]) if len(moves) else 0.0


def _says_percent(column: Evidence) -> bool:
    return bool(re.search(r"%|\b(percent|pct|prozent)\b", fold(column.label)))


def _of_kind(column: Evidence, kind: Kind | None, table_unit: Unit | None, *, stated: bool) -> Meaning:
    doubtful = False
    if kind is None:
        persistent = np.std(np.diff(column.values)) < 0.8 * np.std(column.values) if len(column.values) > 9 else False
        kind = Kind.PRICES if persistent and table_unit is None else Kind.RETURNS
        doubtful = table_unit is None and (kind is Kind.RETURNS or _size(column) < 1)
    elif kind is not Kind.RETURNS and not stated and _is_cash_like(column, table_unit):
        return Meaning(Kind.RETURNS, table_unit, inferred=not column.percent_signs)
    if kind is Kind.PRICES:
        return Meaning(kind, doubtful=doubtful)
    if kind is Kind.YIELDS:
        return Meaning(kind, _yield_unit(column), is_rate=True, inferred=not column.percent_signs)
    if column.percent_signs:
        return Meaning(kind, Unit.PERCENT)
    size = _size(column)
    losses = column.values[~np.isin(column.values, CRSP_MISSING)]
    hinted = table_unit is Unit.PERCENT or _says_percent(column) or losses.min(initial=0) < -1
    steady = table_unit is Unit.PERCENT and np.mean(column.values < 0) < 0.1
    wild_fraction = table_unit is Unit.FRACTION and not hinted and size < 4
    percent = (size > 1 and not wild_fraction) or (hinted and size > 0.45) or steady
    unit = Unit.PERCENT if percent else Unit.FRACTION
    doubtful = (
        doubtful
        or (0.6 < size < (4 if wild_fraction else 1.5) and not hinted)
        or (_says_percent(column) and not percent)
    )
    return Meaning(kind, unit, inferred=not (percent and _says_percent(column)), doubtful=doubtful)


def _is_cash_like(column: Evidence, table_unit: Unit | None) -> bool:
    """Among returns, a steady small positive column is a return too, and not a penny stock."""
    if table_unit is None or column.field is not Field.UNLABELLED:
        return False
    return _size(column) < (1 if table_unit is Unit.FRACTION else 3)


def _is_rate(column: Evidence, table_unit: Unit | None, width: int) -> bool:
    values, says_yield = column.values, is_yield_name(column.name) or fold(column.label) == "yield"
    if not (says_yield or is_risk_free_name(column.name)):
        return len(values) > 20 and _is_cash_like(column, table_unit) and bool(np.mean(values < 0) < 0.02)
    if column.name == "RF" and table_unit is None and (width > 10 or np.median(values) > 8):
        return False  # also a bank's ticker
    if column.name == "RF" and width > 10 and np.mean(values < 0) > 0.25:
        return False
    jumpy = says_yield and np.mean(np.diff(np.sign(values)) != 0) > 0.25 if len(values) > 2 else False
    return bool(np.median(np.abs(values)) < HIGHEST_YIELD and not jumpy)


def _yield_unit(column: Evidence) -> Unit:
    """Publishers quote percent to two or three places; a fraction needs more."""
    finely_quoted = np.any(np.abs(np.round(column.values, 2) - column.values) > 1e-9)
    published = re.fullmatch(r"\^[A-Z]{3}|[A-Z]+\d+[A-Z]*|\d.*|DFF|FEDFUNDS|SOFR", column.name)
    small = np.abs(column.values).max() < 0.2
    fraction = small and finely_quoted and not (published or column.percent_signs or _says_percent(column))
    return Unit.FRACTION if fraction else Unit.PERCENT


def _rate(column: Evidence, usual: list[Unit | None]) -> Meaning:
    """A rate is per period if that makes a plausible year; otherwise it is annual."""
    stated, table_unit = column.percent_signs or _says_percent(column), usual[0]
    annual = re.search(r"yield|annual|p a\b|year", fold(f"{column.name} {column.label}"))
    per_period = not annual and (table_unit or column.field in RETURN_FIELDS or not is_yield_name(column.name))
    units = [Unit.PERCENT] if stated else usual if table_unit else [Unit.FRACTION, Unit.PERCENT]
    if not table_unit and not stated and _yield_unit(column) is Unit.FRACTION:
        units = [Unit.FRACTION]
    for unit in units:
        yearly = np.median(column.values) * column.frequency.per_year / (100 if unit is Unit.PERCENT else 1)
        if per_period and yearly <= HIGHEST_PLAUSIBLE_RATE:
            return Meaning(Kind.RETURNS, unit, is_rate=True, inferred=True)
    return Meaning(Kind.YIELDS, _yield_unit(column), is_rate=True, inferred=True)


def convert(values: np.ndarray, label: str, meaning: Meaning) -> tuple[np.ndarray, np.ndarray]:
    """Values as prices or fractions, and the mask of those that are impossible and so left out."""
    if meaning.kind is Kind.PRICES:
        values = np.abs(values) if label.upper().endswith("PRC") else values  # CRSP negates a quote
        impossible = values <= 1e-30
    else:
        if meaning.unit is Unit.FRACTION and not (coded := np.isin(values, CRSP_MISSING))[~np.isnan(values)].all():
            values = np.where(coded, np.nan, values)
        values = values / 100 if meaning.unit is Unit.PERCENT else values
        if is_logarithmic(label) and meaning.kind is Kind.RETURNS:
            values = np.expm1(np.minimum(values, 50))
        impossible = values < -1
    return (np.where(impossible, np.nan, values) if impossible.any() else values), impossible


def is_logarithmic(label: str) -> bool:
    return bool(re.search(r"\b(log|ln|logarithmic|log ?normal) ?(daily |weekly |monthly )?ret", fold(label)))
