"""The portfolio today: its assessment, its cards, and the charts behind them."""

from datetime import date

import streamlit as st

from betacore.analysis.asset import outlook
from betacore.analysis.portfolio import benchmark
from betacore.analysis.portfolio.assessing import assess
from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.from_files import from_prices
from betacore.analysis.portfolio.price_history import PriceHistory, match_positions
from betacore.domain.notes import Note
from betacore.errors import BetaError
from betacore.models.capm import expected_return
from betacore.outputs.figures import history, rankings
from betacore.outputs.portfolio import readings
from betacore.outputs.readings import Card, percent
from betacore.reference.markets import benchmark_label
from betacore.reference.securities.search import benchmark_symbol, usual_benchmarks
from betacore.ui.data.settings import FitSettings
from betacore.ui.data.warnings import warnings
from betacore.ui.portfolio.state import Workspace, example
from betacore.ui.widgets import elements, rates
from betacore.ui.widgets.elements import chart, panel, plain
from betacore.ui.widgets.memory import remember
from betacore.ui.widgets.percent import percent_input
from betacore.ui.widgets.window import window_input

FALL, USUAL_FALL = "portfolio.fall", 10.0
BENCHMARK, REFUSED = "portfolio.benchmark", "portfolio.benchmark_refused"


def loaded_history(work: Workspace, fit: FitSettings) -> tuple[PriceHistory | None, list[Note]]:
    """What the visitor's own prices say of the holdings. The example's are from 2022, and never stand in."""
    if fit.is_example:
        return None, []
    matched = remember("matches", (fit.dataset, work.revision), lambda: match_positions(fit.dataset, work.portfolio))
    with st.container(), elements.or_say_why(elements.warn):
        if matched and fit.market is None:
            raise BetaError("Your prices are not used until you choose a market in the sidebar.")
        if matched:
            names = [series.name for series in matched.values()]
            result = fit.for_betas_only.estimate(names, "holdings")
            warnings(result, *names, most=1)
            return remember("history", (result, tuple(matched.items())), lambda: from_prices(result, matched))
    return None, []


def assessed(work: Workspace, loaded: PriceHistory | None) -> Assessment:
    if work.is_example and not (work.revision or loaded):
        return remember("assessment", date.today(), lambda: assess(example()), for_all=True)
    return remember("assessment", (work.revision, loaded), lambda: assess(work.portfolio, loaded, work.notes))


def headline(work: Workspace, today: Assessment) -> None:
    with st.container(border=True):
        left, right = st.columns([4, 1.2], vertical_alignment="center")
        with left.container(gap="xxsmall", key="answer"):
            opening = readings.beta_sentence(today).replace("Your", "This example's" if work.is_example else "Your")
            st.header(plain(opening), anchor=False)
            st.markdown(plain(readings.meaning(today)))
        with right:
            _benchmark_box(work, today)
    with st.container():
        if refused := st.session_state.pop(REFUSED, ""):
            elements.refuse(refused)
        if work.last_market not in ("", today.market) and not (work.portfolio.benchmark or today.benchmark.loaded):
            elements.inform(
                f"The benchmark changed to suit these holdings. To compare, choose {work.last_market} again."
            )
    work.last_market = "" if work.portfolio.benchmark or today.benchmark.loaded else today.market
    elements.alarms(today.notes, most=2)


def _benchmark_box(work: Workspace, today: Assessment) -> None:
    def choose() -> None:
        text = st.session_state[BENCHMARK] or ""
        try:
            work.change(benchmark=text and benchmark.named(text))
        except BetaError as error:
            st.session_state[REFUSED] = str(error)

    chosen = "" if today.benchmark.loaded else benchmark_symbol(work.portfolio.benchmark) or ""
    others = [symbol for symbol in usual_benchmarks() if chosen or benchmark_label(symbol) != today.market]
    st.session_state[BENCHMARK] = chosen
    st.selectbox(
        "Benchmark",
        list(dict.fromkeys(["", chosen, *others])),
        format_func=lambda symbol: benchmark_label(symbol) or ("Whichever suits" if chosen else today.market),
        key=BENCHMARK,
        on_change=choose,
        accept_new_options=True,
        help=f"Choose an index, or type any symbol. Returns are in {today.benchmark.currency}.",
    )


def more(today: Assessment) -> None:
    box = st.expander(
        "More charts, a fall of any size, and the expected return",
        key="portfolio.more",
        icon=":material/monitoring:",
        on_change="rerun",
    )
    if not box.open:
        return
    facts = [readings.beta_sentence(today), readings.basis(today)]
    with box:
        with st.grid(3, min_column_width=170):
            fall = percent_input("If the market falls by", FALL, USUAL_FALL, 0.1, 100.0) or USUAL_FALL
            market, risk_free = rates.market_return_input() / 100, rates.risk_free_input() / 100
        rates.rate_warnings(market, risk_free)
        elements.cards(
            [
                readings.fall_card(today, fall / 100),
                Card(
                    "CAPM expected return",
                    percent(expected_return(today.beta, market, risk_free)),
                    "A year, at these rates",
                ),
            ]
        )
        with elements.side_by_side():
            with panel("Each holding's contribution to beta"):
                parts = (today.exposures * today.counted_betas).rename(today.called)[lambda part: part != 0]
                chart(
                    rankings.bars(parts.to_frame("Contribution"), "Weight × beta", ".2f"),
                    "Contributions to beta",
                    facts=facts,
                )
            with panel("The portfolio's rolling beta, at today's weights"):
                sample = today.history.of(today.exposures) if today.history else None
                if sample is None:
                    raise BetaError("It needs prices for every holding. Fetch or upload them.")
                table = outlook.rolling(sample, window_input(sample.frequency, len(sample)))
                chart(history.rolling(table, today.beta, "Today's", 300), "Rolling portfolio beta", facts=facts)
