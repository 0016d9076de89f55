"""Holds the draws of a spec to what only a program can tell: a validator, or the reference."""

from collections.abc import Callable, Mapping, Sequence

from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.files import load
from harness.inputs.drawing.sieve import Sieve
from harness.problems.problem import Problem
from harness.running.runner import Runner

Verdicts = Mapping[bytes, bool]
"""Whether the validators accept each of some inputs."""
_OF_THE_VALIDATOR = "of the validator"
_MOST_UNANSWERED = 2
"""Each may cost a time-out, and inputs that are no smaller would go unanswered too."""


class ProgramSieve(Sieve):
    """`own` is the spec that draws. `answered` asks the reference, and may get no answer."""

    def __init__(
        self, runner: Runner, problem: Problem, own: InputCheck, answered: Callable[[bytes], Test]
    ) -> None:
        self._runner, self._problem, self._answered = runner, problem, answered
        self._validators = [each for each in problem.validators if each != own]
        self._on_answers: dict[InputCheck, str] = {}
        for check in (own, *self._validators):
            spec = check.spec(runner.registry)
            if spec and spec.answer_rules and problem.reference:
                self._on_answers[check] = " and ".join(each.wording for each in spec.answer_rules)
        self._unanswered = 0
        self.known: Verdicts = {}
        self.last_refusal, self.last_refused = "", b""

    def __bool__(self) -> bool:
        """Whether there is anything to sift by."""
        return bool(self._validators or self._on_answers)

    @property
    def has_validators(self) -> bool:
        return bool(self._validators)

    def validated_at_once(self, inputs: Sequence[bytes]) -> Verdicts:
        """What the validators say in one series of runs, which is quicker than one by one."""
        pattern, different = (
            self._problem.new_test("a drawn input", b""),
            list(dict.fromkeys(inputs)),
        )
        said = (each.verdicts(self._runner, pattern, different) for each in self._validators)
        return dict(zip(different, map(all, zip(*said, strict=False)), strict=False))

    def answer_if_legal(self, data: bytes) -> bytes | None:
        """It is also None once the reference has been too slow a few times."""
        if self.is_overtaxed or self.obstacle(data):
            return None
        if (answer := self._answered(data).answer) is None:
            self._note_no_answer()
            return None
        return load(answer)

    def _note_no_answer(self) -> None:
        self._unanswered += 1
        self.is_overtaxed = self._unanswered >= _MOST_UNANSWERED

    def obstacle(self, data: bytes) -> str | None:
        test = self._problem.new_test("a drawn input", data)
        if self.known.get(data) is False:
            return _OF_THE_VALIDATOR
        for validator in self._validators:
            if data not in self.known and (fault := validator.complaint(self._runner, test)):
                self.last_refusal, self.last_refused = fault, data
                return _OF_THE_VALIDATOR
        if self._on_answers:
            test = self._answered(data)
        for check, rules in self._on_answers.items():
            fault = check.complaint_of_the_answer(self._runner.registry, test)
            if test.answer is None:
                self._note_no_answer()
                fault, rules = "the reference gave no answer", f"{rules}, by the reference's answer"
            if fault:
                self.last_refusal, self.last_refused = fault, data
                return rules
        return None
