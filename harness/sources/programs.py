"""A generator program as a source of inputs."""

import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

from harness.building.build import fill
from harness.building.programs import Program
from harness.checking.outcome import Test
from harness.errors import JudgeError
from harness.limits import GENEROUS
from harness.problems.answering import ReferenceFailed
from harness.problems.weight import Weight
from harness.running.invocation import Invocation, Mode, Turn
from harness.running.runner import Runner
from harness.sandbox.runs import Run
from harness.sources.source import (
    MAY_BE_THE_SAME_BY_CHANCE,
    Drawn,
    DrawRequest,
    InputSource,
    SeenInputs,
    checksum,
)
from harness.text import note_once
from harness.verdicts import Verdict

_READS_STANDARD_INPUT = (
    "reads standard input, and gets none; let it draw its sizes, or take them as arguments and "
    "give --generator-args '{seed} 10'"
)
_TINY = Weight(items=10, digits=1, spread=0)
"""Even a search through all orders of so few digits ends within the reference's time."""
_USUAL_SIZE = 10
"""For `{size}` in its arguments, where no size is given. A brute force can answer that."""
_SEEDS_TO_BE_SURE = 12
"""Some problems allow an empty input, but none allows only that."""
_SOME_SIZES = b"5\n" * 6, b"5 5\n" * 6
"""Standard inputs for a generator that reads one size a line, or two."""
_LIMITS = replace(GENEROUS, seconds=20)
_NAMED_AS_AN_INPUT = r"(?i)(^|[\W_])in(put|p)?($|[\W\d_])"


class ProgramSource(InputSource):
    program: Program
    turn = 0

    def __init__(self, program: Program) -> None:
        self.name, self.program = program.name, program

    def with_arguments(self, arguments: tuple[str, ...]) -> InputSource:
        return ProgramSource(replace(self.program, arguments=arguments))

    def generator_call(self, seed: int, size: int | None) -> Invocation:
        words = [str(each) for each in (seed, size) if each is not None]
        if self.program.arguments is not None:
            values = {"seed": seed, "size": size or _USUAL_SIZE}
            words = [fill(word, values) for word in self.program.arguments]
        return Invocation(self.program, _LIMITS, words, mode=Mode.HELPER, seed=str(seed))

    def draft_command(self) -> str:
        words = ["harness", "spec", "-g", self.name]
        if self.program.arguments:
            words += ["--generator-args", shlex.join(self.program.arguments)]
        return f"{shlex.join(words)} > input.spec"

    def draw(self, runner: Runner, request: DrawRequest, cases: int = 1) -> bytes:
        data = self._output(runner, request)
        others = (request._replace(seed=request.seed + n) for n in range(1, _SEEDS_TO_BE_SURE))
        if not (data.strip() or any(self._output(runner, each).strip() for each in others)):
            raise JudgeError(
                f"the generator {self.name} printed nothing and wrote no file, with each of "
                f"{_SEEDS_TO_BE_SURE} seeds from {request.seed} on; it has to print an input"
            )
        return data

    def draw_each(self, runner: Runner, request: DrawRequest, seeds: Sequence[int]) -> list[bytes]:
        if len(seeds) > 1:
            calls = [self.generator_call(seed, request.size) for seed in seeds]
            turns = [Turn(b"", each.args, each.seed) for each in calls]
            runs = runner.run_series(replace(calls[0], args=()), turns)
            if printed := [run.output for run in takewhile(_printed_an_input, runs)]:
                return printed
        return super().draw_each(runner, request, seeds)

    def prepared(self, runner: Runner, request: DrawRequest, drawn: Drawn) -> Test | None:
        try:
            return super().prepared(runner, request, drawn)
        except ReferenceFailed as failure:
            if failure.run.verdict not in (Verdict.TLE, Verdict.MLE):
                raise
            if Weight.of(drawn.data).is_within(_TINY):
                advice = "That input is tiny, so the reference is probably stuck in a loop."
                raise JudgeError(f"{failure}\n{advice}") from None
            raise JudgeError(
                f"{failure}\nThe inputs of {self.name} seem too large for the reference. Lower "
                f"its sizes, or type `{self.draft_command()}` and "
                "run again with -g input.spec, which starts from the smallest inputs."
            ) from None

    def why_only_one_input(self, runner: Runner, request: DrawRequest) -> str:
        cause = "has a fixed seed, or draws nothing; it gets its seed as its first argument"
        if self._reads_standard_input(runner, request):
            cause = _READS_STANDARD_INPUT
        return f"the generator {self.name} gave the same input every time. It {cause}"

    def warnings(self, runner: Runner, request: DrawRequest, seen: SeenInputs) -> Iterator[str]:
        subject = f"the generator {self.name}"
        if seen.inputs > MAY_BE_THE_SAME_BY_CHANCE and seen.distinct == 1:
            yield self.why_only_one_input(runner, request)
        elif seen.distinct * 2 < seen.inputs:
            advice = "let it draw from more, and check that it uses its seed"
            if self._reads_standard_input(runner, request):
                advice = f"it {_READS_STANDARD_INPUT}"
            share = f"{seen.distinct:,} distinct inputs in {seen.inputs:,}"
            yield f"{subject} gave only {share}; {advice}"
        with suppress(JudgeError):
            if checksum(self.draw(runner, request)) != seen.first:
                yield (
                    f"{subject} does not give the same input again for a seed, so --seed will "
                    "not reproduce this run; it gets its seed as its first argument"
                )

    def _reads_standard_input(self, runner: Runner, request: DrawRequest) -> bool:
        """Whether what it draws depends on a standard input, which it is never given."""
        call = self.generator_call(request.seed, request.size)

        def printed(given: bytes) -> bytes | None:
            run = runner.run(call, given)
            if run.verdict != Verdict.AC:
                return None
            return run.output

        usual = printed(b"")
        if usual is not None:
            # The last run rules out a generator that differs from run to run anyway.
            return printed(_SOME_SIZES[0]) != usual == printed(b"")
        return any(printed(each) is not None for each in _SOME_SIZES)

    def _output(self, runner: Runner, request: DrawRequest) -> bytes:
        """What it printed, or else the file that it wrote."""
        call = self.generator_call(request.seed, request.size)
        run = runner.run(replace(call, collect=[""]))
        subject = f"the generator {self.name}"
        if run.verdict != Verdict.AC:
            advice = ""
            if run.verdict == Verdict.RTE and self._reads_standard_input(runner, request):
                advice = f"\nIt {_READS_STANDARD_INPUT}."
            elif run.verdict == Verdict.RTE:
                advice = (
                    f"\nIt was given the arguments `{' '.join(call.args)}`. If it needs others, "
                    "name them, as in --generator-args '{seed} 10 100'."
                )
            account = run.account.rstrip()
            raise JudgeError(f"{subject} failed with seed {request.seed}: {account}{advice}")
        files = {name: data for name, data in run.files.items() if data}
        if request.problem.input_file in files:
            return files[request.problem.input_file]
        inputs = [name for name in files if re.search(_NAMED_AS_AN_INPUT, name)]
        if run.output.strip() or not files:
            if inputs:
                note_once(
                    f"{subject} wrote {inputs[0]}, but what it printed is taken as the input; to "
                    f"take the file, give --input-file {inputs[0]}"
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
