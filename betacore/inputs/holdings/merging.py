"""Add lots up into one position for each security."""

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from betacore.domain.names import distinct_name, fold
from betacore.domain.notes import Note, listing
from betacore.domain.portfolio import CASH, Basis
from betacore.errors import BetaError
from betacore.inputs.cells import limits
from betacore.inputs.holdings.rows.lots import Lot, Omission
from betacore.inputs.holdings.rows.securities import Nature

# Two accounts may price one security at different moments, but not this far apart.
DIFFERENT_PRICE = 0.1
NOTHING = 1e-6


def choose_basis(lots: list[Lot]) -> Basis:
    """Values where most securities have one, else weights, else shares. A lot without that measure is left out."""
    held = [lot for lot in lots if lot.omission is None]
    securities = [lot for lot in held if not lot.is_cash] or held
    values, weights, shares = (
        sum(not math.isnan(getattr(lot, size)) for lot in securities) for size in ("value", "weight", "shares")
    )
    if values and values >= max(weights, shares / 2):
        basis, size = Basis.VALUE, "value"
    else:
        basis, size = (Basis.WEIGHT, "weight") if weights >= shares / 2 and weights else (Basis.SHARES, "shares")
    for lot in held:
        if lot.is_cash:
            lot.shares = lot.value
        if math.isnan(getattr(lot, size)):
            lot.omission = Omission.NO_AMOUNT if lot.shares == 0 else Omission.NO_VALUE
    return basis


def merge(lots: list[Lot], basis: Basis) -> tuple[pd.DataFrame, pd.DataFrame, list[Note]]:
    """A row for each security, by symbol; and one for each of its accounts, the lots added up in both."""
    by_symbol: dict[str, list[list[Lot]]] = defaultdict(list)
    for lot in (lot for lot in lots if lot.omission is None):
        groups = by_symbol[lot.security.symbol]
        if same := next((group for group in groups if not _are_namesakes(group[0], lot)), None):
            same.append(lot)
        else:
            groups.append([lot])
        limits.check_series(max(len(by_symbol), len(groups)))
    rows: dict[str, dict[str, object]] = {}
    parts: list[tuple[str, str, list[Lot]]] = []
    notes = []
    for symbol, groups in by_symbol.items():
        names = [distinct_name(_told_apart(symbol, group, groups), rows) for group in groups]
        for name, group in zip(names, groups, strict=True):
            if len(group) > 1 and abs(sum(lot.value for lot in group)) < NOTHING:
                for lot in group:
                    lot.omission = Omission.CLOSED if lot is group[0] else Omission.REPEAT
            else:
                rows[name := distinct_name(name, rows)] = _position(group)
                for account in dict.fromkeys(lot.account for lot in group):
                    parts.append((name, account, [lot for lot in group if lot.account == account]))
        if len(groups) > 1:
            notes.append(
                Note(f"Different securities share the symbol {symbol}. They are kept apart: {listing(names)}.")
            )
    if not rows:
        raise BetaError(_why_empty(lots))
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("symbol")
    if basis is Basis.VALUE:
        if not table["value"].sum() > 0:
            raise BetaError("The holdings add to zero or less, so they have no weights. Add the account's cash.")
        table["weight"] = table["value"] / table["value"].sum()
    elif basis is Basis.SHARES:
        table["weight"] = np.nan
    order = list(dict.fromkeys(lot.account for lot in lots))
    by_account = [
        rows[name] | _sums(own) | {"symbol": name, "account": account}
        for name, account, own in sorted(parts, key=lambda part: order.index(part[1]))
    ]
    return table, pd.DataFrame(by_account), notes + _renamings([lot for lot in lots if lot.omission is None])


def _are_namesakes(first: Lot, second: Lot) -> bool:
    one, other = first.security, second.security
    if one.nature in (Nature.CASH, Nature.COIN):
        return False
    if one.isin and other.isin:
        return one.isin != other.isin
    if first.quoted and second.quoted and first.quoted != second.quoted:
        return True
    names = [set(fold(security.name).split()[:1]) for security in (one, other)]
    named_apart = all(names) and names[0] != names[1]
    listed_apart = bool(one.exchange and other.exchange) and one.exchange != other.exchange
    gap = abs(_price([first]) / _price([second]) - 1)
    return (named_apart and not gap <= DIFFERENT_PRICE) or (listed_apart and gap > DIFFERENT_PRICE)


def _told_apart(symbol: str, group: list[Lot], groups: list[list[Lot]]) -> str:
    """The one namesake that is quoted in dollars keeps the bare symbol. The others add what sets them apart."""
    firsts = [other[0] for other in groups]
    if len(groups) == 1 or [lot for lot in firsts if lot.quoted == "USD"] == group[:1]:
        return symbol
    marks = [(lot.quoted, lot.security.exchange, lot.security.isin, lot.security.name) for lot in firsts]
    own = marks[groups.index(group)]
    telling = (mark for at, mark in enumerate(own) if mark and [other[at] for other in marks].count(mark) == 1)
    return f"{symbol} ({next(telling, group[0].place)})"


def _price(group: list[Lot]) -> float:
    value, shares = sum(lot.value for lot in group), sum(lot.shares for lot in group)
    price = value / shares if shares and not math.isnan(value) else group[0].price
    return price if price > 0 else math.nan


def _sums(group: list[Lot]) -> dict[str, float]:
    sums = {size: sum(getattr(lot, size) for lot in group) for size in ("weight", "value", "shares", "cost")}
    return sums | {"cost": math.nan} if group[0].is_cash else sums


def _position(group: list[Lot]) -> dict[str, object]:
    nature, sums = group[0].security.nature, _sums(group)
    texts = {
        key: next(filter(None, (getattr(lot.security, key) for lot in group)), "")
        for key in ("name", "isin", "exchange")
    }
    beta = next((lot.beta for lot in group if not math.isnan(lot.beta)), math.nan)
    quoted = next(filter(None, (lot.quoted for lot in group)), "")
    position = sums | texts | {"price": float(f"{_price(group):.12g}"), "beta": beta, "currency": quoted}
    if nature is Nature.CASH:
        return position | dict.fromkeys(("price", "beta"), math.nan) | {"currency": ""}
    return (
        position | dict.fromkeys(("shares", "price"), math.nan)
        if nature is Nature.BOND and sums["value"] > 0
        else position
    )


def _renamings(lots: list[Lot]) -> list[Note]:
    def labels(nature: Nature, guessed: bool = False) -> list[str]:
        securities = (lot.security for lot in lots if (lot.security.nature, lot.security.guessed) == (nature, guessed))
        return list(dict.fromkeys(s.label for s in securities if s.label.upper() not in (CASH, s.symbol)))

    notes = []
    if cash := labels(Nature.CASH):
        notes.append(Note(f"Counted as cash: {listing(cash, 20)}."))
    if coins := labels(Nature.COIN):
        notes.append(Note(f"Read as crypto coins, with symbols that end in -USD: {listing(coins, 20)}."))
    if coins := labels(Nature.COIN, guessed=True):
        text = f"{listing(coins)}: read as the coin, and not as the fund with that ticker."
        notes.append(Note(f"{text} For the fund, take -USD off the symbol.", alarm=True))
    return notes


def _why_empty(lots: list[Lot]) -> str:
    reasons = {lot.omission for lot in lots}
    if Omission.DERIVATIVE in reasons:
        return "It holds only options or futures, whose value is not their exposure. Add your stocks, funds or cash."
    if Omission.CLOSED in reasons:
        return "Its purchases and sales add to zero, so nothing is held. Export your positions, or the whole history."
    return "No row is a holding with a value, a share count or a weight. Check the file's columns."
