"""Where and with what a result was made."""

import os
import platform
import re
from contextlib import suppress
from pathlib import Path

import harness


def machine() -> dict[str, object]:
    processor = platform.machine()
    with suppress(OSError):
        named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        processor = named[1] if named else processor
    system = f"{platform.system()} {platform.release()}"
    return {"processor": processor, "cores": os.cpu_count(), "system": system}


def versions() -> dict[str, str]:
    from importlib.metadata import version

    python = platform.python_version()
    return {"harness": harness.__version__, "python": python, "numpy": version("numpy")}
