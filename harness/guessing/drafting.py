"""Makes a draft `Spec` from examples, and sees to it that the draft accepts them all."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from harness.errors import InputError
from harness.files import Data, load
from harness.guessing.draft_statements import StatementChooser, fix_the_end_line
from harness.guessing.layouts import tokens_by_field
from harness.guessing.learning import Lesson, learn
from harness.guessing.plain_bounds import extreme_words, plain_bounds
from harness.guessing.weights import Drafts, Evidence
from harness.inputs.analysis.bounds import Contradiction
from harness.inputs.builder import BadStatement, build_spec
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.expressions import Expression
from harness.inputs.records import spelled
from harness.inputs.spec import Spec
from harness.inputs.statements import Statement
from harness.text import plainly_spaced

_UNKNOWN_LAYOUT = (
    "the layout of these inputs cannot be told from them; write input.spec from the statement, "
    "as docs/input-spec.md shows"
)


class Draft(NamedTuple):
    spec: Spec
    left_out: list[Statement]
    """What all the examples keep, and no input that could be drawn did."""

    def text(self, origin: str) -> str:
        """As a file for a user to correct. `origin` says what it was guessed from."""
        head = (
            f"# A draft, guessed from {origin}. Check it against the statement:\n"
            "# raise each bound to the real one, and delete any rule that holds only by chance.\n"
        )
        notes = (f"# Also seen, but too hard to draw: {each}\n" for each in self.left_out)
        return head + self.spec.text + "".join(notes)


def draft(inputs: Sequence[bytes], may_grow: bool = False, others: Sequence[Data] = ()) -> Draft:
    """A few samples cannot tell a promise from an accident, so whatever they all keep is kept.

    With `may_grow`, sizes may be a little larger than any that was seen. The draft accepts the
    `others` too, which are too many or too large to learn from. They are read one at a time.
    """
    samples = list(map(_as_a_sample, inputs))

    def everything() -> Iterator[bytes]:
        return chain(samples, (_as_a_sample(load(each)) for each in others))

    for _ in range(Drafts.MOST_LESSONS):
        lesson = learn(samples, is_guess=len(samples) < Evidence.MANY)
        drafter = _Drafter(lesson, samples, may_grow, everything)
        misfit = next((data for data in everything() if not drafter.admit(data)), None)
        if misfit is None:
            return drafter.drawable()
        if misfit in samples:
            break
        samples.append(misfit)
    raise InputError(_UNKNOWN_LAYOUT)


def _as_a_sample(data: bytes) -> bytes:
    return plainly_spaced(data).rstrip(b"\n") + b"\n"


def _explains_everything(lesson: Lesson) -> bool:
    """A list with no count, or a `one of` in no table, is what is left when nothing else fits."""
    places = lesson.spec.places
    has_loose_list = any(each.is_list and not each.count for each in places.fields)
    has_loose_choice = any(scope.optional for scope in places.layout.all())
    has_unseen_block = any(each not in lesson.overview.seen for each in places.fields)
    return not (has_loose_list or has_loose_choice or has_unseen_block)


class _Drafter:
    """Holds a draft. A rule that proves false goes, and a bound gives way to a plain one."""

    def __init__(
        self,
        lesson: Lesson,
        samples: Sequence[bytes],
        may_grow: bool,
        everything: Callable[[], Iterator[bytes]],
    ) -> None:
        if not _explains_everything(lesson):
            raise InputError(_UNKNOWN_LAYOUT)
        self._lesson, self._everything = lesson, everything
        found = tokens_by_field(map(lesson.spec.read, samples))
        tokens = {each: list(map(spelled, found[each])) for each in lesson.spec.places.fields}
        fix_the_end_line(lesson, tokens)
        growth = 0
        if may_grow:
            growth = Drafts.GROWTH
        self._statements = StatementChooser(lesson, tokens, growth).statements()
        self._widened: set[Expression] = set()
        self._spec = self._built()

    def admit(self, data: bytes) -> bool:
        """Loosen the draft until it accepts the input. Return False if that has another layout."""
        # The empty lines at the end of a sample may have been lost with its spaces.
        while breach := self._spec.breach(data, is_exact=False):
            if not (breach.constraint and breach.constraint.statement):
                return False
            self._loosen(breach.constraint.statement)
            self._spec = self._built()
        return True

    def drawable(self) -> Draft:
        left_out = []
        while True:
            try:
                Drawer(self._spec).any_input  # noqa: B018  (It raises if there is none.)
            except Contradiction as error:
                if error.statement is None:
                    break
                if self._statements[error.statement] is None:
                    left_out.append(error.statement)
                self._loosen(error.statement)
                self._spec = self._built()
            except InputError:
                break  # A name has lost its bounds.
            else:
                return Draft(self._spec, left_out)
        raise InputError(_UNKNOWN_LAYOUT)

    def _built(self) -> Spec:
        """A rule goes too if it has lost its meaning, as that of a graph does with its range."""
        learned = self._lesson.spec
        while True:
            try:
                statements = list(self._statements)
                return build_spec(learned.layout.nodes, statements, learned.vocabulary, "the draft")
            except BadStatement as error:
                assert error.statement
                self._loosen(error.statement)

    @cached_property
    def _extremes(self) -> dict[Expression, list[bytes]]:
        return extreme_words(self._lesson.spec, self._everything())

    def _loosen(self, statement: Statement) -> None:
        key = self._statements[statement]
        if key is None or key in self._widened or not self._extremes.get(key):
            del self._statements[statement]
            return
        # Each name is widened once, to all the inputs. So this comes to an end.
        self._widened.add(key)
        wider = plain_bounds(key, self._extremes[key], key in self._lesson.overview.strings)
        changed: dict[Statement, Expression | None] = {}
        for each, bounded in self._statements.items():
            if each == statement:
                changed |= dict.fromkeys(wider, key)
            elif bounded != key:
                changed[each] = bounded
        self._statements = changed
