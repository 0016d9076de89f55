"""An input.spec as what gives functions their arguments."""

import marshal
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from harness.errors import JudgeError
from harness.inputs.arguments import (
    arguments_in,
    input_with,
    named_fields,
    names_that_are_no_counts,
)
from harness.inputs.language.reading import read_spec
from harness.inputs.records import Mismatch
from harness.inputs.spec import Spec
from harness.inputs.vocabulary import vocabulary_of
from harness.plugins.registry import Registry
from harness.running.function_host import MARSHAL_VERSION

_INPUTS_REMEMBERED = 32
"""A comparison comes back to each of its inputs, and reading a large one takes longer than most
calls do."""


@lru_cache(maxsize=4)
def _spec(text: bytes, file: str, registry: Registry) -> Spec:
    return read_spec(text, file, vocabulary_of(registry))


@lru_cache(maxsize=_INPUTS_REMEMBERED)
def _marshalled(spec: Spec, data: bytes) -> Mapping[str, bytes]:
    values = arguments_in(spec, data)
    return {name: marshal.dumps(value, MARSHAL_VERSION) for name, value in values.items()}


@dataclass(frozen=True)
class SpecArguments:
    """Only the layout counts, so a function can be tried on an input beyond the spec's bounds."""

    text: bytes
    file: str

    def spec(self, registry: Registry) -> Spec:
        return _spec(self.text, self.file, registry)

    def names(self, registry: Registry) -> list[str]:
        return list(named_fields(self.spec(registry)))

    def arguments(self, registry: Registry, data: bytes) -> Mapping[str, bytes]:
        spec = self.spec(registry)
        try:
            return _marshalled(spec, data)
        except Mismatch:
            raise JudgeError(
                f"the input does not have the layout of {self.file}, which gives a function its "
                f"arguments: {spec.breach(data, is_exact=False)}"
            ) from None

    def input_with(self, registry: Registry, values: Any) -> bytes:
        """`values` is a dict by names, or the value of the only name that is no count."""
        spec = self.spec(registry)
        if not isinstance(values, Mapping):
            names = names_that_are_no_counts(spec)
            if len(names) != 1:
                raise ValueError(f"{self.file} has the names {', '.join(named_fields(spec))}")
            values = {names[0]: values}
        return input_with(spec, values)
