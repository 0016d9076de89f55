"""Words a learned layout and its rules as the lines of an input.spec."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from harness.errors import InputError
from harness.inputs.doubts import NARROW
from harness.inputs.expressions import Expression
from harness.inputs.layout import (
    Field,
    Length,
    Line,
    Node,
    Repeat,
    Tagged,
    fields_of,
    spelled,
)
from harness.inputs.plain_bounds import plain_bounds
from harness.inputs.promises import Promises, strongest
from harness.inputs.rules.bounds import Range
from harness.inputs.rules.order import Ceiling, Comparison, IndexInto
from harness.inputs.rules.rule import Rule, items
from harness.inputs.rules.tokens import written_letters
from harness.inputs.scopes import Examples
from harness.inputs.spec import Spec

UNKNOWN_LAYOUT = (
    "the layout of these inputs cannot be told from them; write input.spec from the statement, "
    "as docs/input-spec.md shows"
)


class DraftWriter:
    def __init__(self, spec: Spec, examples: list[Examples], is_few: bool, growth: int) -> None:
        self._spec, self._is_few, self._growth = spec, is_few, growth
        self._promises = Promises(spec, examples, is_few)
        self._seen, self._rules = self._promises.seen, self._promises.rules
        repeats = (each for scope in spec.layout.all() for each in scope.inner if each.is_table)
        rows = (field for each in repeats for field in fields_of(each.body))
        self._widths = {each.count for each in rows if not each.letters}
        self._literals: set[Expression] = set()
        self._taken: set[str] = set()
        self.unwritten: dict[Any, list[Rule]] = {scope: [] for scope in spec.rules}

    def layout(self, nodes: Sequence[Node], indent: str) -> Iterator[str]:
        for before, node in zip([None, *nodes], nodes, strict=False):
            if isinstance(node, Repeat):
                yield f"{indent}repeat {node.count}:" if node.count else f"{indent}repeat:"
                yield from self.layout(node.body, indent + "    ")
                node.name = str(next(iter(fields_of(node.body)), node))
            elif isinstance(node, Tagged):
                yield f"{indent}one of:"
                node.tag.name = "the kind"
                for tag in sorted(node.lines, key=spelled):
                    rest = self._line(node.lines[tag], ends_a_repeat=False)
                    yield f"{indent}    {_literal(tag)} {rest}".rstrip()
            else:
                yield indent + self._line(node, isinstance(before, Repeat) and not before.count)

    def _line(self, line: Line, ends_a_repeat: bool) -> str:
        words = []
        for each in line.fields:
            if each not in self._seen or (each.is_list and not (each.count or each.letters)):
                raise InputError(UNKNOWN_LAYOUT)
            if ends_a_repeat and len(values := set(self._values(each))) == 1 and not each.is_list:
                self._literals.add(each)
                words.append(_literal(values.pop()))
                continue
            each.name = self._name(each)
            words.append(
                f"{each}[{each.count}]" if each.is_list and not each.letters else each.name
            )
        return " ".join(words)

    def _values(self, key: Expression) -> list[Any]:
        return self._seen[key].values(key)

    def _name(self, field: Field) -> str:
        """A name such as a statement would give it."""
        own = [rule for _, rule in self._rules if field in rule.keys[:2]]
        is_index = any(isinstance(rule, IndexInto) and rule.keys[0] is field for rule in own)
        is_bound = any(isinstance(rule, IndexInto) and rule.keys[1] is field for rule in own)
        usual = (
            "t" if field in self._promises.case_counts
            else "swz" if field.letters
            else "abcd" if field.is_list
            else "nmkq" if field in self._spec.layout.sizes or is_bound
            else "uv" if any(rule in self._promises.graphs for rule in own)
            else "lrij" if is_index
            else "xyzwp"
        )  # fmt: skip
        names = (
            letter + str(number if number > 1 else "") for number in count(1) for letter in usual
        )
        self._taken.add(name := next(each for each in names if each not in self._taken))
        return name

    def rules(self) -> dict[str, Expression | None]:
        """Each line, with the name whose bounds it gives, if it does."""
        stated = []
        for scope, rule in self._rules:
            names = [name for key in rule.keys for name in key.names()]
            if self._promises.is_chance(rule) or not self._literals.isdisjoint(names):
                continue
            # Rules on single letters, or on all the lists of a table at once, cannot be written.
            lists = [e for e in names if isinstance(e, Field) and e.is_list]
            is_plain = not any(each.letters or each in scope.table_of for each in lists)
            tags = [e for e in names if isinstance(e, Field) and e.name == "the kind"]
            if (is_plain or rule.word == "balanced") and rule.written() and not tags:
                stated.append(rule)
            elif not (rule.is_of_one_token or isinstance(rule, Comparison) or tags):
                self.unwritten[scope].append(rule)
        stated = strongest(stated + self._promises.distinct_indices(stated))
        lines: dict[str, Expression | None] = {
            line: each for each in self.declared() for line in self._bounds(each, stated)
        }
        return lines | {line: lines.get(line) for each in stated for line in each.written()}

    def declared(self) -> list[Expression]:
        fields = (e for e in self._seen if isinstance(e, Field) and e.name in self._taken)
        repeats = (e for e in self._seen if isinstance(e, Length) and isinstance(e.of, Repeat))
        return [*fields, *repeats]

    def _bounds(self, key: Expression, stated: list[Rule]) -> list[str]:
        values, seen = self._values(key), self._seen[key]
        if isinstance(key, Field) and key.letters:
            lengths = [len(each) for each in seen.each(key)]
            length = (
                f"len({key}) == {key.count}"
                if key.count
                else self._range(f"len({key})", lengths, True)
            )
            return self._as_token(key) or [f'letters({key}, "{written_letters(values)}")', length]
        if not values:
            return [f"0 <= {key} <= 0"]
        if not seen.is_whole(key):
            return self._as_token(key) or plain_bounds(key, list(map(spelled, values)))
        if self._is_few and self._promises.has_parents(key):
            return [f"1 <= {key} <= index({key})"]
        tops = [e for e in stated if isinstance(e, Ceiling) and e.keys[0] is key]
        graphs = sorted(
            (e for e in self._promises.graphs if key in e.keys[:2]), key=lambda e: -len(e.keys)
        )
        if graphs and (vertices := self._promises.vertices(graphs[0])):
            stated[:] = [each for each in stated if each not in tops]
            return [f"{vertices[0]} <= {key} {'<=' if vertices[0] else '<'} {vertices[1]}"]
        is_vertex = any(key in e.keys and e.word == "permutation" for e in stated)
        if tops and (is_vertex or self._reaches(key, tops[0].keys[1])):
            # All the indices into one size start at the same place, seen or not.
            peers = [
                e.keys[0] for e in stated if isinstance(e, Ceiling) and e.keys[1] is tops[0].keys[1]
            ]
            is_pair = is_vertex or any(key in e.keys[:2] for e in stated if e not in tops)
            low = min(1, *(min(self._values(each)) for each in (peers if is_pair else [key])))
            stated.remove(tops[0])
            return [f"{low} <= {tops[0]}"]
        ranges = [
            rule.setting
            for _, rule in self._rules
            if isinstance(rule, Range) and rule.keys[0] == key
        ]
        values += [ranges[0].low] if ranges and not self._is_few else []
        values += [1] * self._promises.counts_only_cases(key)
        is_size = key in seen.sizes or key in self._spec.hints.bounded
        # Rows that all have three numbers may be no matrix, and then their width is fixed.
        is_in_doubt = key in self._widths and min(values) == max(values) <= NARROW
        return [self._range(str(key), values, is_size and not is_in_doubt)]

    def _reaches(self, key: Expression, size: Expression) -> bool:
        """Whether a series comes so near a size that it must be meant to point into it."""
        if not self._is_few:
            return key in self._spec.hints.bounded.get(size, ())
        views = self._seen[key].views
        return any(max(items(view[key]), default=0) >= view[size] >= 4 for view in views)

    def _range(self, name: str, values: list[int], is_size: bool) -> str:
        may_grow = is_size and (len(values) == 1 or len(set(values)) > 1)
        return f"{min(values)} <= {name} <= {max(values) + self._growth * may_grow}"

    def _as_token(self, key: Expression) -> list[str]:
        return [line for _, rule in self._rules if rule.keys == (key,) for line in rule.as_token()]


def _literal(token: int | bytes) -> str:
    return str(token) if isinstance(token, int) else f'"{token.decode(errors="replace")}"'
