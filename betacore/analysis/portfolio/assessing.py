"""From a portfolio as it was entered to its assessment."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from betacore.analysis.asset.comparison import slope_of
from betacore.analysis.portfolio import benchmark as benchmarks
from betacore.analysis.portfolio import options as option_maths
from betacore.analysis.portfolio.assessment import LEAST_COVERED, Assessment, MissingPrices
from betacore.analysis.portfolio.benchmark import Benchmark
from betacore.analysis.portfolio.betas import UNKNOWN_BETA, Origin, holding_betas
from betacore.analysis.portfolio.money import last_prices
from betacore.analysis.portfolio.price_history import PriceHistory, identified
from betacore.analysis.portfolio.remarks import remarks
from betacore.analysis.portfolio.risk import beta_margin, build_risk
from betacore.analysis.portfolio.roles import Part, Role, parts
from betacore.domain.derivatives import ROOTS
from betacore.domain.exchanges import US_INDEX
from betacore.domain.notes import Note, listing
from betacore.domain.portfolio import CASH, Portfolio, make_positions
from betacore.errors import BetaError
from betacore.reference.securities.security import Security


def assess(portfolio: Portfolio, history: PriceHistory | None = None, notes: Sequence[Note] = ()) -> Assessment:
    """`notes` are those of reading the holdings and the prices."""
    prices, currency, price_notes = last_prices(portfolio, history.histories if history else {})
    table, sizing = portfolio.sized(prices["price"].to_dict())
    if table["value"].isna().any():
        raise MissingPrices(table.index[table["value"].isna()])
    table = _with_underlyings(table, portfolio.options)
    securities = identified(table, portfolio.currency)
    owners = benchmarks.owners_currency(currency, securities, table["value"])
    played = parts(securities, owners) | {CASH: Part(Role.CASH)}
    benchmark, history, passed_over = _benchmark(portfolio, history, owners, played, table["value"])

    volatilities = {symbol: part.volatility for symbol, part in played.items() if part.volatility > 0}
    options = option_maths.valued(portfolio.options, table["price"].dropna().to_dict(), volatilities)
    if len(unpriced := options["underlying"][options["exposure"].isna()].unique()):
        raise BetaError(
            f"There is no price or delta for the contracts on {listing(unpriced)}. Type it, or remove them."
        )
    if not (value := float(table["value"].sum() + options["value"].sum())) > 0:
        raise BetaError("The holdings add to zero or less, so they have no weights. Enter a holding or some cash.")
    known_as = pd.Series({symbol: security.name for symbol, security in securities.items()}, dtype="str")
    rows = table.drop(columns="beta").join(holding_betas(table, history, securities, benchmark, portfolio.estimates))
    rows = rows.assign(
        weight=table["value"] / value,
        overlay=options.groupby("underlying")["exposure"].sum().reindex(rows.index, fill_value=0.0) / value,
        priced_on=prices["date"],
        name=rows["name"].mask(rows["name"] == "", known_as.mask(known_as == known_as.index)).fillna(""),
        role=[played[symbol].role for symbol in rows.index],
    )
    # A typed beta that is far from the security's says that it is something else.
    rows["role"] = rows["role"].where(rows["modelled"] | (rows.index == CASH), Role.UNKNOWN)
    portfolio = replace(portfolio, currency=currency)
    assessment = _measured(portfolio, rows, options, securities, benchmark, history, value)
    assessment = _with_common_dates(replace(assessment, notes=[*notes, *sizing, *price_notes, *passed_over]))
    return replace(assessment, notes=list(dict.fromkeys([*assessment.notes, *remarks(assessment)])))


def _with_underlyings(table: pd.DataFrame, options: pd.DataFrame) -> pd.DataFrame:
    """A row of no value for each underlying that is not held."""
    table, others = table.assign(held=True), options["underlying"][~options["underlying"].isin(table.index)].unique()
    if len(others):
        added = make_positions(others).set_index("symbol")
        table = pd.concat([table, added.assign(amount=0.0, weight=0.0, value=0.0, shares=0.0, held=False)])
    likes = pd.Series({symbol: ROOTS[symbol].like for symbol in options["underlying"] if symbol in ROOTS}, dtype="str")
    return table.assign(ticker=table["ticker"].replace("", None).fillna(likes).fillna(""))


def _benchmark(
    portfolio: Portfolio, history: PriceHistory | None, currency: str, played: dict[str, Part], sizes: pd.Series
) -> tuple[Benchmark, PriceHistory | None, list[Note]]:
    """Loaded prices bring their own market. Against another that the owner chose, they give no betas."""
    chosen = benchmarks.named(portfolio.benchmark) if portfolio.benchmark else ""
    if history is None:
        return Benchmark(chosen or benchmarks.suited(currency, played, sizes), currency), None, []
    loaded = benchmarks.of_loaded(history.recipe.market, currency)
    # Portfolios of the older formats have the S&P 500 without anybody's having chosen it.
    if portfolio.benchmark in ("", US_INDEX) or (loaded.recognised and chosen == loaded.symbol):
        return loaded, history, []
    benchmark = Benchmark(chosen, currency)
    text = f"Your prices are measured against {loaded.name}, so the betas against {benchmark.name} are the directory's."
    return benchmark, None, [Note(f"{text} To use your own, load its prices too.", alarm=True, flag="--market")]


def _measured(
    portfolio: Portfolio,
    rows: pd.DataFrame,
    options: pd.DataFrame,
    securities: dict[str, Security],
    benchmark: Benchmark,
    history: PriceHistory | None,
    value: float,
) -> Assessment:
    risk, exposures = build_risk(rows, securities, benchmark, history), rows["weight"] + rows["overlay"]
    sizes, has_beta = rows["weight"].abs() + rows["overlay"].abs(), rows["beta"].notna()
    covered = float(sizes[has_beta].sum() / sizes.sum())
    # Cash has a beta, but says nothing of the securities beside it.
    enough = covered >= LEAST_COVERED - 1e-9 and (covered == 1 or has_beta.drop(CASH, errors="ignore").any())
    beta = float(exposures @ rows["beta"].fillna(UNKNOWN_BETA)) if enough else np.nan
    margin = beta_margin(rows.assign(weight=exposures), risk, history, portfolio.estimates == "forecast")
    return Assessment(
        beta=beta,
        beta_low=beta - margin,
        beta_high=beta + margin,
        volatility=risk.volatility(exposures) if enough else np.nan,
        value=value,
        covered=covered,
        notes=[],
        portfolio=portfolio,
        rows=rows,
        options=options,
        securities=securities,
        benchmark=benchmark,
        risk=risk,
        history=history,
    )


def _with_common_dates(assessment: Assessment) -> Assessment:
    """Betas from histories of different lengths may not add up to the beta that the holdings had together."""
    history, weights = assessment.history, assessment.exposures
    fitted = weights[(assessment.rows["origin"] == Origin.HISTORICAL) & ~assessment.rows["from_directory"]]
    if history is None or (sample := history.of(fitted)) is None:
        return assessment
    together = assessment.beta + slope_of(sample).beta - fitted @ assessment.rows["beta"][fitted.index]
    if not abs(together - assessment.beta) > max(assessment.beta_high - assessment.beta, 0.05):
        return assessment
    text = (
        f"The holdings' histories differ in length. On the dates that they all share, from {sample.labels[0]}, "
        f"the beta is {together:.2f}. Start there, or use the forecast."
    )
    low, high = slope_of(sample)._replace(beta=together).interval(len(sample))
    low, high = min(assessment.beta_low, low), max(assessment.beta_high, high)
    return replace(assessment, beta_low=low, beta_high=high, notes=[*assessment.notes, Note(text, alarm=True)])
