"""Tries the ways to read a statement's sections, and keeps the first that fits the samples."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from harness.inputs.vocabulary import Vocabulary
from harness.statements.checking import Checker, Findings
from harness.statements.choices import Choices, all_choices
from harness.statements.claims import Claim, Context
from harness.statements.completing import Completer
from harness.statements.format_block import PictureReader
from harness.statements.hints import letters_named_in, take_hints
from harness.statements.names import Names
from harness.statements.outline import Line, NotUnderstood, parts_within
from harness.statements.phrasebook import Phrasebook
from harness.statements.prose import ProseReader, Told
from harness.statements.sample_values import SampleValues
from harness.statements.sorting import Material
from harness.statements.understanding import Understanding

_MOST_FITTING = 4
"""Of the layouts that fit the samples, so many have their rules checked."""


@dataclass
class Reading:
    names: Names
    samples: SampleValues
    told: list[Told]
    open_questions: list[str]
    context: Context
    checker: Checker

    @property
    def findings(self) -> Findings:
        return self.checker.findings


class Interpreter:
    def __init__(
        self, material: Material, book: Phrasebook, samples: Sequence[str], vocabulary: Vocabulary
    ) -> None:
        self._material, self._book = material, book
        self._samples, self._vocabulary = samples, vocabulary
        self._first_fault = ""

    def best_reading(self) -> Reading:
        """Raises NotUnderstood, with the reason why the likeliest reading has failed."""
        fitting: list[Reading] = []
        for reading in self._readings():
            fitting.append(reading)
            is_settled = not reading.findings.broken and not fitting[0].open_questions
            if is_settled or len(fitting) == _MOST_FITTING:
                break
        for best in sorted(fitting, key=lambda each: len(each.findings.broken)):
            try:
                self._finish(best, fitting)
            except NotUnderstood as error:
                self._first_fault = str(error)
            else:
                return best
        raise NotUnderstood(self._first_fault)

    def _finish(self, best: Reading, fitting: Sequence[Reading]) -> None:
        rivals = [e for e in fitting if len(e.findings.broken) == len(best.findings.broken)]
        if len(rivals) > 1:
            for question in best.open_questions:
                best.findings.promise(f"{question} is a guess, as the samples fit several")
        completer = Completer(best.names, best.samples, best.checker)
        take_hints(self._material, best.context, best.samples, best.checker, completer)
        completer.complete()
        final = best.samples.spec(list(best.findings.rules))
        if refusal := best.samples.refusal(final, is_exact=True):
            raise NotUnderstood(refusal)

    def _readings(self) -> Iterator[Reading]:
        tried = set()
        for from_pictures in (True, False)[not self._material.pictures :]:
            for choices in all_choices():
                try:
                    names, told = self._outline(choices, from_pictures)
                    key = (*names.layout(), *((e.length, e.has_spaces) for e in names.all))
                    if key not in tried:
                        tried.add(key)
                        yield self._reading(names, told, choices)
                except NotUnderstood as error:
                    self._first_fault = self._first_fault or str(error)

    def _outline(self, choices: Choices, from_pictures: bool) -> tuple[Names, list[Told]]:
        material = self._material
        if from_pictures:
            first, *later = material.pictures
            parts = PictureReader(choices, later, kinds=material.kinds).whole_input(first)
            told = [Told(each, 0) for each in material.description]
        else:
            prose = ProseReader(self._book, choices, material.kinds)
            prose.read(material.description)
            parts, told = prose.parts, prose.told
        names = Names(parts, material.subscripts)
        for line in parts_within(parts):
            last = line.items[-1] if isinstance(line, Line) and line.items else ""
            if material.speaks_of_spaces and not isinstance(last, str) and not last.extent:
                last.has_spaces = choices.pick([False, True])
        return names, told

    def _reading(self, names: Names, told: list[Told], choices: Choices) -> Reading:
        samples = SampleValues(names, self._samples, self._vocabulary)
        for name in names.all:
            name.is_text |= name.has_spaces or not samples.are_numbers(name.in_spec)
        context = Context(names, self._book, self._material.directions)
        # The first pass learns which names are strings, and which are the ends of edges.
        self._claims(context, told)
        checker = Checker(names, samples, letters_named_in(self._material, self._book))
        checker.check(self._claims(context, told))
        return Reading(names, samples, told, choices.blind, context, checker)

    def _claims(self, context: Context, told: list[Told]) -> list[Claim]:
        claims = [Understanding(context, each).of_a_description() for each in told]
        last = len(told)
        for sentence in self._material.constraints:
            claims.append(Understanding(context, Told(sentence, last)).of_a_constraint())
        sentences = [*(each.sentence for each in told), *self._material.constraints]
        for place, sentence in enumerate(sentences[1:], 1):
            again = self._book.search("prose", "in_other_words", sentence.code)
            if again and not re.search(r"\w", sentence.code[: again.found.start()]):
                _forgive_a_restatement(claims[place - 1], claims[place])
        return claims


def _forgive_a_restatement(first: Claim, again: Claim) -> None:
    """Of two sentences that say the same, one that is understood is enough."""
    with suppress(StopIteration):
        next(each for each in (first, again) if each.is_whole and (each.rules or each.alphabets))
        first.is_whole = again.is_whole = True
