"""Accounts, and whether a sale in one is taxed."""

import re
from typing import NamedTuple

from betacore.domain.names import fold

SHELTERED = re.compile(
    r"\b((ira|isa)(?! s\b)|roth|rollover|40[13] ?[kb]|457 ?b?|401 ?a|tsp|hsa|529|health savings|retirement|pension\w*"
    r"|brokerage ?link|jisa|sipp|rrsp|rsp|rrif|rdsp|tfsa|fhsa|reer|celi|pea|super(annuation)?|smsf|kiwisaver|isk|ikze"
    r"|investeringssparkonto|kapitalforsakring|aksjesparekonto|saule 3a|irp)\b|nisa|ideco|연금"
)
# In small letters, these are people and months.
SHELTERED_IN_CAPITALS = re.compile(r"\b(LISA|SEP|LIRA|RESP|IKE)\b")


class Account(NamedTuple):
    """The owner's word on an account. Where `sheltered` is None, its name tells."""

    sheltered: bool | None = None
    left_alone: bool = False


def sounds_sheltered(name: str) -> bool:
    folded = fold(name)
    return bool(SHELTERED.search(folded) or SHELTERED_IN_CAPITALS.search(name)) and not re.search(
        r"\b(non (retirement|registered)|taxable)\b", folded
    )


def is_a_plan(name: str) -> bool:
    """An employer's plan, which offers only its own funds."""
    return bool(re.search(r"\b(40[13] ?[kb]|457 ?b?|tsp|529|plan|super(annuation)?)\b", fold(name)))
