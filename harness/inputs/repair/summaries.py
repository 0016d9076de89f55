"""Repairs a condition such as `count(s, "S") = 1` or `gcd(a) = 1`, by changing many items."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from harness.inputs.conditions.claims import Claim, Gathered, Item
from harness.inputs.expressions import Expression, Letter, Number, Summary, Text, substituted
from harness.inputs.repair.cells import Cell, Cells
from harness.inputs.repair.proposals import Proposals, bound_ahead
from harness.inputs.rules.constraint import WRONG_VALUES
from harness.inputs.rules.tokens import Among
from harness.inputs.statements import parts_in

_NEARBY, _OTHER_VALUES = 4, 30


def aim_summary(summary: Gathered, claim: Claim, cells: Cells) -> bool:
    """Give it a value with which the claim holds at the current spot. Say if there is one."""
    term, evaluation = summary.term, cells.evaluation
    if summary.word not in _SETTERS or not isinstance(term, Item) or not cells.may_change(term):
        return False
    try:
        now = evaluation.value(summary)()
        counted = summary.counted and evaluation.value(summary.counted)()
    except WRONG_VALUES:
        return False
    own = _cells_of(summary, term, cells)
    low, high = 0, len(own)
    if summary.word not in ("count", "letters"):
        low, high = cells.analysis.bounds.spans[term.of]
    if summary.word == "gcd":
        low, high = 1, max(-low, high)
    for wanted in _values_that_do(summary, claim, cells, now, (low, high)):
        _SETTERS[summary.word](cells, own, wanted, counted)
        return True
    return False


def _cells_of(summary: Gathered, term: Item, cells: Cells) -> list[Cell]:
    finder = cells.finder(term)
    spots = cells.evaluation.spots([each for each in [summary.run] if each])
    found = list(filter(None, (finder() for _ in spots())))
    if summary.word != "letters":
        return found
    return [
        Cell(string.field, (*string.places, place), True, string.order)
        for string in found
        for place in range(len(cells.get(string)))
    ]


def _values_that_do(
    summary: Gathered, claim: Claim, cells: Cells, now: Any, span: tuple[Any, Any]
) -> Iterator[Any]:
    """The claim is asked with a plain number in the summary's place."""
    evaluation, rng, (low, high) = cells.evaluation, cells.rng, span
    stand_in = Letter("summary")
    replacements: dict[Expression, Expression] = {summary: stand_in}
    asked = Claim(substituted(claim.truth, replacements.get), ())
    holds = evaluation.test(asked)

    def put(value: Any) -> None:
        evaluation.spot[stand_in.name] = value

    put(now)
    tried = []
    for edge in Proposals(asked, evaluation, cells, rng).edges(now, 1, put):
        # Its distance from the edge has any number of digits.
        room = int(bound_ahead(now, edge, low, high) - edge)
        inside = edge + room // 2 ** rng.randint(0, room.bit_length())
        tried += [rng.choice((edge, inside)), edge, edge + 1, edge - 1]
    tried += [now + way * away for away in range(1, _NEARBY) for way in (1, -1)]
    for value in [*tried, *range(_NEARBY), low, high]:
        put(value)
        if low <= value <= high and holds():
            yield value


def _set_count(cells: Cells, own: list[Cell], wanted: int, counted: Any) -> None:
    """The values that other conditions count are neither taken nor given, as far as can be."""
    rng, values = cells.rng, list(map(cells.get, own))
    reserved = {counted, *_counted_values(cells)}
    have = [cell for cell, value in zip(own, values, strict=True) if value == counted]
    if len(have) > wanted:
        others = [each for each in values if each not in reserved] or _spare_values(cells, own[0])
        others = [e for e in others if e not in reserved] or [e for e in others if e != counted]
        for cell in rng.sample(have, len(have) - wanted):
            cells.set(cell, rng.choice(others or [counted]))
        return
    lacking = [
        (value in reserved, cell)
        for cell, value in zip(own, values, strict=True)
        if value != counted
    ]
    rng.shuffle(lacking)
    lacking.sort(key=lambda each: each[0])
    for _, cell in lacking[: wanted - len(have)]:
        cells.set(cell, counted)


def _counted_values(cells: Cells) -> Iterator[Any]:
    for statement in filter(None, (each.statement for each in cells.analysis.conditions)):
        for part in parts_in(statement):
            if isinstance(part, Summary) and isinstance(part.counted, Text | Number):
                yield part.counted.value({})


def _spare_values(cells: Cells, cell: Cell) -> list[Any]:
    if cell.field not in cells.analysis.bounds.spans:
        rules = cells.analysis.constraints_on[cell.field]
        words = [word for each in rules if isinstance(each, Among) for word in each.setting]
        return words or cells.alphabet(cell.field)
    low, high = map(int, cells.analysis.bounds.spans[cell.field])
    return [low, high, *(cells.rng.randint(low, high) for _ in range(_OTHER_VALUES))]


def _extreme_setter(extreme: Callable[..., Any]) -> Callable[[Cells, list[Cell], Any, Any], None]:
    def set_extreme(cells: Cells, own: list[Cell], wanted: Any, _: Any) -> None:
        """Values beyond it move to between it and an item that is not, and one item takes it."""
        inside = [each for each in map(cells.get, own) if extreme(each, wanted) == wanted]
        for cell in own:
            if extreme(cells.get(cell), wanted) != wanted:
                room = cells.rng.choice(inside or [wanted]) - wanted
                cells.set(cell, wanted + int(room * cells.rng.random()))
        cells.set(extreme(cells.rng.sample(own, len(own)), key=cells.get), wanted)

    return set_extreme


def _set_gcd(cells: Cells, own: list[Cell], wanted: int, _: Any) -> None:
    """All values become multiples of it. If they share more, one of them moves a step."""
    low, high = cells.analysis.bounds.spans[own[0].field]
    for cell in own:
        value = cells.get(cell) // wanted * wanted
        cells.set(cell, value + wanted * (value < low))
    if math.gcd(*map(cells.get, own)) == wanted:
        return
    cell = cells.rng.choice(own)
    value = cells.get(cell) - wanted
    if len(own) == 1:
        value = wanted
    elif value < low:
        value = min(high, value + 2 * wanted)
    cells.set(cell, value)


_SETTERS: dict[str, Callable[[Cells, list[Cell], Any, Any], None]] = {
    "count": _set_count,
    "letters": _set_count,
    "min": _extreme_setter(min),
    "max": _extreme_setter(max),
    "gcd": _set_gcd,
}
