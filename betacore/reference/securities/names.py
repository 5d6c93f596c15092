"""Securities' names, however a broker cuts or decorates them."""

import re
import unicodedata
from functools import lru_cache

from betacore.domain.names import words

US_FORMS = words("inc, incorporated, corp, corporation, co, company")
FOREIGN_FORMS = words("plc, ltd, kgaa, ag, se, sa, nv, spa, asa, ab, oyj, as, bhd, tbk")
LEGAL_FORMS = US_FORMS | FOREIGN_FORMS | {"llc", "lp"}
# From the first of these on, a company's name only describes the share: Com Stk NPV, Ord 10p, NA O.N.
SHARE_WORDS = LEGAL_FORMS | words(
    """com, common, ord, ordinary, npv, adr, adrs, ads, gdr, drc, bdr, cdr, spon, spons, sponsored, unsponsored, sp,
    shs, reg, registered, namens, inhaber, inh, na, vna, on, vz, vzo, st, dl, eo, cl, class, ser, series, cap, stk,
    stock, shares, depositary, par, usd"""
)
IDLE_WORDS = words("the, and, of, de, holdings, holding, hldgs, hldg, group, grp, companies, cos, new, del, a, b, c")
IDLE_IN_FUNDS = words(
    """fund, funds, fd, fds, index, idx, etf, shares, shs, share, class, cl, admiral, adm, investor, inv, institutional,
    inst, instl, retail, plus, select, portfolio, trust, tr, ucits, the, of, and, inc, acc, dist, a, c, i, r, k"""
)
# What people call a company whose listed name is another.
BRANDS = {
    "google": "GOOGL", "facebook": "META", "instagram": "META", "ibm": "IBM", "tsmc": "TSM", "jp morgan": "JPM",
    "jpmorgan": "JPM",
    "j j": "JNJ", "p g": "PG", "coke": "KO", "pepsi": "PEP", "sp500": "SPY", "disney": "DIS", "amd": "AMD",
    "bmw": "BMW.DE", "vw": "VOW3.DE", "munich re": "MUV2.DE", "royal dutch shell": "SHEL", "daimler": "MBG.DE",
    "bofa": "BAC", "amex": "AXP", "raytheon": "RTX", "snapchat": "SNAP", "united healthcare": "UNH",
    "citi": "C", "citibank": "C", "chase": "JPM",
}  # fmt: skip
STEM = 4
# Here it is part of the name: Snap-on is not Snap.
JOINED_ON = re.compile(r"(?i)-on\b| on(?= inc)")


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """Lower case, with no accents or punctuation but & and %. Other scripts stay as they are, in words of their own."""
    text = unicodedata.normalize("NFKC", name[:200].replace("™", "")).casefold()
    text = re.sub(r"[À-ɏ]", lambda letter: unicodedata.normalize("NFD", letter[0])[0], text)
    text = re.sub(r"\.com\b|['’]|(?<=\b[a-z])[./](?=[a-z]\b)", "", text.replace("&amp;", "&").replace("ø", "o"))
    return " ".join(re.findall(r"[a-z\d&]+|%|[^\W\da-z_]+", text)).replace("limited", "ltd")


def name_words(name: str) -> list[str]:
    """The words that tell one company from another."""
    parts = plain(JOINED_ON.sub("on", name)).replace("&", " ").split()
    parts = parts[1:] if parts[:1] == ["the"] else parts
    if len(parts) > 2 and len(parts[0]) < 3 and (len(parts[1]) == 1 or parts[0] == "jp") and parts[1] not in "abc":
        parts[:2] = [parts[0] + parts[1]]  # 3 D Systems, JP Morgan
    start = 2 if parts[:1] and parts[0] in LEGAL_FORMS else 1
    end = next((at for at, word in enumerate(parts) if at >= start and word in SHARE_WORDS), len(parts))
    return parts[:1] + [word for word in parts[1:end] if word not in IDLE_WORDS]


def display_name(name: str, symbol: str = "") -> str:
    """The SEC's COSTCO WHOLESALE CORP /NEW is Costco Wholesale Corp. Initials stay in capitals."""
    name = re.sub(r"\s*[/\\]\s?[A-Za-z]{2,3}[/\\]?$", "", name)

    def word(match: re.Match[str]) -> str:
        text = match[0]
        if text in (symbol, "ETF") or not re.search("[AEIOUY]", text) or (len(text) < 3 and text not in ("CO", "OF")):
            return text
        return re.sub("^(Mc|Jp)(.)", lambda start: start[1].replace("p", "P") + start[2].upper(), text.capitalize())

    is_shouted = " " in name and name.removesuffix(" Co").removesuffix(" Inc").isupper()
    return re.sub(r"[A-Z']+", word, name).replace(" Of ", " of ") if is_shouted else name


def fund_key(name: str) -> str:
    """What all classes of one fund share."""
    text = re.sub(r"\b(class|cl) \w{1,3}\b|\bs&p (?=500)", "", plain(name))
    return " ".join(word for word in text.split() if word not in IDLE_IN_FUNDS)


def legal_forms(name: str) -> frozenset[str]:
    return LEGAL_FORMS.intersection(plain(name).split()[1:])


def _same_word(cut: str, whole: str) -> bool:
    """Brokers keep a word's start, or drop letters from it: MTR, WHSL, FINL."""
    letters = iter(whole)
    return cut[:STEM] == whole[:STEM] or (len(cut) > 1 and cut[0] == whole[0] and all(c in letters for c in cut))


def is_short_for(given: list[str], whole: list[str]) -> bool:
    """Whether each given word is the whole name's word in that place, perhaps cut short."""
    if not given or len(given) > len(whole) or given[0] != whole[0]:
        return False
    return all(len(cut) <= len(word) and _same_word(cut, word) for cut, word in zip(given, whole, strict=False))


def is_another_form(name: str, other: str) -> bool:
    """Merck KGaA is not Merck & Co, and Pfizer Ltd is not Pfizer Inc."""
    one, two = legal_forms(name), legal_forms(other)
    return bool(one and two) and one.isdisjoint(two) and bool(one & US_FORMS) != bool(two & US_FORMS)


def names_agree(name: str, known: str, ticker: str = "") -> bool | None:
    """Whether a name beside a ticker is the one that it is known by; None where it does not tell."""
    given, ours = ([word for word in name_words(text) if word.isascii()] for text in (name, known))
    if not given or not ours or not plain(name).isascii() or given == [ticker.lower()] != ours[:1]:
        return None
    # Two letters are short for too many words.
    telling = [cut for cut in given if len(cut) > 2 or cut in ours]
    shared = sum(any(_same_word(cut, word) or _same_word(word, cut) for cut in telling) for word in ours)
    one_begins_the_other = "".join(given).startswith("".join(ours)) or "".join(ours).startswith("".join(given))
    is_initials = len(ours) > 2 and given == ["".join(word[0] for word in ours)]
    if one_begins_the_other or is_initials or shared >= min(2, len(telling) or 1, len(ours)):
        return None if is_another_form(name, known) else True
    return None if given[0] in (ours[0], ticker.lower()) else False
