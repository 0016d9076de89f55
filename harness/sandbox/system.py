"""The back end for this machine. HARNESS_BACKEND=portable tries the other one on Linux."""

import os
import sys

from harness.sandbox.interface import System

system: System
if sys.platform == "linux" and os.environ.get("HARNESS_BACKEND") != "portable":
    from harness.sandbox.linux.backend import Linux

    system = Linux()
else:
    from harness.sandbox.portable import Portable

    system = Portable()
