"""Says a rule with subscripts in plainer words, where there are some that mean just the same.

For example, `1 <= a_i <= 9 (1 <= i <= n)` is `1 <= a` and `a <= 9`, and `a_i <= a_{i+1}` is
`sorted(a)`. Those are drawn by construction at any size.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from harness.inputs.conditions.subscripts import Subscripts, items_in, letter_of, letters_in
from harness.inputs.conditions.truth import compared
from harness.inputs.expressions import (
    At,
    Cells,
    Chars,
    Expression,
    Index,
    Letter,
    Summary,
    parts_of,
)
from harness.inputs.layout import Field, Line, Repeat
from harness.inputs.linear import gap, tidied
from harness.inputs.places import Places, Unrelated
from harness.inputs.statements import (
    Call,
    Chain,
    Logic,
    Statement,
    call,
    chain,
    joined,
    parts_in,
    rewritten,
    split,
)
from harness.inputs.token_kinds import STRING

_WORDS_FOR_NEIGHBOURS = {
    "<=": ("sorted",),
    "<": ("sorted", "distinct"),
    ">=": ("descending",),
    ">": ("descending", "distinct"),
    "!=": ("no_equal_neighbours",),
}


def lowered(statement: Statement, places: Places) -> Iterator[Statement]:
    """Statements that together mean the same. One that has no plainer form keeps its subscripts."""
    if isinstance(statement, Logic) and statement.word == "and":
        yield from (each for part in statement.parts for each in lowered(part, places))
        return
    subscripts = Subscripts(places, statement)
    for item in items_in(*statement.arguments):
        subscripts.require_to_exist(item)
    limits: list[Statement] = []
    if isinstance(statement, Logic) and statement.word == "if":
        limit, rule = statement.parts
        limits = [e for e in _one_by_one(limit) if not _goes_without_saying(e, rule, subscripts)]
        if not limits:
            yield from lowered(rule, places)
        elif words := _as_words(rule, limits, subscripts):
            yield from words
        else:
            limited = Logic("if", (joined("and", limits), rule))
            yield without_subscripts(limited, places) or limited
        return
    for part in [*_one_by_one(statement), *_across_lines(statement, places)]:
        if words := _as_words(part, limits, subscripts):
            yield from words
        else:
            yield without_subscripts(part, places) or part


def _one_by_one(statement: Statement) -> Iterator[Statement]:
    for part in split("and", statement):
        if isinstance(part, Chain):
            yield from (chain(a, part.signs[place], b) for place, a, b in part.comparisons())
        else:
            yield part


def _across_lines(statement: Statement, places: Places) -> Iterator[Statement]:
    """`l <= r <= n` bounds l also on a line of a `one of` that has no r."""
    if not isinstance(statement, Chain) or {each[0] for each in statement.signs} not in (
        {"<"},
        {">"},
    ):
        return
    if not on_overlapping_lines(statement, places):
        return
    for start, end in combinations(range(len(statement.sides)), 2):
        sign = min(statement.signs[start:end], key=len)
        if end > start + 1:
            yield from _one_by_one(Chain((statement.sides[start], statement.sides[end]), (sign,)))


def on_overlapping_lines(statement: Statement, places: Places) -> bool:
    """Whether two of its names share some lines of a `one of`, but not all."""
    paths = (places.path(each) for each in parts_in(statement) if isinstance(each, Field))
    lines = {each for path in paths for each in path if isinstance(each, Line)}
    return any(places.share_a_line(*pair) for pair in combinations(lines, 2))


def _goes_without_saying(limit: Statement, rule: Statement, subscripts: Subscripts) -> bool:
    """Whether it holds at every place at which the rule's items exist, as `1 <= i` does."""
    if not isinstance(limit, Chain) or limit.signs[0] in ("==", "!="):
        return False
    order = compared(limit.sides[0][0], limit.signs[0], limit.sides[1][0])
    low, high = order.operands
    room = high - low - int(order.symbol == "<")
    margins = []
    for item in items_in(*rule.arguments):
        for place, first, last in subscripts.ends(item):
            for own_room in (place - first, last - place):
                if letters_in(place) and (margin := gap(room, own_room)) is not None:
                    margins.append((margin, place, item, first, last))
    for margin, place, item, first, last in margins:
        if margin > 0 and place in (low, high):
            raise ValueError(
                f"{limit} goes beyond the places of {item.of}, which run from {first} to {last}. "
                "The layout can give other ones, as in `p[2..n]` or `repeat i = 0..n - 1:`"
            )
    return any(margin >= 0 for margin, *_ in margins)


def without_subscripts(statement: Statement, places: Places) -> Statement | None:
    """The same for all items alike, if that is what its subscripts say."""
    subscripts, items = Subscripts(places, statement), items_in(*statement.arguments)
    letters = letters_in(*statement.arguments)
    if not items and not letters:
        return statement
    if any(isinstance(each, Summary) for each in parts_in(statement)):
        return None
    meanings: dict[Expression, Expression] = {}
    running: dict[At, list[Letter]] = {}
    for item in items:
        address, running[item] = subscripts.address(item), []
        if address.letter:
            return None
        for holder, place in address.places.items():
            own = letters_in(place)
            if len(own) != 1 or own[0] in running[item] or gap(place, own[0]) is None:
                return None
            if place != own[0] and letters.count(own[0]) > 1:
                return None
            running[item] += own
            counted: Expression = holder
            if holder is places.holder(item.of):
                counted = item.of
            meanings.setdefault(own[0], tidied(Index(counted) + holder.first - 1))
    if not _go_together(statement, running, places):
        return None
    for letter in letters:
        meanings.setdefault(letter, _row_number(letter, statement, places) or letter)
    return rewritten(statement, (meanings | {each: each.of for each in items}).get)


def _go_together(statement: Statement, running: dict[At, list[Letter]], places: Places) -> bool:
    """Names of one row are compared item by item, and others each with each."""
    named = [(item.of, letters) for item, letters in running.items()]
    blanks: dict[Expression, Expression] = dict.fromkeys(running, Letter(""))
    bare = rewritten(statement, blanks.get)
    for field in (each for each in parts_in(bare) if isinstance(each, Field)):
        if letters := list(filter(None, map(letter_of, places.holders(field)))):
            named.append((field, letters))
    for (one, ones), (other, others) in combinations(named, 2):
        try:
            places.path(one, other)
        except Unrelated:
            if not set(ones).isdisjoint(others) and not isinstance(statement, Call):
                return False
        else:
            if any(a != b for a, b in zip(ones, others, strict=False)):
                return False
            pairs = zip(places.holders(one), places.holders(other), strict=False)
            if any(a.first != b.first for a, b in pairs):
                return False
    return True


def _row_number(letter: Letter, statement: Statement, places: Places) -> Expression | None:
    fields = (each for each in parts_in(statement) if isinstance(each, Field))
    for holder in [*(each for field in fields for each in places.holders(field)), *places.repeats]:
        if isinstance(holder, Repeat) and letter_of(holder) == letter:
            return holder.row_number
    return None


def _as_words(rule: Statement, limits: Sequence[Statement], subscripts: Subscripts) -> list[Call]:
    """The rules on whole lists that say what a comparison of two items of one list does."""
    if not limits and (matrix := _matrix_without_a_shortcut(rule, subscripts)):
        return [call("no_shortcut", matrix)]
    pairs = []
    for part in split("or", rule):
        if not isinstance(part, Chain) or len(part.arguments) != 2:
            return []
        one, other = part.arguments
        if not (isinstance(one, At) and isinstance(other, At) and one.of is other.of):
            return []
        pairs.append((one, part.signs[0], other))
    (one, sign, other), places = pairs[0], subscripts.places
    if not limits and len(pairs) == 1 and sign == "==" and _is_mirrored(one, other, subscripts):
        return [call("symmetric", one.of)]
    if len(pairs) == 1 and sign == "!=" and _are_any_two_cells(one, other, limits, subscripts):
        return [call("distinct", Cells(one.of))]
    *outer, place = one.places
    is_plain = all(isinstance(each, Letter) for each in outer) and len(set(outer)) == len(outer)
    if not is_plain or tuple(outer) != other.places[:-1] or set(outer) & set(letters_in(place)):
        return []
    names, address = [each.of for each, _, _ in pairs], subscripts.address(one)
    if any((a.places, s, b.places) != (one.places, sign, other.places) for a, s, b in pairs):
        return []
    extents = {tuple((places.size(e), e.first) for e in places.holders(each)) for each in names}
    if len(extents) > 1 or any(map(places.is_on_a_choice, names)):
        return []
    if not address.letter and places.holder(one.of) not in address.places:
        return []
    words = _words_for(place, sign, other.places[-1], limits)
    if len(pairs) > 1 and (words != ("distinct",) or address.letter):
        return []
    if address.letter and words == ("distinct",) and len(one.places) <= places.depth(one.of):
        raise ValueError(
            f"{one} may be a letter or a whole string; write distinct(chars({one.of})) or "
            f"distinct({one.of})"
        )
    if address.letter:
        return [call(each, Chars(one.of)) for each in words]
    if places.layout.token_kinds.get(one.of) is STRING and words != ("distinct",):
        return []
    return [call(each, *names) for each in words]


def _words_for(
    one: Expression, sign: str, other: Expression, limits: Sequence[Statement]
) -> tuple[str, ...]:
    """For the items at these two places."""
    letters = letters_in(one, other)
    if len(letters) != 2 or gap(one, letters[0]) is None or sign == "==":
        return ()
    if not limits and gap(other, one) == 1:
        return _WORDS_FOR_NEIGHBOURS[sign]
    if not limits and gap(one, other) == 1:
        return _WORDS_FOR_NEIGHBOURS[sign.translate(str.maketrans("<>", "><"))]
    if letters != [one, other] or one == other:
        return ()
    if not limits and sign == "!=":
        raise ValueError(f"no item differs from itself; add ({one} != {other}) after the rule")
    apart = [[chain(a, e, b)] for a, b in ((one, other), (other, one)) for e in ("!=", "<", ">")]
    if sign == "!=" and list(limits) in apart:
        return ("distinct",)
    if list(limits) == [chain(one, "<", other)]:
        return _WORDS_FOR_NEIGHBOURS[sign]
    return ()


def _are_any_two_cells(
    one: At, other: At, limits: Sequence[Statement], subscripts: Subscripts
) -> bool:
    """For `d_{i,j}` and `d_{k,l}`, if `(i, j) != (k, l)`."""
    holders, places = list(subscripts.address(one).places), {*one.places, *other.places}
    if len(holders) != 2 or len(places) != 4 or len(other.places) != 2:
        return False
    differ = [chain(a, "!=", b) for a, b in zip(one.places, other.places, strict=True)]
    rows, row = holders
    is_a_matrix = (
        isinstance(rows, Repeat) and list(map(type, rows.body)) == [Line] and row is one.of
    )
    return (
        is_a_matrix
        and places == set(letters_in(*places))
        and list(limits) == [joined("or", differ)]
    )


def _matrix_without_a_shortcut(rule: Statement, subscripts: Subscripts) -> Expression | None:
    """The d of `d_{i,k} <= d_{i,j} + d_{j,k}`."""
    if not (isinstance(rule, Chain) and rule.signs in (("<=",), (">=",))):
        return None
    direct, detour = compared(rule.sides[0][0], rule.signs[0], rule.sides[1][0]).operands
    letters = set(letters_in(*rule.arguments))
    if not (isinstance(direct, At) and len(direct.places) == 2 and len(letters) == 3):
        return None
    (start, end), (via, *_) = direct.places, letters - set(direct.places)
    way = At(direct.of, (start, via)) + At(direct.of, (via, end))
    if gap(detour, way) == 0 and _is_mirrored(direct, At(direct.of, (end, start)), subscripts):
        return direct.of
    return None


def _is_mirrored(one: At, other: At, subscripts: Subscripts) -> bool:
    """Whether they are `d_{i,j}` and `d_{j,i}` of a matrix that is square."""
    holders = list(subscripts.address(one).places)
    if len(holders) != 2 or one.places != other.places[::-1] or one == other:
        return False
    rows, row = holders
    is_square = rows.count and (rows.count, rows.first) == (row.count, row.first)
    is_a_table = isinstance(rows, Repeat) and rows.is_table and isinstance(row, Field)
    are_letters = all(isinstance(each, Letter) for place in one.places for each in parts_of(place))
    return bool(is_square and is_a_table and are_letters)
