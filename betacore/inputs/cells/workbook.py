"""Read a workbook's sheets, or the tables of a Stata, R or OFX file, as grids, in a child process.

The parser allocates every cell between a sheet's corners, so a tiny file with one far-off cell can
abort the process that opens it. In a child with capped memory, that costs only a refusal.
"""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from betacore.errors import BetaError, LimitExceeded
from betacore.inputs.cells import limits
from betacore.inputs.cells.grid import Grid
from betacore.inputs.cells.splitting import split_at
from betacore.inputs.cells.workbook_worker import WORKBOOK, format_of

WORKER = Path(__file__).with_name("workbook_worker.py")
MOST_SECONDS = 120
# Threads and Arrow's own allocator each reserve more address space than the child may have.
LEAN = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}
STRAY_CELL = "A stray cell far from the data can do that (Ctrl+End finds it). Copy the data alone into a new workbook."


def read_sheets(data: bytes) -> list[Grid]:
    command = [sys.executable, "-P", str(WORKER), str(limits.MOST_CELLS), str(limits.MOST_BYTES)]
    try:
        done = subprocess.run(
            command, input=data, env=os.environ | LEAN, capture_output=True, timeout=MOST_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise LimitExceeded(f"Reading it took over the limit of {MOST_SECONDS} seconds. Save it as CSV.") from None
    kind = format_of(data)
    if done.returncode and re.search(rb"(?i)memory|limit exceeded", done.stderr):
        raise LimitExceeded(
            f"The {kind} is over the limit of {limits.MOST_CELLS / 1e6:g} million cells, blank ones included, "
            f"or needs too much memory. {STRAY_CELL if kind == WORKBOOK else 'Save a part of it as CSV.'}"
        )
    if done.returncode:
        raise BetaError(f"The {kind} does not open: it is damaged or has a password. Save it again as CSV.")
    parts = done.stdout.split(b"\0")[1:]
    if not parts and kind != WORKBOOK:
        wanted = "positions or trades of an investment account" if "OFX" in kind else "table of numbers"
        raise BetaError(f"The {kind} holds no {wanted}. Download or save one that does.")
    return [
        replace(split_at(text, "\t"), **json.loads(about)) for about, text in zip(parts[::2], parts[1::2], strict=True)
    ]
