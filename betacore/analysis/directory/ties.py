"""Tie a series that closes at another hour to those of the risk model, by returns over weeks."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from betacore.models.forecast import YEAR
from betacore.reference.risk_model import Mix
from betacore.reference.sector_tables import SECTOR_FUNDS

Levels = Mapping[str, pd.Series]
# In trading days. Over two weeks, the hours between two closes hide about a twentieth of a link.
SPAN, MEMORY = 10, 3 * YEAR
# How far a loading is expected to stray from its first guess.
SHARE_PRIOR, INDEX_PRIOR, FUND_PRIOR = 0.25, 0.25, 1.0
THEMES = SECTOR_FUNDS | {"SMH": SECTOR_FUNDS["XLK"], "GDX": SECTOR_FUNDS["XLB"]}
# In standard errors: the theme is the best of thirteen.
CHANCE_THEME = 2.4


class Tie(NamedTuple):
    mix: Mix
    specific: float
    sector: str = ""


def _moves(series: pd.Series, days: pd.Index) -> np.ndarray:
    """Overlapping logarithmic returns, less their mean; 0 before the series starts."""
    at = series.index.searchsorted(days[-MEMORY:], side="right") - 1
    logs = np.where(at >= 0, np.log(series.to_numpy()[at]), np.nan)
    moves = logs[SPAN:] - logs[:-SPAN]
    return np.nan_to_num(moves - np.nansum(moves) / max(np.isfinite(moves).sum(), 1))


def _of_mix(mix: Mix, days: pd.Index, levels: Levels) -> np.ndarray:
    parts = (weight * _moves(levels[symbol], days) for symbol, weight in mix.items() if symbol in levels)
    return sum(parts, np.zeros(len(days[-MEMORY:]) - SPAN))


def _correlation(first: np.ndarray, second: np.ndarray) -> float:
    return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) + 1e-12))


def likeness(prices: pd.Series, mix: Mix, levels: Levels) -> float:
    return _correlation(_moves(prices, prices.index), _of_mix(mix, prices.index, levels))


def _shrunk_fit(moves: np.ndarray, others: Mapping[str, np.ndarray], prior: float) -> tuple[Mix, float]:
    """Slopes that are pulled toward 0 as far as their errors warrant, and the annual volatility that they leave."""
    x = np.array(list(others.values())).reshape(len(others), len(moves)).T
    noise = np.mean((moves - x @ np.linalg.lstsq(x, moves)[0]) ** 2) if others else 0.0
    slopes = np.linalg.lstsq(x.T @ x + SPAN * noise / prior**2 * np.eye(len(others)), x.T @ moves)[0]
    return dict(zip(others, slopes, strict=True)), float(np.std(moves - x @ slopes) * (YEAR / SPAN) ** 0.5)


def _sum(first: Mix, second: Mix) -> Mix:
    return {symbol: first.get(symbol, 0) + second.get(symbol, 0) for symbol in first | second}


def tie(prices: pd.Series, guess: Mix, leanings: Iterable[str], levels: Levels, prior: float) -> Tie:
    days = prices.index
    others = {symbol: _moves(levels[symbol], days) for symbol in leanings if symbol in levels}
    slopes, specific = _shrunk_fit(_moves(prices, days) - _of_mix(guess, days, levels), others, prior)
    return Tie(_sum(guess, slopes), specific)


def tie_to_index(
    prices: pd.Series, index: pd.Series, anchor: Mix, beta: float, leanings: list[str], levels: Levels, prior: float
) -> Tie:
    """`anchor` is the index as a mix. The leanings, and one theme, explain only what it leaves: `beta` stays."""
    days = prices.index
    market = _moves(index, days)
    raw = {symbol: _moves(levels[symbol], days) for symbol in (*leanings, *THEMES) if symbol in levels}
    on_market = {symbol: moves @ market / (market @ market) for symbol, moves in raw.items()}
    others = {symbol: moves - on_market[symbol] * market for symbol, moves in raw.items()}
    rest = _moves(prices, days) - beta * market

    broad = np.array([market, *(raw[symbol] for symbol in leanings if symbol in raw)]).T
    beyond = np.array([rest, *(raw.get(theme, 0 * rest) for theme in THEMES)]).T
    beyond -= broad @ np.linalg.lstsq(broad, beyond)[0]
    closeness, theme = max((_correlation(beyond[:, 0], beyond[:, at + 1]), theme) for at, theme in enumerate(THEMES))
    chosen = [*leanings, theme] if closeness * (1.5 * len(rest) / SPAN) ** 0.5 > CHANCE_THEME else leanings
    slopes, specific = _shrunk_fit(rest, {symbol: others[symbol] for symbol in chosen if symbol in others}, prior)
    share = beta - sum(slope * on_market[symbol] for symbol, slope in slopes.items())
    mix = _sum({symbol: share * weight for symbol, weight in anchor.items()}, slopes)
    return Tie(mix, specific, THEMES[theme] if theme in slopes else "")
