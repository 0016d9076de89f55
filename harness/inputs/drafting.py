"""Makes a draft input.spec from examples, and sees to it that the draft accepts them all."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain
from typing import Any

from harness.errors import InputError
from harness.files import Data, load
from harness.inputs.draft_writer import UNKNOWN_LAYOUT, DraftWriter
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.expressions import Expression
from harness.inputs.layout import Mismatch
from harness.inputs.learning import examples_in, learn
from harness.inputs.plain_bounds import extreme_words, plain_bounds
from harness.inputs.rules.order import MANY
from harness.inputs.rules.rule import Rule
from harness.inputs.spec import Spec
from harness.inputs.spec_file.misreadings import LOST_POWER
from harness.inputs.spec_file.reading import read_spec
from harness.inputs.written import WrittenSpec
from harness.text import plainly_spaced

_GROWTH = 3
"""How far a guess goes beyond the sizes of the samples."""
_MOST_LESSONS = 8
"""How often the layout is learned anew, each time with one more input that did not fit it."""


@dataclass(frozen=True)
class Draft:
    text: str
    unwritten: Spec
    """The rules that the examples keep, and that input.spec has no words for."""


def draft(
    inputs: Sequence[bytes], origin: str, may_grow: bool = False, others: Sequence[Data] = ()
) -> Draft:
    """A few samples cannot tell a promise from an accident, so whatever they all keep is kept.

    With `may_grow`, sizes may be a little larger than any that was seen. The draft accepts the
    `others` too, which are too many or too large to learn from. They are read one at a time.
    """
    samples = list(map(_as_a_sample, inputs))
    for _ in range(_MOST_LESSONS):
        try:
            return _draft(samples, origin, may_grow, others)
        except _Misfit as misfit:
            if misfit.args[0] in samples:
                break
            samples.append(misfit.args[0])
    raise InputError(UNKNOWN_LAYOUT)


class _Misfit(Exception):
    """It holds an input that no change of the rules would admit, as its layout is another."""


def _as_a_sample(data: bytes) -> bytes:
    return plainly_spaced(data).rstrip(b"\n") + b"\n"


def _draft(samples: list[bytes], origin: str, may_grow: bool, others: Sequence[Data]) -> Draft:
    is_few = len(samples) < MANY
    spec = learn(samples, is_guess=is_few)
    if any(scope.optional for scope in spec.layout.all()):
        # A line of several kinds that is in no table is what is left when nothing else fits.
        raise InputError(UNKNOWN_LAYOUT)
    writer = DraftWriter(spec, examples_in(spec, samples), is_few, _GROWTH * may_grow)
    head = [
        f"# A draft, guessed from {origin}. Check it against the statement:",
        "# raise each bound to the real one, and delete any rule that holds only by chance.",
        *writer.layout(spec.layout.nodes, ""),
        "",
        "where",
    ]

    def inputs() -> Iterator[bytes]:
        return chain(samples, (_as_a_sample(load(each)) for each in others))

    text = _Text(
        head, writer.rules(), cache(lambda: extreme_words(spec, writer.declared(), inputs()))
    )
    unwritten = writer.unwritten
    for data in inputs():
        text.admit(data)
        if any(unwritten.values()):
            unwritten = _still_true(spec, unwritten, data)
    text.make_drawable()
    notes = [f"# Also seen: {rule}\n" for rules in unwritten.values() for rule in rules]
    return Draft(str(text) + "".join(dict.fromkeys(notes)), Spec(spec.layout, unwritten))


def _still_true(spec: Spec, rules: dict[Any, list[Rule]], data: bytes) -> dict[Any, list[Rule]]:
    kept = dict(rules)
    with suppress(Mismatch):
        for seen in examples_in(spec, [data]):
            kept[seen.scope] = [e for e in rules.get(seen.scope, ()) if e.holds_in_all(seen)]
    return kept


class _Text:
    """The text of a draft. A rule that proves false goes, and a bound gives way to a plain one."""

    def __init__(
        self,
        head: list[str],
        rules: dict[str, Expression | None],
        extremes: Callable[[], dict[Expression, list[bytes]]],
    ) -> None:
        self._head, self._rules, self._extremes = head, rules, extremes
        self._widened: set[Expression] = set()
        self._read = lru_cache(maxsize=1)(read_spec)

    def __str__(self) -> str:
        # Brackets tell the reader that such a number is no power that has lost its exponent.
        rules = (e if '"' in e else LOST_POWER.sub(r"(\g<0>)", e) for e in self._rules)
        return "".join(line + "\n" for line in (*self._head, *rules))

    def admit(self, data: bytes) -> None:
        def fault(spec: WrittenSpec) -> str | None:
            first = spec.objection(data)
            # The spaces at the end of a sample, and so its empty last lines, have been lost.
            second = first and spec.objection(data + b"\n")
            return second and (first if self._blamed(first or "") else second)

        if not self._loosen_until_free_of(fault):
            raise _Misfit(data)

    def make_drawable(self) -> None:
        if not self._loosen_until_free_of(lambda spec: None if Drawer(spec).first else ""):
            raise InputError(UNKNOWN_LAYOUT)

    def _loosen_until_free_of(self, find_fault: Callable[[WrittenSpec], str | None]) -> bool:
        """Returns False if the fault lies in no rule."""
        while True:
            try:
                fault = find_fault(self._read(str(self).encode()))
            except InputError as error:
                fault = str(error)
            if not fault:
                return True
            if not (line := self._blamed(fault)):
                return False
            self._loosen(line)

    def _blamed(self, fault: str) -> str | None:
        found = re.search(r"input\.spec, line (\d+)", fault)
        place = int(found[1]) - len(self._head) - 1 if found else -1
        return list(self._rules)[place] if place >= 0 else None

    def _loosen(self, line: str) -> None:
        key, lines = self._rules[line], list(self._rules.items())
        place = lines.index((line, key))
        del lines[place]
        if key and key not in self._widened and (words := self._extremes().get(key)):
            # Each name is widened once, to all the inputs. So this comes to an end.
            self._widened.add(key)
            before, after = (
                [e for e in part if e[1] != key] for part in (lines[:place], lines[place:])
            )
            lines = [*before, *((each, key) for each in plain_bounds(key, words)), *after]
        self._rules = dict(lines)
