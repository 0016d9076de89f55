"""Sorts a statement's blocks by their headings, and takes out its samples."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, takewhile
from typing import NamedTuple

from harness.statements.markup.blocks import MATH, Block, with_formulas_marked, without_marks
from harness.statements.markup.pasted import Unflattener, as_paragraphs
from harness.statements.phrasebook import Phrasebook

_LONGEST_HEADING = 60
_A_SENTENCE = re.compile(r"(?=.*[.,:])(.*?\b[A-Za-z]{2,}\b[ ,.:]){3}|.*[\u3002\uff0c]")
"""In pasted text, only this tells a sample's explanation from its output."""


class Sample(NamedTuple):
    input: str
    answer: str | None = None


@dataclass
class Sections:
    blocks: dict[str, list[Block]] = field(default_factory=lambda: defaultdict(list))
    """By the meanings under [headings]. What comes before any of those is the "legend"."""
    samples: list[Sample] = field(default_factory=list)
    lost_powers: dict[str, str] = field(default_factory=dict)
    """In pasted text, each number such as 109 that was taken for a power, with that power."""


def sections_of(blocks: Sequence[Block], book: Phrasebook) -> Sections:
    sections = Sections()
    seen: list[tuple[str, list[Block]]] = []
    for role, own in _under_headings(blocks, book):
        if role in ("sample_input", "sample_output"):
            own = _take_sample(sections.samples, role, own, book)
            role = "notes"
        elif role == "samples":
            _take_unlabelled_samples(sections.samples, own)
            role = "notes"
        # Copies of a page may hold a section twice.
        if (role, own) not in seen:
            seen.append((role, own))
            sections.blocks[role] += _with_paragraphs(own)
    _mend_flattened_text(sections)
    return sections


def _under_headings(blocks: Sequence[Block], book: Phrasebook) -> list[tuple[str, list[Block]]]:
    found: list[tuple[str, list[Block]]] = [("legend", [])]
    level, has_reached_samples = 0, False
    for place, block in enumerate(blocks):
        role = _role_of(block, book)
        following = "".join(each.text for each in blocks[place + 1 : place + 2])
        if book.means("page", "stream", following.strip().lower()[:_LONGEST_HEADING]):
            role = ""  # Codeforces' head says "input: standard input".
        is_before_lines = any(each.kind == "lines" for each in blocks[place + 1 : place + 2])
        is_repeated = any(earlier == "output" for earlier, _ in found[:10])
        if role in ("input", "output") and (
            has_reached_samples or (is_repeated and (is_before_lines or block.kind == "pasted"))
        ):
            role = f"sample_{role}"
        if not role and block.kind == "heading" and block.level <= level:
            role = "notes"
        if role:
            has_reached_samples |= role.startswith("sample") and role != "sample_output"
            level = block.level
            found.append((role, []))
        else:
            found[-1][1].append(block)
    return [(role, own) for role, own in found if own]


def _role_of(block: Block, book: Phrasebook) -> str:
    if block.kind in ("lines", "item") or len(block.text) > _LONGEST_HEADING:
        return ""
    words = re.sub(r"[\W\d_]+", " ", without_marks(block.text).lower())
    words = " ".join(book.without("page", "button", words).split())
    if block.kind == "pasted":
        words = words.removesuffix("copy")  # The button's word is copied with the heading.
    return book.meaning_of("headings", words)


def _take_sample(
    samples: list[Sample], role: str, blocks: list[Block], book: Phrasebook
) -> list[Block]:
    """Return the blocks that explain it."""
    text, rest = _sample_text(role, blocks, book)
    if text is not None and role == "sample_input":
        samples.append(Sample(text))
    elif text is not None and samples and samples[-1].answer is None:
        samples[-1] = samples[-1]._replace(answer=text)
    return rest


def _sample_text(
    role: str, blocks: list[Block], book: Phrasebook
) -> tuple[str | None, list[Block]]:
    for place, block in enumerate(blocks):
        if block.kind == "lines":
            return _as_a_file(without_marks(block.text)), blocks[place + 1 :]
    if blocks[0].kind != "pasted":
        return None, blocks
    lines = [each.text for each in blocks]
    while lines and (
        not lines[0].strip() or book.means("page", "button", lines[0].strip().lower())
    ):
        del lines[0]
    own = lines
    if role == "sample_output":
        own = lines[:1] + list(takewhile(_is_output, lines[1:]))
    return _as_a_file("\n".join(own).rstrip()), blocks[len(blocks) - len(lines) + len(own) :]


def _is_output(line: str) -> bool:
    return bool(line.strip()) and not _A_SENTENCE.match(line[:200])


def _take_unlabelled_samples(samples: list[Sample], blocks: list[Block]) -> None:
    """Under a bare "Examples", inputs and outputs come in turn."""
    texts = [_as_a_file(without_marks(each.text)) for each in blocks if each.kind == "lines"]
    if len(texts) % 2 == 0:
        samples += map(Sample, texts[::2], texts[1::2])


def _as_a_file(text: str) -> str:
    lines = text.replace("\u00a0", " ").strip("\n").split("\n")
    return "".join(line.rstrip() + "\n" for line in lines)


def _with_paragraphs(blocks: list[Block]) -> list[Block]:
    found = []
    for kind, own in groupby(blocks, key=lambda block: block.kind):
        if kind == "pasted":
            found += as_paragraphs(each.text for each in own)
        elif kind == "lines":
            found += [each._replace(text=with_formulas_marked(each.text)) for each in own]
        else:
            found += own
    return found


def _mend_flattened_text(sections: Sections) -> None:
    """A statement that marks no formula at all has been through a browser's clipboard."""
    roles = ("input", "constraints", "hints")
    texts = [block.text for role in roles for block in sections.blocks[role]]
    if any(MATH in text for text in texts):
        return
    unflattener = Unflattener(texts)
    for role in roles:
        blocks = sections.blocks[role]
        blocks[:] = [each._replace(text=unflattener.mended(each.text)) for each in blocks]
    sections.lost_powers = unflattener.powers
