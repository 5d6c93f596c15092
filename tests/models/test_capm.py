import pytest

from betacore import BetaError, expected_return, implied_beta, relever, unlever
from betacore.models.leverage import value_weights


@pytest.mark.parametrize(("asset", "rate", "beta"), [(12, 3, 9 / 7), (15, 4, 11 / 6), (6, 4, 1 / 3), (1, 4, -0.5)])
def test_implied_beta_and_its_inverse(asset, rate, beta):
    assert implied_beta(asset / 100, 0.10, rate / 100) == pytest.approx(beta)
    assert expected_return(beta, 0.10, rate / 100) == pytest.approx(asset / 100)


def test_hamada_by_hand():
    assert unlever(1.375, 0.5, 0.25) == pytest.approx(1)
    assert relever(0.8, 1.0, 0.25) == pytest.approx(1.4)
    assert unlever(1, 0, 0, cash=0.2) == pytest.approx(1.25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: implied_beta(0.12, 0.1 + 0.2, 0.3), "premium is zero"),
        (lambda: implied_beta(float("nan"), 0.1, 0.03), "asset return"),
        (lambda: unlever(1, -1.5, 0.25), "market value"),
        (lambda: relever(1, 0.5, 25), "0 to 100%"),
        (lambda: unlever(1, 0, 0, cash=1), "below 100%"),
        (lambda: value_weights([5, -5]), "add to zero"),
    ],
)
def test_impossible_inputs_name_their_cause(call, message):
    with pytest.raises(BetaError, match=message):
        call()
