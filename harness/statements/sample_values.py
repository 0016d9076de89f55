"""What the samples hold under each name of an outline."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from harness.errors import InputError
from harness.inputs.language.reading import read_spec
from harness.inputs.layout import Field, Repeat
from harness.inputs.records import Record, spelled
from harness.inputs.rules.constraint import Constraint
from harness.inputs.spec import Spec
from harness.inputs.vocabulary import Vocabulary
from harness.statements.names import Names
from harness.statements.outline import Name, NotUnderstood
from harness.text import plainly_spaced

_A_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")
_ENDINGS = ("", "\n", "\n\n")
"""A statement does not show the empty line of an empty list at a sample's end."""


class SampleValues:
    """Making one raises NotUnderstood if the samples do not have the layout."""

    def __init__(self, names: Names, samples: Sequence[str], vocabulary: Vocabulary) -> None:
        self._vocabulary, self.layout = vocabulary, names.layout()
        self._samples = samples
        self.tokens: dict[str, list[str]] = defaultdict(list)
        """By the names of the spec."""
        spec = self.spec([any_string(each) for each in names.all if each.has_spaces])
        if refusal := refusal_of_samples(spec, samples, False, spec.all_constraints):
            raise NotUnderstood(refusal)
        for each in self._samples:
            self._collect(spec.read(_as_an_input(each)))

    def spec(self, rules: Sequence[str]) -> Spec:
        """Raises NotUnderstood if the spec's language has no such layout or rule."""
        try:
            text = "\n".join([*self.layout, "where", *rules])
            return read_spec(text.encode(errors="replace"), vocabulary=self._vocabulary)
        except InputError as error:
            raise NotUnderstood(str(error)) from None

    def refusal(self, spec: Spec, is_exact: bool = False) -> str | None:
        return refusal_of_samples(spec, self._samples, is_exact)

    def _collect(self, record: Record) -> None:
        for key, value in record.items():
            if isinstance(key, Repeat):
                for row in value:
                    self._collect(row)
            elif isinstance(key, Field):
                tokens = value if isinstance(value, list) else [value]
                self.tokens[key.name] += [spelled(e).decode(errors="replace") for e in tokens]

    def are_numbers(self, name: str) -> bool:
        return all(map(_A_NUMBER.fullmatch, self.tokens[name]))

    def decimal_places(self, name: str) -> int:
        return max((len(each.partition(".")[2]) for each in self.tokens[name]), default=0)


def any_string(name: Name) -> str:
    """The rule that lets the name have any letters."""
    first = ord("!")
    if name.has_spaces:
        first = ord(" ")
    return f'letters({name.in_spec}, {first}, "-", 255)'


def refusal_of_samples(
    spec: Spec, samples: Sequence[str], is_exact: bool, ignored: Collection[Constraint] = ()
) -> str | None:
    """Why the spec refuses one of them; or None."""
    for number, data in enumerate(map(_as_an_input, samples), 1):
        try:
            breach = spec.breach(data, is_exact, ignored)
            longer = (data + each.encode() for each in _ENDINGS[1:])
            if breach and all(spec.breach(each, is_exact, ignored) for each in longer):
                return f"in sample {number}, {breach}"
        except InputError as error:
            return f"in sample {number}: {error}"
    return None


def with_its_empty_lines(spec: Spec, sample: str) -> str:
    """A right solution may read those lines, so a test has to have them."""
    fitting = (e for e in _ENDINGS if not spec.breach(_as_an_input(sample) + e.encode(), True))
    return sample + next(fitting, "")


def _as_an_input(sample: str) -> bytes:
    return plainly_spaced(sample.encode(errors="replace"))
