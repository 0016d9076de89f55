"""Cuts a block into sentences, in which a short code stands for each formula.

"It has $n$ integers $a_1, \\dots, a_n$" becomes "it has V0 integers L1". Words are in lower case,
and the letter of a code is the kind of its formula, so a phrase is a plain pattern on such a text.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from harness.statements import formulas
from harness.statements.formulas import DOTS, Formula, parts_of, plain_formula
from harness.statements.markup.blocks import (
    END_LITERAL,
    END_MATH,
    LITERAL,
    MARKED,
    MARKS,
    MATH,
    Block,
)
from harness.statements.phrasebook import Phrasebook

CODE = re.compile(r"\b[RLGVTNQ]\d+\b")
LONGEST_FORMULA = 400
"""A line of a spec is no longer."""
LONGEST_SENTENCE = 1500
"""In characters. A longer one is not read, as the time for that grows faster than its length."""

_QUOTED = re.compile(
    rf"[\"'\u201c\u2018\u00ab]({LITERAL}[^{END_LITERAL}]*{END_LITERAL})[\"'\u201d\u2019\u00bb]"
    r"|(?<![\w\ue001\ue003])(?:\"([^\"\s\ue000-\ue003]{1,20})\"|'([^'\s\ue000-\ue003]{1,20})'"
    r"|[\u201c\u2018]([^\s\ue000-\ue003]{1,20}?)[\u201d\u2019])(?![a-z])"
)
_SIGNS = "<>=\u2264\u2265\u2260\u2266\u2267\u2208\u00d7\u22c5\u00b7\u2212\u2026\u22ef\u22ee\u2211"
_SIGNS += "^*|\u2223"
_TERM = (
    r"(?:(?<![A-Za-z'\u2019])(?:[A-Za-z]+(?=_)|(?:min|max|gcd)(?=\()|(?<![a-z]\.)[A-Za-z]"
    r"(?![A-Za-z]|\.[a-z]\.|'[a-z]))(?:_\{[^{}]*\}|_\w+)?|\d+(?:[.,]\d+)*(?!\d)"
    rf"|\{{[^{{}}]{{0,40}}\}}|[{_SIGNS}\u00b2\u00b3\u00b9\u2070-\u2079]|!=|\.\.+|\\[A-Za-z]+"
    r"|[\U0001d400-\U0001d7ff\u210e])"
)
_BARE_FORMULA = re.compile(
    rf"(?:(?<![\w{END_MATH}])-)?{_TERM}(?:(?: ?[-+/] ?|[(),]{{0,2}}){_TERM})*"
)
"""In prose that does not mark its formulas: single letters, numbers, and signs between them."""
_RANGE_OF_LETTERS = re.compile(
    rf"(?<=\s)([aA])[-\u2013]([zZ])\b(?![^{MARKS}]*[{END_MATH}{END_LITERAL}])"
)
_OPEN_END = re.compile(r"(<|>|=|[-+*/^]|\bin|\.\.\.,?)$")
_OPEN_START = re.compile(r"<|>|=|!=|[+*/^]|in\b|,? ?\.\.\.")
_HALF_A_CHAIN = re.compile(r"\(?-?[\d^*]+ <=? [^<>=()]+")
_PUNCTUATION = str.maketrans("\uff0c\u3001\uff1a\uff1b\uff08\uff09\u2013\u2019", ",,:;()\u2014'")


@dataclass(eq=False)
class Sentence:
    code: str
    formulas: list[Formula]
    """Those of its whole block, by the numbers in the codes."""
    words: str
    """As a person would read it."""
    starts_a_block: bool = False

    def formula(self, code: str) -> Formula:
        return self.formulas[int(code[1:])]

    def formulas_in(self, code: str) -> list[Formula]:
        return [self.formula(each) for each in CODE.findall(code)]

    def value(self, code: str, book: Phrasebook) -> str:
        """What a slot such as <count> has matched, in plain signs."""
        if CODE.fullmatch(code):
            return self.formula(code).text
        return str(book.numbers.get(code, code))


def sentences_of(blocks: Iterable[Block], book: Phrasebook) -> list[Sentence]:
    return [each for block in blocks for each in _sentences_in(block, book)]


def _sentences_in(block: Block, book: Phrasebook) -> Iterator[Sentence]:
    found: list[Formula] = []
    text = ""
    for piece in _glued(_pieces(block.text, book)):
        if isinstance(piece, Formula):
            text += f" \0{len(found)}\0 "
            found.append(piece)
        else:
            text += piece

    def coded(number: re.Match[str]) -> str:
        return found[int(number[1])].kind + number[1]

    def shown(number: re.Match[str]) -> str:
        return _shown(found[int(number[1])])

    for place, part in enumerate(_cut_at_full_stops(text, book)):
        code = re.sub(
            r"([^\w\s\0'-]|(?<=\s)-(?=\s))", r" \1 ", part.translate(_PUNCTUATION).lower()
        )
        code = " ".join(re.sub(r"\0(\d+)\0", coded, code).split()).strip(" .\u3002!;")
        words = " ".join(re.sub(r"\0(\d+)\0", shown, part).split())
        words = re.sub(r" (?=[,.;:)](?: |$|[,.;:])|-th\b)|(?<=\() ", "", words)
        if re.search(r"\w", code):
            yield Sentence(code, found, words, starts_a_block=not place)


def _shown(formula: Formula) -> str:
    if formula.kind == formulas.LITERAL:
        return f"'{formula.text}'"
    if formula.kind == formulas.RANGE:
        return formula.text.replace(", ", ", ..., ")
    if formula.kind == formulas.TUPLE:
        return f"({formula.text})"
    return formula.text.replace("==", "=")


def _cut_at_full_stops(text: str, book: Phrasebook) -> list[str]:
    parts, depth = [""], 0
    # A bracket that is never closed must not swallow the sentences after it.
    are_closed = text.count("(") == text.count(")")
    for piece in re.split(r"([()]|(?<!\.)[.!?](?=\s|$)|\u3002)", text):
        parts[-1] += piece
        depth = max(0, depth + (piece == "(") - (piece == ")"))
        if piece not in (".", "!", "?", "\u3002") or (depth and are_closed):
            continue
        last_word = re.split(r"\W", parts[-1][-9:-1].lower())[-1]
        if not book.means("page", "abbreviation", last_word):
            parts.append("")
    return parts


def _pieces(text: str, book: Phrasebook) -> Iterator[Formula | str]:
    """Words, and formulas that are yet to be told apart. These have no kind."""

    def as_a_literal(found: re.Match[str]) -> str:
        return found[1] or LITERAL + (found[2] or found[3] or found[4]) + END_LITERAL

    text = re.sub(r"[\0\u200b\ufeff]", "", text)
    text = re.sub(r"\b([ieI])\.\s?([eg])\b\.?", r"\1\2", text)
    text = _RANGE_OF_LETTERS.sub(rf"{LITERAL}\1{END_LITERAL} - {LITERAL}\2{END_LITERAL}", text)
    # The formulas are set aside while quotes are looked for, as `x'` has one.
    hidden = [each for each in MARKED.findall(text) if each[0] == MATH]
    text = re.sub(f"{MATH}[^{END_MATH}]*{END_MATH}", MATH + END_MATH, text)
    tex = iter(hidden)
    for part in MARKED.split(_QUOTED.sub(as_a_literal, text)):
        if part.startswith(MATH):
            yield _raw(next(tex, "  ")[1:-1])
        elif part.startswith(LITERAL):
            yield Formula(formulas.LITERAL, part[1:-1])
        else:
            yield from _with_bare_formulas(part, book)


def _raw(tex: str) -> Formula:
    if len(tex) > LONGEST_FORMULA:
        return Formula(formulas.RULE, tex)
    return Formula("", plain_formula(re.sub(r"\^\{?(?:\\\w+\{)?(th|st|nd|rd)\}*$", "", tex)))


def _with_bare_formulas(text: str, book: Phrasebook) -> Iterator[Formula | str]:
    at = 0
    for found in _BARE_FORMULA.finditer(text):
        around = (
            f"{text[max(0, found.start() - 12) : found.start()].lower()}@{text[found.end() :][:12]}"
        )
        if book.means("page", "short_word", found[0].lower()) and not book.search(
            "page", "short_word_as_a_name", around
        ):
            continue
        end = found.end()
        if found[0].count("(") > found[0].count(")") and text[end : end + 1] == ")":
            end += 1
        yield text[at : found.start()]
        yield _raw(text[found.start() : end])
        at = end
    yield text[at:]


def _glued(pieces: Iterable[Formula | str]) -> Iterator[Formula | str]:
    """Join what is one formula in several parts, and then tell the kinds."""
    joined: list[Formula | str] = []
    for piece in pieces:
        if piece == "":
            continue
        if isinstance(piece, str) and joined and isinstance(joined[-1], str):
            joined[-1] += piece
        else:
            joined.append(piece)
            while _join_the_last_two(joined):
                pass
    for piece in joined:
        if isinstance(piece, str) or piece.kind:
            yield piece
            continue
        for part in parts_of(piece.text):
            if isinstance(part, str):
                yield f"{part} "
            else:
                yield part


def _join_the_last_two(pieces: list[Formula | str]) -> bool:
    right, gap, start = pieces[-1], "", len(pieces) - 2
    if start >= 0 and isinstance(between := pieces[start], str):
        gap, start = between.strip(), start - 1
    if start < 0 or isinstance(right, str) or isinstance(left := pieces[start], str):
        return False
    first, second = as_plain_signs(left), as_plain_signs(right)
    if len(first + second) > LONGEST_FORMULA:
        return False
    if not gap and (_OPEN_END.search(first) or _OPEN_START.match(second)):
        pieces[start:] = [Formula("", f"{first} {second}")]
        return True
    if not gap and first[-1:].isdigit() and re.match(r"000\b", second):
        pieces[start:] = [Formula("", first + second)]
        return True
    # A bound and its names may be several formulas: $1 <= u$, $v <= n$.
    if gap == "," and _HALF_A_CHAIN.fullmatch(first) and second[:1].isalpha():
        pieces[start:] = [Formula("", f"{first}, {second}")]
        return True
    is_a_list = DOTS in first[-5:] or (DOTS in second and _are_items_of_one_list(first, second))
    if is_a_list and re.fullmatch(r",?\s*\w{0,3}", gap) and not (second == DOTS == first):
        pieces[start:] = [Formula("", f"{first.rstrip(',')}, {second}")]
        return True
    return False


def _are_items_of_one_list(first: str, second: str) -> bool:
    if second.startswith(DOTS):
        return True
    if formulas.RELATION.search(first + second) or DOTS in first:
        return False
    if first.isdigit() or first[:1] == '"':
        return second[0].isdigit() or second[0] == '"'
    return "_" in first and first.partition("_")[0] == second.partition("_")[0]


def as_plain_signs(formula: Formula) -> str:
    if formula.kind == formulas.LITERAL:
        return f'"{formula.text}"'
    return formula.text
