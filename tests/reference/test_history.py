import numpy as np
import pandas as pd
import pytest

from betacore import BetaError, beta_history, lookup
from betacore.analysis.directory.history import history_table, write_history
from betacore.reference import history


@pytest.mark.parametrize(("kind", "column"), [("daily", "beta_daily"), ("yahoo", "beta_yahoo")])
def test_it_ends_at_the_directorys_figure_at_home_and_abroad(kind, column):
    symbols = ["TSLA", "brk.b", "XLE", "SAP.DE", "7203.T", "NOSUCHX"]
    betas = beta_history(symbols, kind)
    assert betas.ffill().iloc[-1].tolist() == pytest.approx(lookup(symbols)[column].tolist(), abs=0.011, nan_ok=True)


def test_strangers_alone_and_a_wrong_kind():
    assert beta_history("NOSUCHX").shape == (0, 1)
    with pytest.raises(BetaError, match="yahoo"):
        beta_history("KO", "weekly")


def test_a_bad_print_decides_no_beta(tmp_path, monkeypatch):
    days, rng = pd.bdate_range("2021-06-30", "2025-06-30"), np.random.default_rng(0)
    market = rng.normal(0, 0.01, len(days))
    moves = pd.DataFrame({"^GSPC": market, "KO": 1.5 * market + rng.normal(0, 0.002, len(days))}, days)
    prices = (1 + moves).cumprod().assign(PEP=lambda table: table["KO"])
    prices.loc["2024-01-31", "PEP"] *= 100
    listed = pd.DataFrame({"country": "US", "as_of": days[-1], "currency": "USD", "caution": ""}, prices.columns)
    early = pd.DataFrame({"^GSPC": rng.uniform(1, 1.1, 61)}, pd.date_range(end=days[0], periods=61, freq="ME"))
    monkeypatch.setattr(history, "FILE", tmp_path / "history.parquet")
    write_history(history_table(listed, prices, early), history.FILE)
    daily, monthly = (beta_history(["KO", "PEP"], kind) for kind in ("daily", "yahoo"))
    year = moves[:"2024-03-31"].tail(252)
    assert daily.loc["2024-03-31", "KO"] == pytest.approx(np.polyfit(year["^GSPC"], year["KO"], 1)[0], abs=0.005)
    assert daily["PEP"].between(1.3, 1.7).all()
    assert monthly["KO"].between(1.3, 1.7).all()
    assert monthly["PEP"].dropna().index[-1] < pd.Timestamp("2024-01-31")
