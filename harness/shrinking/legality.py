"""What is known of the legal inputs of a problem that has only generators."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from harness.checking.outcome import Test
from harness.errors import JudgeError
from harness.files import load
from harness.problems.answering import reference_call
from harness.problems.context import JobContext
from harness.running.invocation import Turn
from harness.running.runner import Runner
from harness.sandbox.protocol import MOST_TURNS
from harness.sources.source import DrawRequest, InputSource
from harness.text import excerpt, finite_number
from harness.verdicts import Verdict

if TYPE_CHECKING:
    from harness.guessing.learning import Lesson

_SAMPLES, _MOST_SAMPLE_BYTES = 300, 1_500_000
"""Few rules hold by chance in so many inputs, and so much text is learned in a second or two."""
_SAMPLES_ANSWERED, _ANSWERING_SECONDS = 64, 3
"""One series of runs of the reference."""
_LEAST_ANSWERS = 20
"""Fewer answers may lack a -1 or a NO by chance."""
_MOST_KEYWORDS = 6
"""Answers with more different words than this are free text, in which no word is odd."""
_BYTES_OF_AN_ANSWER, _WORDS_OF_AN_ANSWER = 10_000, 1000
"""The start of an answer shows what kind it is."""
_GROWTH = 4
"""Each request asks for at most this many times the inputs that have come so far."""


def some_inputs(
    runner: Runner, source: InputSource, request: DrawRequest, most: int, seconds: float
) -> list[tuple[int, bytes]]:
    """The inputs of the seeds from 1 on, each with its seed. A slow generator gives fewer."""
    found: list[tuple[int, bytes]] = []
    seed, at_once, started = 1, 1, time.monotonic()
    while seed <= most and at_once > 0:
        seeds, inputs = range(seed, min(most + 1, seed + at_once)), []
        with suppress(JudgeError):
            inputs = source.draw_each(runner, request, seeds)
        found += zip(seeds, inputs, strict=False)
        if not found:
            break
        most = min(most, _MOST_SAMPLE_BYTES // (len(found[0][1]) + 1))
        seed, spent = seed + (len(inputs) or 1), time.monotonic() - started
        affordable = math.ceil((seconds - spent) * (seed - 1) / spent)
        at_once = min(MOST_TURNS, _GROWTH * seed, affordable)
    return found


class Legality:
    """Learns only when first asked, and from fixed seeds, so that every run learns the same.

    Only a generator that is too slow to give its inputs within `seconds` is asked for fewer.
    """

    def __init__(
        self,
        job: JobContext,
        sources: Sequence[InputSource],
        request: DrawRequest,
        seconds: float = 8,
    ) -> None:
        self._job, self._sources, self.request, self.seconds = job, sources, request, seconds
        self.known: list[bytes] = []
        """Inputs that are legal for other reasons, such as the failure itself."""

    def trust_seeds(self, seeds: Sequence[int]) -> None:
        """Count the inputs of these seeds as examples too."""
        if self.known or not seeds:
            return
        for source in self._sources:
            with suppress(JudgeError):
                self.known += source.draw_each(self._job.runner, self.request, seeds)

    @cached_property
    def drawn(self) -> list[tuple[InputSource, int, bytes]]:
        """Some inputs of each source, with their seeds."""
        share = self.seconds / (len(self._sources) or 1)
        return [
            (source, *each)
            for source in self._sources
            for each in some_inputs(self._job.runner, source, self.request, _SAMPLES, share)
        ]

    @cached_property
    def lesson(self) -> Lesson:
        # Most searches pass, and are spared the import of all the rules.
        from harness.guessing.learning import learn

        return learn([*self.known, *(data for _, _, data in self.drawn)])

    def objection(self, test: Test) -> str | None:
        """Why a test, which has its answer, looks illegal; or None."""
        if breach := self.lesson.breach(load(test.input)):
            return str(breach)
        return self.odd_answer(load(test.answer or b""))

    def odd_answer(self, answer: bytes, usual: bytes | None = None) -> str | None:
        """An answer such as -1 that the generator's inputs never get betrays a broken promise."""
        kinds = _kinds(answer)
        if usual is not None:
            kinds -= _kinds(usual)
        if not kinds or not self._answer_kinds:
            return None
        is_free_text = len(self._answer_kinds) > _MOST_KEYWORDS
        odd = [each for each in kinds - self._answer_kinds if not (is_free_text and each[0] == "'")]
        if not odd:
            return None
        return f"the answer is never {min(odd)}"

    @cached_property
    def _answer_kinds(self) -> set[str]:
        problem = self._job.problem
        if not problem.reference or problem.interactor:
            return set()
        call = reference_call(problem, problem.reference, problem.new_test("", b""))
        inputs = [*self.known, *(data for _, _, data in self.drawn)]
        turns = [Turn(data) for data in inputs[:_SAMPLES_ANSWERED]]
        runs = self._job.runner.run_series(
            replace(call, limits=replace(call.limits, seconds=_ANSWERING_SECONDS)), turns
        )
        answers = [run.output for run in runs if run.verdict == Verdict.AC]
        if len(answers) < _LEAST_ANSWERS:
            return set()
        return set().union(*map(_kinds, answers))


def _kinds(answer: bytes) -> set[str]:
    words = set(answer[:_BYTES_OF_AN_ANSWER].split()[:_WORDS_OF_AN_ANSWER])
    return set(map(_kind, words)) or {"empty"}


def _kind(word: bytes) -> str:
    if finite_number(word) is None:
        return f"'{excerpt(word, 40)}'"
    if word.startswith(b"-"):
        return "negative"
    return "a number"
