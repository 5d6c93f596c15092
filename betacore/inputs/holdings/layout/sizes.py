"""Choose the columns of shares, price, value, weight and cost: by their headers, checked by arithmetic."""

import numpy as np

from betacore.domain.notes import Note, shorten
from betacore.inputs.holdings.layout.layout import Layout
from betacore.inputs.holdings.layout.product import (
    Triple,
    adds_to_a_whole,
    find_triples,
    is_the_later_value,
    looks_counted,
)
from betacore.inputs.holdings.layout.tables import NO_HEADER, SIZING
from betacore.inputs.holdings.layout.words import AMOUNT_OF_A_TRADE
from betacore.inputs.holdings.money import BASE, currency_in, is_figure

# Headers that leave open what a column measures.
VAGUE = ("", "amount", "volume", "action")


def size_positions(layout: Layout) -> None:
    roles = layout.roles
    for role in ("shares", "price", "weight", "beta", "rate", "multiplier", "unit_cost", "local_value", "amount"):
        take_first(layout, role, figured(layout, role))
    _choose_value(layout)
    if "value" not in roles and "price" in roles:
        take_first(layout, "price", _converted_twins(layout, "price"))
    _check_by_product(layout)
    _place_amount(layout)
    if not SIZING & set(roles):
        _find_any_size(layout)
    if "cost" not in roles:
        wanted = layout.heading("value").currency
        take_first(
            layout, "cost", sorted(figured(layout, "cost"), key=lambda at: layout.headings[at].currency != wanted)
        )


def size_trades(layout: Layout) -> None:
    prices = figured(layout, "price")
    take_first(layout, "shares", figured(layout, "shares", "volume"))
    take_first(layout, "current_price", [at for at in prices if layout.headings[at].is_current])
    paid = [at for at in prices if not layout.headings[at].is_current] + figured(layout, "unit_cost")
    take_first(layout, "price", sorted(paid, key=lambda at: layout.headings[at].currency == BASE))
    amounts = [at for at in figured(layout, "amount", "value") if layout.headings[at].bare != "balance"]
    amounts += [at for at in figured(layout, "", "action") if AMOUNT_OF_A_TRADE.search(layout.headings[at].bare)]
    take_first(layout, "value", amounts)
    take_first(layout, "rate", figured(layout, "rate"))
    if "shares" not in layout.roles or "price" not in layout.roles:
        triples = _triples(layout)
        if triples:
            layout.roles |= max(triples, key=lambda triple: _plausibility(layout, triple))._asdict()


def figured(layout: Layout, *roles: str) -> list[int]:
    """The columns of figures whose header has one of the roles. Under a known header, one figure is enough."""
    taken = set(layout.roles.values())
    return [
        at
        for at in layout.headed(*roles)
        if at in layout.numbers and at not in taken and (layout.headings[at].role or layout.mostly(at, is_figure))
    ]


def take_first(layout: Layout, role: str, columns: list[int]) -> None:
    if columns:
        layout.roles[role] = columns[0]


def _choose_value(layout: Layout) -> None:
    """Of a value in each row's own currency and one in the account's, the second serves."""
    values = figured(layout, "value")
    converted = [at for at in values if len(layout.headings[at].currency) > 1]
    take_first(layout, "value", converted or values)
    if converted and "local_value" not in layout.roles:
        take_first(layout, "local_value", [at for at in values if at not in converted])


def _triples(layout: Layout) -> list[Triple]:
    """The products that keep every column which a header has settled."""
    roles = layout.roles
    free = figured(layout, *VAGUE) + [roles[role] for role in ("amount",) if role in roles]
    values = [roles[role] for role in ("value", "local_value") if role in roles]
    shares, prices = ([roles[role]] if role in roles else free for role in ("shares", "price"))
    return find_triples(layout.numbers, shares, prices, values or free)


def _plausibility(layout: Layout, triple: Triple) -> tuple[bool, float, bool, int]:
    """Share counts bear no currency, are more often whole, and come first. Today's value comes after the cost."""
    unmarked = not layout.mostly(triple.shares, currency_in) and not layout.headings[triple.shares].currency
    return unmarked, looks_counted(layout.numbers[triple.shares]), triple.shares < triple.price, triple.value


def _check_by_product(layout: Layout) -> None:
    roles, triples = layout.roles, _triples(layout)
    if not triples:
        return
    layout.multiplies_out = True
    gains = {
        (a.value, b.value) for a in triples for b in triples if is_the_later_value(layout.numbers, a.value, b.value)
    }
    proved = [triple for triple in triples if any(triple.value == value for value, _ in gains)]
    best = max(proved or triples, key=lambda triple: _plausibility(layout, triple))
    by_header = {"value", "local_value", "price"} & set(roles)
    new_roles = {role: at for role, at in best._asdict().items() if role not in roles and at not in _settled(layout)}
    roles |= new_roles
    if roles.get("amount") in best:
        del roles["amount"]
    if proved and "value" in new_roles:
        roles["cost"] = next(cost for value, cost in gains if value == best.value)
    if "value" in new_roles and (twins := _converted_twins(layout, "value")):
        roles |= {"local_value": roles["value"], "value": twins[0]}
    if any(not layout.headings[at].role for at in new_roles.values()):
        shares, price, value = (_column_name(layout, at) for at in best)
        text = f"Shares, price and value were taken from {shares}, {price} and {value}, since they multiply out."
        if doubt := not by_header and not proved:
            text += " Check that this is today's value, and not the cost."
        layout.notes.append(Note(text, alarm=doubt))


def _settled(layout: Layout) -> set[int]:
    return {at for role, at in layout.roles.items() if role != "amount"}


def _converted_twins(layout: Layout, role: str) -> list[int]:
    """A column with another's header and a currency holds the same figure, converted."""
    own = layout.heading(role)
    twins = [at for at in figured(layout, own.role) if layout.headings[at].bare == own.bare]
    return [at for at in twins if layout.headings[at].currency and not own.currency]


def _column_name(layout: Layout, column: int) -> str:
    text = layout.table.header[column]
    return f'"{shorten(text, 30)}"' if text else f"column {column + 1}"


def _find_any_size(layout: Layout) -> None:
    """With no known word for a size: figures that add to a whole, a sum invested, a holding, or the only figures."""
    headings = layout.headings
    wholes = [at for at in figured(layout, "", "percent", "ignored") if adds_to_a_whole(layout.numbers[at])]
    wholes = [at for at in wholes if headings[at].role != "ignored" or "target" in headings[at].bare]
    others = figured(layout, "name", "symbol", "cost")
    if wholes:
        layout.roles["weight"] = column = max(wholes, key=lambda at: headings[at].is_current)
        text = f"The weights were taken from {_column_name(layout, column)}, which adds to a whole."
        layout.notes.append(Note(text, alarm=len(wholes) > 1 and not headings[column].is_current))
    elif invested := [at for at in others if "invest" in headings[at].bare]:
        layout.roles["value"] = invested[0]
    elif "price" in layout.roles:
        take_first(layout, "shares", [at for at in others if headings[at].bare.startswith("holding")])
    elif "symbol" in layout.roles and len(layout.numbers) == 1 and layout.table.header_row != NO_HEADER:
        take_first(layout, "value", figured(layout, ""))
        if "value" in layout.roles:
            text = "is the only column of numbers, so it was taken as values. If it holds shares, head it Shares."
            layout.notes.append(Note(f"{_column_name(layout, layout.roles['value'])} {text}", alarm=True))


def _place_amount(layout: Layout) -> None:
    """An `Amount` is a weight with a percent sign, a share count beside a price or a value, and otherwise money."""
    roles = layout.roles
    bare_list = layout.table.header_row == NO_HEADER and len(columns := figured(layout, "")) == 1
    if (column := columns[0] if bare_list else roles.pop("amount", None)) is None:
        return
    is_money = layout.mostly(column, currency_in) or bool(layout.headings[column].currency)
    total = np.nansum(layout.numbers[column])
    priced = bool({"price", "value", "local_value"} & set(roles))
    header = layout.headings[column].bare
    counts_units = priced or header == "position" or layout.lists_coins
    if layout.mostly(column, lambda cell: "%" in cell):
        roles.setdefault("weight", column)
    elif counts_units and "shares" not in roles and not is_money and "invested" not in header:
        roles["shares"] = column
    elif not is_money and not priced and (np.isclose(total, 1) or (bare_list and np.isclose(total, 100))):
        roles.setdefault("weight", column)
    elif "value" not in roles and not {"shares", "price"} <= set(roles):
        roles["value"] = column
        if bare_list and not is_money:
            text = "The list has no header, so its numbers were taken as values. If they are shares, head them Shares."
            layout.notes.append(Note(text, alarm=True))
