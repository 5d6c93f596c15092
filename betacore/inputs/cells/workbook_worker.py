"""The child process of workbook.py: a file on standard input, tab-separated sheets on standard output.

It runs by path and imports only what its file needs, so that it starts fast and small.
"""

import contextlib
import csv
import io
import json
import mmap
import os
import re
import struct
import sys
import threading
import time
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

MEGABYTE = 1024**2
# Memory is allowed in proportion to the content, so blank cells cannot claim it.
LEAST_MEMORY, MEMORY_PER_BYTE, MOST_MEMORY = 280 * MEGABYTE, 8, 900 * MEGABYTE
WATCH_SECONDS = 0.01
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
WORKBOOK, STATA, R_DATA, OFX = "workbook", "Stata file", "R file", "OFX file"
MARKS = {
    WORKBOOK: re.compile(b"PK\x03\x04|" + OLD_WORKBOOK),
    STATA: re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00"),
    R_DATA: re.compile(rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]"),
    OFX: re.compile(rb"(?s)\W{0,40}(OFXHEADER:|OFX>|\?OFX |\?xml.{0,300}<\??OFX)"),
}
# Excel's Solver keeps its settings in the sheet's last rows and columns.
FAR_CORNER = re.compile(rb'<c r="X[A-F][A-Z]104\d{4}"(?:[^>]*/>|.{0,2000}?</c>)', re.DOTALL)
FORMULA_RESULT = re.compile(rb"</f>(?:<v>([^<]*)</v>|<v ?/>)?</c>")


class Sheet(NamedTuple):
    name: str
    margin: int
    cells: int
    rows: Iterable[Iterable[object]]


def format_of(data: bytes) -> str:
    """Which of the kinds of file that are read here `data` is, if any."""
    return next((kind for kind, mark in MARKS.items() if mark.match(data)), "")


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # 1.015 could pass for a thousand and fifteen; 1.0150 cannot.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    return str(cell).replace("\0", "").replace("\n", " ").replace("\r", " ").removesuffix(" 00:00:00")


def sheets(data: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except CalamineError:
        if not data.startswith(OLD_WORKBOOK):
            raise
        yield from loosely_written_sheets(data)
        return
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.start is not None and sheet.end is not None:
            yield Sheet(name, sheet.start[1], (sheet.end[0] + 1) * sheet.width, sheet.iter_rows())


def loosely_written_sheets(data: bytes) -> Iterator[Sheet]:
    """xlrd opens the .xls files of some report generators, which calamine rejects."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ignore_workbook_corruption=True)

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            with contextlib.suppress(OverflowError):
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        if sheet.nrows:
            yield Sheet(sheet.name, 0, sheet.nrows * sheet.ncols, (map(value, row) for row in sheet.get_rows()))


def unsaved_formulas(archive: zipfile.ZipFile) -> int:
    """A program that writes a workbook computes nothing: it leaves every formula's result empty, or 0."""
    count = 0
    for part in archive.namelist():
        if part.startswith("xl/worksheets/"):
            with archive.open(part) as file:
                while chunk := file.read(MEGABYTE):
                    results = FORMULA_RESULT.findall(chunk)
                    if not set(results) <= {b"", b"0"}:
                        return 0
                    count += len(results)
    return count


def without_far_corners(data: bytes, archive: zipfile.ZipFile) -> bytes:
    """The parser would allocate every cell up to them. They come last in a sheet, so only its end is searched."""

    def has_corner(part: str) -> bool:
        with archive.open(part) as file:
            file.seek(max(archive.getinfo(part).file_size - MEGABYTE, 0))
            return bool(FAR_CORNER.search(file.read()))

    cornered = {part for part in archive.namelist() if part.startswith("xl/worksheets/") and has_corner(part)}
    if not cornered:
        return data
    with zipfile.ZipFile(trimmed := io.BytesIO(), "w") as copy:
        for part in archive.namelist():
            copy.writestr(part, FAR_CORNER.sub(b"", archive.read(part)) if part in cornered else archive.read(part))
    return trimmed.getvalue()


def other_sheets(data: bytes, kind: str) -> Iterator[Sheet]:
    """The libraries are loaded before memory is capped, since they reserve far more than they use."""
    sys.path.append(str(Path(__file__).parents[3]))
    if kind == OFX:
        from betacore.inputs.cells.ofx import ofx_tables as tables
    elif kind == STATA:
        from betacore.inputs.cells.stata import stata_tables as tables
    else:
        from betacore.inputs.cells.r_data import r_tables as tables
    reserved = 0
    with contextlib.suppress(OSError):
        reserved = int(Path("/proc/self/statm").read_text().split()[0]) * mmap.PAGESIZE
    cap_memory(len(data), reserved)
    return (Sheet(name, 0, cells, rows) for name, cells, rows in tables(data))


def cap_memory(content: int, reserved: int = 0) -> None:
    allowed = min(LEAST_MEMORY + MEMORY_PER_BYTE * content, MOST_MEMORY)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core dump would put the upload on disk
        if sys.platform == "linux":  # macOS refuses this limit, or ignores it
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_AS, (reserved + allowed, reserved + allowed))
                return
    threading.Thread(target=exit_above, args=(peak_memory() + allowed,), daemon=True).start()


def exit_above(most: int) -> None:
    """The workbook parser lets other threads run, so this stops it in the middle of a sheet."""
    while peak_memory() <= most:
        time.sleep(WATCH_SECONDS)
    print("MemoryError", file=sys.stderr, flush=True)
    os._exit(1)


def peak_memory() -> int:
    """The most bytes that this process has held."""
    if sys.platform == "win32":
        import ctypes

        # PROCESS_MEMORY_COUNTERS: two 32-bit fields, then eight sizes, of which the peak working set is the first.
        counters, this_process = ctypes.create_string_buffer(struct.calcsize("2I8N")), ctypes.c_void_p(-1)
        ctypes.windll.kernel32.K32GetProcessMemoryInfo(this_process, counters, len(counters))
        return struct.unpack("2I8N", counters.raw)[2]
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def main(most_cells: int, most_bytes: int) -> None:
    data = sys.stdin.buffer.read()
    kind, unsaved = format_of(data), 0
    if kind == WORKBOOK:
        archive = None if data.startswith(OLD_WORKBOOK) else zipfile.ZipFile(io.BytesIO(data))
        cap_memory(sum(part.file_size for part in archive.infolist()) if archive else len(data))
        if archive:
            data, unsaved = without_far_corners(data, archive), unsaved_formulas(archive)
    out = io.TextIOWrapper(sys.stdout.buffer, "utf-8", errors="replace", newline="")
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    cells = size = 0
    for sheet in sheets(data) if kind == WORKBOOK else other_sheets(data, kind):
        cells += sheet.cells
        if cells > most_cells:
            raise MemoryError
        about = {"sheet": sheet.name or "Sheet", "margin": sheet.margin, "unsaved_formulas": unsaved}
        out.write(f"\0{json.dumps(about)}\0")
        for row in sheet.rows:
            size += writer.writerow(map(cell_text, row))
            if size > most_bytes:
                raise MemoryError
    out.flush()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
