"""Picks from a statement's sections what describes the input, what restricts it, and what hints."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from harness.statements.format_block import Picture, is_a_kind, picture_of
from harness.statements.formulas import NAMED
from harness.statements.kinds_of_query import kinds_listed_in, kinds_named_in
from harness.statements.markup.blocks import MARKED, Block
from harness.statements.outline import NotUnderstood
from harness.statements.phrasebook import Phrasebook
from harness.statements.sections import Sections
from harness.statements.sentences import Sentence, sentences_of


@dataclass
class Material:
    pictures: list[Picture]
    description: list[Sentence]
    """The section on the input."""
    constraints: list[Sentence]
    """Their section, and what is guaranteed anywhere else."""
    kinds: Picture
    """The kinds of query, wherever they are listed."""
    hinting: list[Sentence]
    speaks_of_spaces: bool
    directions: set[str]

    @cached_property
    def subscripts(self) -> set[str]:
        """The letters that number something, as the i of `a_i` does."""
        sentences = self.description + self.constraints
        texts = [formula.text for each in sentences for formula in each.formulas_in(each.code)]
        subscripts = (found[2] or "" for text in texts for found in NAMED.finditer(text))
        return {letter for each in subscripts for letter in re.findall("[a-z]", each)}


def material_of(sections: Sections, book: Phrasebook) -> Material:
    def sentences(role: str) -> list[Sentence]:
        blocks = [each for each in sections.blocks[role] if each.kind != "lines"]
        return list(_for_all_tests(sentences_of(blocks, book), book))

    pictures, prose = _pictures_and_prose(sections.blocks["input"], book)
    description = list(_for_all_tests(sentences_of(prose, book), book))
    constraints, legend = sentences("constraints"), sentences("legend")
    constraints += [each for each in sentences("hints") if _is_a_constraint(each, book)]
    others = [*legend, *sentences("output"), *sentences("notes")]
    constraints += [each for each in others if book.search("prose", "guarantee", each.code)]
    kinds = (
        kinds_listed_in(description, book)
        or kinds_listed_in(legend, book)
        or _drawn_kinds(sections)
    )
    if pictures:
        description = [each for each in description if not _only_names_a_kind(each, book)]
    spaces = _says(description + constraints, "has_spaces", book)
    hinting = [*description, *legend]
    everything = hinting + constraints
    directions = {each for each in ("directed", "undirected") if _says(everything, each, book)}
    return Material(pictures, description, constraints, kinds, hinting, spaces, directions)


def _says(sentences: Sequence[Sentence], meaning: str, book: Phrasebook) -> bool:
    return any(book.search("prose", meaning, each.code) for each in sentences)


def _pictures_and_prose(
    blocks: Sequence[Block], book: Phrasebook
) -> tuple[list[Picture], list[Block]]:
    texts: list[str] = []
    prose: list[Block] = []
    is_in_a_picture = False
    for block in blocks:
        # Pasted text has no frame around a picture, whose lines follow a colon or each other.
        is_announced = is_in_a_picture or any(e.text.endswith((":", "\uff1a")) for e in prose[-1:])
        is_drawn = block.kind == "paragraph" and is_announced and _has_no_words(block.text)
        if is_drawn and is_in_a_picture:
            texts[-1] += f"\n{block.text}"
        elif is_drawn or block.kind == "lines":
            texts.append(block.text)
        else:
            prose.append(block)
        is_in_a_picture = is_drawn
    return [picture for picture in map(picture_of, texts) if picture], prose


def _has_no_words(text: str) -> bool:
    plain = " ".join(MARKED.split(text)[::2])
    return not re.search(r"[^\W\d_]{3,}(?![\w{]*_)\b|[<>=\u2264]|[\u4e00-\u9fff]", plain)


def _drawn_kinds(sections: Sections) -> Picture:
    found: Picture = []
    for block in sections.blocks["legend"]:
        with suppress(NotUnderstood):
            if block.kind == "lines" and is_a_kind(picture := picture_of(block.text)):
                found += picture
    return found


def _only_names_a_kind(sentence: Sentence, book: Phrasebook) -> bool:
    kinds = kinds_named_in(sentence, book)
    return any(each.opens_the_block and each.end == len(sentence.code) for each in kinds)


def _for_all_tests(sentences: Sequence[Sentence], book: Phrasebook) -> Iterator[Sentence]:
    """Without what holds only in a subtask. That runs from its opening words to its block's end."""
    is_in_a_subtask = False
    for sentence in sentences:
        if sentence.starts_a_block:
            is_in_a_subtask = False
        words = sentence.words.lower()
        if whole := book.search("page", "all_tests", words):
            is_in_a_subtask = False
            if book.search("page", "some_tests", words[: whole.found.start()]):
                sentence.code = sentence.code.rpartition(";")[2]
        elif book.search("page", "some_tests", words):
            is_in_a_subtask = True
        if not is_in_a_subtask:
            yield sentence


def _is_a_constraint(sentence: Sentence, book: Phrasebook) -> bool:
    """Under "hints", constraints stand among the explanations of the samples."""
    is_an_inequality = any("<" in each.text for each in sentence.formulas_in(sentence.code))
    if is_an_inequality or book.search("page", "all_tests", sentence.words.lower()):
        return True
    return book.search("prose", "guarantee", sentence.code) is not None
