"""Why a request to Yahoo failed, and what to tell the user."""

from collections.abc import Mapping
from enum import Enum

from betacore.domain.notes import listing, shorten


class Cause(Enum):
    MALFORMED = "{names}: not a ticker. Type symbols such as AAPL, SAP.DE or ^GSPC."
    ISIN = "{names}: Yahoo needs a symbol, not an ISIN. Search for the symbol, then fetch it."
    UNKNOWN = (
        "Yahoo has no {what} for {names}. Check the symbol and its exchange suffix, as in SAP.DE, or search by name."
    )
    REFUSED = "Yahoo refused the request for {names}. Check the spelling; if it is right, try again later{or_else}."
    BROKEN = "Yahoo answered with an error for {names}. Try again later{or_else}."
    SLOW = "Yahoo was too slow for {names}. Try again{or_else}."
    UNREACHABLE = "Yahoo cannot be reached. Check the network connection and try again{or_else}. Not fetched: {names}."
    LIMITED = "Yahoo is limiting requests from this server. Try again in {wait}{or_else}. Not fetched: {names}."
    UNSUPPORTED = "The installed yfinance does not work with Betacore. Install version 1.9{or_else}."
    TOO_MANY = "The limit is {most} at a time. Ask again for the rest: {names}."


# These may be the service's fault, where the others are a symbol's.
SERVICE_FAULTS = {Cause.BROKEN, Cause.SLOW, Cause.UNREACHABLE}


class Failure(Exception):
    def __init__(self, cause: Cause) -> None:
        super().__init__(cause.name)
        self.cause = cause


def cause_of_status(status: int) -> Cause:
    if status in (429, 999):
        return Cause.LIMITED
    if status in (400, 404, 422):
        return Cause.UNKNOWN
    # A 401 can mean a withheld crumb or a mistyped symbol.
    return Cause.REFUSED if status == 401 else Cause.BROKEN


def messages(failures: Mapping[str, Cause], **words: object) -> list[str]:
    """One message for each cause, naming all that it befell."""
    names: dict[Cause, list[str]] = {}
    for key, cause in failures.items():
        names.setdefault(cause, []).append(shorten(key, 40))
    return [cause.value.format(names=listing(keys), **words) for cause, keys in names.items()]
