"""The names of a spec as the command line uses them: in `a=ascending`, and after --vary."""

from collections.abc import Mapping

from harness.errors import InputError, unknown_name
from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.expressions import Expression
from harness.inputs.shapes.blueprint import OF
from harness.sources.source import VariedName


def require_known_names(analysis: NameAnalysis, shapes: Mapping[str, str]) -> None:
    known = list(map(str, analysis.places.variables))
    for key in shapes:
        if (name := key.partition(OF)[2]) and name not in known:
            raise unknown_name(f"name of {analysis.spec.name}", name, known)


def _numbers(analysis: NameAnalysis) -> dict[str, Expression]:
    return {str(each): each for each in analysis.numbers}


def varied_name(analysis: NameAnalysis, name: str | None) -> VariedName | None:
    """A string stands for its length. An input with no size has its widest number raised."""
    numbers, spans = _numbers(analysis), analysis.bounds.spans
    if name is None:
        if analysis.sizes or not numbers:
            return None
        name = max(numbers, key=lambda each: spans[numbers[each]][1])
    if f"len({name})" in numbers:
        name = f"len({name})"
    if name not in numbers:
        raise unknown_name(f"number of {analysis.spec.name}", name, numbers)
    low, high = spans[numbers[name]]
    if high < 1:
        raise InputError(f"{name} is never above 0, so a ladder cannot raise it")
    return VariedName(name, max(1, -int(-low // 1)), int(high))


def value_rule(analysis: NameAnalysis, name: str, value: int, has_a_shape: bool) -> str:
    """The value is only a bound for the items of a list, and where a shape is to choose a number.

    The items would otherwise all be equal, and `large-primes` would find no prime.
    """
    number = _numbers(analysis)[name]
    if number not in analysis.sizes and (number in analysis.series or has_a_shape):
        return f"{name} <= {value}"
    return f"{name} = {value}"
