"""What someone means who types a symbol, a name, a code or a list of them. Every page's search asks here.

Each name that has the words typed is weighed by its fame and by how well it fits. The answer must far outweigh all
the others together; otherwise there is none, only choices.
"""

import re
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
import pandas as pd

from betacore.domain.sharing import shared
from betacore.reference.directory import directory
from betacore.reference.securities import funds
from betacore.reference.securities.catalogue import us_funds
from betacore.reference.securities.names import LEGAL_FORMS, fund_key, is_another_form, legal_forms, name_words, plain
from betacore.reference.securities.resolver import listed, meant
from betacore.reference.securities.security import Kind, Rung, Security
from betacore.reference.securities.well_known import well_known

LONGEST, LONGEST_LIST, MOST_CHOICES = 100, 1000, 6
# How well a name fits: it is the words typed, starts with them, has them, or has words that they begin.
WHOLE, LEADS, HAS, BEGUN = 1.0, 0.2, 0.05, 0.01
SURE = 0.88
# The first few dozen are all household names.
RANK_OFFSET = 50
# The ranks within which one word is enough: as a part of a name, and as all of it. "Coffee" is no company.
WELL_KNOWN, KNOWN = 1500, 3500
IDLE_WORDS = re.compile(
    r"(?i)^(what(['’]s| is) )?(the )?beta (of|for) |^what(['’]s| is) |(['’]s)? (stock |share )?(beta|price)\??$|\?$"
)
SEPARATOR = re.compile(r"[,;\n]| (?:vs\.?|versus) ", re.IGNORECASE)


class Choice(NamedTuple):
    """`symbol` is a text that finds it, and nothing else."""

    symbol: str
    name: str


class Finding(NamedTuple):
    """`security` is unknown where there is doubt. `choices` are what else the text may mean, the likeliest first.

    `symbol` is its own: the security's is that of the row whose figures it has, which may be a twin or none.
    A symbol in capitals is taken as one, but it `has_namesake` where that is a better-known name: HP is not HP Inc.
    """

    text: str
    symbol: str = ""
    security: Security = Security()
    choices: tuple[Choice, ...] = ()
    has_namesake: bool = False

    @property
    def is_sure(self) -> bool:
        return bool(self.security.symbol or self.security.likeness)


def find(text: str) -> Finding:
    text = " ".join(text[:LONGEST].split())
    asked = IDLE_WORDS.sub("", text)
    if not plain(asked):
        return Finding(text)
    ticker, matches = directory().listed_as(asked), _matches(asked)
    known = [symbol for symbol in well_known(asked) if symbol in directory().table.index]
    if ticker and (asked.isupper() or not asked.isalpha()):
        finding = _found(text, ticker)._replace(has_namesake=_has_namesake(ticker, known, matches))
    elif len(known) == 1:
        finding = _found(text, known[0])
    elif not known and (symbol := _clear_winner(asked, ticker, matches)):
        finding = _found(text, symbol)
    elif known or ticker or ((matches["fit"] >= HAS).any() and len(plain(asked).split()) < 3):
        finding = Finding(text)
    else:
        security = _by_the_resolver(asked)
        own = security.symbol if security.rung is Rung.LISTED else ""
        finding = Finding(text, asked.upper() if asked.upper() in _names().index else own, security)
    others = [*known, *filter(None, [ticker]), *_offered(matches, finding.is_sure), *finding.security.choices]
    if not (others or finding.is_sure):
        others = _near_spellings(asked)
    others = [other for other in dict.fromkeys(others) if other not in (finding.symbol, finding.security.symbol)]
    return finding._replace(choices=tuple(Choice(one, _names()["name"].get(one, "")) for one in others[:MOST_CHOICES]))


def _found(text: str, symbol: str) -> Finding:
    return Finding(text, symbol, listed(symbol) if symbol in directory().table.index else meant(symbol))


def _has_namesake(ticker: str, known: list[str], matches: pd.DataFrame) -> bool:
    own = _names().loc[ticker]
    rivals = matches[(matches["fit"] == WHOLE) & (matches["rank"] < own["rank"]) & (matches["key"] != own["key"])]
    return ticker not in known and any(_names().at[other, "owner"] != own["owner"] for other in (*known, *rivals.index))


def find_all(text: str) -> list[Finding]:
    """Each item of a list. "Tesla, Inc." and "Johnson and Johnson" are one item, and "KO PEP" is two."""
    return [finding for item in split_list(text[:LONGEST_LIST]) for finding in _one_or_several(item)]


def split_list(text: str) -> list[str]:
    """What stands between the separators, once each. A legal form stays with its name."""
    items: list[str] = []
    for part in filter(None, map(str.strip, SEPARATOR.split(text))):
        if items and plain(part) in LEGAL_FORMS and not _is_a_symbol(part.upper()):
            items[-1] += f", {part}"
        else:
            items.append(part)
    return list(dict.fromkeys(items))


def _is_a_symbol(word: str) -> bool:
    return word.isupper() and word != "INC" and bool(directory().listed_as(word))


def _one_or_several(text: str) -> list[Finding]:
    whole, words = find(text), text.split()
    are_symbols = len(words) > 1 and all(map(_is_a_symbol, words)) and not directory().listed_as(text)
    if whole.is_sure and (not are_symbols or plain(whole.security.name).startswith(plain(text))):
        return [whole]
    if len(halves := re.split(r"(?:^| )(?:and|or|&) ", text)) > 1 and _matches(text).empty:
        return [finding for half in halves if half for finding in _one_or_several(half)]
    if are_symbols or (len(words) > 1 and _matches(text).empty):
        each = [find(word) for word in dict.fromkeys(words)]
        if all(one.symbol or one.text.isupper() for one in each) and sum(one.is_sure for one in each) > 1:
            return each
    return [whole]


def companies(text: str) -> list[str]:
    """Every company whose symbol is the text or whose name starts with it, the likeliest first. A twin stands in."""
    matches = _with_ticker(_matches(text[:LONGEST]), text, directory().listed_as(text))
    shares = matches[(matches["fit"] >= LEADS) & (matches["kind"] == Kind.SHARE)].drop_duplicates("key")
    return list(dict.fromkeys(twin or symbol for symbol, twin in shares["twin"].items()))


@shared
def _names() -> pd.DataFrame:
    """By symbol, the best-known first: the directory, and the US funds that have a name but no prices."""
    table = directory().table[["name", "rank", "kind", "country", "twin"]]
    unpriced = us_funds().drop(table.index, errors="ignore")
    is_fund = table["kind"] != Kind.SHARE
    keys = [
        fund_key(name) if fund else " ".join(name_words(name))
        for name, fund in zip(table["name"].tolist(), is_fund.tolist(), strict=True)
    ]
    table = pd.concat([table.assign(key=keys), unpriced.assign(kind=Kind.FUND.value)])
    # The classes of one company's shares, and its listings abroad, count as one.
    owner = table["key"] + " " + table["country"]
    return table.assign(
        owner=table["twin"].map(owner).fillna(owner),
        is_fund=table["kind"] != Kind.SHARE,
        joined=table["key"].str.replace(" ", ""),
    ).sort_values("rank", kind="stable")


def _matches(text: str) -> pd.DataFrame:
    """The names that have every word typed, the weightiest first."""
    companies, of_funds = _fitting(name_words(text), is_fund=False), _fitting(fund_key(text).split(), is_fund=True)
    if " " not in fund_key(text):  # one word of a fund's name is its sponsor's, or says little
        of_funds["fit"] = of_funds["fit"].where(of_funds["fit"] == WHOLE, BEGUN)
    matches = pd.concat([companies, of_funds])
    if funds.is_another_issue(text):
        matches["fit"] = np.where(matches["is_fund"], matches["fit"], BEGUN)
    if legal_forms(text):
        matches["fit"] = np.where([is_another_form(text, name) for name in matches["name"]], BEGUN, matches["fit"])
    return _weighed(matches)


def _fitting(words: list[str], *, is_fund: bool) -> pd.DataFrame:
    names, joined = _names(), "".join(words)
    if not words:
        return names.head(0).assign(fit=0.0)
    names = names[(names["is_fund"] == is_fund) & names["joined"].str.contains(max(words, key=len), regex=False)]
    spaced = (" " + names["key"] + " ").str
    has, begun = (np.all([spaced.contains(f" {word}{end}", regex=False) for word in words], 0) for end in (" ", ""))
    tests = [
        names["joined"] == joined,
        spaced.startswith(f" {' '.join(words)} ") | spaced.startswith(f" {joined} "),
        has,
        begun | names["joined"].str.startswith(joined),
    ]
    fit = np.select(tests, [WHOLE, LEADS, HAS, BEGUN])
    return names.assign(fit=fit)[fit > 0]


def _weighed(matches: pd.DataFrame) -> pd.DataFrame:
    """Squared, so that a crowd of obscure names does not outvote a famous one."""
    weights = (matches["fit"] / (matches["rank"] + RANK_OFFSET)) ** 2
    return matches.assign(weight=weights).sort_values("weight", ascending=False, kind="stable")


def _with_ticker(matches: pd.DataFrame, text: str, ticker: str | None) -> pd.DataFrame:
    if not ticker:
        return matches
    # "aaon" is surely a symbol, but "Lego" is a name.
    return _weighed(pd.concat([matches, _names().loc[[ticker]].assign(fit=WHOLE if text.islower() else LEADS)]))


def _clear_winner(text: str, ticker: str | None, matches: pd.DataFrame) -> str:
    owners = _with_ticker(matches, text, ticker).drop_duplicates("owner")
    if owners.empty or (best := owners.iloc[0])["fit"] == BEGUN:
        return ""
    is_enough = best["rank"] <= (KNOWN if best["fit"] == WHOLE else WELL_KNOWN) or " " in plain(text)
    is_enough |= best["fit"] == WHOLE and (best.name == ticker or best["country"] != "US")
    return str(best.name) if is_enough and best["weight"] >= SURE * owners["weight"].sum() else ""


def _by_the_resolver(text: str) -> Security:
    """It knows codes, brokers' spellings and what a fund's name says. A word or two say too little for an estimate."""
    security, words = meant(text), text.split()
    is_specific = len(words) > 2 or not "".join(words).isalpha() or security.name not in ("", text)
    if security.likeness and (security.kind is Kind.SHARE or not (is_specific or funds.looks_like_a_fund(text))):
        return Security()
    return security


def _offered(matches: pd.DataFrame, has_answer: bool) -> list[str]:
    """Beside an answer, only its other listings and the real contenders."""
    matches = matches.drop_duplicates(["key", "country"] if has_answer else "owner")
    if has_answer:
        matches = matches[(matches["fit"] == WHOLE) | ((matches["fit"] >= LEADS) & (matches["rank"] <= WELL_KNOWN))]
    return matches.index[: MOST_CHOICES + 1].tolist()


def _near_spellings(text: str) -> list[str]:
    """A letter or so away from a well-known name or a symbol, or else with the same first word."""
    names, words = _names().head(4000), name_words(text)
    keys = names["key"] if len(words) > 1 else names["key"].str.partition(" ")[0]
    symbols = dict(zip(keys[::-1], names.index[::-1], strict=True))
    near = [symbols[key] for key in get_close_matches(" ".join(words), symbols, MOST_CHOICES, 0.8)]
    if text.isupper() or not near:
        alike = get_close_matches(text.upper()[:12], names.index, 200, 0.74)
        near = names.index[names.index.isin([*near, *alike])].tolist()
    return near or (_offered(_matches(words[0]), False) if len(words) > 1 else [])
