"""One request to Yahoo. This is the only module that touches yfinance.

yfinance supplies the connection, and the cookie and crumb that company figures need. Its `Ticker` and `Search` are not
used: they keep a failed reply for the life of the process, hide its status, and write tickers to disk.
"""

from collections.abc import Mapping
from typing import Any

from betacore.inputs.online.failures import Cause, Failure, cause_of_status

BASE_URL = "https://query2.finance.yahoo.com"
TIMEOUT_SECONDS = 8
NEEDS_CRUMB = "/v10/finance/quoteSummary/"


class Transport:
    def __init__(self, session: Any = None) -> None:
        from yfinance._http import new_session

        self._session = session or new_session()
        self._with_crumb = _crumb_client(self._session)

    def answers(self) -> bool:
        """Whether any reply comes, whatever its status."""
        try:
            self._session.get(BASE_URL, timeout=TIMEOUT_SECONDS, allow_redirects=False)
        except OSError:
            return False
        return True

    def get(self, path: str, parameters: Mapping[str, object]) -> Any:
        """The reply's JSON."""
        from yfinance.exceptions import YFRateLimitError

        client = self._with_crumb if path.startswith(NEEDS_CRUMB) else self._session
        try:
            reply = client.get(BASE_URL + path, params=dict(parameters), timeout=TIMEOUT_SECONDS)
        except YFRateLimitError as error:
            raise Failure(Cause.LIMITED) from error
        except OSError as error:
            # requests and curl_cffi each have a Timeout of their own.
            timed_out = any("Timeout" in kind.__name__ for kind in type(error).__mro__)
            raise Failure(Cause.SLOW if timed_out else Cause.UNREACHABLE) from error
        if reply.status_code != 200:
            raise Failure(cause_of_status(reply.status_code))
        try:
            return reply.json()
        except ValueError as error:
            raise Failure(Cause.BROKEN) from error


def _crumb_client(session: Any) -> Any:
    from yfinance.data import YfData

    class CookieInMemory(YfData):
        """A bad cookie on disk would fail every request, even after a restart."""

        def _load_cookie_curlCffi(self) -> bool:
            return False

        def _save_cookie_curlCffi(self) -> bool:
            return False

    return CookieInMemory(session=session)
