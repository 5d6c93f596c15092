"""The sheet view, the way out of a refusal, and the proposal of a market."""

import pandas as pd

from betacore.inputs.cells.sources import Source
from betacore.inputs.series.corrections import Corrections
from betacore.inputs.series.reader import read_source
from betacore.ui.data.reading.sheets import Use, read_sheets
from tests.inputs.series.sheets import accounts, block, workbook
from tests.samples import ols, prices, true_beta
from tests.ui.app import cards, click, labelled, open_page, run, texts, upload

TABLE = prices(70)
PAIR = TABLE[["AAA", "SPX"]]


def sheets_of(data):
    source = Source("model.xlsx", data)
    return read_sheets(source, *read_source(source, Corrections()))


def cells_marked(sheet, use):
    return {
        f"{sheet.cells.columns[c]}{sheet.cells.index[r]}" for r, c in zip(*(sheet.uses == use).nonzero(), strict=True)
    }


def test_the_marks_are_on_the_cells_that_a_spreadsheet_shows():
    table = PAIR.assign(Holding=2 * PAIR["AAA"])
    used, other = sheets_of(
        workbook(Income={"B2": accounts()}, Beta={"C4": block(table), "H4": [["Beta", 1.5]]}).read()
    )
    rows = range(5, 75)
    assert (used.name, used.cells.loc[5, "D"], used.captions["E"]) == ("Beta", str(PAIR["AAA"].iloc[0]), "SPX")
    assert cells_marked(used, Use.HEADER) == {"C4", "D4", "E4"}
    assert cells_marked(used, Use.DATES) == {f"C{row}" for row in rows}
    assert cells_marked(used, Use.SERIES) == {f"{letter}{row}" for letter in "DE" for row in rows}
    assert cells_marked(used, Use.ASIDE) == {f"F{row}" for row in rows}
    assert cells_marked(other, Use.ASIDE) == {f"{letter}{row}" for letter in "CDEFGH" for row in range(3, 10)}


def test_a_table_far_down_a_sheet_is_shown():
    (sheet,) = sheets_of(workbook(Beta={"A1": [["Notes"]], "A400": block(PAIR)}).read())
    assert (sheet.header_row, sheet.is_whole) == (400, False)


def test_a_refusal_leads_to_the_sheet_where_the_user_picks_the_columns():
    unusable = pd.DataFrame({"Open": TABLE["BBB"], "High": TABLE["AAA"]})
    app = upload(open_page("analysis"), stock=unusable, SPX=TABLE["SPX"])
    assert "No column holds a close" in texts(app.error)
    click(app, "Show the sheet")
    assert app.dataframe[1].value.iloc[0].tolist() == ["Date", "Open", "High"]
    labelled(app.multiselect, "Columns to read").set_value(["C"])
    app.session_state["how_read"] = True
    assert cards(click(app, "Read it this way"))["Beta"] == f"{true_beta(TABLE):.2f}"
    assert not app.error


def test_a_file_without_cells_offers_no_sheet():
    app = upload(open_page("analysis"), scan=b"%PDF-1.7")
    assert app.error
    assert not [button for button in app.button if "sheet" in button.label]


def test_the_example_never_stands_in_for_the_users_data():
    app = upload(open_page("analysis"), scan=b"%PDF-1.7")
    assert "None of your own data is loaded" in texts(app.info)
    assert not app.metric
    assert "Beta, 2013–2022" in cards(click(app, "Show the example"))


def test_a_series_that_was_set_aside_comes_back_in_one_choice():
    moves = PAIR.pct_change()
    app = upload(open_page("analysis"), model=PAIR.assign(Lagged=moves["AAA"].shift(-1)))
    assert labelled(app.selectbox, "Asset").options == ["AAA"]
    app.session_state["how_read"] = True
    labelled(run(app).selectbox, "Set aside").set_value("Lagged")
    labelled(run(app).selectbox, "Asset").set_value("Lagged")
    assert cards(run(app))["Beta"] == f"{ols(moves['AAA'].shift(-1), moves['SPX']).params.iloc[1]:.2f}"


def test_the_likeliest_market_takes_one_click():
    app = upload(open_page("analysis"), prices=PAIR.set_axis(["Quillon", "Basket"], axis=1))
    assert not app.metric
    assert cards(click(app, "Use Basket as the market"))["Beta"] == f"{true_beta(TABLE):.2f}"


def test_a_bad_print_is_left_out_in_one_click():
    table = prices()[["AAA", "SPX"]]
    spoiled = table.assign(AAA=table["AAA"].mask(table.index == table.index[100], 10 * table["AAA"]))
    app = open_page("analysis")
    app = click(upload(app, app.sidebar.file_uploader[0], prices=spoiled.to_csv()), "Leave that value out")
    assert cards(app)["Beta"] == f"{true_beta(table.drop(table.index[100])):.2f}"
    assert not app.warning


def test_fortnights_are_not_called_weeks_and_settings_go_with_their_files():
    app = upload(open_page("analysis"), prices=prices(900)[2::10].to_csv())
    assert "89 returns about 14 days apart" in texts(app.caption)
    app.selectbox(key="frequency").set_value("Monthly")
    app = upload(click(run(app), "Remove"), other=prices().to_csv())
    assert "259 daily returns" in texts(app.caption)
