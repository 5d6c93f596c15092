"""The codes that securities go by."""

import re

ISIN = re.compile(r"\b[A-Z]{2}[A-Z\d]{9}\d\b")
CUSIP = re.compile(r"[A-Z\d]\d\d[A-Z\d]{5}\d")
# The issue number of a debt has a letter; that of a share has none.
DEBT_CUSIP = re.compile(r"\d{3}[\dA-Z]{3}(?!\d\d)[\dA-Z]{2}\d")
SEDOL = re.compile(r"[B-DF-HJ-NP-TV-Z\d]{6}\d")
WKN = re.compile(r"(?=.*\d)[A-HJ-NP-Z\d]{6}")


def is_code(text: str) -> bool:
    """Whether it is a code that nobody would know a holding by."""
    return any(pattern.fullmatch(text) for pattern in (ISIN, CUSIP, SEDOL, WKN))


def isin_stems(code: str) -> list[str]:
    """What a code may stand for: a CUSIP, or else an ISIN, either without its check digit."""
    if ISIN.fullmatch(code):
        return [code[2:10] if code[:2] in ("US", "CA") else code[:11]]
    if CUSIP.fullmatch(code):
        return [code[:8]]
    if SEDOL.fullmatch(code):
        return [f"{country}00{code}" for country in ("GB", "IE", "JE", "GG")]
    return [f"DE000{code}"] if WKN.fullmatch(code) else []
