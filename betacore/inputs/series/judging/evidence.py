"""Set aside the tables and columns that do not behave like a history of prices or returns."""

import re
from collections import defaultdict

import numpy as np

from betacore.domain.known_series import is_risk_free_name, is_yield_name, market_rank
from betacore.domain.names import fold, words
from betacore.domain.periods import Frequency
from betacore.domain.vocabulary import ISSUER, MEASURE, STATISTIC, Field, split_label
from betacore.inputs.series.drafts import Candidate
from betacore.inputs.series.layout.table import Table

ACCOUNTS, SUMMARY, NO_SECURITY = "accounts", "too few or irregular dates", "not prices or returns"
SHORTEST_HISTORY = 20
SHORTEST_TABLE = 8
FEWEST_VALUES = 3
# Dates with fewer values than this share of their periods are a list of events.
SPARSE = 0.25
# A security's moves hardly follow from its last ones.
MOST_MEMORY = 0.5
# Prices do not move by this share of their level in a usual month.
JUMPY = 0.3
ANY_ASSET = words("stock, share, asset, security, company, firm, fund, portfolio, empresa, acción, aktie, ri")
ANY_MARKET = words("market, mkt, rm, index, benchmark, mercado, markt")
ACCOUNT_WORDS = re.compile(
    r"\b(revenues?|sales|ebit|ebitda|ebt|cogs|profit|net income|earnings|eps|expenses?|costs?|tax(es|ation)?|margin"
    r"|depreciation|amorti[sz]ation|capex|assets|liabilities|inventory|inventories|receivables?|payables?|borrowings"
    r"|reserves|working capital|cash flows?|fcff?|nopat|debt|ventas|ingresos|receita|umsatz\w+|выручка|прибыль)\b"
)
FORMULA = re.compile(r"\^ ?2|²|\) ?\* ?\(|\)\(")


def is_market(candidate: Candidate) -> bool:
    return market_rank(candidate.name) is not None or candidate.history.called_market


def is_asset(candidate: Candidate) -> bool:
    return not candidate.history.is_rate and not is_market(candidate)


def is_generic(candidate: Candidate) -> bool:
    """A name that another sheet may give to something else."""
    return fold(split_label(candidate.name)[0]) in ANY_ASSET | ANY_MARKET


def kept(candidates: list[Candidate]) -> list[Candidate]:
    return [candidate for candidate in candidates if not candidate.why_aside]


def by_table(candidates: list[Candidate]) -> dict[Table, list[Candidate]]:
    tables = defaultdict(list)
    for candidate in candidates:
        tables[candidate.table].append(candidate)
    return tables


def _values(candidate: Candidate) -> np.ndarray:
    values = candidate.history.values
    return values[~np.isnan(values)]


def is_history(candidate: Candidate) -> bool:
    """Long, monthly or finer, and regularly dated."""
    history = candidate.history
    if not history.dated or Frequency.MONTHLY.finer_than(history.frequency):
        return False
    return len(_values(candidate)) >= SHORTEST_HISTORY and not _is_sparse(candidate)


def _is_sparse(candidate: Candidate) -> bool:
    days = candidate.history.present()[0]
    return bool(len(days) < SPARSE * (days[-1] - days[0]).astype(int) / 365 * candidate.history.frequency.per_year)


def judge_tables(candidates: list[Candidate], chosen: set[Table]) -> None:
    """Accounts are never data. Beside a history, neither are short, yearly or sideways tables. `chosen` ones stay."""
    tables = {table: members for table, members in by_table(candidates).items() if table not in chosen}
    accounts = {table for table, members in tables.items() if _are_accounts(table, members)}
    histories = [c for c in candidates if c.table not in accounts and is_history(c)] if len(tables) > 1 else []
    upright = any(not candidate.table.grid.turned for candidate in histories)
    for table, members in tables.items():
        if histories:
            minor = (upright and table.grid.turned) or all(map(_is_minor, members))
        else:
            minor = bool(accounts) and not any(map(is_history, members)) and not any(map(is_market, members))
        if minor or table in accounts:
            for candidate in members:
                candidate.why_aside = ACCOUNTS if table in accounts else SUMMARY


def _are_accounts(table: Table, members: list[Candidate]) -> bool:
    if not (table.grid.turned or Frequency.MONTHLY.finer_than(members[0].history.frequency)):
        return False
    lines = sum(bool(ACCOUNT_WORDS.search(fold(candidate.name))) for candidate in members)
    return lines >= max(2, len(members) / 5)


def _is_minor(candidate: Candidate) -> bool:
    frequency, count = candidate.history.frequency, len(_values(candidate))
    if frequency is Frequency.YEARLY or _is_sparse(candidate):
        return True
    return count < (SHORTEST_HISTORY if frequency is Frequency.QUARTERLY else SHORTEST_TABLE)


def mark_block(candidates: list[Candidate]) -> None:
    """The data is the run of like columns that starts the main table: the longest, and by choice one with a market."""
    tables = by_table([candidate for candidate in candidates if not candidate.history.is_rate])

    def weight(table: Table) -> tuple[bool, bool, int]:
        members = tables[table]
        return any(map(is_asset, members)), any(map(is_market, members)), len(table.rows)

    if not tables:
        return
    first, *others = tables[table := max(tables, key=weight)]
    inside = {table.grid.origin(at) for at in range(table.grid.width) if at not in table.spacers}
    first.in_block, names = True, {first.stem}
    # Beside a table's own `Close`, other columns are that asset's fields until shown otherwise.
    if not (first.is_named or first.unnumbered):
        return
    for candidate in others:
        between = range(first.entry.cells[0].column, candidate.entry.cells[0].column)
        if candidate.has_prices != first.has_prices:
            continue
        if not inside.issuperset(between) or (candidate.is_named and candidate.stem in names):
            return
        candidate.in_block = True
        names.add(candidate.stem)


def judge_columns(candidates: list[Candidate]) -> None:
    """In the block, a column is data unless it cannot be. Outside, its name and its moves must both be a security's."""
    longest = max((len(candidate.history.values) for candidate in candidates), default=0)
    odd = [candidate for candidate in candidates if not _may_be_data(candidate, longest)]
    if any(is_asset(candidate) and candidate not in odd for candidate in candidates):
        for candidate in odd:
            candidate.why_aside = NO_SECURITY


def _may_be_data(candidate: Candidate, longest: int) -> bool:
    history, values = candidate.history, _values(candidate)
    if len(values) < FEWEST_VALUES and longest >= SHORTEST_TABLE:
        return False
    if is_market(candidate) or (history.is_rate and (is_yield_name(history.name) or is_risk_free_name(history.name))):
        return True
    name, column = candidate.name if candidate.is_named else "", candidate.entry.column
    owner, field = split_label(column)
    is_ticker, is_a_close = name.isupper() and len(name) <= 5, field <= (Field.CLOSE if owner else Field.LAST)
    if not is_ticker and any(STATISTIC.search(fold(label)) or FORMULA.search(label) for label in (name, column)):
        return False
    if not (candidate.in_block or is_a_close) and MEASURE.search(fold(name)) and not ISSUER.search(fold(name)):
        return False
    return is_a_close or len(values) < SHORTEST_HISTORY or _moves_like_a_security(candidate, values)


def _moves_like_a_security(candidate: Candidate, values: np.ndarray) -> bool:
    """It is not counted, sorted or jumping about, as volumes and squares do; nor, outside the block, smoothed."""
    history, steps = candidate.history, np.diff(values)
    if np.ptp(steps) <= 1e-9 * abs(steps[0]):
        return not steps[0] and not candidate.table.grid.sheet
    if values.min() < 0 < values.max() and (steps.min() >= 0 or steps.max() <= 0):
        return False
    is_fine = history.dated and not Frequency.MONTHLY.finer_than(history.frequency)
    if is_fine and values.min() >= 0 and np.median(np.abs(steps)) > JUMPY * np.median(values):
        return False
    ranks = history.moves().dropna().rank()
    return candidate.in_block or np.mean(steps == 0) > 0.3 or not ranks.autocorr() > MOST_MEMORY + len(ranks) ** -0.5
