"""Bring every amount into one currency, at the file's own rates or else the ECB's."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from betacore.domain.currency import RateSource, quoted_in
from betacore.domain.notes import Note, listing
from betacore.errors import BetaError
from betacore.inputs.holdings.money import BASE, CODES, DOLLAR, DOLLARS
from betacore.inputs.holdings.rows.lots import Lot, Omission, Rates


@dataclass
class Converter:
    """`home` is the currency of an amount that bears none. `used` has each rate that was applied, by its source."""

    own: Rates
    rates: RateSource
    date: np.datetime64 | None
    base: str
    dollar: str = "USD"
    home: str = ""
    used: dict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))

    def named(self, currency: str) -> tuple[str, float]:
        """A whole currency, and the number of its units in one of `currency`."""
        code = {"": self.home, DOLLAR: self.dollar, BASE: self.base or BASE}.get(currency, currency)
        return quoted_in(code) if code not in ("", BASE) else (code, 1.0)

    def factor(self, currency: str, target: str, *, record: bool = False) -> float:
        """What one unit of `currency` is worth in `target`; NaN where no rate is known."""
        source, scale = self.named(currency)
        if source == target or "" in (source, target):
            return scale
        rate, origin = self._rate(source, target)
        if record and not math.isnan(rate):
            self.used[origin][source] = rate
        return scale * rate

    def _rate(self, source: str, target: str) -> tuple[float, str]:
        from_source, from_target = self._own_rates(source), self._own_rates(target)
        dated = f" of {self.date}" if self.date is not None else ""
        for shared in (code for code in from_source if code in from_target):
            return from_source[shared] / from_target[shared], f"the file's own exchange rates{dated}"
        for through, first in from_source.items():
            if through != BASE and (rate := self.rates(through, target, self.date)):
                return first * rate.value, f"the ECB's reference rates of {rate.date}"
        # An unnamed base is the file's main currency, for want of anything better.
        return self._rate(self.home, target) if source == BASE and self.home not in ("", BASE) else (math.nan, "")

    def _own_rates(self, source: str) -> dict[str, float]:
        rates = {source: 1.0}
        for pair, rate in self.own.items():
            first, second = (self.named(code)[0] for code in pair)
            if source in (first, second):
                rates.setdefault(second if first == source else first, rate if first == source else 1 / rate)
        return rates


def make_converter(
    lots: list[Lot], own: Rates, rates: RateSource, date: np.datetime64 | None, dollar: str, base: str
) -> Converter:
    """A converter whose home is the file's base currency, or else its largest. `dollar` is the one that it hints at."""
    converter = Converter(own, rates, date, base)
    dollars = {lot.currency for lot in lots} & set(DOLLARS) or {base} & set(DOLLARS)
    converter.dollar = dollars.pop() if len(dollars) == 1 else dollar or "USD"
    gross: dict[str, float] = defaultdict(float)
    counts: Counter[str] = Counter()
    for lot in (lot for lot in lots if lot.omission is None):
        code, scale = converter.named(lot.currency)
        code, scale = (code, scale) if code != BASE else (converter.named(lot.quoted)[0], scale)
        gross[code] += abs(np.nan_to_num(lot.value)) * scale
        counts[code] += 1
    codes = [code for code in gross if code in CODES]

    def reach(code: str) -> tuple[int, float]:
        """How many lots can be converted to this currency, then its share of what they hold."""
        worth = np.array([gross[other] * converter.factor(other, code) for other in codes])
        return sum(counts[other] for other in np.array(codes)[np.isfinite(worth)]), gross[code] / (
            np.nansum(worth) or 1
        )

    converter.home = base or max(codes, key=reach, default="")
    return converter


def convert(lots: list[Lot], converter: Converter, asked: str) -> tuple[str, list[Note]]:
    """Change the lots in place, and give their currency."""
    target = asked or converter.home
    held = [lot for lot in lots if lot.omission is None]
    valued = [lot for lot in held if not lot.is_cash and abs(lot.value) > 0]
    unmarked = [lot.security.label for lot in valued if not lot.currency]
    bare_dollars = target in DOLLARS and target != converter.dollar and any(lot.currency == DOLLAR for lot in held)
    for lot in lots:
        has_money = not (math.isnan(lot.value) and math.isnan(lot.price))
        factor = converter.factor(lot.currency, target, record=lot.omission is None and has_money)
        lot.quoted = converter.named(lot.quoted)[0] if lot.quoted not in ("", BASE) else ""
        lot.cost *= converter.factor(lot.cost_currency or lot.currency, target)
        if not math.isnan(factor):
            lot.value, lot.price, lot.currency = lot.value * factor, lot.price * factor, target
        elif not math.isnan(lot.value):
            lot.omission = lot.omission or Omission.NO_RATE
        else:
            lot.price = math.nan
    if held and all(lot.omission for lot in held):
        raise BetaError(
            f"There is no exchange rate from {converter.home} to {target}. Choose {converter.home} as the currency.",
            flag="--currency",
        )
    notes = []
    for origin, used in converter.used.items():
        quotes = listing((f"1 {code} = {rate:.5g} {target}" for code, rate in used.items() if code != BASE), 12)
        text = f"Converted to {target} at {origin}"
        notes.append(Note(f"{text}: {quotes}." if quotes else f"{text}."))
    if bare_dollars:
        text = (
            f"The file's $ was taken as {converter.dollar}. If it means {target}, add a Currency column that says so."
        )
        notes.append(Note(text, alarm=True))
    if target and not converter.home and any(not math.isnan(lot.value) for lot in held):
        notes.append(Note(f"The file names no currency, so its amounts were taken to be in {target}."))
    if 0 < len(unmarked) < len(valued) and not converter.base:
        text = f"The file gives no currency for {listing(unmarked)}, so {converter.home} was assumed."
        notes.append(Note(text, alarm=True))
    return target, notes
