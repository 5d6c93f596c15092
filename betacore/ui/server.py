"""Streamlit's command, which here loads the pages' libraries while the first visitor's browser loads its own."""

import threading
from importlib import import_module

from streamlit.web import cli

EVERY_PAGE_NEEDS = ("pandas", "betacore.outputs.readings", "betacore.inputs.holdings.recognition", "scipy.special")

if __name__ == "__main__":
    threading.Thread(target=lambda: list(map(import_module, EVERY_PAGE_NEEDS)), daemon=True).start()
    cli.main(prog_name="streamlit")
