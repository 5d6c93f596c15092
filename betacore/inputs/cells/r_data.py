"""An R file's data frames, matrices and time series, as rows. rdata only parses: no code in the file is run."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import rdata
import xarray

from betacore.inputs.cells.stata import NamedRows, rows_of

Attributes = Mapping[str, Any]


def r_tables(data: bytes) -> Iterator[NamedRows]:
    classes: dict[str | bytes, Any] = {"Date": _days, "POSIXct": _times, "yearmon": _months, "yearqtr": _quarters}
    classes |= {"ts": _regular_series, "zoo": _indexed_series, "timeSeries": _positioned_series}
    with warnings.catch_warnings(action="ignore"):
        parsed = rdata.parser.parse_data(data, extension=".rda" if data.startswith(b"RD") else ".rds")
        objects = rdata.conversion.convert(parsed, {**rdata.conversion.DEFAULT_CLASS_MAP, **classes})
    yield from _tables("Data", objects)


def _tables(name: str, item: object) -> Iterator[NamedRows]:
    if isinstance(item, xarray.DataArray) and item.ndim == 2:
        item = item.to_pandas()
    if isinstance(item, pd.DataFrame) and item.size:
        is_numbered = all(str(label).isdigit() and len(str(label)) < 4 for label in item.index[:1])
        yield rows_of(name, item if is_numbered else item.reset_index(names="", allow_duplicates=True))
    elif isinstance(item, Mapping):
        for key, part in item.items():
            yield from _tables(str(key), part)


def _numbers(values: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(values, float), np.nan)


def _days(values: Any, _: Attributes) -> pd.DatetimeIndex:
    return pd.to_datetime(_numbers(values), unit="D")


def _times(values: Any, attributes: Attributes) -> pd.DatetimeIndex:
    """With no zone stated, midnight where the file was saved is the nearest one."""
    times, zone = pd.to_datetime(_numbers(values), unit="s", utc=True), next(iter(attributes.get("tzone", [""])))
    if zone:
        return times.tz_convert(str(zone)).tz_localize(None)
    return times.tz_localize(None).round("D")


def _months(years: Any, _: Attributes, step: int = 1) -> list[str]:
    """A period is named by its last month."""
    return [f"{month // 12}-{month % 12 + 1:02}" for month in np.round(12 * _numbers(years)).astype(int) + step - 1]


def _quarters(years: Any, attributes: Attributes) -> list[str]:
    return _months(years, attributes, 3)


def _dated(values: Any, dates: Any) -> pd.DataFrame:
    frame = pd.DataFrame(values.to_pandas() if isinstance(values, xarray.DataArray) else values).reset_index(drop=True)
    frame = frame.rename(columns=lambda label: label if isinstance(label, str) else "Value")
    return frame if dates is None else pd.concat([pd.Series(dates, name="Date"), frame], axis=1)


def _regular_series(values: Any, attributes: Attributes) -> pd.DataFrame:
    start, _, per_year = attributes["tsp"]
    years = start + np.arange(len(values)) / per_year
    is_calendar = per_year in (1, 4, 12) and start > 1800
    return _dated(values, _months(years, attributes, 12 // int(per_year)) if is_calendar else None)


def _indexed_series(values: Any, attributes: Attributes) -> pd.DataFrame:
    """zoo's index has a class of its own. xts keeps bare seconds."""
    index = attributes["index"]
    if "xts" in attributes["class"]:
        index = _times(index, {"tzone": attributes.get("tzone", [""])})
    return _dated(values, None if isinstance(index, np.ndarray) else index)


def _positioned_series(values: Any, attributes: Attributes) -> pd.DataFrame:
    return _dated(values, _times(attributes["positions"], {}))
