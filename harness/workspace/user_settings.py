"""config.toml: the user's own settings. They count as typed, in every folder."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from harness.this_command import remembered


class UserSettings(NamedTuple):
    include: tuple[Path, ...]
    """The folders of the user's libraries."""
    template: Path | None
    defaults: dict[str, Any]
    """Keys of harness.toml, for folders that do not set them."""


def user_file() -> Path:
    folder = os.environ.get("XDG_CONFIG_HOME", "")
    if not os.path.isabs(folder):
        folder = os.path.expanduser("~/.config")
    return Path(folder, "mammoth-harness", "config.toml")


@remembered
def user_settings() -> UserSettings:
    """Paths in `include` and `template` start at the file's own folder."""
    if not os.path.exists(file := user_file()):
        return UserSettings((), None, {})
    # Most commands have no settings, and are spared the parser.
    from harness.workspace.settings import read_settings_file

    values = read_settings_file(file, is_users_own=True)
    include = [file.parent / os.path.expanduser(each) for each in values.pop("include", ())]
    if template := values.pop("template", None):
        template = file.parent / os.path.expanduser(template)
    return UserSettings(tuple(each.resolve() for each in include), template or None, values)
