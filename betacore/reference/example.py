"""The built-in example: real prices, extracted by scripts/extract_example.py."""

from dataclasses import replace
from pathlib import Path

from betacore.domain.notes import Note
from betacore.domain.series import Dataset
from betacore.domain.sharing import once
from betacore.inputs.cells.sources import Source
from betacore.inputs.series.loading import load

PRICES = Path(__file__).parent / "data" / "example.csv.gz"
MARKET = "S&P 500"
CREDIT = (
    "Example: 20 US stocks and the S&P 500, from the skfolio package. It ends in 2022 and is for illustration only."
)


@once
def example_dataset() -> Dataset:
    return replace(load(Source("the skfolio example", PRICES.read_bytes())), notes=[Note(CREDIT)])
