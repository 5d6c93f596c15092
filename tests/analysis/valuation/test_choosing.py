import pytest

from betacore import BetaError, lookup, peers, sector_table
from betacore.analysis.valuation.choosing import read_list, subject
from betacore.reference.companies import businesses


@pytest.mark.parametrize(
    ("text", "some", "never"),
    [
        ("McDonald's", "SBUX QSR YUM", "MCD CL PG DASH"),
        ("a private restaurant chain", "MCD SBUX DRI", "DASH"),
        ("Delta", "UAL LUV ALK", "DAL JOBY"),
        ("Pfizer", "MRK BMY JNJ", "PFE"),
        ("a company like Pfizer", "MRK BMY JNJ", "PFE"),
        ("GOOG", "META", "GOOGL"),
        ("Nestlé", "MDLZ KHC", "NSRGY"),
        ("Bank of America", "JPM WFC C", "BAC"),
        ("craft brewery", "TAP SAM", "KO"),
        ("cruise lines", "CCL RCL NCLH", "MAR BKNG"),
        ("Visa", "MA PYPL", "AXP COF"),
        ("gold", "NEM", "GOLD"),
    ],
)
def test_peers_are_rivals(text, some, never):
    found = set(peers(text).index)
    assert set(some.split()) <= found
    assert not found & set(never.split())


def test_every_business_is_found_by_its_name_and_has_figures():
    assert set(sector_table("businesses").index) == set(businesses().index)
    assert [name for name in businesses().index if subject(name.lower()).business != name] == []


@pytest.mark.parametrize(
    ("text", "choice"), [("United", "UAL"), ("restaurant software", "Software"), ("resturants", "Restaurants")]
)
def test_an_unclear_word_gets_choices_and_no_peers(text, choice):
    with pytest.raises(BetaError) as doubt:
        subject(text)
    assert choice in doubt.value.choices


@pytest.mark.parametrize("text", ["", "SPY", "Vanguard", "qqzzy", None, ["MCD"]])
def test_what_is_no_business_is_refused(text):
    with pytest.raises(BetaError):
        peers(text)


@pytest.mark.parametrize(
    ("text", "beside", "names", "questions"),
    [
        ("Delta, United, American, Southwest", "", "DAL UAL AAL LUV", 0),
        ("United", "DAL", "UAL", 0),
        ("United, American", "", "", 2),
        ("Marathon, Valero and Phillips", "", "MPC VLO PSX", 0),
        ("Merck, Lilly, J&J", "", "MRK LLY JNJ", 0),
        ("Royal, Carnival", "", "RCL CCL", 0),
        ("Apple, Inc.; Microsoft Corp.", "", "AAPL MSFT", 0),
        ("Coke vs Pepsi or Monster", "", "KO PEP MNST", 0),
        ("Delta, United, and Southwest", "", "DAL UAL LUV", 0),
        ("Delta, United, Spirit", "", "DAL UAL", 1),
        ("home depot, lowes, tractor", "", "HD LOW", 1),
        ("SAVE", "DAL UAL", "", 1),
        ("Merck KGaA", "", "MRK.DE", 0),
        ("cat de", "", "CAT DE", 0),
        ("ko pep, Monster Beverage; BRK.B nesn.sw, KO, Smith Bottling, QQZZ", "", "KO PEP MNST BRK-B NESN.SW QQZZ", 1),
    ],
)
def test_each_name_is_read_in_the_light_of_the_others(text, beside, names, questions):
    found, asked = read_list(text, None, beside.split())
    assert (found, len(asked)) == (names.split(), questions)


def test_a_business_in_a_list_is_its_members_and_no_peer():
    assert read_list("restaurants", None)[0] == list(peers("restaurants").index)
    assert read_list("MCD, hotels", None)[0] == ["MCD", *peers("hotels").index]
    assert read_list("tobacco", None, ["KO"])[0] == list(peers("tobacco").index)
    assert "TSCO" in read_list("Home Depot, Tractor", None)[1][0].choices


def test_a_doubtful_debt_gives_way_to_its_businesss_and_is_marked():
    assert lookup(["YUM", "DPZ", "MAR", "PHM", "AMT"])["debt_to_equity"].isna().all()
    assert (lookup(["GOOGL", "V", "TSLA"])["debt_to_equity"] < 0.05).all()  # truly low
    rows = peers("SBUX")
    typical, own = sector_table("businesses").loc["Restaurants"], rows.loc["MCD"]
    stand_in = peers("MCD").loc["YUM"]
    assert (stand_in.debt_from, stand_in.debt_to_equity) == ("business", typical.debt_to_equity)
    assert (own.debt_from, own.debt_to_equity) == ("company", pytest.approx(41496 / 191735, abs=1e-4))
    assert own.unlevered_beta == pytest.approx(own.beta_yahoo / (1 + 0.75 * 0.2164) / (1 - 774 / 233231), abs=1e-3)


def test_a_sector_goes_by_business_and_a_bank_is_not_unlevered():
    rows = lookup(["RKLB", "DAL", "IBM", "SAP.DE", "JPM"])
    assert list(rows["sector"]) == ["Industrials"] * 2 + ["Information Technology"] * 2 + ["Financials"]
    assert rows["unlevered_beta"].isna()["JPM"]
