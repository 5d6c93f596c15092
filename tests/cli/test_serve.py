import os
import subprocess
import tomllib

from betacore.cli import main
from scripts.browser import ROOT


def test_only_the_command_stops_watching_files(monkeypatch):
    """Community Cloud reads the same settings, and needs the watcher to reload modules after a push."""
    commands = []
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", commands.append)
    main([])
    assert "--server.fileWatcherType none" in " ".join(commands[0])
    assert "fileWatcherType" not in tomllib.loads((ROOT / ".streamlit/config.toml").read_text("utf-8"))["server"]
