"""A valuation's tables as one parameter of an address: its saved text, compressed."""

import base64
import datetime
import json
import zlib
from dataclasses import replace

from betacore.analysis.valuation import saved
from betacore.analysis.valuation.peer_betas import DIRECTORY
from betacore.analysis.valuation.work import PeerBeta, Valuation
from betacore.domain.known_series import market_rank
from betacore.domain.sharing import once
from betacore.errors import BetaError
from betacore.reference.directory import directory

# The company's name is often confidential. The others have parameters of their own.
LEFT_OUT = ("company", "assumptions", "recipe", "total_beta")
PRIVATE_MARKET, PRIVATE_CAUTION = "the sender's market", "{}: the sender's prices came with a warning. Ask for them."


def to_link(valuation: Valuation) -> str:
    """Empty for a valuation that has not been begun."""
    if (text := _text(valuation)) == _blank_text(datetime.date.today()):
        return ""
    return base64.urlsafe_b64encode(zlib.compress(text.encode(errors="replace"), 9)).decode().rstrip("=")


def from_link(text: str) -> Valuation:
    try:
        data = zlib.decompressobj().decompress(base64.urlsafe_b64decode(text + "=="), saved.MOST_BYTES)
        return saved.from_text(data)
    except (ValueError, zlib.error):
        raise BetaError(
            "The link is damaged or cut short, so its peers could not be read. Ask for it again, or for the saved file."
        ) from None


@once
def _blank_text(today: datetime.date) -> str:
    return _text(Valuation(date=today))


def _text(valuation: Valuation) -> str:
    betas = {name: _without_files(name, beta) for name, beta in valuation.betas.items()}
    document = json.loads(saved.to_text(replace(valuation, betas=betas)))
    linked = {key: value for key, value in document.items() if key not in LEFT_OUT}
    return json.dumps(linked, ensure_ascii=False, separators=(",", ":"), sort_keys=True)


def _without_files(name: str, beta: PeerBeta) -> PeerBeta:
    """The figure travels, so that the link gives the same WACC. No name that came from a file does."""
    if beta.origin == DIRECTORY:
        return beta
    is_public = market_rank(beta.market) is not None or directory().listed_as(beta.market)
    caution = beta.caution and PRIVATE_CAUTION.format(name)
    return beta._replace(files="", market=beta.market if is_public else PRIVATE_MARKET, caution=caution)
