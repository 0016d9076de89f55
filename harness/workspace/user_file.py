"""Where config.toml lies. Every command asks this, even one that is spared its parser."""

import os
from pathlib import Path


def user_file() -> Path:
    folder = os.environ.get("XDG_CONFIG_HOME", "")
    if not os.path.isabs(folder):
        folder = os.path.expanduser("~/.config")
    return Path(folder, "mammoth-harness", "config.toml")
