"""A spec can do the same things whether it was written, learned from many inputs or guessed from few."""

import pytest
from hypothesis import given, settings
from random_specs import specs
from shrink_target import Target

from harness.errors import InputError
from harness.guessing.drafting import draft
from harness.guessing.learning import learn
from harness.inputs.drawing.drawer import Drawer
from harness.inputs.editing.editor import Editor
from harness.inputs.language.reading import read_spec
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.spec import Spec
from harness.shrinking.passes import simplify_text
from harness.shrinking.target import complexity


def some_inputs(spec, count):
    drawer = Drawer(spec)
    blueprint = Blueprint({"sizes": "any-size"}, size=6, magnitude=99)
    return [drawer.draw(seed, blueprint).data for seed in range(count)]


def written(spec):
    return spec, some_inputs(spec, 5)


def learned(spec):
    examples = some_inputs(spec, 20)
    return learn(examples).spec, examples


def guessed(spec):
    samples = some_inputs(spec, 3)
    return draft(samples).spec, samples


class AlwaysFails(Target):
    def __init__(self, data, spec):
        self.data, self.editor, self._spec = data, Editor(spec), spec

    def admits(self, data):
        return complexity(data) < complexity(self.data) and not self._spec.breach(data)

    def _fails(self, lines):
        return True


@pytest.mark.parametrize("origin", [written, learned, guessed])
@settings(max_examples=25)
@given(specs(most_parts=1))
def test_any_spec_checks_draws_shrinks_and_reads_back(origin, text):
    try:
        spec, examples = origin(read_spec(text.encode()))
    except InputError as error:
        # Three samples may be too few to tell a layout, and then no spec is made at all.
        assert origin is guessed and "cannot be told" in str(error)
        return
    assert type(spec) is Spec

    assert not any(spec.breach(each, is_exact=False) for each in examples)
    assert spec.breach(b"")

    drawn = some_inputs(spec, 4)
    assert not any(map(spec.objection, drawn))

    again = read_spec(spec.text.encode())
    assert again.text == spec.text and some_inputs(again, 4) == drawn
    others = [*examples, *(each.replace(b"1", b"0") for each in drawn)]
    assert [bool(again.breach(each)) for each in others] == [
        bool(spec.breach(each)) for each in others
    ]

    target = AlwaysFails(max(drawn, key=complexity), spec)
    simplify_text(target)
    assert not again.objection(target.data)
    assert len(set(drawn)) == 1 or complexity(target.data) < max(map(complexity, drawn))
