"""betacore beta: the beta of each series in some files."""

import argparse
import io
import os
import sys
from pathlib import Path

from betacore.analysis.asset.currency import convert, currency_of, rate_pair, with_currencies
from betacore.analysis.asset.estimate import Estimate, estimate
from betacore.analysis.asset.faults.checks import adjust_splits
from betacore.analysis.asset.markets import asset_names, choose_market, pick_market
from betacore.analysis.asset.recipe import PRESETS
from betacore.analysis.asset.risk_free import usual_rate
from betacore.cli.printing import add_format, csv_output
from betacore.domain.notes import listing
from betacore.domain.periods import Frequency
from betacore.domain.series import Dataset, History, Reading
from betacore.errors import BetaError, with_flag
from betacore.inputs.series.corrections import CHOICES, CORRECTION_HELP, Correction
from betacore.inputs.series.loading import combine, read_all
from betacore.outputs import text_files

FILE_ENDINGS = (".csv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".json", ".parquet", ".zip", ".gz")
STATISTICS_ENDINGS = (".dta", ".rda", ".rdata", ".rds")
SUMMARY = "print the beta of each series in files"


def add_arguments(beta: argparse.ArgumentParser) -> None:
    beta.add_argument("files", nargs="+", metavar="FILE", help="prices or returns; - reads standard input")
    beta.add_argument("--market", metavar="NAME|FILE", help="default: the series with an index's name")
    beta.add_argument("--asset", action="append", metavar="NAME", help="only this series; may be repeated")
    beta.add_argument("--risk-free", default="0", metavar="PERCENT|NAME|FILE", help="a year (default: 0)")
    beta.add_argument("--frequency", choices=list(map(str, Frequency)), help="default: the finest both series have")
    beta.add_argument("--start", metavar="DATE", help="the date of the first return")
    beta.add_argument("--end", metavar="DATE", help="the date of the last return")
    beta.add_argument("--preset", choices=PRESETS, help="a vendor-style window, counted back from the end")
    about = "a series' currency, where its file does not say; may be repeated"
    beta.add_argument("--currency", action="append", default=[], metavar="SERIES=CODE", help=about)
    beta.add_argument("--convert-to", metavar="CODE", help="measure beta with every series in this currency")
    add_format(beta)
    group = beta.add_argument_group("corrections", "TARGET is a file or a series; without one, all of them")
    for setting, choices in CHOICES.items():
        metavar = f"[TARGET=]{'|'.join(choices) or 'NAME'}"
        about = CORRECTION_HELP[setting]
        group.add_argument(f"--{setting}", dest=setting, action="append", default=[], metavar=metavar, help=about)
    group.add_argument("--adjust-splits", action="store_true", help="adjust each split that a note points out")
    group.add_argument("--describe", action="store_true", help="print how each file was understood, and stop")


def run(options: argparse.Namespace) -> str:
    dataset, by_path = _load(options)
    if options.describe:
        notes = [with_flag(note, note.flag) for note in dataset.notes]
        return "\n".join([dataset.describe().to_string(index=False), *notes])
    result = _estimate(options, dataset, by_path)
    if options.format == "csv":
        return csv_output(result.table, result.notes)
    return text_files.to_json(result) if options.format == "json" else text_files.to_text(result)


def _load(options: argparse.Namespace) -> tuple[Dataset, dict[str, list[History]]]:
    """The dataset, and the series that each path gave it."""
    extra = [text for text in (options.market, options.risk_free) if text and _is_path(text)]
    paths = list({os.path.realpath(path): path for path in [*options.files, *extra]}.values())
    sources = [io.BytesIO(sys.stdin.buffer.read()) if path == "-" else path for path in paths]
    corrections = [_correction(setting, text) for setting in CHOICES for text in getattr(options, setting)]
    groups = read_all(sources, corrections)
    for group in groups:
        # A script must not mistake a partial answer for a whole one.
        if all(reading.error for reading in group) and group[0].error:
            raise group[0].error
    dataset = combine([reading for group in groups for reading in group])
    readings = iter(dataset.readings)
    return dataset, {
        os.path.realpath(path): _series_of(dataset, [next(readings) for _ in group])
        for path, group in zip(paths, groups, strict=True)
    }


def _series_of(dataset: Dataset, readings: list[Reading]) -> list[History]:
    return list(dict.fromkeys(dataset.series[e.history.name] for reading in readings for e in reading.entries))


def _is_path(text: str) -> bool:
    return os.path.isfile(text) or text.lower().endswith(FILE_ENDINGS + STATISTICS_ENDINGS)


def _correction(setting: str, text: str) -> Correction:
    target, _, value = text.rpartition("=")
    return Correction(setting, value, Path(target).name if os.path.isfile(target) else target)


def _estimate(options: argparse.Namespace, dataset: Dataset, by_path: dict[str, list[History]]) -> Estimate:
    market, risk_free = options.market, options.risk_free
    if market and _is_path(market):
        histories = [history for history in by_path[os.path.realpath(market)] if not history.is_rate]
        market = _only(market, histories if len(histories) == 1 else pick_market(histories) or histories, "--market")
    if _is_path(risk_free):
        histories = by_path[os.path.realpath(risk_free)]
        risk_free = _only(risk_free, usual_rate(histories) or histories, "--risk-free")
    else:
        risk_free = _percent_or_name(risk_free)
    assets = options.asset
    listed = {history for path in options.files for history in by_path[os.path.realpath(path)]}
    if assets is None and len(listed) < len(dataset.series):
        # The other series of a market's or a rate's file are not assets.
        used = [choose_market(dataset, market)[0], isinstance(risk_free, str) and dataset.match(risk_free)]
        rest = {name: history for name, history in dataset.series.items() if history in listed and history not in used}
        assets = asset_names(Dataset(rest, []), None, None)
        assets = [name for name in assets if not (options.convert_to and rate_pair(dataset.series[name]))]
    settings = {key: getattr(options, key) for key in ("frequency", "start", "end", "preset")}
    dataset = with_currencies(dataset, _currencies(options.currency, dataset))

    def fit(data: Dataset) -> Estimate:
        data = convert(data, options.convert_to) if options.convert_to else data
        return estimate(data, market, assets=assets, risk_free=risk_free, **settings)

    result = fit(dataset)
    return fit(adjust_splits(dataset, result.splits)) if options.adjust_splits and result.splits else result


def _currencies(texts: list[str], dataset: Dataset) -> dict[str, str]:
    """A code with no series is that of every series that has none."""
    stated = {name: code for name, _, code in (text.rpartition("=") for text in texts)}
    unknown = [name for name, history in dataset.series.items() if not currency_of(history)]
    return (dict.fromkeys(unknown, stated.pop("")) if "" in stated else {}) | stated


def _only(path: str, histories: History | list[History], flag: str) -> str:
    histories = histories if isinstance(histories, list) else [histories]
    if len(histories) != 1:
        held = f"holds {listing(history.name for history in histories)}" if histories else "holds only interest rates"
        raise BetaError(f"{Path(path).name} {held}. List it with the other files, and name one series.", flag=flag)
    return histories[0].name


def _percent_or_name(text: str) -> float | str:
    try:
        return float(text.removesuffix("%").replace(",", ".")) / 100
    except ValueError:
        return text
