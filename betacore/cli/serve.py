"""With no command, betacore opens the dashboard."""

import os
import subprocess
import sys
from pathlib import Path

from betacore.errors import BetaError


def serve(address: str, port: int | None) -> int:
    if port is not None and not 0 < port < 2**16:
        raise BetaError(f"There is no port {port}. Choose one from 1 to 65535.", flag="--port")
    package = Path(__file__).parents[1]
    app = package / "dashboard" / "app.py"  # where the wheel puts it
    app = app if app.exists() else package.parent / "app.py"
    command = [sys.executable, "-P", "-m", "betacore.ui.server", "run", str(app), "--server.address", address]
    # Not in config.toml, since Community Cloud needs the watcher to reload modules after a push.
    command += ["--server.fileWatcherType", "none"]
    command += ["--server.port", str(port)] if port else []
    if sys.platform != "win32":
        os.execv(sys.executable, command)  # so that a signal to the command reaches the server
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 0
