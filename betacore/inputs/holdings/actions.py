"""What a row of a trade history does to a position, from the words that brokers use for it."""

import re
from enum import Enum, auto
from functools import lru_cache

from betacore.domain.names import fold


class Effect(Enum):
    BUY = auto()
    SELL = auto()
    SHORT = auto()
    IN = auto()  # shares arrive with no payment
    OUT = auto()
    SPLIT = auto()
    NONE = auto()  # a payment, whose quantity is only the shares that earned it


_BUY = (
    r"buy|bought|bot|bto|btc|cover|close sell|purchased?|reinvest(ment|ed)?|drip|savings? plan|sip|open position"
    r"|kauf|sparplan|(aan)?koop|achat|compra|acquisto|kop|kopt|kjøp|kjøpt|køb|købt|osto|kupno|zakup|покупка"
)
_SELL = (
    r"sell|sold|sale|sld|stc|redeem|redemption|position closed|close buy|verkauf|verkoop|vente|venta|venda"
    r"|vendita|salj|salt|salg|solgt|myynti|sprzedaz|продажа"
)
_PAYMENT = (
    r"dividend\w*|div|cdiv|distribution|interest|tax|withholding|fees?|coupon|earnings|in lieu|ausschuttung|zinsen"
    r"|steuern?|utdelning|utbytte|udbytte|\w*skatt|cedola|provento|rente|forex|fx"
)
_CONTRIBUTION = r"contributions?|contrib|deferrals?|(employer|company) match"
_FREE_SHARES = r"spin ?off|bonus|vest\w*|stock plan|staking"
_ARRIVAL = r"transfer\w* in|inbound|(asset|securities) deposit|receiv?e|einlieferung|einbuchung"
_DEPARTURE = r"transfer\w* out|exchange out|outbound|asset redeem|send|auslieferung|ausbuchung|split close"
# The rule whose word comes first in the text wins, since a security's name may follow. On a tie, the earlier rule.
RULES = [
    (Effect.SHORT, r"\b(sell short|sold short|short sale|short sell|sell to open|open sell|sto)\b|^short$"),
    (Effect.SPLIT, r"\b(split|spl|spr|(stock|share) (distribution|div\w*)|bonus (issue|shares?))\b"),
    (Effect.BUY, r"\b(dividend|div) reinvest\w*"),
    (Effect.IN, rf"\b({_FREE_SHARES}|{_ARRIVAL})\b"),
    (Effect.OUT, rf"\b({_DEPARTURE})\b"),
    (Effect.BUY, rf"\b({_BUY}|{_CONTRIBUTION})\b|^b$|買|买入|매수"),
    (Effect.SELL, rf"\b({_SELL})\b|^s$|売|卖出|賣|매도"),
    (Effect.NONE, rf"\b({_PAYMENT})\b|配当|分配"),
]
_RULES = [(effect, re.compile(pattern)) for effect, pattern in RULES]
CONTRIBUTION = re.compile(rf"\b({_CONTRIBUTION})\b")
PAID_OUT = re.compile(r"\b(fees?|withdrawals?)\b")
TAKES_SHARES_AWAY = re.compile(rf"\b({_DEPARTURE})\b")
NOT_CARRIED_OUT = re.compile(r"cancel|reject|fail|expired|pending|working|storniert|abgelehnt|annul", re.IGNORECASE)
SPELLED_TRADE = re.compile(
    r"\b(?P<action>((?i:open|close) )?[^\W\d]{1,20}) (?P<shares>-?\d[\d.,]{0,20})(/[\d.,]+)? ?"
    r"(?P<symbol>[A-Z][A-Z\d.]{0,9}(?= @))?[^@]{0,80}@ ?(?P<price>\d[\d.,]*( [A-Z]{3}\b)?)"
)


@lru_cache(maxsize=1024)
def effect_of(text: str) -> Effect | None:
    """None for words that say nothing of the shares."""
    folded = fold(text)
    matches = [(match.start(), rank) for rank, (_, rule) in enumerate(_RULES) if (match := rule.search(folded))]
    return _RULES[min(matches)[1]][0] if matches else None
