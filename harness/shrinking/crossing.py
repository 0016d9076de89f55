"""Tells whether the rules that were learned from a generator's inputs can be all there are.

An input on which the solver is right gets one value from another such input. If nothing is
promised beyond the learned rules, the result is as good as one of the generator's own, and fails
about as seldom. If many fail, the programs rely on a promise that shrinking would break.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import TYPE_CHECKING

from harness.inputs.editing.editor import Editor
from harness.problems.context import JobContext
from harness.problems.screening import screen
from harness.running.solvers import Solver
from harness.shrinking.lowering import slots_of

if TYPE_CHECKING:
    from harness.guessing.learning import Lesson

_INPUTS, _TRIES = 40, 400
_FEWEST_FAILURES, _MARGIN = 4, 0.1
"""So many crossed inputs have to fail, and this share more of them than twice the usual one."""


def hides_a_promise(
    job: JobContext, solver: Solver, lesson: Lesson, editor: Editor, examples: Sequence[bytes]
) -> bool:
    own = list(dict.fromkeys(examples))[:_INPUTS]
    passing = list(_passing(job, solver, own))
    if 2 * len(passing) <= len(own) or len(passing) < 2:
        return False  # A solver that mostly fails shows nothing by failing.
    crossed = list(islice(_crossed(lesson, editor, passing), _INPUTS))
    failures = len(crossed) - len(list(_passing(job, solver, crossed)))
    usual_share = 1 - len(passing) / len(own)
    return failures >= max(_FEWEST_FAILURES, (2 * usual_share + _MARGIN) * len(crossed))


def _passing(job: JobContext, solver: Solver, inputs: Sequence[bytes]) -> Iterator[bytes]:
    """Screening stops at the first input on which the solver or the reference fails."""
    most_failures = len(inputs) // 2 + 1
    while inputs and most_failures:
        right = screen(job.runner, job.problem, solver, inputs).right
        passed = next((place for place in range(len(inputs)) if place not in right), len(inputs))
        yield from inputs[:passed]
        inputs, most_failures = inputs[passed + 1 :], most_failures - 1


def _crossed(lesson: Lesson, editor: Editor, inputs: Sequence[bytes]) -> Iterator[bytes]:
    rng, seen = Random(0), set(inputs)
    for _ in range(_TRIES):
        record, other = map(editor.read, rng.sample(inputs, 2))
        slots, others = slots_of(editor, record), slots_of(editor, other)
        # Each name has the same chance, however many items it has.
        fields = list(dict.fromkeys(each.field for each in slots))
        if not fields:
            continue
        field = rng.choice(fields)
        if values := [each.value for each in others if each.field is field]:
            slot = rng.choice([each for each in slots if each.field is field])
            slot.holder[slot.place] = rng.choice(values)
            if (data := editor.write(record)) not in seen and not lesson.breach(data):
                seen.add(data)
                yield data
