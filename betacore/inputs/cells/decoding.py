"""Text in any common encoding becomes UTF-8."""

import codecs
import io
import re
from itertools import islice

from betacore.domain import vocabulary
from betacore.errors import BetaError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1254",
    "gb18030",
    "cp932",
    "cp949",
    "cp950",
    "mac_roman",
    "cp850",
]
SAMPLE = 100_000
# Asian keyboards' wide digits, letters and signs. The wide comma is text, not a delimiter.
FULL_WIDTH = re.compile(rb"\xef\xbc[\x85\x8b\x8d-\x9a\xa1-\xba]|\xef\xbd[\x81-\x9a]")
CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(data: bytes) -> bytes:
    """UTF-8 without a mark, with lines that end in a line feed."""
    is_ascii = data.isascii()
    if encoding := _encoding(data, is_ascii):
        data = data.decode(encoding, errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    if len(CONTROLS.findall(data[:SAMPLE])) > 0.01 * len(data[:SAMPLE]):
        raise BetaError("It holds binary data, not a table. Download or save the data as CSV or Excel.")
    if (encoding or not is_ascii) and FULL_WIDTH.search(data):
        data = FULL_WIDTH.sub(lambda found: bytes([ord(found[0].decode()) - 0xFEE0]), data)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _encoding(data: bytes, is_ascii: bool) -> str | None:
    """The encoding to convert from; None when the bytes are UTF-8 already."""
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if is_ascii or _decodes(data, "utf-8"):
        return None
    sample = b"\n".join(islice((line for line in io.BytesIO(data) if not line.isascii()), 50))[:SAMPLE]
    as_utf8 = sample.decode(errors="replace")
    strays = as_utf8.count("\ufffd")
    if data.startswith(codecs.BOM_UTF8) or sum(not letter.isascii() for letter in as_utf8) > 3 * strays:
        return "utf-8"
    return _code_page(sample)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(sample: bytes) -> str:
    """Most bytes decode under several code pages, so prefer the one that spells header words."""
    possible = [page for page in CODE_PAGES if _decodes(sample, page)]
    scores = {page: vocabulary.count_foreign_words(sample.decode(page)) for page in possible}
    best = max(scores, key=scores.__getitem__)
    if scores[best]:
        return best
    # A few accents among plain letters are too little for a detector to go on.
    if "cp1252" in possible and not re.search(rb"[\x80-\xff]{3}|(?:[\x80-\xff].){3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=possible).best()
    return guess.encoding if guess else possible[0]
