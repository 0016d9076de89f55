"""What `init` makes of a folder's statement: input.spec, the samples, and some settings."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from harness.errors import InputError
from harness.limits import LEAST_MEMORY_MB
from harness.plugins.registry import Registry
from harness.text import counted
from harness.trust import Trust, write_found
from harness.workspace.new_samples import add_samples
from harness.workspace.options import CheckOptions
from harness.workspace.roles.folder import FolderRoles
from harness.workspace.specs import SPEC_FILE
from harness.workspace.statement_files import STATEMENT, read_statement, spec_of
from harness.workspace.statement_use import what_to_add

if TYPE_CHECKING:
    from harness.statements.reading import ProblemStatement

_TESTS = Path("tests")


class Remark(NamedTuple):
    text: str
    is_a_warning: bool = False


class FromTheStatement:
    """Making one writes the files that the folder lacks. `kept` is what harness.toml has now."""

    def __init__(self, registry: Registry, file: str, kept: Mapping[str, Any]) -> None:
        self._file, self._kept = file, kept
        self.remarks: list[Remark] = []
        self.settings: dict[str, float] = {}
        try:
            Trust().admit(Path(file), STATEMENT, f"harness spec {file}")
            statement = read_statement(registry, file)
            self._take_settings(statement)
            self._write_samples(statement)
            self._write_spec(statement)
        except InputError as error:
            self.remarks.append(Remark(f"{SPEC_FILE}: not written. {error}", is_a_warning=True))

    def _take_settings(self, statement: ProblemStatement) -> None:
        said, found = statement.remarks, FolderRoles().candidates()
        helpers = {}
        for role in ("checker", "interactor"):
            if self._kept.get(role) or found[role]:
                helpers[role] = Path(self._kept.get(role) or found[role][0])
        wanted = {"time-limit": said.seconds}
        if said.megabytes:
            wanted["memory-limit"] = max(said.megabytes, LEAST_MEMORY_MB)
        if not helpers and not any("tolerance" in key for key in self._kept):
            wanted["float-tolerance"] = said.tolerance
        for key, value in wanted.items():
            if value and key not in self._kept:
                self.settings[key] = value
                self.remarks.append(Remark(f"{key}: {value:g}, as {self._file} says"))
        checks = CheckOptions(checker=helpers.get("checker"), interactor=helpers.get("interactor"))
        for advice in what_to_add(said._replace(tolerance=None), checks):
            self.remarks.append(Remark(f"{self._file} {advice}", is_a_warning=True))

    def _write_samples(self, statement: ProblemStatement) -> None:
        """Not beside tests that are there, which mostly are the same ones."""
        shown = list(statement.samples)
        with suppress(InputError):
            shown = list(spec_of(statement).samples)
        samples = [(each.input.encode(), each.answer.encode()) for each in shown if each.answer]
        has_tests = "tests" in self._kept or FolderRoles().test_folders()
        if samples and not has_tests and not statement.remarks.is_interactive:
            written = counted(add_samples(samples, _TESTS), "sample")
            self.remarks.append(Remark(f"{_TESTS}/: {written} from {self._file}"))

    def _write_spec(self, statement: ProblemStatement) -> None:
        if os.path.lexists(SPEC_FILE):
            return
        read = spec_of(statement)
        write_found(Path(SPEC_FILE), read.text.encode())
        self.remarks.append(Remark(f"{SPEC_FILE}: read from {self._file}"))
        warnings = [*read.warnings, *(f"nothing checks the promise: {e}" for e in read.promises)]
        self.remarks += [Remark(f"{SPEC_FILE}: {each}", is_a_warning=True) for each in warnings]
