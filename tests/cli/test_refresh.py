import json
import os
import subprocess
import sys
import threading
import zipfile
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote, urlsplit

import numpy as np
import pandas as pd
import pytest

import betacore
from betacore.analysis.directory import refresh
from betacore.cli import main
from betacore.domain.sharing import forget_shared
from betacore.inputs.online import paced
from betacore.inputs.online.transport import Transport
from betacore.reference import renewals, risk_model
from betacore.reference.directory import directory
from betacore.reference.securities.resolver import meant
from scripts.browser import ROOT
from tests.fake_yahoo import Listing
from tests.samples import ols
from tests.ui.app import cards, open_page, texts

DAYS = pd.bdate_range(end=date.today() - timedelta(days=2), periods=1400, name="Date")
MARKET = np.random.default_rng(0).normal(0.0004, 0.012, len(DAYS))


def closes(beta, seed=1, noise=0.006):
    return pd.Series(
        100 * np.cumprod(1 + beta * MARKET + np.random.default_rng(seed).normal(0, noise, len(DAYS))), DAYS
    )


INDEX = closes(1, noise=0)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("BETACORE_HOME", str(tmp_path / "home"))
    yield tmp_path / "home"
    forget_shared()


@pytest.fixture
def from_file(tmp_path, capsys):
    def run(*flags, **series):
        pd.DataFrame(series).to_csv(tmp_path / "new.csv")
        return main(["refresh", "--prices", str(tmp_path / "new.csv"), *flags]), "".join(capsys.readouterr())

    return run


@pytest.fixture
def yahoo(fake_yahoo, monkeypatch):
    monkeypatch.setattr("betacore.cli.refresh.Transport", lambda: Transport(fake_yahoo))
    monkeypatch.setattr(paced, "SECONDS_APART", 0)
    fake_yahoo.listings = {"^GSPC": Listing(INDEX, kind="INDEX")}
    return fake_yahoo


def test_a_file_renews_and_adds_and_all_else_stays(from_file):
    kept, past = betacore.lookup(["KO", "SAP.DE"]), betacore.beta_history("NVDA", "yahoo")["NVDA"]
    twins = risk_model.correlations(*([risk_model.exposure_of(symbol)] for symbol in ("GOOG", "GOOGL")))
    series = {
        "S&P 500": INDEX,
        "NVDA": closes(0.5),
        "QQNEW": closes(1.5, 2),
        "Apple": closes(1),
        "MSFT": closes(1)[-200:],
    }
    status, said = from_file(**series)
    assert status == 0
    assert "(a name, not a symbol): Apple" in said
    assert "(under two years of prices): MSFT" in said

    days = pd.DataFrame(series).pct_change()
    for symbol, row in betacore.lookup(["NVDA", "QQNEW"]).iterrows():
        assert row["beta_daily"] == pytest.approx(ols(days[symbol][-252:], days["S&P 500"][-252:]).params.iloc[1], 1e-3)
        assert row["as_of"] == DAYS[-1]
        assert betacore.beta_history(symbol)[symbol].iloc[-1] == pytest.approx(row["beta_daily"], abs=0.006)
        assert cards(open_page("lookup", symbol=symbol))["Forecast beta"] == f"{row['forecast']:.2f}"
    covariance = risk_model.covariance(["^GSPC", "NVDA", "QQNEW"]).to_numpy()
    assert covariance == pytest.approx(252 * days[["S&P 500", "NVDA", "QQNEW"]][-504:].cov().to_numpy(), rel=0.08)
    pd.testing.assert_frame_equal(betacore.lookup(["KO", "SAP.DE"]), kept)
    pd.testing.assert_series_equal(betacore.beta_history("NVDA", "yahoo")["NVDA"][: past.index[-2]], past[:-1])
    again = risk_model.correlations(*([risk_model.exposure_of(symbol)] for symbol in ("GOOG", "GOOGL")))
    assert again == pytest.approx(twins, abs=0.01)


def test_older_or_monthly_prices_and_a_missing_index_change_nothing(from_file):
    before = betacore.lookup("KO")
    for why, series in {
        "no later prices": {"SPY": INDEX[:"2026-06"], "KO": closes(2)[:"2026-06"]},
        "not daily prices": {"^GSPC": INDEX.resample("ME").last()[:-1], "KO": closes(2).resample("ME").last()[:-1]},
        "no prices of ^GSPC": {"KO": closes(2)},
        "no prices of FEZ": {"EWL": INDEX, "SIKA.SW": closes(2)},  # that fund closes hours after Zurich
    }.items():
        status, said = from_file(**series)
        assert (status, why in said, "Nothing was renewed" in said) == (2, True, True)
    pd.testing.assert_frame_equal(betacore.lookup("KO"), before)


def test_a_history_with_gaps_or_none_outlasts_the_next_refresh(from_file):
    assert from_file(SPY=INDEX[-60:], QQYNG=closes(1)[-60:])[0] == 0
    gapped = closes(1.5).mask((DAYS[600] < DAYS) & (DAYS[640] > DAYS))
    assert from_file(SPY=INDEX, QQNEW=gapped)[0] == from_file(SPY=INDEX, KO=closes(1))[0] == 0
    betas = betacore.beta_history(["QQNEW", "QQYNG"])
    assert (betas["QQNEW"].hasnans, betas["QQYNG"].count()) == (True, 0)
    assert betas["QQNEW"].dropna().between(1.3, 1.7).all()


def test_a_later_release_outdates_a_renewal():
    shipped = pd.read_parquet(ROOT / "betacore/reference/data/directory.parquet")
    assert renewals.overlaid(shipped, shipped.loc[["KO"]].assign(as_of=pd.Timestamp("2020-01-02"))) is shipped


def test_format_1_opens(home):
    home.mkdir()
    (home / renewals.NAME).write_bytes((ROOT / "tests/cli/directory_format_1.zip").read_bytes())
    forget_shared()
    assert betacore.lookup("QQNEW")["beta_daily"].item() == pytest.approx(1.5, abs=0.1)
    assert betacore.beta_history("QQNEW")["QQNEW"].between(1.3, 1.7).all()


def test_a_damaged_file_gives_a_warning_and_the_shipped_figures_until_it_is_replaced(from_file, home):
    shipped, series = betacore.lookup("NVDA")["forecast"].item(), {"^GSPC": INDEX, "NVDA": closes(0.5)}
    from_file(**series)
    whole, file = (home / renewals.NAME).read_bytes(), home / renewals.NAME
    middle = len(whole) // 2
    for damaged in (b"", whole[:-40], whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]):
        file.write_bytes(damaged)
        forget_shared()
        with pytest.warns(betacore.BetaWarning, match="is damaged: run betacore refresh"):
            assert betacore.lookup("NVDA")["forecast"].item() == shipped
    assert "is damaged" in texts(open_page("lookup", symbol="NVDA").warning)
    assert from_file(**series)[0] == 0
    assert betacore.lookup("NVDA")["forecast"].item() == pytest.approx(0.5, abs=0.1)

    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("about.json", '{"format": 2}')
    later = file.read_bytes()
    assert "from a later version" in from_file(**series)[1]
    assert file.read_bytes() == later


def test_a_running_dashboard_takes_up_a_new_file(from_file, home, monkeypatch):
    monkeypatch.setattr(refresh, "forget_shared", bool)  # as when another process writes it
    assert float(cards(open_page("lookup", symbol="NVDA"))["Forecast beta"]) > 1
    from_file(**{"^GSPC": INDEX, "NVDA": closes(0.5)})
    assert float(cards(open_page("lookup", symbol="NVDA"))["Forecast beta"]) < 0.7


def test_names_come_with_the_prices_and_each_market_has_its_own_index(yahoo, tmp_path, capsys):
    yahoo.add("QQNEW", closes(1.5), name="Quux Robotics, Inc.")
    yahoo.add("^GDAXI", closes(0.5, noise=0), "EUR", kind="INDEX")
    yahoo.add("SAP.DE", closes(1), "EUR", name="SAP SE")
    yahoo.add("KO", closes(2)[-60:], name="Another Corp")
    (tmp_path / "list.csv").write_text("Name,Ticker\nQuux,qqnew\nSAP,SAP GY\nCoke,KO\nNone,NOSUCHX\nEuro,EURUSD=X\n")
    assert main(["refresh", "--symbols", str(tmp_path / "list.csv")]) == 0
    assert "(no prices at Yahoo): NOSUCHX" in capsys.readouterr().out
    assert betacore.lookup(["QQNEW", "SAP.DE", "KO"])["beta_daily"].tolist() == pytest.approx([1.5, 2, 2], abs=0.15)
    assert "QQNEW" in texts(open_page("lookup", symbol="quux robotics").header)
    assert directory().renewed == {"QQNEW", "SAP.DE", "KO"}
    assert directory().table.at["SAP.DE", "twin"] == "SAP"
    assert betacore.beta_history("KO").empty  # the earlier holder of the symbol left nothing behind
    assert betacore.lookup("KO")[["industry", "debt_to_equity"]].isna().all(axis=None)
    assert "KO" not in [*betacore.peers("PEP").index, meant("US1912161007").symbol]
    assert "EURUSD=X" not in yahoo.asked


def test_one_symbols_error_is_passed_over_and_an_outage_stops_it(yahoo, capsys):
    for symbol in ("AAPL", "KO", "PEP"):
        yahoo.add(symbol, closes(1))
    yahoo.faults["AAPL"] = 500
    assert main(["refresh", "--symbols", "AAPL", "KO"]) == 0
    assert directory().renewed == {"KO"}
    yahoo.offline = True
    assert main(["refresh", "--symbols", "KO,PEP"]) == 2
    assert "Yahoo cannot be reached" in capsys.readouterr().err
    assert refresh.due(["KO", "PEP"]) == ["PEP"]


def test_requests_are_a_second_apart(yahoo, monkeypatch):
    pauses = []
    monkeypatch.setattr(paced, "SECONDS_APART", 1)
    monkeypatch.setattr(paced.time, "monotonic", lambda: 5 + sum(pauses))
    monkeypatch.setattr(paced.time, "sleep", pauses.append)
    fetcher = paced.PacedFetcher(Transport(yahoo))
    assert [bool(fetcher.fetch(symbol)) for symbol in ("^GSPC", "NOSUCHX", "^GSPC")] == [True, False, True]
    assert pauses == [0, 1, 1]


def test_what_was_never_reached_goes_before_what_is_merely_due():
    days_ago = {"NVDA": 1, "AAPL": 8, "KO": 100}
    renewals.write(renewals.Renewals(asked={s: str(date.today() - timedelta(n)) for s, n in days_ago.items()}))
    assert refresh.due(["NVDA", "AAPL", "KO", "PEP", "MSFT"]) == ["MSFT", "KO", "PEP", "AAPL"]


class Loopback(BaseHTTPRequestHandler):
    def do_GET(self):
        symbol, fake = unquote(urlsplit(self.path).path.rpartition("/")[2]), self.server
        fake.asked.append(symbol)
        status = fake.plan.pop(len(fake.asked), 200)
        if status == "kill":
            fake.client.kill()
            return
        body = fake.bodies[symbol == "^GSPC"]
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def test_2000_symbols_with_a_refusal_and_a_kill_halfway(home, tmp_path):
    table = directory().table
    symbols = table["rank"][table["country"] == "US"].nsmallest(2000).index.tolist()
    (tmp_path / "list.txt").write_text("\n".join(sorted(symbols)))
    fake = HTTPServer(("127.0.0.1", 0), Loopback)
    fake.asked, fake.plan = [], {150: 429, 1020: "kill"}
    fake.bodies = [json.dumps(Listing(prices[-570:]).chart("X")).encode() for prices in (closes(0.4), INDEX)]
    threading.Thread(target=fake.serve_forever, daemon=True).start()
    program = (
        "import sys; from betacore.cli import main; from betacore.inputs.online import paced, transport;"
        f"paced.SECONDS_APART, transport.BASE_URL = 0, 'http://127.0.0.1:{fake.server_port}'; sys.exit(main())"
    )

    def run():
        start, command = len(fake.asked), [sys.executable, "-c", program, "refresh", "--symbols", tmp_path / "list.txt"]
        fake.client = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        said = fake.client.communicate()[1]
        return fake.asked[start + 1 :], said, set(renewals.read().rows.index)

    try:
        asked, said, saved = run()
        assert table["rank"][asked].is_monotonic_increasing
        assert (len(asked), saved, fake.client.returncode) == (149, set(asked[:-1]), 2)
        assert "Yahoo is limiting requests" in said
        asked, said, more = run()
        assert saved.isdisjoint(asked)
        assert len(more) == len(saved) + 800
        asked, said, saved = run()
        assert (more.isdisjoint(asked), saved, fake.client.returncode) == (True, set(symbols), 0)
        assert "100%" in said
    finally:
        fake.shutdown()
        fake.server_close()
    assert os.listdir(home) == [renewals.NAME]
    forget_shared()
    assert betacore.lookup(symbols).drop("^GSPC")["beta_daily"].between(0.3, 0.5).all()
