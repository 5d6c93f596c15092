"""A valuation as an Excel workbook: every input with its source and date, and live formulas from the peers to WACC."""

import io
import math

from betacore.analysis.valuation.bottom_up import LITTLE_DEBT, BottomUp
from betacore.analysis.valuation.opinions import Opinions, disagreement, opinions
from betacore.analysis.valuation.peer_group import BANKS, TYPED, PeerGroup
from betacore.analysis.valuation.work import ASSUMPTIONS, PEERS_MEAN, PEERS_MEDIAN, PeerLeverage, Valuation
from betacore.domain.notes import Note
from betacore.outputs.provenance import made_with
from betacore.outputs.valuation import steps
from betacore.outputs.valuation.sheet import Cell, Sheet
from betacore.reference.companies import GROUPS_CREDIT

BETA, PERCENT, AMOUNT = "0.000", "0.00%", "#,##0.00"
WARNING_COLOUR = "#B45309"
# The names by which formulas refer to cells. None may look like a cell's address.
NAMES = {
    "debt_to_equity_percent": "Debt_to_equity",
    "tax_percent": "Tax_rate",
    "cost_of_debt_percent": "Cost_of_debt",
    "debt_beta": "Debt_beta",
    "risk_free_percent": "Risk_free",
    "market_premium_percent": "Market_premium",
    "size_premium_percent": "Size_premium",
    "country_premium_percent": "Country_premium",
}
AVERAGES = {PEERS_MEDIAN: "Peers_median", PEERS_MEAN: "Peers_mean"}
METHOD = [
    "Blue cells are inputs. Black ones are formulas, and follow them.",
    "Unlevered beta = (equity beta + debt beta × (1 − tax) × D/E) ÷ (1 + (1 − tax) × D/E).",
    "Corrected for cash = unlevered beta ÷ (1 − cash ÷ firm value), where firm value is equity plus debt.",
    "The size and country premiums are added to the cost of equity in full.",
    "The table of WACC holds the cost of debt and the debt beta fixed, though both rise with debt.",
    "A measured beta is the least-squares slope of the peer's returns, with dividends, on the market's. The built-in "
    "ones are of month-end adjusted closes from a public copy of Yahoo Finance's, against the price index.",
    "Built-in debt leaves out most leases. For a business that rents much, add them to every D/E, or to none.",
    f"The groups of businesses are {GROUPS_CREDIT}. Suggested peers are close in size, in how their shares move, and "
    "have sound figures.",
    BANKS,
]


def valuation_workbook(valuation: Valuation, peers: PeerGroup, result: BottomUp) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        summary = Sheet(book, "WACC", [30, 12, 72, 12], [1])
        summary.add(
            f"Cost of capital{f' of {valuation.company}' if valuation.company else ''}", bold=True, font_size=14
        )
        summary.add(f"As of {valuation.date}. {METHOD[0]}")
        if result.is_confirmed(valuation):
            summary.add("The preparer has confirmed the inputs.")
        else:
            summary.add(f"{steps.PROVISIONAL}: the inputs are not confirmed.", bold=True, font_color=WARNING_COLOUR)
        others = opinions(valuation, peers)
        notes = [*result.notes, *peers.notes, *disagreement(others, result)]
        if valuation.private and (advice := steps.private_owner(valuation, peers, result)):
            notes.append(Note(f"The company is private. {advice}", alarm=True))
        if alarms := [str(note) for note in notes if note.alarm]:
            summary.add("There are warnings, under the results.", bold=True, font_color=WARNING_COLOUR)
        summary.add()
        _results(summary, valuation, result)
        summary.paragraph(steps.meaning(valuation, peers, result))
        for text in alarms:
            summary.paragraph(text, font_color=WARNING_COLOUR)
        summary.add()
        _comparison(summary, valuation, result)
        _inputs(summary, valuation, result)
        _opinions(summary, others, result)
        if peers.is_enough and not peers.made_up:
            sheet, ratios = Sheet(book, "Peers", [26, 26, *[11] * 9, 44, 12, 80, 12], range(2, 11)), {}
            if amounts := _with_amounts(valuation, peers):
                ratios = _accounts(Sheet(book, "Accounts", [26, *[16] * 3, 70, 12], range(1, 4)), amounts)
            _peers(sheet, peers, ratios)
        _businesses(Sheet(book, "Businesses", [30, 14, 11, 12, 60, 12], range(1, 4)), valuation, result)
        _sensitivity(Sheet(book, "Sensitivity", [22, *[12] * 5]), result)
        remarks = Sheet(book, "Notes", [10, 120])
        for note in notes:
            remarks.add("Warning" if note.alarm else "Note", str(note), text_wrap=True)
        for text in METHOD[1:]:
            remarks.add("Method", text, text_wrap=True)
        remarks.add("", made_with())
    return buffer.getvalue()


def _results(sheet: Sheet, valuation: Valuation, result: BottomUp) -> None:
    cost = result.cost
    relevered = "Unlevered_beta+(Unlevered_beta-Debt_beta)*(1-Tax_rate)*Debt_to_equity"
    equity = "Risk_free+Priced_beta*Market_premium+Size_premium+Country_premium"
    wacc = "(1-Debt_weight)*Cost_of_equity+Debt_weight*After_tax_cost_of_debt"
    sheet.header("Result", "Value", "How", "")
    sheet.add(
        steps.UNLEVERED,
        Cell(result.unlevered, BETA, "Businesses_beta", "Unlevered_beta"),
        "The businesses' betas, weighted by value",
    )
    sheet.add(steps.RELEVERED, Cell(cost.levered_beta, BETA, relevered, "Relevered_beta"), "At the company's D/E")
    sheet.add(
        steps.TOTAL if valuation.total_beta else "Beta that is priced",
        Cell(cost.beta, BETA, "Relevered_beta/Correlation", "Priced_beta"),
        "Relevered beta ÷ correlation",
    )
    sheet.add(
        steps.EQUITY,
        Cell(cost.cost_of_equity, PERCENT, equity, "Cost_of_equity"),
        "Risk-free rate + beta × market premium + other premiums",
    )
    sheet.add(
        steps.DEBT,
        Cell(cost.after_tax_cost_of_debt, PERCENT, "Cost_of_debt*(1-Tax_rate)", "After_tax_cost_of_debt"),
        "Pre-tax cost × (1 − tax rate)",
    )
    sheet.add(
        "Weight of debt",
        Cell(cost.debt_weight, PERCENT, "Debt_to_equity/(1+Debt_to_equity)", "Debt_weight"),
        "D ÷ (D + E)",
    )
    sheet.add(steps.WACC, Cell(cost.wacc, PERCENT, wacc), "The two costs, by their weights", "", bold=True, top=1)


def _comparison(sheet: Sheet, valuation: Valuation, result: BottomUp) -> None:
    if not (industry := valuation.industries.get(valuation.compared)):
        return
    beta = industry.unlevered_beta
    sheet.header("For comparison", "Value", valuation.compared, "Date")
    cell = Cell(beta, BETA, name="Industry_beta")
    sheet.add(
        "Damodaran's unlevered beta", cell, f"Corrected for cash. {industry.source}", industry.date, text_wrap=True
    )
    wacc = Cell(result.wacc_at(beta), PERCENT, _wacc_formula("Industry_beta", "Debt_to_equity"))
    sheet.add("WACC at his beta", wacc, "With the company's D/E and rates")
    if math.isfinite(industry.debt_to_equity_percent):
        sheet.add("His industry's D/E", Cell(industry.debt_to_equity_percent / 100, PERCENT))
    if math.isfinite(industry.firms):
        sheet.add("Firms in it", Cell(industry.firms, "0"))
    sheet.add()


def _opinions(sheet: Sheet, others: Opinions, result: BottomUp) -> None:
    if not others.betas:
        return
    sheet.add()
    sheet.header("Second opinion", "Value", "Unlevered, and corrected for cash", "Date")
    for label, other in others.betas.items():
        formula = _wacc_formula(f"B{sheet.next}", "Debt_to_equity")
        sheet.add(label, Cell(other.unlevered_beta, BETA), other.source, other.date, text_wrap=True)
        sheet.add("WACC at that beta", Cell(result.wacc_at(other.unlevered_beta), PERCENT, formula), indent=1)


def _inputs(sheet: Sheet, valuation: Valuation, result: BottomUp) -> None:
    sheet.header("Input", "Value", "Source", "Date")
    for key, name in NAMES.items():
        cell = Cell(valuation.number(key), PERCENT if key.endswith("_percent") else BETA, name=name)
        sheet.add(ASSUMPTIONS[key].label, cell, *steps.source_of(valuation, key), text_wrap=True)
    correlation = Cell(result.inputs["correlation"], BETA, name="Correlation")
    source, date = steps.source_of(valuation, "correlation")
    if not valuation.total_beta:
        source, date = "1 for a diversified owner; less gives total beta", str(valuation.date)
    elif valuation.assumptions["correlation"] is None:
        correlation, source = correlation._replace(formula="Peers_correlation"), "The peers' mean"
    sheet.add(ASSUMPTIONS["correlation"].label, correlation, source, date, text_wrap=True)


def _with_amounts(valuation: Valuation, peers: PeerGroup) -> dict[str, PeerLeverage]:
    """The peers whose D/E is still their debt over their market value."""
    records = {peer.name: valuation.recorded_leverage(peer) for peer in valuation.peers.itertuples()}
    return {
        name: record
        for name, ratio in peers.table["debt_to_equity"].items()
        if (record := records.get(name)) and _is_quotient(ratio, record.debt, record.market_value)
    }


def _is_quotient(ratio: float, above: float, below: float) -> bool:
    return below > 0 and math.isclose(ratio, above / below, abs_tol=1e-9)


def _accounts(sheet: Sheet, amounts: dict[str, PeerLeverage]) -> dict[str, tuple[str, str]]:
    """Returns each peer's formulas for D/E and, where it came from these amounts, for its share of cash."""
    sheet.header("Peer", "Market value", "Debt", "Cash", "Source. Fetched amounts are in millions.", "Date")
    formulas = {}
    for at, (name, row) in enumerate(amounts.items(), sheet.next):
        has_cash = _is_quotient(row.cash_percent / 100, row.cash, row.market_value + row.debt)
        values = (row.market_value, row.debt, row.cash if has_cash else math.nan)
        sheet.add(name, *(Cell(value, AMOUNT) for value in values), row.source, row.date, text_wrap=True)
        equity, debt, cash = (f"Accounts!{column}{at}" for column in "BCD")
        formulas[name] = f"{debt}/{equity}", f"{cash}/({equity}+{debt})" if has_cash else ""
    return formulas


def _peers(sheet: Sheet, peers: PeerGroup, ratios: dict[str, tuple[str, str]]) -> None:
    sheet.header(
        *("Peer", "Company", "Equity beta", "D/E", "Tax rate", "Debt beta", "Cash ÷ firm value", "Unlevered beta"),
        *("Corrected for cash", "Beta's standard error", "Correlation"),
        *("Source of beta", "Date", "Source of D/E and cash", "Date"),
    )
    sheet.sheet.freeze_panes(1, 1)
    for at, peer in enumerate(peers.table.itertuples(), sheet.next):
        leverage, (debt, cash) = f"(1-E{at})*D{at}", ratios.get(peer.Index, ("", ""))
        sheet.add(
            *(peer.Index, peer.company, Cell(peer.beta, BETA), Cell(peer.debt_to_equity, PERCENT, debt)),
            Cell(peer.tax_rate, PERCENT, "" if peer.own_tax else "Tax_rate"),
            *(Cell(peer.debt_beta, BETA), Cell(peer.cash, PERCENT, cash)),
            Cell(peer.unlevered, BETA, f"(C{at}+F{at}*{leverage})/(1+{leverage})"),
            Cell(peer.cash_corrected, BETA, f"H{at}/(1-G{at})"),
            *(Cell(peer.standard_error, BETA), Cell(peer.correlation, BETA)),
            peer.beta_source + (f", from {peer.files}" if peer.files else ""),
            *(peer.beta_date, peer.debt_source, peer.debt_date),
            text_wrap=True,
        )
    betas, correlations = (f"{column}2:{column}{sheet.next - 1}" for column in "IK")
    figures = {
        label: Cell(peers.averages[label], BETA, f"{function}({betas})", AVERAGES[label])
        for label, function in ((PEERS_MEDIAN, "MEDIAN"), (PEERS_MEAN, "AVERAGE"))
    }
    figures |= {
        "Standard deviation": Cell(peers.spread, BETA, f"STDEV({betas})"),
        "Standard error of the mean": Cell(peers.standard_error, BETA, f"STDEV({betas})/SQRT(COUNT({betas}))"),
        "Mean correlation": Cell(peers.correlation, BETA, f"AVERAGE({correlations})", "Peers_correlation"),
    }
    sheet.add()
    for label, cell in figures.items():
        if math.isfinite(cell.value):
            sheet.add(label, cell, bold=True)


def _businesses(sheet: Sheet, valuation: Valuation, result: BottomUp) -> None:
    mix, last = result.businesses, len(result.businesses) + 1
    sheet.header("Business", "Value", "Weight", "Unlevered beta", "Source of beta", "Date")
    for at, business in enumerate(mix.itertuples(), sheet.next):
        source, date = business.source, str(valuation.date)
        if source in AVERAGES:
            source += ", from the Peers sheet"
            if valuation.like:
                source += f". The peers were first suggested for {valuation.like}"
        elif source != TYPED and (industry := valuation.industries.get(source)):
            source, date = f"{source}, corrected for cash. {industry.source}", industry.date
        sheet.add(
            *(business.Index, Cell(business.value, AMOUNT), Cell(business.weight, PERCENT, f"B{at}/SUM(B$2:B${last})")),
            *(Cell(business.unlevered, BETA, AVERAGES.get(business.source, "")), source, date),
            text_wrap=True,
        )
    sheet.add(
        "Company",
        Cell(mix["value"].sum(), AMOUNT, f"SUM(B2:B{last})"),
        Cell(1, PERCENT, f"SUM(C2:C{last})"),
        Cell(result.unlevered, BETA, f"SUMPRODUCT(C2:C{last},D2:D{last})", "Businesses_beta"),
        bold=True,
        top=1,
    )


def _wacc_formula(unlevered: str, ratio: str) -> str:
    priced = f"({unlevered}+({unlevered}-Debt_beta)*(1-Tax_rate)*{ratio})/Correlation"
    equity = f"Risk_free+{priced}*Market_premium+Size_premium+Country_premium"
    return f"({equity}+{ratio}*After_tax_cost_of_debt)/(1+{ratio})"


def _sensitivity(sheet: Sheet, result: BottomUp) -> None:
    """The axes follow the company's own figures."""
    grid, own = result.sensitivity(), result.inputs["debt_to_equity"]
    sheet.add("WACC by unlevered beta (down) and D/E (across)", bold=True)
    axis = [f"*{ratio / own:g}" if own >= LITTLE_DEBT else f"+{ratio - own:g}" for ratio in grid]
    sheet.header("", *(Cell(ratio, PERCENT, f"Debt_to_equity{step}") for ratio, step in zip(grid, axis, strict=True)))
    for at, (beta, row) in enumerate(grid.iterrows(), sheet.next):
        cells = [
            Cell(wacc, PERCENT, _wacc_formula(f"$A{at}", f"{column}$2"))
            for column, wacc in zip("BCDEF", row, strict=True)
        ]
        sheet.add(Cell(beta, BETA, f"Unlevered_beta{beta - result.unlevered:+.1f}"), *cells)
