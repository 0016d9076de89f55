"""The answers that no program may read. Every command builds this one set, in the same way."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from harness.errors import InputError
from harness.workspace.settings import folder_settings
from harness.workspace.test_folders import answers_near, usual_test_folders


def answers_in_sight(named: Iterable[Path | None]) -> frozenset[str]:
    """The real paths of the answers in and beside the `named` places, and in the working folder.

    A command need not use the folder's tests for them to be hidden.
    """
    places = [*filter(None, named), *usual_test_folders(Path()), Path("failures")]
    with suppress(InputError):
        settings = folder_settings()
        places += [Path(settings[key]) for key in ("tests", "out") if key in settings]
    found = [each for place in dict.fromkeys(places) for each in answers_near(place)]
    return frozenset(map(os.path.realpath, [*found, *answers_near(Path(), deeply=False)]))
