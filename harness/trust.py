"""The one rule for folders from other people: what the user typed is trusted, and what was found
in a folder is not.

A path is *found* if harness.toml names it, or if we came upon it by looking. Every such path
passes through `admit` before it is read, and through `write_found` to be written.
docs/confinement.md states the rule for users.
"""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError
from harness.files import write_atomically
from harness.text import note_once


class Role(NamedTuple):
    """What a found path is wanted as."""

    form: str
    """Its ordinary form in words, such as "a source file"."""
    has_form: Callable[[Path], bool]


@dataclass(frozen=True)
class Trust:
    allowed: tuple[Path, ...] = ()
    """What the user typed after --allow-read."""
    secrets: frozenset[str] = frozenset()
    """The real paths of the tests and packages, which no program may get."""
    own_folder_only: bool = False
    """Whether a source may bring along only what lies in its own folder."""

    libraries: tuple[Path, ...] = ()
    """The folders of code that the user named, in their own settings or with -I."""
    search: tuple[Path, ...] = ()
    """Where every program looks for headers and modules, whether or not they may be taken."""
    beside_graders: tuple[Path, ...] = ()
    """Where they look last."""
    flags_are_found: bool = False
    """Whether the compiler's flags come from the folder's own settings."""

    def allows(self, real: Path) -> bool:
        return is_within(real, (each.resolve() for each in self.allowed))

    def admit(self, found: Path, role: Role, flag: str, *homes: Path) -> None:
        """Raise InputError unless the found path may be read. `flag` is how to type it instead.

        `homes` are the folders that it belongs to; by default, the working folder.
        """
        real, homes = real_path(found), tuple(map(real_path, homes)) or (Path.cwd(),)
        # A received folder does not own the user's home folder, even if the user works there.
        inside = [each for each in homes if not _holds_the_users_home(each)]
        is_plainly_inside = real == Path(os.path.abspath(found)) and is_within(real, homes)
        if is_within(real, inside) or self.allows(real) or not os.path.lexists(real):
            return
        if is_plainly_inside and not is_hidden(real, homes[0]):
            return
        if why := refusal_from_outside(real, role, homes[0]):
            raise InputError(
                f"{found} is not read: it leads outside the folder to {real}, and {why}. "
                f"If you trust it, type {flag} or --allow-read {real}"
            )
        where = real if real.is_dir() else real.parent
        note_once(f"{found} comes from outside the folder, from {where}")

    def keeps_secret(self, real: Path, home: Path) -> bool:
        """Whether a program in `home` must not have this file. Its own package is not closed."""
        return any(
            str(each) in self.secrets and each not in home.parents for each in (real, *real.parents)
        )


def refusal_from_outside(real: Path, role: Role, home: Path) -> str | None:
    """Why a file from outside the folder `home` may not be taken, or None if it may."""
    if is_hidden(real, home):
        return "it is hidden"
    return None if role.has_form(real) else f"it is not {role.form}"


def real_path(path: Path) -> Path:
    """Unlike Path.resolve, this does not raise on links that lead round in a circle."""
    return Path(os.path.realpath(path))


def is_within(real: Path, folders: Iterable[Path]) -> bool:
    return any(map(real.is_relative_to, folders))


def is_hidden(real: Path, home: Path) -> bool:
    """Whether it is hidden, or inside a hidden folder that `home` is not in."""
    shared = os.path.commonpath([real, home])
    return any(part.startswith(".") for part in real.relative_to(shared).parts)


def _holds_the_users_home(folder: Path) -> bool:
    return real_path(Path(os.path.expanduser("~"))).is_relative_to(folder)


def working_folders() -> list[Path]:
    """The working folder, unless it is so wide that it is no problem's own."""
    return [] if _holds_the_users_home(Path.cwd()) else [Path.cwd()]


def refuse_links(path: Path, typed: Path) -> None:
    """Raise InputError if a link lies on the way from the folder `typed` down to `path`."""
    for each in (path, *path.parents):
        if each == typed:
            return
        if os.path.islink(each):
            raise InputError(f"{each} is a link, and nothing is written through one unasked")


def write_found(path: Path, data: bytes, typed: Path = Path()) -> None:
    """Write a file whose name below the folder `typed` is ours, and not the user's choice."""
    refuse_links(path, typed)
    if os.path.lexists(path) and not os.path.isfile(path):
        raise InputError(f"cannot write {path}: it is not a regular file")
    write_atomically(path, data)
