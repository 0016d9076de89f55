"""Reads a problem's statement: its samples, its limits, and the input.spec that it describes."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError, describe
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.vocabulary import vocabulary_of
from harness.plugins.registry import Registry
from harness.plugins.types import Reader
from harness.statements.interpreting import Interpreter
from harness.statements.markup.blocks import TooLarge
from harness.statements.markup.detecting import blocks_of
from harness.statements.outline import NotUnderstood
from harness.statements.phrasebook import Phrasebook, phrasebook
from harness.statements.remarks import Remarks, remarks_of
from harness.statements.sample_values import refusal_of_samples, with_its_empty_lines
from harness.statements.sections import Sample, Sections, sections_of
from harness.statements.sorting import material_of
from harness.statements.spec_text import spec_text
from harness.text import clean_file, hushed

MOST_ON_THE_INPUT = 12_000
"""Characters in the sections on the input and the constraints, which are read many times over."""


class ReadSpec(NamedTuple):
    text: str
    samples: Sequence[Sample]
    """The statement's own, with any empty lines at their ends that the spec calls for."""
    warnings: Sequence[str] = ()
    """What the user should look at or supply."""
    promises: Sequence[str] = ()
    """The sentences that it could only quote."""


@dataclass(eq=False)
class ProblemStatement:
    """Making one raises InputError if it is too large."""

    data: bytes
    place: str
    """The name of its file, for messages."""
    registry: Registry

    def __post_init__(self) -> None:
        self._text = _decoded(self.data)
        try:
            self._blocks = blocks_of(self._text, Path(self.place).suffix.lower())
        except TooLarge as limit:
            raise InputError(f"{self.place}: a statement may have at most {limit}") from None

    @property
    def _readers(self) -> list[Reader]:
        """The last loaded comes first, so that a plugin's can take the place of a built-in one."""
        return list(self.registry.all("readers").values())[::-1]

    @cached_property
    def _in_its_language(self) -> tuple[Sections, Phrasebook]:
        found = []
        for book in (phrasebook(Path(each.phrases)) for each in self._readers if each.phrases):
            found.append((sections_of(self._blocks, book), book))
            if found[-1][0].blocks["input"]:
                break
        return found[-1]

    @property
    def sections(self) -> Sections:
        return self._in_its_language[0]

    @property
    def text(self) -> str:
        return self._text

    @property
    def samples(self) -> list[Sample]:
        return self._in_its_language[0].samples

    @property
    def describes_an_input(self) -> bool:
        return bool(self._in_its_language[0].blocks["input"])

    @cached_property
    def remarks(self) -> Remarks:
        return remarks_of(*self._in_its_language)

    def spec(self, samples_beside: Sequence[str] = ()) -> ReadSpec:
        """Raises InputError if it cannot be read. `samples_beside` serve if it shows none."""
        samples = [each.input for each in self.samples] or list(samples_beside)
        with hushed():
            return self._by_a_plugin(samples) or self._by_its_phrases(samples)

    def _by_a_plugin(self, samples: Sequence[str]) -> ReadSpec | None:
        for reader in self._readers:
            try:
                text = reader.read and reader.read(self._text)
            except Exception as error:
                raise InputError(f"the reader {reader.name} failed: {describe(error)}") from None
            if text:
                return self._checked(str(text), f"the spec of the reader {reader.name}", samples)
        return None

    def _checked(self, text: str, file: str, samples: Sequence[str]) -> ReadSpec:
        """Whoever has written it, only a spec that accepts the samples is offered."""
        spec = read_spec(text.encode(errors="replace"), file, vocabulary_of(self.registry))
        Drawer(spec)  # It raises if a bound is missing.
        if refusal := refusal_of_samples(spec, samples, is_exact=True):
            raise InputError(f"{self.place}: {file} refuses a sample: {refusal}")
        whole = [e._replace(input=with_its_empty_lines(spec, e.input)) for e in self.samples]
        return ReadSpec(text, whole)

    def _by_its_phrases(self, samples: Sequence[str]) -> ReadSpec:
        sections, book = self._in_its_language
        on_the_input = sections.blocks["input"] + sections.blocks["constraints"]
        if self.remarks.is_interactive:
            raise InputError(
                f"{self.place} is of an interactive problem, whose samples are dialogues and not "
                "inputs. Give its --interactor, and write the input.spec of what that reads"
            )
        if not self.describes_an_input:
            raise InputError(f'{self.place} has no section on the input, under a heading "Input"')
        if sum(len(each.text) + 1 for each in on_the_input) > MOST_ON_THE_INPUT:
            limit = f"{MOST_ON_THE_INPUT:,} characters"
            raise InputError(f"{self.place}: its input and constraints may have at most {limit}")
        try:
            material = material_of(sections, book)
            interpreter = Interpreter(material, book, samples, vocabulary_of(self.registry))
            reading = interpreter.best_reading()
        except NotUnderstood as error:
            reason = ""
            # Any other fault is one of a spec that the user has never seen.
            if str(error).startswith(("in sample", "no ")):
                reason = f" ({error})"
            raise InputError(
                f"{self.place}: no reading of its input fits the samples{reason}. Write the "
                "input.spec yourself; `harness spec` prints a draft from a folder of samples"
            ) from None
        findings = reading.findings
        if not samples:
            findings.promise("this reading of the statement is right, which no sample has checked")
        warnings = [f"{each}; type it in the place of the guess" for each in findings.questions]
        warnings += [f"a rule is left as a promise, since {each}" for each in findings.broken]
        text = spec_text(reading.names, findings)
        if powers := _guessed_powers(sections.lost_powers, findings.rules):
            warnings.append(f"the text has lost its exponents, and was read with {powers}")
            text += f"# The text has lost its exponents, and was read with {powers}.\n"
        quoted = [e for e in findings.promises if not e.startswith(tuple(findings.questions))]
        read = self._checked(text, f"the spec of {self.place}", samples)
        return read._replace(warnings=warnings, promises=quoted)


def _guessed_powers(lost_powers: Mapping[str, str], rules: Collection[str]) -> str:
    """For example, "109 as 10^9"."""
    used = [each for each in lost_powers.items() if any(each[1] in rule for rule in rules)]
    return ", ".join(f"{number} as {power}" for number, power in used)


def _decoded(data: bytes) -> str:
    data = clean_file(data)
    for encoding in ("utf-8", "gb18030"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        # A Western text with a few accents is valid GB 18030 too, by chance.
        if encoding == "utf-8" or "\u8f93\u5165" in text:
            return text
    return data.decode("cp1252", "replace")
