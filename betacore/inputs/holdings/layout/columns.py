"""Say what a table is, and which of its columns is which."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from betacore.domain.codes import ISIN
from betacore.inputs.cells.dates import is_date, is_written_date
from betacore.inputs.holdings.actions import SPELLED_TRADE, Effect, effect_of
from betacore.inputs.holdings.layout.headings import KNOWN, read_heading
from betacore.inputs.holdings.layout.layout import Kind, Layout
from betacore.inputs.holdings.layout.sizes import figured, size_positions, size_trades, take_first
from betacore.inputs.holdings.layout.tables import NO_HEADER, SIZING, Table
from betacore.inputs.holdings.layout.words import TRADE_DATE
from betacore.inputs.holdings.money import currency_named, is_figure
from betacore.inputs.holdings.symbols import is_ticker

TEXT_ROLES = ("symbol", "name", "other_id", "class", "type", "direction", "status", "detail", "exchange", "country")
CURRENCY_ROLES = ("currency", "quote_currency", "account_currency")
CURRENCY_WORD = re.compile(r"\b(currency|ccy|wahrung|valuta|devise)\b")
# The roles that a user can give, and those that such a choice makes void.
CHOSEN_ROLES = ("symbol", "name", "shares", "price", "value", "weight", "cost", "beta", "currency", "action", "date")
FEWEST_DATES_IN_A_HISTORY = 5


def lay_out(table: Table) -> Layout:
    layout = Layout(_with_spelled_trades(_with_headers_over_figures(table)))
    if not layout.numbers:
        return layout
    _find_texts(layout)
    _find_currencies(layout)
    _find_actions(layout)
    if _is_trade_history(layout):
        size_trades(layout)
        kind = Kind.TRADES if "shares" in layout.roles else Kind.OTHER
    else:
        size_positions(layout)
        kind = Kind.POSITIONS
    _find_unheaded_names(layout)
    if kind is not Kind.TRADES and _is_price_history(layout):
        layout.kind = Kind.PRICES
    elif layout.names_and_sizes and not _is_of_closed_positions(layout) and not _is_a_title_block(layout):
        layout.kind = kind
    return layout


def lay_out_as_told(table: Table, roles: Mapping[str, int]) -> Layout:
    """The user's roles, with those of the guess that the user was not asked about."""
    guess = lay_out(table)
    replaced = {*CHOSEN_ROLES, "amount"} | (
        {"local_value"} if guess.roles.get("value") != roles.get("value") else set()
    )
    guessed_roles = {role: at for role, at in guess.roles.items() if role not in replaced and at not in roles.values()}
    # The user cannot see the columns that spelled-out trades were given.
    roles = {role: at for role, at in guess.roles.items() if at >= len(table.header)} | dict(roles)
    # A history with signed quantities needs no column of actions.
    is_history = "action" in roles or (guess.kind is Kind.TRADES and "action" not in guess.roles and "date" in roles)
    actions = [roles["action"]] if "action" in roles else []
    return replace(
        guess,
        kind=Kind.TRADES if is_history else Kind.POSITIONS,
        roles=guessed_roles | dict(roles),
        action_columns=guess.action_columns if actions == guess.action_columns[:1] else actions,
        notes=[],
    )


def _with_headers_over_figures(table: Table) -> Table:
    """A header that spans a currency and its figure belongs to the figure."""
    probe, header = Layout(table), list(table.header)
    for at in probe.headed("value", "local_value", "price", "amount"):
        if header[at + 1 : at + 2] == [""] and probe.mostly(at, currency_named) and probe.mostly(at + 1, is_figure):
            header[at : at + 2] = f"Currency ({header[at]})", header[at]
    return replace(table, header=header)


def _with_spelled_trades(table: Table) -> Table:
    """Give columns of their own to the parts of trades that are written as `Buy 3 @ 139.74 USD`."""
    probe = Layout(table)
    if probe.headed("shares") or not any("@" in cell for cells in probe.samples for cell in cells):
        return table
    matches = [next(filter(None, map(SPELLED_TRADE.search, row)), None) for row in table.rows]
    if not any(matches):
        return table
    parts = ("action", "shares", "price", "symbol")
    rows = [
        row + [(trade[part] or "") if trade else "" for part in parts]
        for row, trade in zip(table.rows, matches, strict=True)
    ]
    return replace(table, header=[*table.header, "Action", "Quantity", "Share price", "Code"], rows=rows)


def _find_texts(layout: Layout) -> None:
    columns = range(len(layout.headings))
    for role in TEXT_ROLES:
        filled = [at for at in layout.headed(role) if layout.samples[at]]
        # A code may be a number, but figures under `Investment` are no names.
        take_first(layout, role, [at for at in filled if role != "name" or not layout.mostly(at, is_figure)])
    # Beside a column of codes, one headed Stock or Security has the names.
    worded = [at for at in layout.headed("symbol")[1:] if layout.mostly(at, lambda cell: " " in cell)]
    take_first(layout, "name", [] if "name" in layout.roles else worded)
    isins = [at for at in columns if layout.mostly(at, ISIN.search, 0.5)]
    take_first(layout, "isin", layout.headed("isin") + isins)
    dates = [at for at in layout.headed("date") if layout.mostly(at, is_date)]
    dates += [at for at in layout.headed("") if layout.mostly(at, is_written_date, 0.9)]
    take_first(layout, "date", sorted(dates, key=lambda at: "trade" not in layout.headings[at].bare))


def _find_currencies(layout: Layout) -> None:
    """A column of currencies serves the figure that its header names, or the one that it follows, or else the row."""
    headings = layout.headings
    for at in layout.headed(*CURRENCY_ROLES, ""):
        own = headings[at]
        if not layout.mostly(at, currency_named, 0.01 if own.role else 0.6):
            continue
        rest = " ".join(CURRENCY_WORD.sub("", own.bare).split())
        named = [to for to in layout.numbers if rest and headings[to].bare == rest]
        named += layout.headed(KNOWN[rest][0])[:1] if KNOWN.get(rest, ("",))[0] in ("price", "value") else []
        repeated = sum(heading.text == own.text for heading in headings) > 1
        if own.role in CURRENCY_ROLES[1:]:
            layout.roles.setdefault(own.role, at)
        elif named:
            layout.currency_columns.setdefault(named[0], at)
        elif (repeated or not own.text) and at - 1 in layout.numbers and layout.table.header_row != NO_HEADER:
            layout.currency_columns[at - 1] = at
        elif not read_heading(rest).role or rest == "code":
            layout.roles.setdefault("currency", at)


def _find_actions(layout: Layout) -> None:
    """The columns that say what each row did, the one that most often says buy or sell first."""

    def trades(column: int) -> int:
        return sum(effect_of(cell) in (Effect.BUY, Effect.SELL) for cell in layout.samples[column])

    def is_advice(column: int) -> bool:
        return any(cell.lower() in ("hold", "strong buy") for cell in layout.samples[column])

    def is_few_words(column: int) -> bool:
        cells = layout.samples[column]
        return "date" in layout.roles and len(set(cells)) <= max(12, len(cells) / 3)

    headed = layout.headed("action", "type", "direction")
    unheaded = [at for at in layout.headed("") if is_few_words(at) and layout.mostly(at, effect_of, 0.4)]
    telling = [at for at in headed + unheaded if trades(at) and not is_advice(at)]
    effects = {at: set(map(effect_of, layout.samples[at])) - {None} for at in headed if at not in telling}
    # A history may have no purchases, and may give its transfers and dividends in a column of their own.
    if telling or ("date" in layout.roles and any(seen & {Effect.IN, Effect.OUT} for seen in effects.values())):
        telling += [at for at, seen in effects.items() if seen]
    layout.action_columns = sorted(telling, key=trades, reverse=True)
    take_first(layout, "action", layout.action_columns)


def _is_trade_history(layout: Layout) -> bool:
    headings = layout.headings
    if _remarks_on_positions(layout):
        return False
    # Beside today's value, a `Side` of Sell is a short, and only an action that sells makes a history.
    actions = [at for at in layout.action_columns if headings[at].role != "direction"]
    if any(headings[at].is_current for at in figured(layout, "value")):
        return any(effect_of(cell) is Effect.SELL for at in actions for cell in layout.samples[at])
    if "action" in layout.roles:
        return True
    if "date" not in layout.roles or any(headings[at].is_current for at in figured(layout, "price")):
        return False
    if layout.headed("trade_mark") or any(TRADE_DATE.search(heading.bare) for heading in headings):
        return True
    return bool(figured(layout, "shares") and figured(layout, "price")) and _trades_one_symbol_twice(layout)


def _remarks_on_positions(layout: Layout) -> bool:
    """Whether a column of actions only says how each holding of one day last changed, as in a 13F table."""
    column, roles = layout.roles.get("action"), layout.roles
    names = next((layout.samples[roles[role]] for role in ("symbol", "isin", "name", "other_id") if role in roles), [])
    if column is None or len(set(names)) < 0.8 * len(names) or len(symbols_by_date(layout)) > 1:
        return False
    weighted = any(
        re.search("portfolio|weight", layout.headings[at].bare) for at in figured(layout, "weight", "percent")
    )
    trades = [cell for cell in layout.samples[column] if effect_of(cell) and "%" not in cell]
    return weighted or (bool(figured(layout, "value")) and len(trades) < len(names))


def _trades_one_symbol_twice(layout: Layout) -> bool:
    days = symbols_by_date(layout)
    return sum(map(len, days.values())) > len(set().union(*days.values())) and not is_dated_snapshots(layout)


def symbols_by_date(layout: Layout) -> dict[str, set[str]]:
    days: dict[str, set[str]] = {}
    for index in range(len(layout.table.rows)):
        label = next(filter(None, (layout.text(role, index) for role in ("symbol", "isin", "other_id", "name"))), "")
        if label and is_date(day := layout.text("date", index)):
            days.setdefault(day, set()).add(label)
    return days


def is_dated_snapshots(layout: Layout) -> bool:
    """Whether the table lists much the same holdings again for each of several dates."""
    days = list(symbols_by_date(layout).values())
    bought_on = re.search(r"acqui|purchase|bought|buy|open|added|trade", layout.heading("date").bare)
    if len(days) < 2 or bought_on or min(map(len, days)) < 2:
        return False
    return all(len(one & other) > len(one | other) / 2 for one, other in pairwise(days))


def _find_unheaded_names(layout: Layout) -> None:
    """Under an unknown header, a column of distinct tickers is the symbols, and the most varied text is the names."""
    taken = set(layout.roles.values()) | set(layout.currency_columns.values())
    texts = [
        at
        for at in layout.headed("", "percent", "amount")
        if at not in taken and layout.samples[at] and not layout.mostly(at, is_figure, 0.5)
    ]

    def variety(column: int) -> float:
        return len(set(layout.samples[column])) / max(map(len, layout.samples))

    named = {"symbol", "name", "isin", "other_id"} & set(layout.roles)
    if "symbol" not in layout.roles:
        tickers = [at for at in texts if layout.mostly(at, is_ticker, 0.75)]
        leading = [at for at in tickers if not named or (variety(at) > 0.7 and at <= layout.roles.get("name", 0) + 1)]
        take_first(layout, "symbol", sorted(leading, key=variety, reverse=True))
    if "name" not in layout.roles and "symbol" not in layout.roles:
        names = [at for at in texts if not named or variety(at) > 0.7]
        take_first(layout, "name", sorted(names, key=variety, reverse=True))


def _is_price_history(layout: Layout) -> bool:
    if "date" not in layout.roles:
        return False
    dates = len(set(layout.samples[layout.roles["date"]]))
    if not layout.names_and_sizes:
        return dates >= FEWEST_DATES_IN_A_HISTORY or not SIZING & set(layout.roles)
    counts_shares = layout.heading("shares").bare in KNOWN and layout.heading("shares").role == "shares"
    symbols = set().union(*symbols_by_date(layout).values())
    return not counts_shares and (
        bool(layout.headed("bar")) or dates >= max(FEWEST_DATES_IN_A_HISTORY, 2 * len(symbols))
    )


def _is_of_closed_positions(layout: Layout) -> bool:
    return any(len(layout.samples[at]) >= max(map(len, layout.samples)) / 2 for at in layout.headed("closed"))


def _is_a_title_block(layout: Layout) -> bool:
    """Lines with no header are a list of holdings only where nearly all of them have a figure."""
    rows = layout.table.rows
    return layout.table.header_row == NO_HEADER and sum(any(map(is_figure, row)) for row in rows) < 0.75 * len(rows)
