"""What has no prices is estimated from its name, and a name that says nothing gets nothing."""

from datetime import date

import numpy as np
import pytest

from betacore import lookup
from betacore.domain.exchanges import EXCHANGES
from betacore.reference.securities.resolver import meant
from tests.analysis.portfolio.portfolios import assessed

YEAR = date.today().year


@pytest.mark.parametrize(
    ("name", "currency", "mix"),
    [
        ("Quillon 500 Index Trust", "USD", {"VOO": 1}),
        ("Quillon Mid Cap Growth Fund", "USD", {"IWP": 1}),
        ("Quillon Gold Miners UCITS ETF", "USD", {"VT": 1, "GDX": 1, "VOO": -1}),
        ("Quillon Physical Gold ETC", "EUR", {"GLD": 1}),
        ("Quillon Equity Income Fund", "USD", {"VYM": 1}),
        ("Quillon Daily S&P 500 Bear 3X ETF", "USD", {"VOO": -3}),
        ("Quillon Ultra Short Term Bond Fund", "USD", {"BIL": 1}),
        ("Quillon MSCI World EUR Hedged UCITS ETF", "EUR", {"URTH": 1, "EURUSD=X": 1}),
        ("Quillon Global Aggregate Bond GBP Hedged ETF", "GBP", {"AGG": 1, "GBPUSD=X": 1}),
        ("Quillon Core DAX UCITS ETF", "USD", {"^GDAXI": 1, "EURUSD=X": 1}),
        ("Quillon LifeStrategy 80% Equity Fund", "GBP", {"VT": 0.8, "AGG": 0.2, "GBPUSD=X": 0.2}),
        ("eMAXIS Slim 先進国株式インデックス", "JPY", {"URTH": 1}),
        (f"US TREASURY NOTE 4.125% 06/15/{YEAR + 40}", "USD", {"TLT": 1}),
        (f"QUILL BANK CD 4.1% 06/15/{YEAR + 3} FDIC", "USD", {"BIL": 1}),
    ],
)
def test_a_name_gives_a_mix(name, currency, mix):
    assert meant(name, currency).likeness.mix == pytest.approx(mix)


@pytest.mark.parametrize("exchange", EXCHANGES[1:], ids=lambda exchange: exchange.suffix)
def test_an_unknown_share_on_any_exchange_is_typical_of_its_country(exchange):
    today = assessed({f"QQZZ.{exchange.suffix}": 1}, {"currency": exchange.currency})
    assert (today.estimated, 0.2 < today.beta < 1.3, np.isfinite(today.falls["portfolio"]).all()) == (1, True, True)


def test_a_later_target_date_has_more_stocks():
    shares = [meant(f"Target Retirement {year} Trust").likeness.mix["VT"] for year in (2010, 2035, 2070)]
    assert shares[0] == 0.3 < shares[1] < shares[2] == 0.92


@pytest.mark.parametrize(
    "name",
    [
        "Other",
        "Quillon Partners LP",
        "Quillon Technology",
        "Company Stock Fund",
        "Private equity",
        "DAX Turbo Long Zert",
    ],
)
def test_a_name_that_says_nothing_gets_nothing(name):
    assert meant(name).exposure is None


def test_an_estimate_has_its_mixs_beta_a_wider_range_and_counts_as_covered():
    guessed, known = assessed({"Quillon Mid Cap Growth Fund": 1, "KO": 3}), assessed({"IWP": 1, "KO": 3})
    assert (guessed.beta, guessed.estimated, guessed.covered) == pytest.approx((known.beta, 0.25, 1))
    assert guessed.beta_high > known.beta_high and guessed.volatility > known.volatility
    assert guessed.table["source"].iloc[0] == "Estimated, like US mid-sized growth stocks"
    assert assessed({"Plan": 1}, ticker=["nvidia"]).beta == lookup("NVDA")["forecast"].item()
