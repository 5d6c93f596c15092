"""Ask Yahoo for thousands of histories: one at a time, slowly, and no more once it refuses."""

import time
from typing import NamedTuple

from betacore.domain.exchanges import US_INDEX
from betacore.domain.series import History
from betacore.inputs.online.failures import Cause, Failure
from betacore.inputs.online.transport import Transport
from betacore.inputs.online.yahoo import ask_prices

SECONDS_APART = 1.0
YEARS = 10


class Quoted(NamedTuple):
    history: History
    instrument: str = ""


class PacedFetcher:
    def __init__(self, transport: Transport) -> None:
        self._transport, self._next_request = transport, 0.0

    def fetch(self, symbol: str) -> Quoted | None:
        """None where the fault is the symbol's. A Failure means that Yahoo refuses, or is down."""
        for is_retry in (False, True):
            try:
                return self._ask(symbol)
            except Failure as failure:
                if failure.cause is Cause.LIMITED or symbol == US_INDEX:
                    raise
                if failure.cause is Cause.UNKNOWN or is_retry:
                    break
                self._ask(US_INDEX)  # whose fault was it?
        return None

    def _ask(self, symbol: str) -> Quoted:
        time.sleep(max(self._next_request - time.monotonic(), 0))
        self._next_request = time.monotonic() + SECONDS_APART
        try:
            prices = ask_prices(self._transport, symbol, YEARS)
        except Failure:
            raise
        except Exception as error:  # a reply in a new shape can raise anything
            raise Failure(Cause.BROKEN) from error
        return Quoted(prices.entry.history, prices.instrument)
