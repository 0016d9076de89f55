"""Finds the kinds of query in a list such as "`1 x y`: swap two items. `2 x`: print one"."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from harness.statements import formulas
from harness.statements.format_block import Atom, Picture, picture_of
from harness.statements.line_items import GAP, blank_brackets
from harness.statements.outline import NotUnderstood
from harness.statements.phrasebook import Phrasebook
from harness.statements.sentences import Sentence

_FORMULAS_IN_A_ROW = re.compile(r"\b[QNV]\d+(?: [QNVL]\d+)*\b")


class KindOfQuery(NamedTuple):
    line: list[Atom]
    start: int
    end: int
    opens_the_block: bool


def kinds_named_in(sentence: Sentence, book: Phrasebook) -> Iterator[KindOfQuery]:
    for found in _FORMULAS_IN_A_ROW.finditer(blank_brackets(sentence.code, GAP)):
        before = sentence.code[: found.start()].strip()
        opens = sentence.starts_a_block and (
            not before or book.means("prose", "before_a_kind", before)
        )
        said = sentence.formulas_in(found[0])
        text = " ".join(each.text for each in said)
        # Without names it is told from any other number by its place alone.
        is_alone = opens and re.match(r"$| [(:\u2014.\"'-]", sentence.code[found.end() :])
        if not (" " in text or is_alone) or re.search(r"\d[A-Za-z]", text):
            continue
        with suppress(NotUnderstood):
            lines = picture_of(text)
            if len(lines) == 1 and lines[0] and _starts_with_a_tag(lines[0], said[0].kind):
                tag, *names = lines[0]
                yield KindOfQuery([tag._replace(is_exact=True), *names], *found.span(), opens)


def _starts_with_a_tag(atoms: list[Atom], kind: str) -> bool:
    tag, *names = atoms
    if any(each.is_exact and each.base != formulas.DOTS for each in names) or tag.subscripts:
        return False
    if tag.is_exact:
        return bool(re.fullmatch(r"\d|[^\w\s]", tag.base))
    return kind == formulas.LITERAL


def kinds_listed_in(sentences: Sequence[Sentence], book: Phrasebook) -> Picture:
    """A list of numbers alone is no list of queries."""
    kinds = [kind for each in sentences for kind in kinds_named_in(each, book)]
    found = [each.line for each in kinds if each.opens_the_block]
    if not any(len(line) > 1 for line in found):
        return []
    return found
