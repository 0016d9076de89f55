"""Reads the dots of `a_1 < a_2 < ... < a_n`, of `a_1, ..., a_n` and of `a_1 + ... + a_n`.

Each function raises ValueError if the terms around the dots show no plain pattern.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from harness.inputs.conditions.subscripts import items_in
from harness.inputs.expressions import At, Expression, Letter, Operation, parts_of, substituted
from harness.inputs.language.parser import Dots
from harness.inputs.linear import gap, tidied
from harness.inputs.statements import Chain, Logic, Statement, chain, joined, parts_in, rewritten

_UNCLEAR = "it is not clear what these dots stand for; write it with a letter, as in a_i < a_{i+1}"


class Stretch(NamedTuple):
    """The terms for each place from `first` to `last`, with the letter in place of that."""

    forms: tuple[Expression, ...]
    first: Expression
    last: Expression


Total = Callable[[Expression, Letter, Expression, Expression], Expression]
"""The total of a term, for a letter from a first to a last place."""


def without_dots(rule: Chain, letter: Letter, total: Total) -> Statement:
    summed = rewritten(rule, lambda part: _as_a_total(part, letter, total))
    assert isinstance(summed, Chain)
    found: Statement = summed
    if (Dots(),) in summed.sides:
        found = _along_a_chain(summed, letter)
    elif summed.signs == ("==",) and Dots() in summed.sides[1] and len(summed.sides[0]) == 1:
        found = in_a_range(summed.sides[0][0], summed.sides[1])
    elif Dots() in summed.arguments:
        found = _for_a_list(summed, letter)
    if Dots() in parts_in(found):
        raise ValueError(_UNCLEAR)
    return found


def in_a_range(term: Expression, values: Sequence[Expression]) -> Chain:
    """For `i = 1, 2, ..., n`, and for the set of such values."""
    place = values.index(Dots())
    before, after = values[:place], values[place + 1 :]
    steps = [gap(b, a) for side in (before, after) for a, b in pairwise(side)]
    if not (before and after) or set(steps) - {1} or items_in(*values) or Dots() in after:
        raise ValueError(_UNCLEAR)
    return chain(before[0], "<=", term, "<=", after[-1])


def _stretch(terms: Sequence[Expression], letter: Letter) -> Stretch:
    middle = terms.index(Dots())
    before = [_form(each, letter) for each in terms[:middle]]
    after = [_form(each, letter) for each in reversed(terms[middle + 1 :])]
    if not (before and after):
        raise ValueError(_UNCLEAR)
    first, last = before[0][1], after[0][1]
    forms = tuple(form for form, place in before if place == first)
    for own, own_forms, end, way in ((before, forms, first, 1), (after, forms[::-1], last, -1)):
        for number, (form, place) in enumerate(own):
            turn, within = divmod(number, len(forms))
            if form != own_forms[within] or gap(place, end) != way * turn:
                raise ValueError(_UNCLEAR)
    return Stretch(forms, first, last)


def _form(term: Expression, letter: Letter) -> tuple[Expression, Expression]:
    """The term with the letter for the last subscript of its items, and that subscript."""
    places = {each.places[-1] for each in items_in(term)}
    if len(places) != 1:
        raise ValueError(_UNCLEAR)
    return _at(term, letter), places.pop()


def _at(term: Expression, place: Expression) -> Expression:
    def moved(part: Expression) -> Expression | None:
        if isinstance(part, At):
            return At(part.of, (*part.places[:-1], place))
        return None

    return substituted(term, moved)


def _limited(rule: Statement, first: Expression, letter: Letter, last: Expression) -> Logic:
    return Logic("if", (chain(first, "<=", letter, "<=", tidied(last)), rule))


def _for_a_list(rule: Chain, letter: Letter) -> Statement:
    side, *others = (each for each in rule.sides if Dots() in each)
    if others:
        raise ValueError(_UNCLEAR)
    forms, first, last = _stretch(side, letter)
    place = rule.sides.index(side)
    sides = (*rule.sides[:place], forms, *rule.sides[place + 1 :])
    return _limited(Chain(sides, rule.signs), first, letter, last)


def _along_a_chain(rule: Chain, letter: Letter) -> Statement:
    terms, signs = rule.arguments, rule.signs
    if len(terms) != len(rule.sides):
        raise ValueError(_UNCLEAR)
    own = [place for place, each in enumerate(terms) if items_in(each) or each == Dots()]
    start, end = own[0], own[-1]
    forms, first, last = _stretch(terms[start : end + 1], letter)
    middle, period = terms.index(Dots()), signs[start : start + len(forms)]
    expected = [period[(each - start) % len(period)] for each in range(start, middle)]
    expected += [period[(each - end - 1) % len(period)] for each in range(middle, end)]
    ways = {each[0] for each in signs} - {"="}
    if list(signs[start:end]) != expected or len(ways) > 1 or "!" in ways:
        raise ValueError(_UNCLEAR)
    found: list[Statement] = []
    # What bounds the first and the last item bounds them all, and what equals one does too.
    outer = list(signs)
    for place, item, other in ((start - 1, start, start - 1), (end, end, end + 1)):
        if 0 <= place < len(signs) and signs[place] == "==" and ways:
            found.append(chain(terms[item], "==", terms[other]))
            outer[place] = min(ways) + "="
    sides = (*terms[:start], *forms, *terms[end + 1 :])
    if between := (*outer[:start], *period[:-1], *outer[end:]):
        found.append(_limited(Chain(tuple((e,) for e in sides), between), first, letter, last))
    step = chain(forms[-1], period[-1], _at(forms[0], letter + 1))
    return joined("and", [*found, _limited(step, first, letter, last - 1)])


def _as_a_total(part: Expression, letter: Letter, total: Total) -> Expression | None:
    terms = _summands(part)
    if len(terms) < 2 or Dots() not in terms:
        return None
    (form, *others), first, last = _stretch(terms, letter)
    if others or Dots() in parts_of(form):
        raise ValueError(_UNCLEAR)
    return total(form, letter, first, last)


def _summands(part: Expression) -> list[Expression]:
    if type(part) is Operation and part.symbol == "+":
        return [each for operand in part.operands for each in _summands(operand)]
    return [part]
