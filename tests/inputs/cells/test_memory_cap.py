import io
import sys

import pytest
import xlsxwriter

from betacore.errors import LimitExceeded
from betacore.inputs.cells.workbook import read_sheets

AS_ON_MACOS = """
import os, resource

def refuse(limit, _):
    if limit == resource.RLIMIT_AS:
        raise ValueError("current limit exceeds maximum limit")

resource.setrlimit = refuse
# On Linux a program starts with the peak memory of the one that ran it. A fork forgets that.
if os.fork():
    os._exit(bool(os.wait()[1]))
"""


def workbook(row, column):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "Date")
        sheet.write(row, column, "last")
    return data.getvalue()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit to refuse")
def test_memory_is_capped_where_the_system_refuses_to_do_it(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(AS_ON_MACOS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert read_sheets(workbook(1, 1))[0].height == 2
    with pytest.raises(LimitExceeded, match="too much memory"):
        read_sheets(workbook(20_000, 1000))  # within the limit on cells, but 640 MB in the parser
