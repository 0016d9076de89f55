"""config.toml: the user's own settings. They count as typed, in every folder."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from harness.this_command import remembered
from harness.workspace.settings import read_settings_file
from harness.workspace.user_file import user_file


class UserSettings(NamedTuple):
    include: tuple[Path, ...]
    """The folders of the user's libraries."""
    template: Path | None
    defaults: dict[str, Any]
    """Keys of harness.toml, for folders that do not set them."""


@remembered
def user_settings() -> UserSettings:
    """Paths in `include` and `template` start at the file's own folder."""
    if not os.path.exists(file := user_file()):
        return UserSettings((), None, {})
    values = read_settings_file(file, is_users_own=True)
    include = [file.parent / os.path.expanduser(each) for each in values.pop("include", ())]
    if template := values.pop("template", None):
        template = file.parent / os.path.expanduser(template)
    return UserSettings(tuple(each.resolve() for each in include), template or None, values)
