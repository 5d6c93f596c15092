"""Accounts, and whether a sale in one is taxed."""

import re
from typing import NamedTuple

from betacore.domain.names import fold

SHELTERED = re.compile(
    r"\b(ira|roth|rollover|sep|40[13] ?[kb]|457 ?b?|401 ?a|tsp|hsa|529|health savings|retirement|pension\w*"
    r"|brokerage ?link|[jl]?isa|sipp|rrsp|rsp|rrif|resp|rdsp|tfsa|fhsa|lira|reer|celi|pea|super(annuation)?|smsf"
    r"|kiwisaver|isk|investeringssparkonto|kapitalforsakring|aksjesparekonto|ike|ikze|saule 3a|irp)\b|nisa|ideco|확정|연금"
)


class Account(NamedTuple):
    """The owner's word on an account. Where `sheltered` is None, its name tells."""

    sheltered: bool | None = None
    left_alone: bool = False


def sounds_sheltered(name: str) -> bool:
    folded = fold(name)
    return bool(SHELTERED.search(folded)) and not re.search(r"\b(non (retirement|registered)|taxable)\b", folded)


def is_a_plan(name: str) -> bool:
    """An employer's plan, which offers only its own funds."""
    return bool(re.search(r"\b(40[13] ?[kb]|457 ?b?|tsp|529|plan|super(annuation)?)\b", fold(name)))
