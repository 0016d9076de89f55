"""The one way to run anything: a solver, a generator, a checker or a compiler."""

from __future__ import annotations

import math
import os
import signal
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from harness.building import cache
from harness.building.build import Build, Compile, CompileError
from harness.building.builder import build_program
from harness.building.commands import build_command, files_named
from harness.building.diagnostics import condensed_report
from harness.building.programs import Command, Program
from harness.building.toolchains import system_folders
from harness.errors import InputError, JudgeError
from harness.limits import GENEROUS, MEGABYTE, Limits
from harness.plugins.registry import Registry
from harness.running.calls import read_report, with_request
from harness.running.invocation import Invocation, Mode, Turn, environment_for
from harness.running.solvers import Function, Solver, StrategySolver, is_a_function
from harness.sandbox import confinement
from harness.sandbox.handle import Sandbox, Warm
from harness.sandbox.protocol import MOST_TURNS, Request
from harness.sandbox.runs import Run, run_from, run_in_series
from harness.sandbox.system import system
from harness.text import note_once
from harness.verdicts import Verdict

_HOST = "harness.running.strategy_host"
_WARM_PYTHON = "harness.sandbox.launcher.warm_python"
_MOST_SANDBOXES = 8
_Surroundings = tuple[tuple[str, ...], tuple[str, ...], dict[str, str]]
"""What a run may read, what it may list, and its variables."""


@dataclass(frozen=True)
class Setup:
    """All that a worker needs to make a runner like this one."""

    plugins: tuple[str, ...] = ()
    confined: bool = True
    secrets: frozenset[str] = frozenset()
    """Paths that stay unreadable even inside a readable folder."""
    require_sandbox: bool = False
    also_readable: tuple[str, ...] = ()
    compile_limits: Limits = GENEROUS
    token: str = field(default_factory=lambda: os.urandom(8).hex())
    """Shared by the workers of one command."""
    expected_modules: frozenset[str] = frozenset()
    """For a cluster's worker: the user's machine has these, so a lack is no program's fault."""


@dataclass(frozen=True)
class Started:
    sandbox: Sandbox
    call: Invocation
    build: Build
    expected_modules: frozenset[str]

    def wait(self) -> Run:
        run = run_from(self.sandbox.wait(), self.call.limits, self.build.out_of_memory)
        run.stderr = condensed_report(self.build.in_users_terms(run.stderr))
        run.files = self.sandbox.harvest(self.call.collect)
        if run.verdict == Verdict.RTE:
            for name in self.expected_modules:
                if f"No module named '{name}'\n".encode() in run.stderr:
                    raise InputError(
                        f"the worker on {os.uname().nodename} lacks the Python package {name}, "
                        f"which {self.call.solver.name} imports; install it there"
                    )
        return run


class Runner:
    """Belongs to one thread. Its launchers start when first needed and last until it closes."""

    def __init__(self, setup: Setup, registry: Registry | None = None) -> None:
        self.setup = setup
        if registry:
            self.registry = registry
        self._sandboxes: dict[object, Sandbox] = {}
        self._secrets = setup.secrets | {str(cache.root())}
        self._gaps_checked = False
        self._last_surroundings: dict[str, tuple[object, _Surroundings]] = {}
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
        return confinement.protections(self.mechanisms())

    def mechanisms(self) -> list[str]:
        return list(self._sandbox(self.setup.confined, False, None, 0).active)

    def build(self, solver: Solver) -> Build:
        """Raises CompileError, or MissingTool if the machine lacks the language."""
        if isinstance(solver, StrategySolver):
            boot = f"from {_HOST} import main; main()"
            words = [sys.executable, "-P", "-c", boot, solver.name, solver.problem]
            words += self.setup.plugins
            return Build(words, folder=os.getcwd(), out_of_memory="MemoryError")
        if isinstance(solver, Function) and solver.fault:
            raise CompileError(solver.fault)
        key = (solver.name, solver.digest) if isinstance(solver, Program) else solver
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
        try:
            stdin = with_request(self.registry, call.solver, call.limits, stdin)
        except JudgeError as error:
            return Run(Verdict.JE, str(error))
        (run,) = self._run(call, build, stdin)
        if is_a_function(call.solver):
            read_report(call.solver, run)
        return run

    def run_series(self, call: Invocation, turns: Sequence[Turn]) -> list[Run]:
        """Many runs for little more than the cost of starting them, as far as all goes well.

        The limits hold for them together, and only exit code, output and memory are told.
        A run that is missing from the result has to be made alone.
        """
        ready = []
        with suppress(JudgeError):
            for turn in turns[:MOST_TURNS]:
                stdin = with_request(self.registry, call.solver, call.limits, turn.stdin)
                ready.append(Turn(stdin, turn.args, turn.seed))
        if not ready or isinstance(call.solver, StrategySolver):
            return []
        return self._run(call, self.build(call.solver), b"", ready)[1:]

    def time_strategies(
        self, order: Sequence[StrategySolver], limits: Limits, data: bytes
    ) -> list[Run]:
        """A series on one input, which is read only once. Each run is still a fork of its own."""
        call = Invocation(order[0], limits)
        turns = [Turn(args=[each.name]) for each in order[:MOST_TURNS]]
        whole, *runs = self._run(call, self.build(order[0]), data, turns)
        for strategy, run in zip(order, runs, strict=False):
            run.stderr = whole.stderr
            read_report(strategy, run)
        return runs

    def start(
        self,
        call: Invocation,
        build: Build,
        streams: Sequence[int],
        turns: Sequence[Turn] = (),
    ) -> Started:
        """`streams` is stdin and stdout, then each turn's. A limited stdout has to be a file."""
        limits, argv = call.limits, build.argv(call.limits, call.heap_mb)
        warm: Warm | None = None
        confined, stack_mb = self.setup.confined, 0
        if isinstance(call.solver, StrategySolver):
            # A plugin is trusted: the harness has already imported it.
            confined = False
            if not call.solver.whole_process:
                warm = (_HOST, (call.solver.problem, self.setup.plugins))
                argv = [] if turns else [call.solver.name]
        elif call.may_start_warm and build.may_fork_warm:
            users_file = argv[1]
            if isinstance(call.solver, Function):
                users_file = f"{build.home}/{call.solver.file}"
            warm, argv = (_WARM_PYTHON, (argv[1], call.is_helper, users_file)), argv[1:]
            stack_mb = limits.memory_mb
        sandbox = self._sandbox(confined, call.is_helper, warm, stack_mb)
        if confined and not self._gaps_checked:
            self._check_gaps(sandbox)
        folder, links = build.folder, build.links
        if isinstance(call.solver, Command) and call.collect:
            # Its files have to be where it runs, so what it names is linked to there.
            names = (
                Path(each).parts[0]
                for each in files_named(call.solver)
                if each[0] != "/" and each.strip("./")
            )
            folder, links = None, {name: f"{call.solver.folder}/{name}" for name in names}
        sandbox.stage(call.files, links)
        readable, listable, environment = self._surroundings(call, build, sandbox, confined)
        request = Request(
            [*argv, *call.args],
            [(list(each.args), each.seed) for each in turns],
            environment,
            folder or sandbox.folder,
            readable,
            listable,
            (sandbox.folder,) if limits.scratch_mb else (),
            limits.seconds,
            math.inf if call.mode is Mode.LIVE else limits.wall_seconds,
            limits.memory_mb * MEGABYTE,
            None if limits.output_mb is None else int(limits.output_mb * MEGABYTE),
            max(limits.scratch_mb, 1) * MEGABYTE,
            limits.processes,
            limits.threads,
            call.mode is Mode.WEIGHED,
        )
        sandbox.start(request, streams)
        return Started(sandbox, call, build, self.setup.expected_modules)

    def _surroundings(
        self, call: Invocation, build: Build, sandbox: Sandbox, confined: bool
    ) -> _Surroundings:
        """Kept from the sandbox's last run, which was mostly of the same program."""
        key = (build, call.limits.memory_mb, call.heap_mb, call.seed, call.is_helper)
        last = self._last_surroundings.get(sandbox.folder)
        if last is None or last[0] != key:
            roots = (*system_folders(), *self.setup.also_readable, *build.access.readable)
            roots += tuple(path for tool in build.tools for path in tool.readable)
            readable, listable = confinement.grants(roots, self._secrets) if confined else ((), ())
            listable += build.access.listable
            readable += (confinement.PYTHON_SITE,)
            readable += (build.home,) if build.home else ()
            environment = environment_for(call, build, sandbox.folder, confined) | sandbox.variables
            last = self._last_surroundings[sandbox.folder] = key, (readable, listable, environment)
        return last[1]

    def _run(
        self, call: Invocation, build: Build, stdin: bytes, turns: Sequence[Turn] = ()
    ) -> list[Run]:
        """The whole run, and then each turn that it finished."""
        if call.limits.output_mb is None:
            call = replace(call, limits=replace(call.limits, output_mb=GENEROUS.output_mb))
        most_output = int((call.limits.output_mb or 0) * MEGABYTE)
        # Real files, as online judges give: programs seek in their input, map it or ask for its
        # size, and Node drops at exit what it has yet to write to a pipe.
        streams: list[int] = []
        try:
            for data in (stdin, *(each.stdin for each in turns)):
                streams += [system.memory_file(), system.memory_file()]
                written = 0
                while written < len(data):
                    written += os.pwrite(streams[-2], data[written:], written)
            whole = (started := self.start(call, build, streams, turns)).wait()
            outputs = (
                os.pread(each, min(os.fstat(each).st_size, most_output + 1), 0)
                for each in streams[1::2]
            )
            whole.output = next(outputs)
            if turns or not (whole.output or call.is_helper):
                # The program may have made its folder unreadable.
                with suppress(OSError):
                    whole.written = sorted(
                        {*os.listdir(started.sandbox.contents)} - {*call.files, *build.links}
                    )
            runs = [whole]
            # A limit other than time may have been passed by any of the runs.
            is_sound = turns and whole.verdict in (Verdict.AC, Verdict.TLE)
            for line in whole.output.splitlines() if is_sound else ():
                (code, peak), output = map(int, line.split()), next(outputs)
                if len(output) > most_output or code == -signal.SIGKILL:
                    break
                runs.append(run_in_series(code, peak, output, call.limits))
                runs[-1].ran_out = whole.ran_out
            # A series ends with the first run that writes a file.
            runs[-1].written = whole.written
        except BaseException:
            # The launcher may be dead, or in the middle of a run whose reply nobody wants.
            self.close()
            raise
        finally:
            for stream in streams:
                os.close(stream)
        return runs

    def _check_gaps(self, sandbox: Sandbox) -> None:
        if gaps := [
            each.against for each in confinement.protections(sandbox.active) if not each.enforced
        ]:
            message = (
                f"the sandbox here cannot guard against {', '.join(gaps)} (see harness doctor)"
            )
            if self.setup.require_sandbox:
                raise InputError(f"{message}, and --require-sandbox was given")
            note_once(message)
        self._gaps_checked = True

    def for_worker(self) -> Runner:
        """For a forked process: it knows what is built, and starts launchers of its own."""
        twin = Runner(self.setup, self.registry)
        twin._builds = self._builds
        return twin

    def compiler_for(self, program: Program) -> Compile:
        def run_compiler(compiler: Build, files: Mapping[str, bytes]) -> Run:
            limits = compiler.limits or self.setup.compile_limits
            call = Invocation(program, limits, files=files, collect=[""], mode=Mode.HELPER)
            return self._run(call, compiler, b"")[0]

        return run_compiler

    def _build(self, solver: Program | Command) -> Build:
        if isinstance(solver, Command):
            return build_command(solver)
        sees_more = self.setup.also_readable or not self.setup.confined
        open_view = self.setup.token if sees_more else ""
        build = build_program(solver, self.compiler_for(solver), open_view)
        if isinstance(solver, Function):
            return replace(build, renamed=(solver.file, solver.path))
        return build

    def _sandbox(self, confined: bool, helper: bool, warm: Warm | None, stack_mb: int) -> Sandbox:
        # Helpers have their own, since an interactor runs beside the solver.
        key = (confined, helper, warm, stack_mb)
        known = self._sandboxes.pop(key, None)
        self._sandboxes[key] = known or Sandbox(confined, warm, stack_mb, str(cache.root()))
        if len(self._sandboxes) > _MOST_SANDBOXES:
            self._sandboxes.pop(next(iter(self._sandboxes))).close()
        return self._sandboxes[key]
