"""What a statement says about judging: its limits, a tolerance, several answers, an interaction."""

import re
from typing import NamedTuple

from harness.statements.formulas import Formula
from harness.statements.markup.blocks import without_marks
from harness.statements.phrasebook import Phrasebook
from harness.statements.sections import Sections
from harness.statements.sentences import Sentence, sentences_of

_UNITS = {
    "seconds": ("time", 1),
    "milliseconds": ("time", 0.001),
    "megabytes": ("memory", 1),
    "kilobytes": ("memory", 1 / 1024),
    "gigabytes": ("memory", 1024),
}


class Remarks(NamedTuple):
    seconds: float | None = None
    megabytes: int | None = None
    tolerance: float | None = None
    several_answers: str = ""
    """The sentence that allows several, if there is one."""
    is_interactive: bool = False


def remarks_of(sections: Sections, book: Phrasebook) -> Remarks:
    blocks = [block for own in sections.blocks.values() for block in own]
    whole = " ".join(" ".join(without_marks(each.text).lower().split()) for each in blocks)
    limits: dict[str, float] = {}
    for unit, (kind, factor) in _UNITS.items():
        if (found := book.search("limits", unit, whole)) and float(found.slot("amount")):
            limits.setdefault(kind, float(found.slot("amount")) * factor)
    about_output = [
        e for e in sections.blocks["output"] + sections.blocks["legend"] if e.kind != "lines"
    ]
    sentences = sentences_of(about_output, book)
    several = (each for each in sentences if book.search("output", "several_answers", each.code))
    return Remarks(
        limits.get("time"),
        round(limits.get("memory", 0)) or None,
        next(filter(None, (_tolerance(each, book) for each in sentences)), None),
        next((each.words for each in several), ""),
        bool(sections.blocks["interaction"] or book.search("output", "interactive", whole)),
    )


def _tolerance(sentence: Sentence, book: Phrasebook) -> float | None:
    if found := book.search("output", "decimal_places", sentence.code):
        places = sentence.value(found.slot("count"), book)
        if places.isdigit() and len(places) <= 2:
            return float(f"1e-{places}")
    if not book.search("output", "tolerance", sentence.code):
        return None
    return next(filter(None, map(_small_number, sentence.formulas_in(sentence.code))), None)


def _small_number(formula: Formula) -> float | None:
    text = formula.text.replace(" ", "")
    if found := re.search(r"(?:10\^?\{?|1[eE])-(\d\d?)(?!\d)", text):
        return float(f"1e-{found[1]}")
    if found := re.search(r"(?<!\d)0\.0\d{1,20}", text):
        return float(found[0])
    return None
