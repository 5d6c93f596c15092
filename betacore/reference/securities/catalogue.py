"""The names and codes that securities go by, with or without prices. scripts/build_directory.py writes the file."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from betacore.domain.codes import isin_stems
from betacore.domain.sharing import once
from betacore.reference.directory import directory
from betacore.reference.securities.names import fund_key, name_words
from betacore.reference.securities.security import Kind

FILE = Path(__file__).parents[1] / "data" / "catalogue.parquet"
COINS = "coins"  # in place of a country
OBSCURE = 6000


class Entry(NamedTuple):
    """One name of one listing. `rank` is its fame in its `country`, and `about` a fund's class and benchmark.

    `listed` is its own symbol in the directory, and `twin` that of the same company or portfolio under another listing.
    """

    ticker: str
    country: str
    name: str
    kind: str
    rank: int
    about: str = ""
    listed: str = ""
    twin: str = ""

    @property
    def identity(self) -> str:
        """The same for all names and listings of one company or fund."""
        if self.kind == Kind.FUND:
            return fund_key(self.name) or self.listed
        return self.twin or self.listed or "".join(name_words(self.name))


def _hash(stem: str) -> int:
    return int.from_bytes(hashlib.blake2s(stem.encode(), digest_size=5).digest())


def code_hash(code: str) -> int:
    """CUSIPs are their issuer's property, so the file has only enough to recognise a code that a user brings."""
    return next(map(_hash, isin_stems(code)), 0)


def search_key(name: str, kind: str) -> str:
    """A company is filed under its first word, since brokers cut the others short."""
    return fund_key(name) if kind == Kind.FUND else "".join(name_words(name)[:1])


@once
def _table() -> pd.DataFrame:
    return pd.read_parquet(FILE)


def us_funds() -> pd.DataFrame:
    """By ticker."""
    rows = _table().query("kind == 'fund' and country == 'US' and ticker != '' and key != ''")
    return rows.drop_duplicates("ticker").set_index("ticker")[["name", "rank", "country", "key"]]


def _by(column: str, values: Iterable[Any]) -> dict[Any, list[Entry]]:
    entries: dict[Any, list[Entry]] = defaultdict(list)
    if wanted := set(filter(None, values)):
        rows = _table()[_table()[column].isin(wanted)]
        for value, *fields in zip(*(rows[key].tolist() for key in (column, *Entry._fields)), strict=True):
            if directory().reused.isdisjoint(((entry := Entry(*fields)).listed, entry.twin)):
                entries[value].append(entry)
    return entries


class Shelf:
    """The entries that some tickers, codes and names may stand for, fetched together since each search is a scan."""

    def __init__(self, tickers: Iterable[str], codes: Iterable[str], names: Iterable[str]) -> None:
        self._tickers = _by("ticker", tickers)
        self._codes = _by("code", (_hash(stem) for code in codes for stem in isin_stems(code)))
        self._names = _by("key", (search_key(name, kind) for name in names for kind in (Kind.SHARE, Kind.FUND)))

    def with_ticker(self, ticker: str) -> list[Entry]:
        return self._tickers.get(ticker, [])

    def with_code(self, code: str) -> list[Entry]:
        return [entry for stem in isin_stems(code) for entry in self._codes.get(_hash(stem), [])]

    def filed_like(self, name: str, kind: Kind) -> list[Entry]:
        entries = self._names.get(search_key(name, kind), [])
        return [entry for entry in entries if (entry.kind == Kind.FUND) == (kind is Kind.FUND)]
