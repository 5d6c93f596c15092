"""Get a source's bytes, and unpack them into grids."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

from betacore.domain.names import distinct_name
from betacore.errors import BetaError, LimitExceeded
from betacore.inputs.cells import limits
from betacore.inputs.cells.decoding import decode
from betacore.inputs.cells.grid import Grid
from betacore.inputs.cells.json_tables import check_json_size, is_json, read_json
from betacore.inputs.cells.oversize import check_large_text
from betacore.inputs.cells.parquet import read_parquet
from betacore.inputs.cells.splitting import split_text
from betacore.inputs.cells.workbook import read_sheets
from betacore.inputs.cells.workbook_worker import format_of

SourceLike = str | os.PathLike | IO[bytes] | IO[str]
MOST_NESTING = 3
PARQUET = b"PAR1"
WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7z archive",
}
PACKINGS: dict[bytes, Callable[[IO[bytes]], io.BufferedIOBase]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes = field(repr=False)


def source_name(source: SourceLike | Source) -> str:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return Path(str(name or "Pasted")).name


def open_source(source: SourceLike | Source) -> Source:
    """Read a path or a file object, up to the size limit."""
    if isinstance(source, Source):
        return source
    if isinstance(source, str | os.PathLike):
        if "\0" in str(source):
            raise BetaError("No file can have that name. Check the path.")
        try:
            limits.check_bytes(size := os.stat(source).st_size)
            with open(source, "rb") as file:
                return Source(source_name(source), _read_bounded(file, size))
        except OSError as error:
            raise BetaError(f"It cannot be opened ({error.strerror}). Check the path.") from error
    if not hasattr(source, "read"):
        raise BetaError(f"A {type(source).__name__} is not a file. Pass a path or an open file.")
    if getattr(source, "seekable", bool)():
        source.seek(0)
    return Source(source_name(source), _read_bounded(source))


def distinct_file_name(name: str, taken: Container[str]) -> str:
    return distinct_name(name, taken, PurePosixPath(name).suffix)


def _read_bounded(file: IO[bytes] | IO[str] | io.BufferedIOBase, likely_size: int = 2**25) -> bytes:
    def read(size: int) -> bytes:
        chunk = file.read(size)
        return chunk.encode(errors="replace") if isinstance(chunk, str) else chunk

    # BytesIO takes its first bytes and hands over its last without a copy.
    whole = io.BytesIO(read(likely_size))
    limits.check_bytes(whole.seek(0, io.SEEK_END))
    while chunk := read(2**22):
        whole.write(chunk)
        limits.check_bytes(whole.tell())
    return whole.getvalue()


def unpack(source: Source) -> list[Source]:
    """The files inside a gz, bz2, xz or zip, or the source itself."""
    members, size = [], 0
    try:
        for member in _members(source, MOST_NESTING):
            members.append(member)
            limits.check_bytes(size := size + len(member.data))
            limits.check_series(len(members))
    except BetaError:
        raise
    except DAMAGE as error:
        raise BetaError("The archive is damaged or has a password. Unpack it and load its files.") from error
    if not members:
        raise BetaError("The archive is empty. Download it again.")
    return members


def _members(source: Source, depth: int) -> Iterator[Source]:
    limits.check_bytes(len(source.data))
    if depth < 0:
        raise LimitExceeded(f"It is over the limit of {MOST_NESTING} archives, one inside another. Unpack it.")
    if unpacker := next((opener for mark, opener in PACKINGS.items() if re.match(mark, source.data)), None):
        data = _read_bounded(unpacker(io.BytesIO(source.data)))
        yield from _members(Source(re.sub(r"\.(gz|bz2|xz)$", "", source.name), data), depth - 1)
    elif source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        # Opening an archive builds an object for each entry, so count them first.
        limits.check_series(source.data.count(b"PK\x01\x02") // 2)
        archive = zipfile.ZipFile(io.BytesIO(source.data))
        limits.check_bytes(sum(entry.file_size for entry in archive.infolist()))
        if WORKBOOK_PARTS.intersection(archive.namelist()):
            yield source
            return
        for entry in archive.infolist():
            path = PurePosixPath(entry.filename)
            if not entry.is_dir() and not path.name.startswith(".") and "__MACOSX" not in path.parts:
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise BetaError("The archive uses a rare kind of packing. Unpack it and load its files.")
                yield from _members(Source(path.name, _read_bounded(archive.open(entry))), depth - 1)
    else:
        yield source


def read_grids(source: Source) -> list[Grid]:
    """A grid for each sheet of an unpacked source; text has one."""
    if format_of(source.data):
        grids = read_sheets(source.data)
    elif source.data.startswith(PARQUET):
        grids = [read_parquet(source.data)]
    else:
        for mark, kind in NOT_TABLES.items():
            if source.data.startswith(mark):
                raise BetaError(f"It is {kind}, not a table. Download or save the data as CSV or Excel.")
        if is_json(source.data):
            check_json_size(source.data)
        else:
            check_large_text(source.data)
        text = decode(source.data)
        _refuse_markup(text[:2000].lstrip().lower())
        grids = read_json(text) if is_json(text) else [split_text(text)] if text and not text.isspace() else []
    if not grids:
        raise BetaError("The file is empty. Download or save it again.")
    return grids


def is_plain_text(data: bytes) -> bool:
    """Whether the start of an unpacked file can be read without the rest."""
    return not (format_of(data) or data.startswith(PARQUET) or is_json(data))


def _refuse_markup(start: bytes) -> None:
    if start.startswith(b"<") and any(tag in start for tag in (b"<!doctype", b"<html", b"<table", b"<body")):
        raise BetaError(
            "It is a web page (HTML), not a data file; the site may have wanted a sign-in. "
            "Download the data again, or copy the table from the page and paste it."
        )
    if start.startswith(b"<?xml"):
        raise BetaError("It is XML, not a table. Download or save the data as CSV or Excel.")
