"""The one way to run anything: a solver, a generator, a checker or a compiler."""

from __future__ import annotations

import json
import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import BinaryIO, Self

from harness.building import cache
from harness.building.builder import Build, CompileError, build_command, build_program
from harness.building.programs import Command, Program
from harness.building.toolchains import system_folders
from harness.limits import GENEROUS, MEGABYTE, Limits
from harness.plugins.registry import Registry
from harness.running.solvers import Solver, StrategySolver
from harness.sandbox import confinement
from harness.sandbox.handle import ONE_THREAD, Sandbox, Warm, python_environment
from harness.sandbox.launcher.protocol import Request
from harness.sandbox.runs import Run, run_from
from harness.verdicts import Verdict

_HOST = "harness.running.strategy_host"
_WARM_PYTHON = "harness.sandbox.launcher.warm_python"
_WARM_UP_SECONDS = 0.1
_MOST_SANDBOXES = 8


@dataclass(frozen=True)
class Setup:
    """All that a worker needs to make a runner like this one."""

    plugins: tuple[str, ...] = ()
    confined: bool = True
    secrets: frozenset[str] = frozenset()
    """Paths that stay unreadable even inside a readable folder."""
    also_readable: tuple[str, ...] = ()
    compile_limits: Limits = GENEROUS
    token: str = field(default_factory=lambda: os.urandom(8).hex())
    """Shared by the workers of one command."""


@dataclass(frozen=True)
class Invocation:
    solver: Solver
    limits: Limits
    args: Sequence[str] = ()
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Put in the working folder."""
    collect: str | None = None
    """A folder there whose files are wanted afterwards."""
    helper: bool = False
    """On the judge's side: not timed, so it may skip Python's start-up."""
    timed: bool = False


@dataclass(frozen=True)
class Started:
    sandbox: Sandbox
    call: Invocation
    build: Build

    def wait(self) -> Run:
        run = run_from(self.sandbox.wait(), self.call.limits, self.build.out_of_memory)
        if self.build.home:
            run.stderr = run.stderr.replace(os.fsencode(self.build.home + "/"), b"")
        if self.call.collect is not None:
            run.files = self.sandbox.harvest(self.call.collect)
        return run


class Runner:
    """Belongs to one thread. Its launchers start when first needed and last until it closes."""

    def __init__(self, setup: Setup, registry: Registry | None = None) -> None:
        self.setup = setup
        if registry:
            self.registry = registry
        self._sandboxes: dict[object, Sandbox] = {}
        self._secrets = setup.secrets | {str(cache.root())}
        self._builds: dict[object, Build | CompileError] = {}

    @cached_property
    def registry(self) -> Registry:
        return Registry(self.setup.plugins)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        while self._sandboxes:
            self._sandboxes.popitem()[1].close()

    def protections(self) -> list[confinement.Protection]:
        return confinement.protections(self._sandbox(self.setup.confined, False, None).active)

    def build(self, solver: Solver) -> Build:
        """Raises CompileError, or MissingTool if the machine lacks the language."""
        if isinstance(solver, StrategySolver):
            boot = f"from {_HOST} import main; main()"
            words = [sys.executable, "-P", "-c", boot, solver.name, solver.problem]
            words += self.setup.plugins
            return Build(words, folder=os.getcwd(), out_of_memory="MemoryError")
        key = solver.digest if isinstance(solver, Program) else solver
        known = self._builds.get(key)
        if isinstance(known, CompileError):
            raise CompileError(*known.args)
        if known is None or (known.home and not os.path.isdir(known.home)):
            try:
                known = self._builds[key] = self._build(solver)
            except CompileError as error:
                self._builds[key] = error
                raise
        return known

    def run(self, call: Invocation, stdin: bytes = b"") -> Run:
        try:
            build = self.build(call.solver)
        except CompileError as error:
            return Run(Verdict.CE, str(error))
        run = self._run(call, build, stdin)
        if isinstance(call.solver, StrategySolver):
            _read_host_report(call.solver, run)
        return run

    def start(self, call: Invocation, build: Build, stdin: int, stdout: int) -> Started:
        """With no output limit, the program writes straight to `stdout`."""
        limits, argv = call.limits, build.argv(call.limits)
        warm: Warm | None = None
        confined = self.setup.confined
        if isinstance(call.solver, StrategySolver):
            # A plugin is trusted: the harness has already imported it.
            confined = False
            if not call.solver.whole_process:
                warm = (_HOST, (call.solver.problem, self.setup.plugins))
                warm_up = min(_WARM_UP_SECONDS, limits.seconds / 4) if call.timed else 0
                argv = [call.solver.name, str(warm_up)]
        elif call.helper and build.warm_imports is not None:
            warm, argv = (_WARM_PYTHON, (argv[1], build.warm_imports)), argv[1:]
        sandbox = self._sandbox(confined, call.helper, warm)
        sandbox.stage(call.files, build.links)
        roots = (*system_folders(), *self.setup.also_readable, *build.readable)
        roots += tuple(path for tool in build.tools for path in tool.readable)
        readable, listable = confinement.grants(roots, self._secrets) if confined else ((), ())
        request = Request(
            [*argv, *call.args],
            _environment(build, sandbox.folder, limits, confined),
            build.folder or sandbox.folder,
            (*readable, build.home) if build.home else readable,
            listable,
            limits.scratch_mb > 0,
            limits.seconds,
            limits.wall_seconds,
            limits.memory_mb * MEGABYTE,
            None if limits.output_mb is None else int(limits.output_mb * MEGABYTE),
            max(limits.scratch_mb, 1) * MEGABYTE,
            limits.processes,
        )
        sandbox.start(request, stdin, stdout)
        return Started(sandbox, call, build)

    def _run(self, call: Invocation, build: Build, stdin: bytes) -> Run:
        if call.limits.output_mb is None:
            call = replace(call, limits=replace(call.limits, output_mb=GENEROUS.output_mb))
        # A real file, so that programs may seek in their input, map it or ask for its size.
        with _memory_file() as source, _memory_file() as sink:
            source.write(stdin)
            source.seek(0)
            try:
                run = self.start(call, build, source.fileno(), sink.fileno()).wait()
            except BaseException:
                # The launcher may be dead, or in the middle of a run whose reply nobody wants.
                self.close()
                raise
            sink.seek(0)
            run.output = sink.read()
        return run

    def _build(self, solver: Program | Command) -> Build:
        if isinstance(solver, Command):
            return build_command(solver)

        def run_compiler(compiler: Build, files: Mapping[str, bytes]) -> Run:
            call = Invocation(solver, self.setup.compile_limits, files=files, collect="")
            return self._run(replace(call, helper=True), compiler, b"")

        sees_more = self.setup.also_readable or not self.setup.confined
        return build_program(solver, run_compiler, self.setup.token if sees_more else "")

    def _sandbox(self, confined: bool, helper: bool, warm: Warm | None) -> Sandbox:
        # Helpers have their own, since an interactor runs beside the solver.
        key = (confined, helper, warm)
        known = self._sandboxes.pop(key, None)
        self._sandboxes[key] = known or Sandbox(confined, warm, str(cache.root()))
        if len(self._sandboxes) > _MOST_SANDBOXES:
            self._sandboxes.pop(next(iter(self._sandboxes))).close()
        return self._sandboxes[key]


def _memory_file() -> BinaryIO:
    if sys.platform == "linux":
        return open(os.memfd_create("harness"), "w+b")
    return tempfile.TemporaryFile()


def _environment(build: Build, scratch: str, limits: Limits, confined: bool) -> dict[str, str]:
    wanted = {
        "TMPDIR": scratch,
        # The leak check needs ptrace, and a leak is no run-time error.
        "ASAN_OPTIONS": "detect_leaks=0",
        "GOMEMLIMIT": f"{limits.memory_mb * 4 // 5}MiB",
        "GOMAXPROCS": "2",
    }
    if not confined:
        return wanted | dict(os.environ) | ONE_THREAD
    folders = [os.path.dirname(tool.path) for tool in build.tools if tool.path != "/usr/bin/env"]
    folders += [os.path.dirname(sys.executable), "/usr/local/bin", "/usr/bin", "/bin"]
    path = ":".join(dict.fromkeys(folders))
    return python_environment() | wanted | {"PATH": path, "HOME": scratch, "CCACHE_DISABLE": "1"}


def _read_host_report(strategy: StrategySolver, run: Run) -> None:
    header, _, run.output = run.output.partition(b"\n")
    if run.exit_code == 1 and run.stderr.strip():
        run.message = "raised " + run.stderr.strip().splitlines()[-1][:300].decode(errors="replace")
    if run.verdict != Verdict.AC:
        return
    if not header:
        run.verdict, run.message = Verdict.RTE, "ended the interpreter without an answer"
        return
    report = json.loads(header)
    if not strategy.whole_process:
        run.seconds = report["seconds"]
    if report["skipped"]:
        run.verdict, run.message = Verdict.SKIP, report["skipped"]
