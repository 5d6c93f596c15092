"""Run the command under a 3 GB memory cap (Linux): how it scales, and how fast it refuses what is too large."""

import gzip
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from scripts.synthetic import write_prices

CAP = 3 * 1024**3
MEGABYTE = 1024**2


def run(path: Path) -> None:
    start = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "betacore", "beta", path, "--format", "json"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    message = child.stderr.read().strip()[-150:] if child.stderr else ""
    _, status, usage = os.wait4(child.pid, 0)
    seconds, code = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    print(f"{path.name}: status {code}, {seconds:.1f} s, {usage.ru_maxrss / 1024:.0f} MB. {message}", flush=True)


def write_files(folder: Path) -> None:
    write_prices(folder / "500 assets by 10 years.csv", 500, 10)
    write_prices(folder / "5000 assets by 10 years.csv", 5000, 10)
    (folder / "over 200 MB.csv").write_bytes(b"2024-01-02,1.5\n" * (14 * MEGABYTE))
    (folder / "over in series.csv").write_text(
        "Date"
        + "".join(f",S{n}" for n in range(12_000))
        + "".join(f"\n2024-01-{day}" + ",1.5" * 12_000 for day in range(10, 30))
    )
    (folder / "over in cells.csv").write_bytes((b"2024-01-02" + b",1" * 5000 + b"\n") * 7000)
    (folder / "over in one line.csv").write_bytes(b"1," * (12 * MEGABYTE))
    (folder / "over in blank lines.csv").write_bytes(b"a" + b"\n" * (150 * MEGABYTE))
    (folder / "over in tickers.csv").write_text(
        "Date,Ticker,Close\n" + "".join(f"2024-01-02,S{n},1.5\n" for n in range(2_000_000))
    )
    (folder / "over in cells, 190 MB.csv").write_bytes((b"2024-01-02" + b",123.5" * 5000 + b"\r\n") * 6600)
    header = "Date" + "".join(f",S{n}" for n in range(12_000))
    (folder / "over in series, 170 MB.csv").write_text(header + ("\n2024-01-02" + ",123.5" * 12_000) * 2400)
    (folder / "over in values.json").write_bytes(b"[" + b'{"t":1,"c":2},' * (2 * MEGABYTE) + b"{}]")
    pd.DataFrame({"Close": np.ones(40_000_000, "float32")}).to_parquet(folder / "over in cells.parquet")
    (folder / "over when unpacked.gz").write_bytes(gzip.compress(b"0" * (100 * MEGABYTE)) * 40)
    for name, member in (("over when unpacked.zip", "a.csv"), ("over when unpacked.xlsx", "[Content_Types].xml")):
        with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(member, b"0" * (300 * MEGABYTE))
    for corner in ("WWW1048576", "AF1000000", "Z1000000", "G1000000"):
        with xlsxwriter.Workbook(folder / f"a stray cell at {corner}.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write("A1", 1)
            sheet.write(corner, 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # In another process, since a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1) as writer:
            writer.submit(write_files, Path(scratch)).result()
        for file in sorted(Path(scratch).iterdir()):
            run(file)
