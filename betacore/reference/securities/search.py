"""Find the directory's rows: by their symbols, by a part of a name, or by a near spelling."""

import re
import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from betacore.domain.codes import is_code
from betacore.domain.notes import listing, shorten
from betacore.errors import BetaError, BetaWarning
from betacore.inputs.online.exchanges import US_INDEX
from betacore.reference.directory import directory
from betacore.reference.markets import FUND_BENCHMARKS, INDEX_NAMES, WORLD, benchmark_label
from betacore.reference.securities.names import BRANDS, name_words
from betacore.reference.securities.resolver import meant, twins

FOREIGN_SYMBOL = re.compile(r"\w+\.[A-Za-z]{1,2}")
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
    found = {symbol: directory().listed_as(symbol) for symbol in symbols}
    if strangers := [symbol for symbol, own in found.items() if not own]:
        found |= twins(strangers)
    listed = pd.Index([found[symbol] for symbol in symbols], dtype="str")
    return directory().listed_rows(listed).set_axis(pd.Index(symbols, name="symbol", dtype="str"))


@cache
def _names() -> pd.Series:
    """The telling words of each name, the best-known first."""
    table = directory().table.sort_values("rank", kind="stable")
    return pd.Series([" ".join(name_words(name)) for name in table["name"].tolist()], table.index)


def search(text: str, most: int = 8) -> list[str]:
    """The symbol itself, then those whose name has every word typed, whole or as the start of one."""
    typed, names = name_words(text[:100]), _names()
    found = [directory().listed_as(text), BRANDS.get(" ".join(typed))]
    if typed:
        spaced = " " + names + " "
        whole, begun = (
            np.all([spaced.str.contains(f" {word}{end}", regex=False) for word in typed], axis=0) for end in (" ", "")
        )
        leads = names.str.replace(" ", "").str.startswith("".join(typed)).to_numpy()
        found += [symbol for fits in (leads & whole, whole, leads | begun) for symbol in names.index[fits][:most]]
    return list(dict.fromkeys(filter(None, found)))[:most]


def plainly_meant(text: str) -> str | None:
    """The symbol typed, or the best-known whose name starts with the words typed. Anything less would be a guess."""
    typed = " ".join(name_words(text[:100]))
    if found := directory().listed_as(text) or BRANDS.get(typed):
        return found
    if not typed or FOREIGN_SYMBOL.fullmatch(text.strip()) or is_code(text.strip().upper()):
        return meant(text).symbol or None
    names = _names()
    fits = (names + " ").str.startswith(f"{typed} ") | (names.str.replace(" ", "") == typed.replace(" ", ""))
    return next(iter(names.index[fits]), None) or meant(text).symbol or None


def benchmark_symbol(text: str, *, by_name: bool = True) -> str | None:
    """The directory's symbol for an index, by any usual spelling, or for any other listing."""
    spelling = _index_spelling(text)
    if spelling in _indices():
        return _indices()[spelling]
    if by_name and text:
        return directory().listed_as(text) or meant(text).symbol or None
    return directory().listed_as(text) if text.isupper() else None


def usual_benchmarks() -> list[str]:
    known = (US_INDEX, *FUND_BENCHMARKS, *INDEX_NAMES)
    first, *others = (symbol for symbol in dict.fromkeys(known) if symbol in directory().table.index)
    return [first, *sorted(others, key=lambda symbol: (symbol not in (WORLD, "QQQ"), symbol in FUND_BENCHMARKS))]


def _index_spelling(text: str) -> str:
    return re.sub(r"^the|index$|composite$|stocks$", "", re.sub(r"\W", "", text.partition("(")[0].lower()))


@cache
def _indices() -> dict[str, str]:
    known = usual_benchmarks()
    found = {_index_spelling(benchmark_label(symbol)): symbol for symbol in known}
    return found | {_index_spelling(symbol): symbol for symbol in known if symbol[0] == "^"} | OTHER_SPELLINGS


def near_matches(text: str, most: int = 5) -> list[str]:
    """Symbols that may have been meant: by name, or else by a spelling that is a letter or so away."""
    if found := search(text, most):
        return found
    names, wanted = _names(), " ".join(name_words(text[:100]))
    popular = names[names != ""].head(3000)
    spellings = {name.partition(" ")[0] if " " not in wanted else name: s for s, name in popular[::-1].items()}
    by_name = [spellings[name] for name in get_close_matches(wanted, spellings, most, 0.8)] if len(wanted) > 4 else []
    close = set(get_close_matches(text.strip().upper()[:12], names.index, 200, 0.74))
    # UNHG and UNHU are leveraged funds on UNH, and no misspelling of it.
    close -= {symbol for symbol in close if not names[symbol] and symbol[:-1] == text.strip().upper()}
    return list(dict.fromkeys([*by_name, *names.index[names.index.isin(close)]]))[:most]


def stranger(text: str) -> str:
    """What to tell someone whose symbol is not there."""
    names = directory().table["name"]
    near = [f"{symbol} ({names[symbol]})" if names[symbol] else symbol for symbol in near_matches(text)]
    remedy = f"Near it: {listing(near)}." if near else "For any other, load its prices."
    return f'"{shorten(text, 40)}" is not a symbol in the directory. {remedy}'
