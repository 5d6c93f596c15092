"""Each symbol's betas, with those that a fault in its prices decides held back or refitted."""

import numpy as np
import pandas as pd

from betacore.analysis.asset.faults.jumps import Fault, find_jumps
from betacore.domain.periods import Frequency, closes_period
from betacore.domain.series import Kind
from betacore.models.forecast import MEMORY, YEAR, forecast_beta
from betacore.models.regression import regress, t_critical
from betacore.reference.directory import Caution

MONTHS, LEAST_MONTHS = 60, 24
LEAST_DAYS = 40
# In trading days. A symbol that comes back after such a silence is often another security's.
LONG_SILENCE = 60
LIVE_WITHIN = 10
# Whatever it resembles, a day that triples or thirds a price should not set a beta unseen.
FREAK_MOVE = np.log(3)
FAULTS = {Fault.SPLIT: Caution.LEAP, Fault.BAD_PRINT: Caution.BAD_PRINT, Fault.LEAP: Caution.LEAP}
DECISIVE_SHIFT, DECISIVE_VOLATILITY = 0.15, 1.15
MISLEADING_SHIFT = 0.5
THIN = 0.25
LARGEST_BETA = 15
RISK_DAYS = 2 * YEAR


def live_histories(prices: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The symbols that still trade, each from the end of its last long silence, and the dates of those ends."""
    values, restarts = prices.to_numpy(copy=True), {}
    live = np.zeros(prices.shape[1], bool)
    for at, column in enumerate(values.T):
        days = np.flatnonzero(~np.isnan(column))
        changes = days[np.diff(column[days], prepend=np.nan) != 0]
        if len(silences := np.flatnonzero(np.diff(changes) > LONG_SILENCE)):
            column[: (start := changes[silences[-1] + 1])] = np.nan
            days, restarts[prices.columns[at]] = days[days >= start], prices.index[start]
        end = len(column) - 1
        live[at] = len(days) > LEAST_DAYS and end - days[-1] < LIVE_WITHIN and end - changes[-1] <= LONG_SILENCE
    return pd.DataFrame(values[:, live], prices.index, prices.columns[live]), pd.Series(restarts, dtype="M8[us]")


def without_faults(prices: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The prices with each suspect move taken out, and the kind and date of each symbol's largest."""
    values, worst = prices.to_numpy(copy=True), {}
    for symbol, column in zip(prices.columns, values.T, strict=True):
        days = np.flatnonzero(~np.isnan(column))
        moves = np.diff(np.log(column[days]))
        suspects = dict.fromkeys(np.flatnonzero(np.abs(moves) > FREAK_MOVE).tolist(), Fault.LEAP)
        for at, fault, _ in find_jumps(moves, Kind.PRICES, Frequency.DAILY):
            suspects |= dict.fromkeys(range(at, min(at + 1 + (fault is Fault.BAD_PRINT), len(moves))), fault)
        if suspects:
            at = max(suspects, key=lambda at: abs(moves[at]))
            worst[symbol] = FAULTS[suspects[at]].name, prices.index[days[at + 1]]
            moves[list(suspects)] = 0
            column[days] = np.exp(np.append(0, moves.cumsum()))
    faults = pd.DataFrame.from_dict(worst, orient="index", columns=["caution", "caution_date"])
    return pd.DataFrame(values, prices.index, prices.columns), faults


def daily_returns(prices: pd.DataFrame) -> pd.DataFrame:
    return prices.pct_change().iloc[1:].iloc[-MEMORY:]


def monthly_figures(prices: pd.DataFrame, market: pd.Series) -> pd.DataFrame:
    finished = closes_period(np.datetime64(prices.index[-1], "D"), Frequency.MONTHLY)

    def monthly(table: pd.DataFrame) -> pd.DataFrame:
        return table.resample("ME").last().pct_change().iloc[: None if finished else -1].iloc[-MONTHS:]

    fits = regress(monthly(prices), monthly(market))
    months, fits = fits["observations"], fits.where(fits["observations"] >= LEAST_MONTHS)
    error = (fits["beta_robust_high"] - fits["beta"]) / t_critical(months - 2)
    return pd.DataFrame(
        {"beta_yahoo": fits["beta"], "beta_yahoo_error": error, "r_squared": fits["r_squared"], "months": months}
    )


def _measure(prices: pd.DataFrame, market: pd.Series) -> pd.DataFrame:
    days, index = daily_returns(prices), daily_returns(market)
    by_day, ahead = regress(days.iloc[-YEAR:], index.iloc[-YEAR:]), forecast_beta(days, index)
    return monthly_figures(prices, market).assign(
        beta_daily=by_day["beta"],
        r_squared_daily=by_day["r_squared"],
        forecast=ahead["beta"],
        forecast_margin=ahead["high"] - ahead["beta"],
        volatility=days.iloc[-RISK_DAYS:].std() * YEAR**0.5,
        years=days.count() / YEAR,
    )


def figures(prices: pd.DataFrame, market: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row per live symbol, and the daily returns that its forecast and volatility rest on."""
    prices, restarts = live_histories(prices)
    mended, faults = without_faults(prices)
    table = _measure(prices, market)
    refitted = _measure(mended[faults.index], market) if len(faults) else table[:0]
    raw = table.loc[faults.index]
    shifts = (raw - refitted)[["beta_yahoo", "beta_daily", "forecast"]].abs()
    wilder = raw["volatility"] > DECISIVE_VOLATILITY * refitted["volatility"]
    decided = faults.index[(shifts > DECISIVE_SHIFT).any(axis=1) | wilder]
    monthly = ["beta_yahoo", "beta_yahoo_error", "r_squared"]
    daily = table.columns.difference(monthly)
    table.loc[decided, daily] = refitted.loc[decided, daily]
    # Without the move it would not be Yahoo's recipe, and with it, it would not be a beta.
    table.loc[faults.index[shifts["beta_yahoo"] > MISLEADING_SHIFT], monthly] = np.nan
    table.loc[table["beta_yahoo"].abs() > LARGEST_BETA, monthly] = np.nan

    returns = daily_returns(prices.drop(columns=decided).join(mended[decided]))[prices.columns]
    thin = returns.columns[(returns.iloc[-YEAR:] == 0).sum() > THIN * returns.iloc[-YEAR:].count()]
    cautions = pd.concat(
        [
            faults.loc[decided],
            pd.DataFrame({"caution": Caution.THIN.name}, thin),
            restarts.to_frame("caution_date").assign(caution=Caution.RESTART.name),
        ]
    )
    table = table.join(cautions[~cautions.index.duplicated()]).fillna({"caution": ""})
    sane = (table[["beta_daily", "forecast"]].abs() <= LARGEST_BETA).all(axis=1) & (table["volatility"] > 0)
    return table[sane].assign(as_of=prices.index[-1]), returns.loc[:, sane]
