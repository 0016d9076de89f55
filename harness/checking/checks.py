"""Checks an output by a protocol, running the protocol's program if it has one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from string import ascii_letters

from harness.building.programs import Program
from harness.checking.cms import PartialCredit
from harness.checking.outcome import Outcome, Test
from harness.checking.scorers import looks_like_a_scorer
from harness.errors import HarnessError, InputError, describe
from harness.files import load
from harness.limits import GENEROUS, Limits
from harness.plugins.registry import Registry
from harness.plugins.types import Checker, Ending, Trial
from harness.running.invocation import Invocation, Mode
from harness.running.runner import Runner
from harness.sandbox.runs import Run
from harness.text import excerpt
from harness.verdicts import Verdict

OUTPUT_FILE = "team.out"
_FILES = {
    "{input}": "test.in",
    "{answer}": "test.ans",
    "{output}": OUTPUT_FILE,
    "{feedback}": "feedback/",
}


_OTHER_TOKENS = bytes.maketrans(
    b"0123456789" + ascii_letters.encode(), b"1234567891" + (ascii_letters[1:] + "a").encode()
)


@dataclass(frozen=True)
class Check:
    kind: str = "tokens"
    program: Program | None = None
    args: tuple[str, ...] = ()
    limits: Limits = GENEROUS
    asks_for_group: bool = False
    takes_any_score: bool = False
    """Where scores are ranked, no number of points is the full one."""

    def check(
        self,
        runner: Runner,
        test: Test,
        output: bytes,
        run: Callable[[Invocation], Run] | None = None,
    ) -> Outcome:
        """`run` replaces the plain way to run the program."""
        given, answer, args = (
            load(test.input),
            load(test.answer or b""),
            self.args + test.checker_args + test.group_args * self.asks_for_group,
        )
        runs: list[Run] = []

        def run_program(*words: str) -> Ending:
            if self.program is None:
                raise InputError(f"--checker-kind {self.kind} needs --checker")
            contents = {"{input}": given, "{answer}": answer, "{output}": output}
            # A submission's file must never take the place of one of the checker's own.
            own = runner.build(self.program).links if test.checker_files else {}
            files = {
                name: data
                for name, data in test.checker_files.items()
                if name.partition("/")[0] not in own
            }
            files |= {_FILES[word]: contents.get(word, b"") for word in words if word in _FILES}
            paths = tuple(_FILES.get(word, word) for word in words)
            collect = ["feedback/", *([OUTPUT_FILE] if run else [])]
            call = Invocation(
                self.program, self.limits, paths + args, files, collect, mode=Mode.HELPER
            )
            runs.append(ended := run(call) if run else runner.run(call, output))
            feedback = {
                name.removeprefix("feedback/"): data
                for name, data in ended.files.items()
                if not name.endswith("/")
            }
            return Ending(ended.exit_code, ended.output, ended.stderr, feedback)

        kind: Checker = runner.registry.named("checkers", self.kind)
        try:
            judgement = kind.check(Trial(given, answer, output, args, run_program))
            verdict, message, *scores = judgement
            outcome = Outcome(test.name, Verdict(verdict), message)
            outcome.score, outcome.score_multiplier = scores
            if self.takes_any_score and isinstance(judgement, PartialCredit):
                outcome.verdict, outcome.message = Verdict.AC, ""
            outcome.mismatch = getattr(judgement, "mismatch", None)
            outcome.feedback = runs[-1].files if runs else {}
        except HarnessError:
            raise
        except Exception as error:
            outcome = Outcome(test.name, Verdict.JE, describe(error))
        score, full = outcome.score, test.full_score
        if outcome.verdict == Verdict.WA and not (score is None or full is None or score < full):
            outcome.verdict = Verdict.AC
            outcome.message = outcome.message.removeprefix("partial credit: ")
        if outcome.verdict == Verdict.JE:
            name = self.program.name if self.program else self.kind
            account = "".join(f": {each.account}" for each in runs[-1:])
            outcome.message = f"the checker {name} failed ({outcome.message}){account}"
        elif outcome.verdict == Verdict.WA and not outcome.message:
            said = b"".join(each.stderr for each in runs)
            outcome.message = excerpt(said).strip() or "the checker rejected the output"
        return outcome

    def check_unanswered(self, runner: Runner, test: Test, output: bytes) -> Outcome:
        """With no answer to give, only a verdict that does not depend on the answer is one."""
        outcome = self.check(runner, test, output)
        made_up = output.translate(_OTHER_TOKENS) if outcome.verdict == Verdict.AC else output
        other = self.check(
            runner, replace(test, answer=made_up if output.strip() else b"1\n"), output
        )
        advice = f"{test.name} has no answer; give --reference"
        if other.verdict != outcome.verdict:
            name = self.program.name if self.program else self.kind
            return Outcome(
                test.name, Verdict.JE, f"the checker {name} needs an answer, and {advice}"
            )
        if outcome.verdict == Verdict.JE:
            outcome.message += f"\n{advice} if the checker needs one"
        return outcome


EXACT = (Check(args=("case_sensitive",)),)


def program_check(
    registry: Registry,
    program: Program,
    kind: str = "",
    args: Sequence[str] = (),
    is_ranked: bool = False,
) -> Check:
    """Without a `kind`, the source tells it. `is_ranked` says that its scores are to be ranked."""
    usual = "icpc"
    if looks_like_a_scorer(program.files.values(), is_ranked):
        usual = "score"
    marked = (
        name
        for name, each in reversed(registry.all("checkers").items())
        if each.marker and any(each.marker in source for source in program.files.values())
    )
    checker = registry.named("checkers", kind or next(marked, usual))
    if not checker.needs_program:
        raise InputError(f"--checker-kind {checker.name} would not run {program.name}")
    return Check(checker.name, program, tuple(args))
