"""The dashboard's shell, sidebar and pages: the only part of betacore that imports Streamlit."""

import os

# Arrow's own allocator holds on to what was freed, which costs a server about 30 MB. It reads this once, on import.
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
