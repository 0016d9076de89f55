"""A generator program as a source of inputs."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from harness.building.build import fill
from harness.building.programs import Program
from harness.checking.outcome import Test
from harness.errors import JudgeError
from harness.limits import GENEROUS
from harness.problems.answering import ReferenceFailed
from harness.problems.sources import Drawn, InputSource, Order, Weight
from harness.running.invocation import Invocation, Mode, Turn
from harness.running.runner import Runner
from harness.sandbox.runs import Run
from harness.text import note_once
from harness.verdicts import Verdict

READS_STANDARD_INPUT = (
    "reads standard input, and gets none; let it draw its sizes, or take them as arguments and "
    "give --generator-args '{seed} 10'"
)
_TINY = Weight(items=10, digits=1, spread=0)
"""Even a search through all orders of so few digits ends within the reference's time."""
_USUAL_SIZE = 10
_SEEDS_TO_BE_SURE = 12
_SOME_SIZES = b"5\n" * 6, b"5 5\n" * 6
"""Standard inputs for a generator that reads one size a line, or two."""
_LIMITS = replace(GENEROUS, seconds=20)


class ProgramSource(InputSource):
    program: Program

    def __init__(self, program: Program) -> None:
        self.name, self.program = program.name, program

    @property
    def draft_command(self) -> str:
        """What to type for an input.spec that is learned from this generator."""
        own = self.program.arguments
        more = ["--generator-args", shlex.join(own)] if own else []
        return f"{shlex.join(['harness', 'spec', '-g', self.name, *more])} > input.spec"

    def draw(self, runner: Runner, order: Order, cases: int = 1) -> bytes:
        data = self._output(runner, order)
        # Some problems allow an empty input, but none allows only that.
        others = (order._replace(seed=order.seed + step) for step in range(1, _SEEDS_TO_BE_SURE))
        if not (data.strip() or any(self._output(runner, each).strip() for each in others)):
            raise JudgeError(
                f"the generator {self.name} printed nothing and wrote no file, with each of "
                f"{_SEEDS_TO_BE_SURE} seeds from {order.seed} on; it has to print an input"
            )
        return data

    def draw_each(self, runner: Runner, order: Order, seeds: Sequence[int]) -> list[bytes]:
        calls = [generator_call(self.program, seed, order.size) for seed in seeds]
        turns = [Turn(b"", each.args, each.seed) for each in calls]
        runs = runner.run_series(replace(calls[0], args=()), turns) if len(seeds) > 1 else []
        printed = [run.output for run in takewhile(_printed_an_input, runs)]
        return printed or super().draw_each(runner, order, seeds)

    def prepared(self, runner: Runner, order: Order, drawn: Drawn) -> Test | None:
        try:
            return super().prepared(runner, order, drawn)
        except ReferenceFailed as failure:
            if failure.run.verdict not in (Verdict.TLE, Verdict.MLE):
                raise
            if Weight.of(drawn.data).is_within(_TINY):
                advice = "That input is tiny, so the reference is probably stuck in a loop."
                raise JudgeError(f"{failure}\n{advice}") from None
            raise JudgeError(
                f"{failure}\nThe inputs of {self.name} seem too large for the reference. Lower "
                f"its sizes, or type `{self.draft_command}` and "
                "run again with -g input.spec, which starts from the smallest inputs."
            ) from None

    def reads_standard_input(self, runner: Runner, order: Order) -> bool:
        call = generator_call(self.program, order.seed, order.size)

        def printed(given: bytes) -> bytes | None:
            run = runner.run(call, given)
            return run.output if run.verdict == Verdict.AC else None

        usual = printed(b"")
        if usual is not None:
            # The last run rules out a generator that differs from run to run anyway.
            return printed(_SOME_SIZES[0]) != usual == printed(b"")
        return any(printed(each) is not None for each in _SOME_SIZES)

    def _output(self, runner: Runner, order: Order) -> bytes:
        """What it printed, or else the file that it wrote."""
        call = generator_call(self.program, order.seed, order.size)
        run = runner.run(replace(call, collect=[""]))
        subject = f"the generator {self.name}"
        if run.verdict != Verdict.AC:
            advice = ""
            if run.verdict == Verdict.RTE and self.reads_standard_input(runner, order):
                advice = f"\nIt {READS_STANDARD_INPUT}."
            elif run.verdict == Verdict.RTE:
                advice = (
                    f"\nIt was given the arguments `{' '.join(call.args)}`. If it needs others, "
                    "name them, as in --generator-args '{seed} 10 100'."
                )
            account = run.account.rstrip()
            raise JudgeError(f"{subject} failed with seed {order.seed}: {account}{advice}")
        files = {name: data for name, data in run.files.items() if data}
        if order.problem.input_file in files:
            return files[order.problem.input_file]
        inputs = [name for name in files if re.search(r"(?i)(^|[\W_])in(put|p)?($|[\W\d_])", name)]
        if run.output.strip() or not files:
            for name in inputs[:1]:
                note_once(
                    f"{subject} wrote {name}, but what it printed is taken as the input; to take "
                    f"the file, give --input-file {name}"
                )
            return run.output
        name, *others = inputs or files
        if others:
            raise JudgeError(
                f"{subject} printed nothing, and wrote several files ({name}, {others[0]}); "
                "let it print one input on stdout"
            )
        return files[name]


def _printed_an_input(run: Run) -> bool:
    return run.verdict == Verdict.AC and bool(run.output.strip()) and not run.written


def generator_call(program: Program, seed: int, size: int | None) -> Invocation:
    args = [str(each) for each in (seed, size) if each is not None]
    if program.arguments is not None:
        values = {"seed": seed, "size": size or _USUAL_SIZE}
        args = [fill(word, values) for word in program.arguments]
    return Invocation(program, _LIMITS, args, mode=Mode.HELPER, seed=str(seed))
