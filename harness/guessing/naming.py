"""Gives the fields of a learned layout the names that a statement would give them."""

from itertools import count

from harness.guessing.overview import Overview
from harness.inputs.layout import Field


def name_fields(overview: Overview) -> None:
    taken = {each.letter for each in overview.places.repeats}
    for field in (each for each in overview.places.fields if each.literal is None):
        usual = _usual_names(field, overview)
        numbered = (f"{name}{number}" for number in count(2) for name in usual)
        field.name = next(e for names in (usual, numbered) for e in names if e not in taken)
        taken.add(field.name)


def _usual_names(field: Field, overview: Overview) -> list[str]:
    if field in overview.places.tags:
        return ["kind"]
    if field in overview.case_counts:
        return ["t"]
    if field in overview.strings:
        return ["s", "w", "z"]
    if field.is_list:
        return ["a", "b", "c", "d"]
    if field in overview.counts or any(size is field for _, size in overview.indices):
        return ["n", "m", "k", "q"]
    if field in overview.ends:
        return ["u", "v"]
    if any(index is field for index, _ in overview.indices):
        return ["l", "r", "i", "j"]
    return ["x", "y", "z", "w", "p"]
