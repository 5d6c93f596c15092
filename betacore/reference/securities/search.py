"""Find the directory's rows: for symbols, for a name, or for a benchmark."""

import re
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from betacore.domain.exchanges import US_INDEX
from betacore.domain.notes import listing, shorten
from betacore.domain.sharing import shared
from betacore.errors import BetaError, BetaWarning
from betacore.reference.directory import directory
from betacore.reference.markets import FUND_BENCHMARKS, INDEX_NAMES, WORLD, benchmark_label
from betacore.reference.securities.finder import find
from betacore.reference.securities.resolver import twins

# A fund of the S&P 500 stands for the index, which the US listings were measured against.
OTHER_SPELLINGS = dict.fromkeys(("spx", "spy", "voo", "ivv", "fxaix", "inx", "us500"), "^GSPC") | {
    "msciworld": "URTH", "msciacwi": "ACWI", "ftseallworld": "VT", "ftse": "^FTSE", "ukx": "^FTSE", "cac": "^FCHI",
    "dax40": "^GDAXI", "nifty": "^NSEI", "nikkei": "^N225", "asx200": "^AXJO", "dow": "DIA", "djia": "DIA",
    "dji": "DIA", "ndx": "QQQ", "rut": "IWM", "ixic": "ONEQ", "nasdaq": "ONEQ",
    "stoxx50": "^STOXX50E", "tsx": "EWC", "sptsx": "EWC", "smi": "EWL", "stoxxeurope600": "VGK", "stoxx600": "VGK",
}  # fmt: skip


def lookup(symbols: Iterable[str] | str) -> pd.DataFrame:
    """The directory's figures: a row for each of Yahoo's symbols asked, in order, with NaN for a stranger.

    Each is against its own `market`. A symbol with no prices takes its twin's row, which `listed_as` then names.
    The forecast's 80% range is widened for its age. `caution` says what is doubtful in a symbol's prices.
    """
    table = rows_of(symbols_asked(symbols))
    for note in directory().age_warnings(table["listed_as"].dropna()):
        warnings.warn(note, BetaWarning, stacklevel=2)
    return table


def symbols_asked(symbols: Iterable[str] | str) -> list[str]:
    asked: list[Any] = list(symbols) if pd.api.types.is_list_like(symbols) else [symbols]
    if not all(isinstance(symbol, str) for symbol in asked):
        raise BetaError('Symbols must be text. Pass one, or a list such as ["AAPL", "KO"].')
    return asked


def rows_of(symbols: Sequence[str]) -> pd.DataFrame:
    """As `lookup`, with no warnings."""
    own_symbols = {symbol: directory().listed_as(symbol) for symbol in symbols}
    if strangers := [symbol for symbol, own in own_symbols.items() if not own]:
        own_symbols |= twins(strangers)
    listed = pd.Index([own_symbols[symbol] for symbol in symbols], dtype="str")
    return directory().listed_rows(listed).set_axis(pd.Index(symbols, name="symbol", dtype="str"))


def near_matches(text: str) -> list[str]:
    """The symbols that may have been meant, the likeliest first."""
    finding = find(text)
    return [symbol for symbol in (finding.symbol, *(choice.symbol for choice in finding.choices)) if symbol]


def plainly_meant(text: str) -> str | None:
    """The directory's row for a symbol or a name. None where it would be a guess."""
    return find(text).security.symbol or None


def benchmark_symbol(text: str, *, by_name: bool = True) -> str | None:
    """The directory's symbol for an index, by any usual spelling, or for any other listing."""
    spelling = _index_spelling(text)
    if spelling in _indices():
        return _indices()[spelling]
    if by_name and text:
        return plainly_meant(text)
    return directory().listed_as(text) if text.isupper() else None


def usual_benchmarks() -> list[str]:
    known = (US_INDEX, *FUND_BENCHMARKS, *INDEX_NAMES)
    first, *others = (symbol for symbol in dict.fromkeys(known) if symbol in directory().table.index)
    return [first, *sorted(others, key=lambda symbol: (symbol not in (WORLD, "QQQ"), symbol in FUND_BENCHMARKS))]


def _index_spelling(text: str) -> str:
    return re.sub(r"^the|index$|composite$|stocks$", "", re.sub(r"\W", "", text.partition("(")[0].lower()))


@shared
def _indices() -> dict[str, str]:
    known = usual_benchmarks()
    by_label = {_index_spelling(benchmark_label(symbol)): symbol for symbol in known}
    return by_label | {_index_spelling(symbol): symbol for symbol in known if symbol[0] == "^"} | OTHER_SPELLINGS


def stranger(text: str) -> str:
    """What to tell someone whose symbol is not there."""
    finding = find(text)
    choices = [(finding.symbol, finding.security.name)] if finding.symbol else finding.choices[:5]
    near = [f"{symbol} ({name})" if name else symbol for symbol, name in choices]
    remedy = (
        f"Near it: {listing(near)}." if near else "For any other, load its prices, or add it with betacore refresh."
    )
    return f'"{shorten(text, 40)}" is not a symbol in the directory. {remedy}'
