"""What confinement promises, which mechanisms keep each promise, and what stays readable."""

import os
import site
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from harness.sandbox.system import system

PACKAGE = str(Path(__file__).parents[1])

PYTHON_SITE = f"{PACKAGE}/sandbox/python_site"

# Each promise holds if all the mechanisms of any one of its alternatives are in force.
_PROMISES = {
    "reading files": [{"landlock"}],
    "writing files": [{"landlock", "namespaces"}, {"landlock ABI 3", "seccomp"}],
    "filling the disk": [{"namespaces"}],
    "the network": [{"seccomp"}],
    "signalling other processes": [{"namespaces"}, {"landlock scopes"}],
    "reading the environment": [{"namespaces"}, {"landlock"}],
    "starting processes without bound": [{"namespaces"}, {"own user"}],
}


class Protection(NamedTuple):
    against: str
    enforced: bool
    by: str
    """The mechanisms that enforce it, or those that it would take."""


def protections(active: Collection[str]) -> list[Protection]:
    found = []
    for against, alternatives in _PROMISES.items():
        working = [needed for needed in alternatives if needed <= set(active)]
        by = " and ".join(sorted((working or alternatives)[0]))
        found.append(Protection(against, bool(working), by))
    return found


@lru_cache(maxsize=64)
def grants(roots: tuple[str, ...], secrets: frozenset[str]) -> tuple[tuple[str, ...], ...]:
    """(readable, listable) paths that cover the roots but not the secrets inside them.

    Landlock can only allow, so a folder that holds a secret is granted child by child.
    The harness is a secret too, as its prover would solve the problem for a Python program.
    """
    secrets = secrets | {os.path.realpath(PACKAGE)}
    holders = _ancestors(secrets)
    readable, listable = [], []
    pending = list(dict.fromkeys(map(os.path.realpath, roots)))
    for path in pending:
        if path in secrets:
            continue
        if path not in holders:
            readable.append(path)
            continue
        listable.append(path)
        with suppress(OSError):
            pending += [each.path for each in os.scandir(path) if not each.is_symlink()]
    return tuple(readable), tuple(listable)


def _ancestors(paths: Iterable[str]) -> set[str]:
    parents = set(map(os.path.dirname, paths))
    return parents | {str(above) for parent in parents for above in Path(parent).parents}


def user_packages() -> list[str]:
    return [site.USER_SITE] if site.USER_SITE and site.USER_SITE in sys.path else []


def advice(active: Collection[str]) -> list[str]:
    """What to do about the mechanisms that are missing."""
    if not system.mechanisms:
        return ["Only Linux confines programs. Here time, memory and output are limited, no more."]
    found = []
    if "namespaces" not in active:
        found.append(
            "User namespaces are not available. Ubuntu 24.04 and later "
            "restrict them: lift that with "
            "sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0, or give this Python an "
            "AppArmor profile with the rule userns. Elsewhere see user.max_user_namespaces and "
            "kernel.unprivileged_userns_clone; a container has to be allowed them when it starts."
        )
    if "landlock ABI 3" not in active:
        found.append(
            "Landlock guards fully against writing from Linux 6.2 on, if the lsm= list has it."
        )
    return found
