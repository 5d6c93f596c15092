import numpy as np
import pytest

from betacore import estimate, load
from betacore.analysis.asset.faults.checks import adjust_splits
from betacore.reference.example import example_dataset
from tests.samples import file, ols, prices, returns, true_beta

TABLE = prices(260)
STOCK, DAYS = TABLE["AAA"], np.arange(260)
DAY_100 = "2022-05-23"


def fit(stock, **settings):
    return estimate(load(file(TABLE.assign(AAA=stock))), "SPX", **settings)


@pytest.mark.parametrize(
    ("stock", "words"),
    [
        (STOCK * np.where(DAYS < 100, 2, 1), ["2-for-1 split", DAY_100]),
        (STOCK * np.where(DAYS < 100, 0.1, 1), ["1-for-10 split", DAY_100]),
        (STOCK * np.where(DAYS == 100, 10, 1), ["bad print", DAY_100]),
        (STOCK * np.where(DAYS == 259, 1000, 1), ["Check that value", "2022-12-30"]),
        (STOCK.mask(DAYS == 100, 0), ["zero or negative", DAY_100]),
        (STOCK.mask((DAYS >= 100) & (DAYS < 115)).ffill(), ["stale", DAY_100]),
        (STOCK.shift(), ["one day late"]),
        (STOCK.shift(-1), ["one day early"]),
        (STOCK.mask(DAYS > 20), ["short sample"]),
        (1 + STOCK.pct_change(), ["growth factors"]),
    ],
)
def test_each_fault_is_an_alarm_that_names_the_series(stock, words):
    alarms = [note for note in fit(stock).notes if note.alarm]
    assert any(all(word in note for word in ["AAA", *words]) for note in alarms), alarms
    assert not any("BBB" in note for note in alarms)


def test_adjusting_a_split_restores_the_beta():
    result = fit(STOCK * np.where(DAYS < 100, 4, 1))
    mended = estimate(adjust_splits(result.dataset, result.splits), "SPX")
    assert mended.table.loc["AAA", "beta"] == pytest.approx(true_beta(TABLE))
    assert not any(note.alarm for note in mended.notes)


def test_a_fault_outside_the_chosen_dates_is_no_alarm():
    assert not any(note.alarm for note in fit(STOCK * np.where(DAYS < 100, 2, 1), start="2022-06-01").notes)


def test_a_short_overlap_an_inferred_unit_and_a_plain_close_are_noted():
    long = prices(1500)
    notes = estimate(load(file(long["AAA"][:800].rename("Close"), "AAA.csv"), file(long["SPX"][700:]))).notes
    assert any("overlap" in note and note.alarm for note in notes)
    assert any("no adjusted close" in note and not note.alarm for note in notes)
    assert any("in percent" in note for note in load(file(100 * returns())).notes)


@pytest.mark.parametrize("frequency", ["daily", "weekly", "monthly"])
def test_the_example_raises_no_alarm(frequency):
    assert [note for note in estimate(example_dataset(), frequency=frequency).notes if note.alarm] == []


def test_assets_that_share_a_warning_get_it_once_and_each_keeps_its_own_figures():
    result = estimate(load(file(TABLE[:30].assign(BBB=TABLE["BBB"][10:30]))))
    assert [note[:12] for note in result.notes if note.alarm] == ["AAA and BBB:"]
    assert [note[:23] for note in result.notes_on("BBB") if note.alarm] == ["BBB has only 19 returns"]


@pytest.mark.parametrize(("fall", "is_split"), [(0.43, False), (0.49, True)])
def test_a_weeks_fall_is_called_a_split_only_near_the_ratio(fall, is_split):
    moves = returns(104, freq="W-FRI", scale=3)
    moves.iloc[50, 0] = -fall
    result = estimate(load(file(100 * (1 + moves).cumprod())))
    assert bool(result.splits) == is_split
    assert any(note.alarm and f"-{fall:.0%}" in note for note in result.notes)


def test_the_return_that_moves_beta_most_is_blamed():
    moves = returns(60, freq="ME", scale=2)
    moves.iloc[20, [0, 2]], moves.iloc[40, [0, 2]] = (-0.9, 0.001), (1.5, -0.05)
    blamed = [note for note in estimate(load(file(moves))).notes if "One return" in note]
    with_it, without = (ols(rows["AAA"], rows["SPX"]).params.iloc[1] for rows in (moves, moves.drop(moves.index[40])))
    effect = with_it - without
    assert len(blamed) == 1
    assert f"+150% on {moves.index[40]:%F}, moves its beta by {effect:+.2f}" in blamed[0]
