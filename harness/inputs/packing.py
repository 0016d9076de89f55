"""Puts the test cases of several inputs into one."""

from collections.abc import Sequence

from harness.inputs.layout import Field, fields_of, repeats_of
from harness.inputs.spec import Spec


def packed(spec: Spec, inputs: Sequence[bytes]) -> bytes | None:
    """None if an input is more than a count and its rows, or if the result would not be legal.

    The layout cannot tell test cases from other rows, such as points. Only an answer can.
    """
    nodes = spec.layout.nodes
    if len(repeats := repeats_of(nodes)) != 1:
        return None
    (cases,) = repeats
    if any(each.literal is None and each is not cases.count for each in fields_of(nodes)):
        return None
    records = list(map(spec.read, inputs))
    whole = records[0] | {cases: [row for each in records for row in each[cases]]}
    if isinstance(cases.count, Field):
        whole[cases.count] = len(whole[cases])
    data = spec.write(whole)
    if spec.breach(data):
        return None
    return data
