"""Stata and R files, as courses hand them out."""

import io

import numpy as np
import pytest
import rdata
from rdata.conversion import ConverterFromPythonToR as Converter
from rdata.conversion import convert_python_to_r_object
from rdata.conversion.to_r import build_r_object
from rdata.parser import RObject, RObjectType

from betacore import BetaError, estimate, load
from betacore.errors import LimitExceeded
from betacore.inputs.cells import limits
from tests.samples import file, prices, true_beta

TABLE = prices(36, freq="ME", scale=4)
DAYS = TABLE.index.to_numpy("datetime64[D]")
NIL = build_r_object(RObjectType.NILVALUE)


def stata(version=118):
    buffer = io.BytesIO()
    TABLE.astype("float32").to_stata(buffer, version=version, convert_dates={"Date": "td"})
    return buffer.getvalue()


def with_attributes(value, **attributes):
    """An R object, whose attributes may be R objects already."""
    item, rest = convert_python_to_r_object(value), None
    for name, part in attributes.items():
        part = part if isinstance(part, RObject) else convert_python_to_r_object(part)
        rest = build_r_object(RObjectType.LIST, value=(part, rest or NIL), tag=Converter().convert_to_r_sym(name))
    return build_r_object(item.info.type, value=item.value, attributes=rest, is_object=True)


def saved(item, path, compression="gzip"):
    """An object that was built by hand takes the place of a plain one."""
    kind = "rda" if isinstance(item, dict) else "rds"
    data = rdata.conversion.convert_python_to_r_data(1.0 if isinstance(item, RObject) else item, file_type=kind)
    data.object = item if isinstance(item, RObject) else data.object
    rdata.unparser.unparse_file(path, data, file_type=kind, compression=compression)
    return path


def matrix(kind, **attributes):
    shape = {"dim": np.array(TABLE.shape, "int32"), "dimnames": [None, np.array(list(TABLE))]}
    return with_attributes(TABLE.to_numpy().ravel("F"), **shape, **attributes, **{"class": np.array(kind)})


R_OBJECTS = {
    "a data frame": {
        "course": TABLE.reset_index().assign(Date=DAYS.astype(str).astype(object)).astype({"Date": object})
    },
    "ts": matrix(["mts", "ts"], tsp=np.array([2022, 2024 + 11 / 12, 12])),
    "zoo": matrix(["zoo"], index=with_attributes(DAYS.astype(float), **{"class": "Date"})),
    "xts, east of Greenwich": matrix(["xts", "zoo"], index=86400 * DAYS.astype(float) - 9 * 3600),
}


def assert_is_the_table(dataset):
    assert dataset.names == list(TABLE)
    assert dataset.series["AAA"].dates.tolist() == DAYS.tolist()
    assert estimate(dataset).table.loc["AAA", "beta"] == pytest.approx(true_beta(TABLE), rel=1e-9)


@pytest.mark.parametrize("version", [114, 118])
def test_a_stata_file(version):
    assert_is_the_table(load(file(stata(version), "course.dta")))


@pytest.mark.parametrize(("shape", "packing"), list(zip(R_OBJECTS, ["bzip2", "xz", "gzip", None], strict=True)))
def test_an_r_file(shape, packing, tmp_path):
    assert_is_the_table(load(saved(R_OBJECTS[shape], tmp_path / "course.rda", packing)))


def test_a_damaged_or_empty_file_says_so(tmp_path):
    with pytest.raises(BetaError, match="Stata file does not open"):
        load(file(stata()[:400]))
    with pytest.raises(BetaError, match="R file holds no table"):
        load(saved("only text", tmp_path / "note.rds"))


def test_the_limit_of_cells_holds(monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 100)
    with pytest.raises(LimitExceeded, match="Stata file is over the limit"):
        load(file(stata()))
