"""Turns a statement's formulas into plain signs, and tells what kind of thing each one is."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

from harness.inputs.language.pasting import IMPLIES, in_plain_signs
from harness.statements.outline import NotUnderstood

RULE, LIST, RANGE, NAME, TUPLE, NUMBER, LITERAL = "RLGVTNQ"
"""The kinds: `a < b`; `a_1, ..., a_n`; `1, ..., n`; `a_i`; `(x, y)`; `2n`; a word in quotes."""
DOTS = "..."
NAMED = re.compile(r"(?<![A-Za-z_\\])([A-Za-z]+'*)(?:_(\w+|\{(?:[^{}]|\{[^{}]*\})*\}))?")
"""A name, and its subscript if it has one."""
RELATION = re.compile(rf"<=|>=|==|!=|<|>|\bin\b|{IMPLIES}")

_FONTS = "rm|it|bf|tt|sf|bm|boldsymbol|operatorname"
_FONTS += "|math(?:rm|it|bf|sf|tt|cal)|text(?:rm|it|bf|sf|normal)?"
_TIDIED: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"\\(?:[hv]space\*?|h?phantom|color|label)\s*\{[^{}]*\}|\\kern\s*[-\d.]+\w\w": " ",
    r"\\(?:texttt|mathtt)\s*\{\\?([^{}\"]*)\}": r'"\1"',
    rf"\{{\s*\\(?:{_FONTS})\b\s*([^{{}}]*?)\s*\}}": r"{\1}",
    rf"(?<=[_^])\\(?:{_FONTS})\s*\{{\s*([^{{}}]*?)\s*\}}": r"{\1}",
    rf"\\(?:{_FONTS})\s*\{{\s*([^{{}}]*?)\s*\}}": r" {\1}",
    rf"\\(?:{_FONTS}|small|large|nolimits)\b|\\\\": " ",
    r"\\ell\b": "l",
    r"\\(alpha|beta|gamma|delta|theta|lambda|sigma|mu|phi|rho|tau|omega)(?![a-z])": r" \1",
    r"\^\s*\{?\\prime\}?": "'",
    r"\\_": "",
    r"\\%": "%",
    r"\\(to|rightarrow)\b": r"\\implies",
    r"(?<![\\A-Za-z])([A-Za-z]+)\[([^][]*)\]\[([^][]*)\]": r"\1_{\2,\3}",
    r"(?<![\\A-Za-z])([A-Za-z]+)\[([^][]*)\]": r"\1_{\2}",
    r"\\(?:vdots|ddots)|\u22ee|\u30fb{2,}|(?:\\cdot\s*){3}|\.(?: ?\.)+": " ... ",
    r"\\mid\b|\u2223": "|",
    r"\\min\s*(?:\\left)?(?:\\\{|\\lbrace)(.*?)(?:\\right)?(?:\\\}|\\rbrace)": r" min(\1)",
    r"\\max\s*(?:\\left)?(?:\\\{|\\lbrace)(.*?)(?:\\right)?(?:\\\}|\\rbrace)": r" max(\1)",
    r"\s*([_^])\s*": r"\1",
    r"(?<![_^}\w\\])\{(\w+)\}(?!\{)": r"\1",
    r"(?<=\d)\{([A-Za-z]+)\}": r" \1",
    # In TeX, `a_ib_i` is two items, and what follows a subscript is no part of it.
    r"_(\d+|[A-Za-z])": r"_{\1}",
    r"(_\{(?:[^{}]|\{[^{}]*\})*\})(?=[A-Za-z\\])": r"\1 ",
    r"_\{\{([^{}]*)\}\}": r"_{\1}",
    r"(?<![\d_{,])(\d{1,3}),(\d{3}(?:,\d{3})+|000)(?!\d)": lambda e: e[0].replace(",", ""),
}


class Formula(NamedTuple):
    kind: str
    text: str


def plain_formula(tex: str) -> str:
    """For example, `1 \\le a _ i \\le 10^{9}` becomes `1 <= a_i <= 10^9`."""
    # Mathematical italics, as MathJax's are copied, become plain letters.
    tex = re.sub(
        "[\u210e\U0001d400-\U0001d7ff]", lambda e: unicodedata.normalize("NFKC", e[0]), tex
    )
    for pattern, replacement in _TIDIED.items():
        tex = re.sub(pattern, replacement, tex)
    # The sign makes it a rule, in which a thin space is a mark between thousands.
    text = in_plain_signs(f"{tex} <").removesuffix("<")
    parts = re.split(r'("[^"]*")', text)
    parts[::2] = map(_evenly_spaced, parts[::2])
    return "".join(parts).strip()


def _evenly_spaced(text: str) -> str:
    text = re.sub(r"\^\{\s*(\d+)\s*\}", r"^\1", text)
    text = re.sub(r"\s*(<=|>=|==|!=|<|>)\s*", r" \1 ", text)
    text = re.sub(r"\s*\*\s*", "*", text)
    # Statements leave out a sign beside the dots of a chain, or add a comma before one.
    text = re.sub(r"(<=?|>=?) ([^\s<>]+) +\.\.\. +\1", r"\1 \2 \1 ... \1", text)
    text = re.sub(r"(<=?|>=?) +\.\.\. +(?=[A-Za-z])", r"\1 ... \1 ", text)
    text = re.sub(r", +(?=[<>])", " ", text)
    text = re.sub(r"(\^\d+)(?=[A-Za-z])", r"\1*", text)
    text = re.sub(r"(?<=\()\s+|\s+(?=\))", "", text)
    text = re.sub(r"\|\s*([\w{},]+)\s*\|", r"|\1|", text)
    return re.sub(r"\s+", " ", text)


def parts_of(text: str) -> Iterator[Formula | str]:
    """The formulas in one pair of dollars, and the punctuation between them."""
    text = text.strip()
    if not text:
        return
    if text[-1] in ".,;:" and not text.endswith(DOTS):
        yield from [*parts_of(text[:-1]), text[-1]]
    elif text.count("(") > text.count(")") and text[0] == "(":
        yield from ["(", *parts_of(text[1:])]
    elif text.count(")") > text.count("(") + text.count("[") and text[-1] == ")":
        yield from [*parts_of(text[:-1]), ")"]
    elif (inner := _inside(text, "{}")) is not None and RELATION.search(inner):
        yield from parts_of(inner)
    elif places := re.fullmatch(r"([ijk]) == (\d), ?(?:\d, ?)*\.\.\. ?, ?([^,]+)", text):
        yield Formula(RULE, f"{places[2]} <= {places[1]} <= {places[3]}")
    elif listed := re.fullmatch(r"(\w+) == (-?\d+(?:, ?-?\d+)+)( \(.*)?", text):
        yield from [Formula(RULE, f"{listed[1]} in {{{listed[2]}}}"), *parts_of(listed[3] or "")]
    elif not RELATION.search(re.sub(r'"[^"]*"', "", text)):
        yield from _terms(text)
    elif (inner := _inside(text, "()")) is not None:
        yield from ["(", *parts_of(inner), ")"]
    elif named := re.fullmatch(r"[A-Za-z]+ == ([(\[{].*\.\.\..*)", text):
        yield from _terms(named[1])
    else:
        yield from _rules(text)


def _rules(text: str) -> Iterator[Formula | str]:
    rules: list[str] = []
    for stretch in split_outside_brackets(text, ";"):
        rules += _rules_between_commas(split_outside_brackets(stretch, ","))
    for place, rule in enumerate(rules):
        if place:
            yield ","
        start = _start_of_the_last_bracket(rule)
        before, last = rule[:start].strip(), rule[start:]
        if (
            start
            and RELATION.search(last)
            and not re.search(r"(\b(or|and|not)|[=\u21d2])$", before)
        ):
            yield from [*parts_of(before), *parts_of(last)]
        elif RELATION.search(rule):
            yield Formula(RULE, _inside(rule, "{}") or rule)
        else:
            yield from _terms(rule)


def _rules_between_commas(pieces: list[str]) -> list[str]:
    """A comma ends a rule in `1 <= n <= 9, 1 <= m`, and joins two names in `1 <= n, m <= 9`."""
    rules = [pieces[0]]
    waiting: list[str] = []
    for piece in pieces[1:]:
        waiting.append(piece)
        if not RELATION.search(piece):
            continue
        following = ", ".join(waiting)
        if _is_one_chain(rules[-1], following):
            rules[-1] += f", {following}"
        else:
            rules.append(following)
        waiting = []
    rules[-1] = ", ".join([rules[-1], *waiting])
    return rules


def _is_one_chain(left: str, right: str) -> bool:
    before, after = RELATION.split(left), RELATION.split(right)
    if len(before) == 1:
        return True
    signs = {RELATION.findall(left)[-1][0], RELATION.findall(right)[0][0]}
    names_before = {found[0] for found in NAMED.finditer(left)}
    names_after = {found[0] for found in NAMED.finditer(after[0])}
    if signs not in ({"<"}, {">"}) or not NAMED.search(before[-1]) or not names_after:
        return False
    if names_after & names_before:
        return False
    if len(before) == 2:
        return not NAMED.search(before[0]) or bool(re.match(r"-|\w+ ?[-+]", before[0]))
    return len(after) == 2


def _terms(text: str) -> Iterator[Formula | str]:
    inner = _inside(text, "()[]{}")
    body = text
    if inner is not None:
        body = inner
    pieces = split_outside_brackets(body.replace(DOTS, f",{DOTS},"), ",")
    if all(NAMED.fullmatch(word) or word == DOTS for each in pieces for word in _words(each)):
        pieces = [word for each in pieces for word in _words(each)]
    if not pieces:
        return
    if DOTS in pieces[1:-1]:
        if re.fullmatch(r'-?\d+|".*"', pieces[0]):
            yield Formula(RANGE, f"{pieces[0]}, {pieces[-1]}")
        else:
            yield Formula(LIST, ", ".join(pieces))
    elif len(pieces) > 1 and inner is not None and all(map(NAMED.fullmatch, pieces)):
        yield Formula(TUPLE, ", ".join(pieces))
    elif len(pieces) == 2 and text[0] + text[-1] == "[]":
        yield Formula(RANGE, ", ".join(pieces))
    elif len(pieces) > 1 and inner is None:
        for place, piece in enumerate(pieces):
            if place:
                yield ","
            yield _term(piece)
    elif len(pieces) > 1:
        yield Formula(NUMBER, text)
    else:
        yield _term(pieces[0])


def _term(text: str) -> Formula | str:
    if text == DOTS:
        return text
    if NAMED.fullmatch(text):
        return Formula(NAME, text)
    if re.fullmatch(r'"[^"]*"', text):
        return Formula(LITERAL, text[1:-1])
    return Formula(NUMBER, text)


def _words(text: str) -> list[str]:
    return split_outside_brackets(text, " ")


def split_outside_brackets(text: str, separator: str) -> list[str]:
    pieces, depth, is_quoted = [""], 0, False
    for sign in text:
        is_quoted ^= sign == '"'
        if not is_quoted:
            depth += (sign in "([{") - (sign in ")]}")
        if sign == separator and depth <= 0 and not is_quoted:
            pieces.append("")
        else:
            pieces[-1] += sign
    return [each.strip() for each in pieces if each.strip()] or [""]


def _inside(text: str, brackets: str) -> str | None:
    """What stands in a text that is one pair of these brackets; or else None."""
    if not text or text[0] not in brackets[::2] or text[-1] not in brackets[1::2]:
        return None
    depth = 0
    for sign in text[:-1]:
        depth += (sign in "([{") - (sign in ")]}")
        if not depth:
            return None
    return text[1:-1].strip()


def _start_of_the_last_bracket(text: str) -> int:
    """It is 0 if the text does not end in a bracket."""
    depth = 0
    for place in reversed(range(len(text))):
        depth += (text[place] == ")") - (text[place] == "(")
        if depth <= 0:
            return place * (text[place] == "(")
    return 0


def subscripts_of(name: re.Match[str]) -> list[str]:
    """For a match of `NAMED`: `a_{i,j+1}` has the subscripts "i" and "j+1"."""
    if not name[2]:
        return []
    text = name[2]
    if text[0] == "{":
        text = text[1:-1]
    return [each.replace(" ", "") for each in split_outside_brackets(text, ",")]


def values_in(formula: Formula) -> list[str]:
    if formula.kind == RANGE:
        return from_to(*(each.strip('"') for each in formula.text.split(", ", 1)))
    if formula.kind == NUMBER and formula.text[:1] == "{":
        return [each.strip(' "') for each in formula.text[1:-1].split(",")]
    return [formula.text]


def from_to(first: str, last: str) -> list[str]:
    if len(first) != 1 or len(last) != 1 or first > last:
        raise NotUnderstood
    return [chr(code) for code in range(ord(first), ord(last) + 1)]
