"""Blocks as pictures and documents. These modules are slow to import, so import them only to export."""

import logging
import os

# matplotlib reads these as it is imported. We draw only to files, and it refuses a backend that it does not have,
# such as the "inline" that Jupyter's shells pass on. Its remarks on caches and settings would land on the app's screen.
os.environ.pop("MPLBACKEND", None)
logging.getLogger("matplotlib").setLevel(logging.ERROR)
logging.getLogger("fontTools").setLevel(logging.ERROR)
