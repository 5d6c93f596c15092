"""What `betacore refresh` has measured: its file in the user's data folder, and how it lies over the shipped rows."""

import io
import json
import os
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import platformdirs

from betacore.domain.exchanges import US_INDEX
from betacore.domain.sharing import forget_shared
from betacore.errors import BetaError

FORMAT = 1
NAME = "directory.zip"
# A fork keeps its renewals here, where its host finds them with no setting.
IN_A_CLONE = Path(__file__).parents[2] / "renewed"
LOADING_SCALE = 1000
# What a row that has factor loadings brings in their place: its two-year beta, and the volatility that it leaves.
RECENT, RESIDUAL = "beta_recent", "residual"
# Beyond this, more of a row's own risk is taken as specific, and not as more of the same factors.
MOST_GROWTH = 2.0
DAMAGE = (OSError, EOFError, ValueError, TypeError, LookupError, RuntimeError, zipfile.BadZipFile, zlib.error)
_followed = 0


class NewerFormat(BetaError):
    """The file is sound, but a later Betacore wrote it."""


@dataclass(frozen=True, eq=False)
class Renewals:
    """`rows` are by symbol, and `history` is a file like the shipped one. `asked` is when Yahoo last was, by symbol.

    `reused` are the symbols that have gone to another security.
    """

    rows: pd.DataFrame = field(default_factory=pd.DataFrame)
    history: bytes = b""
    asked: dict[str, str] = field(default_factory=dict)
    reused: frozenset[str] = frozenset()


def path() -> Path:
    folder = os.environ.get("BETACORE_HOME") or (IN_A_CLONE if (IN_A_CLONE / NAME).exists() else None)
    return Path(folder or platformdirs.user_data_dir("betacore", appauthor=False)).expanduser() / NAME


def _stamp() -> int:
    try:
        return path().stat().st_mtime_ns
    except OSError:
        return 0


def follow() -> None:
    """A server that is running takes up a new file."""
    global _followed
    if (latest := _stamp()) != _followed:
        _followed = latest
        forget_shared()


def read() -> Renewals:
    """A file that cannot be trusted raises one of DAMAGE. The archive's checksums cover every figure."""
    if not _stamp():
        return Renewals()
    with zipfile.ZipFile(path()) as archive:
        about = json.loads(archive.read("about.json"))
        if about["format"] > FORMAT:
            raise NewerFormat(f"{NAME} in Betacore's data folder is from a later version. Upgrade, or delete it.")
        rows = pd.read_parquet(io.BytesIO(archive.read("rows.parquet")))
        return Renewals(rows, archive.read("history.parquet"), dict(about["asked"]), frozenset(about.get("reused", ())))


def write(renewals: Renewals) -> None:
    """Whole or not at all: the old file stays until the new one is on the disk."""
    target, content = path(), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        about = {"format": FORMAT, "asked": renewals.asked, "reused": sorted(renewals.reused)}
        archive.writestr("about.json", json.dumps(about))
        archive.writestr("rows.parquet", renewals.rows.to_parquet(compression="zstd"))
        archive.writestr("history.parquet", renewals.history)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with (draft := target.with_suffix(".part")).open("wb") as file:
            file.write(content.getvalue())
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        remedy = "Free some space there, or set BETACORE_HOME to another folder."
        raise BetaError(f"{target.parent} cannot be written to: {error.strerror}. {remedy}") from error


def overlaid(shipped: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """The later of each symbol's two rows. Shipped rows keep their places, since `parent` is a position."""
    rows = rows[~(rows["as_of"] <= shipped["as_of"].reindex(rows.index))] if len(rows) else rows
    if rows.empty:
        return shipped
    factors, is_listed = shipped.filter(like="factor_").columns, shipped["kind"] != "currency"
    order = [*shipped.index[is_listed], *rows.index.difference(shipped.index), *shipped.index[~is_listed]]
    as_mixes = rows.assign(parent=-1, link=0.0, **dict.fromkeys(factors, 0))[shipped.columns]
    table = pd.concat([shipped.drop(rows.index, errors="ignore"), as_mixes.astype(shipped.dtypes)]).loc[order]

    old = shipped[shipped["mix"] == ""].drop(rows.index[rows[RESIDUAL].isna()], errors="ignore")
    table.loc[old.index, ["mix", "parent", "link"]] = old[["mix", "parent", "link"]]
    loadings = old[factors].mul(old["volatility"] / LOADING_SCALE, axis=0)
    betas = rows[RECENT].reindex(old.index).fillna(loadings[factors[0]] / shipped.at[US_INDEX, "volatility"])
    # The factors cannot be refitted without everyone's prices. A row keeps its direction, and gets a new length.
    explained = np.sqrt((loadings[factors[1:]] ** 2).sum(axis=1))
    before = np.hypot(explained, old["specific"])
    after = rows[RESIDUAL].reindex(old.index).fillna(before)
    growth = np.minimum(after / np.maximum(before, 1e-9), MOST_GROWTH)
    loadings = loadings.mul(growth, axis=0).assign(**{factors[0]: betas * table.at[US_INDEX, "volatility"]})
    scaled = loadings.div(table["volatility"][old.index] / LOADING_SCALE, axis=0)
    table.loc[old.index, factors] = scaled.round().astype("int16")
    table.loc[old.index, "specific"] = np.sqrt(np.maximum(after**2 - (growth * explained) ** 2, 0))
    return table
