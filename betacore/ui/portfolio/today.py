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


def loaded_history(workspace: Workspace, fit: FitSettings) -> tuple[PriceHistory | None, list[Note]]:
    """What the visitor's own prices say of the holdings. The example's are from 2022, and never stand in."""
    if fit.is_example:
        return None, []
    matched = remember(
        "matches", (fit.dataset, workspace.revision), lambda: match_positions(fit.dataset, workspace.portfolio)
    )
    with st.container(), elements.or_say_why(elements.warn):
        if matched and fit.market is None:
            raise BetaError("Your prices are not used until you choose a market in the sidebar.")
        if matched:
            names = [series.name for series in matched.values()]
            result = fit.for_betas_only.estimate(names, "holdings")
            warnings(result, *names, most=1)
            return remember("history", (result, tuple(matched.items())), lambda: from_prices(result, matched))
    return None, []


def assessed(workspace: Workspace, loaded: PriceHistory | None) -> Assessment:
    if workspace.is_example and not (workspace.revision or loaded):
        return remember("assessment", date.today(), lambda: assess(example()), for_all=True)
    return remember(
        "assessment", (workspace.revision, loaded), lambda: assess(workspace.portfolio, loaded, workspace.notes)
    )


def headline(workspace: Workspace, assessment: Assessment) -> None:
    with st.container(border=True):
        left, right = st.columns([4, 1.2], vertical_alignment="center")
        with left.container(gap="xxsmall", key="answer"):
            opening = readings.beta_sentence(assessment).replace(
                "Your", "This example's" if workspace.is_example else "Your"
            )
            st.header(plain(opening), anchor=False)
            st.markdown(plain(readings.meaning(assessment)))
        with right:
            _benchmark_box(workspace, assessment)
    with st.container():
        if refused := st.session_state.pop(REFUSED, ""):
            elements.refuse(refused)
        if workspace.last_market not in ("", assessment.market) and not (
            workspace.portfolio.benchmark or assessment.benchmark.loaded
        ):
            elements.inform(
                f"The benchmark changed to suit these holdings. To compare, choose {workspace.last_market} again."
            )
    workspace.last_market = "" if workspace.portfolio.benchmark or assessment.benchmark.loaded else assessment.market
    elements.alarms(assessment.notes, most=2)


def _benchmark_box(workspace: Workspace, assessment: Assessment) -> None:
    def choose() -> None:
        text = st.session_state[BENCHMARK] or ""
        try:
            workspace.change(benchmark=text and benchmark.named(text))
        except BetaError as error:
            st.session_state[REFUSED] = str(error)

    chosen = "" if assessment.benchmark.loaded else benchmark_symbol(workspace.portfolio.benchmark) or ""
    others = [symbol for symbol in usual_benchmarks() if chosen or benchmark_label(symbol) != assessment.market]
    st.session_state[BENCHMARK] = chosen
    st.selectbox(
        "Benchmark",
        list(dict.fromkeys(["", chosen, *others])),
        format_func=lambda symbol: benchmark_label(symbol) or ("Whichever suits" if chosen else assessment.market),
        key=BENCHMARK,
        on_change=choose,
        accept_new_options=True,
        help=f"Choose an index, or type any symbol. Returns are in {assessment.benchmark.currency}.",
    )


def more(assessment: Assessment) -> None:
    box = st.expander(
        "More charts, a fall of any size, and the expected return",
        key="portfolio.more",
        icon=":material/monitoring:",
        on_change="rerun",
    )
    if not box.open:
        return
    facts = [readings.beta_sentence(assessment), readings.basis(assessment)]
    with box:
        with st.grid(3, min_column_width=170):
            fall = percent_input("If the market falls by", FALL, USUAL_FALL, 0.1, 100.0) or USUAL_FALL
            market, risk_free = rates.market_return_input() / 100, rates.risk_free_input() / 100
        rates.rate_warnings(market, risk_free)
        elements.cards(
            [
                readings.fall_card(assessment, fall / 100),
                Card(
                    "CAPM expected return",
                    percent(expected_return(assessment.beta, market, risk_free)),
                    "A year, at these rates",
                ),
            ]
        )
        with elements.side_by_side():
            with panel("Each holding's contribution to beta"):
                parts = (assessment.exposures * assessment.counted_betas).rename(assessment.called)[
                    lambda part: part != 0
                ]
                chart(
                    rankings.bars(parts.to_frame("Contribution"), "Weight × beta", ".2f"),
                    "Contributions to beta",
                    facts=facts,
                )
            with panel("The portfolio's rolling beta, at today's weights"):
                sample = assessment.history.of(assessment.exposures) if assessment.history else None
                if sample is None:
                    raise BetaError("It needs prices for every holding. Fetch or upload them.")
                table = outlook.rolling(sample, window_input(sample.frequency, len(sample)))
                chart(history.rolling(table, assessment.beta, "Today's", 300), "Rolling portfolio beta", facts=facts)
