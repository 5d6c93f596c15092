"""A big file takes a quicker way to the same cells."""

import numpy as np
import pytest

from betacore.inputs.cells import splitting

ROWS = np.arange(1, 21)


def grids(monkeypatch, fourth_row):
    lines = ["Date,A,B", *(f"2024-01-{day:02},{day}.25,-{day}.5" for day in ROWS)]
    lines[4] = f"2024-01-04,{fourth_row}"
    text = "\n".join(lines).encode()
    usual = splitting.split_at(text, ",")
    monkeypatch.setattr(splitting, "BIG_FILE", 200)
    return usual, splitting.split_at(text, ",")


@pytest.mark.parametrize("fourth_row", ["4.25,-4.5", "100,", "n/a,4%", '"4.25",1e3'])
def test_the_first_rows_read_alike(monkeypatch, fourth_row):
    usual, big = grids(monkeypatch, fourth_row)
    assert big.body and big.rows(range(21)) == usual.rows(range(21))
    for position in (1, 2):
        for rows in (ROWS, ROWS[4:], ROWS[::3]):
            np.testing.assert_array_equal(big.numbers(position, rows).values, usual.numbers(position, rows).values)


def test_a_plain_column_is_not_copied_again(monkeypatch):
    _, big = grids(monkeypatch, "100,")
    assert np.shares_memory(big.numbers(1, ROWS).values, big.body[1])
