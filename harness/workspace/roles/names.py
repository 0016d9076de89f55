"""The usual names of a stress folder's files, and what one name says of its file."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import PurePath
from typing import NamedTuple, Self

# The first role that has one of a name's words is taken.
SURE_WORDS = {
    "loop": r"duipai|duipaiqi|pai|stress|stresstest",
    "interactor": r"interact(or|ive)?|talk",
    "checker": r"check(er)?|chk|spj",
    "validator": r"val(id|idate|idator)?",
    "generator": r"gen(erate|erator)?s?|(test|data|case)(gen|maker)|gen(test|data|case)s?"
    r"|(mk|make)(data|test)|rand(om)?|rnd|shuju",
    "reference": r"brut(e|al|eforce)?|bf|naive|slow|stupid|dumb|ref(erence)?|correct|baoli|trau",
    "solution": r"sol(ution|ve)?s?|main",
}
# These count only where no file has a sure word for the role. Otherwise they may be solutions.
LIKELY_WORDS = {
    "generator": r"data|make(r)?|mk",
    "reference": r"std|standard|model|ac|ok|good|right|ans|bl|force|trivial|simple",
    "solution": r"my|mine|fast|smart|wrong|wa|code",
}
# How a loop names the output that it trusts, and the output on trial.
TRUSTED_OUTPUT = r"ans(wer)?|exp(ected)?|true|want(ed)?"
TRIED_OUTPUT = r"out(put)?|actual|got|res(ult)?"
_LETTER = r"[a-z]\d?"
_ANY_ROLE_WORD = "|".join([*SURE_WORDS.values(), *LIKELY_WORDS.values()])


class Name(NamedTuple):
    role: str
    """It is empty if the name tells none."""
    is_sure: bool
    rest: tuple[str, ...]
    """Its other words, such as the problem's letter."""

    @property
    def letter(self) -> str:
        return _letter_among(self.rest)


@cache
def _letter_among(words: tuple[str, ...]) -> str:
    """It is remembered, as `init` holds each helper of a folder against each solution."""
    return next((each for each in words if re.fullmatch(_LETTER, each)), "")


def words_in(text: str) -> list[str]:
    """For example, "CGen_small2" has c, gen, small and 2."""
    pattern = r"(?<![^\W_])[A-Za-z]\d(?!\d)|[A-Z]\d(?!\d)|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W_]+"
    return [each.lower() for each in re.findall(pattern, text)]


class Stems(NamedTuple):
    """The stems of a folder's files, which may be joined to a word, as c is in stupidc."""

    known: frozenset[str] = frozenset()
    has_letters: bool = False
    """Whether one is a problem's letter, so that any other letter may be one too."""

    @classmethod
    def of(cls, files: Iterable[str]) -> Self:
        known = frozenset(PurePath(each).stem.lower() for each in files)
        return cls(known, any(re.fullmatch(_LETTER, each) for each in known))

    def has(self, part: str) -> bool:
        return part in self.known or (self.has_letters and len(part) == 1)


_NO_STEMS = Stems()


def read_name(file: str, stems: Stems = _NO_STEMS) -> Name:
    stem = PurePath(file).stem
    readings = [words_in(stem), words_in(stem.lower())]
    if stems.known:
        readings += [each for words in readings for each in _with_a_stem_split_off(words, stems)]
    for words in filter(_has_a_role_word, readings):
        for table in (SURE_WORDS, LIKELY_WORDS):
            for role, pattern in table.items():
                rest = tuple(each for each in words if not re.fullmatch(pattern, each))
                if len(rest) < len(words):
                    return Name(role, table is SURE_WORDS, rest)
    return Name("", False, tuple(readings[0]))


def _with_a_stem_split_off(words: list[str], stems: Stems) -> Iterator[list[str]]:
    for place, word in enumerate(words):
        for parts in ((word[:cut], word[cut:]) for cut in range(1, len(word))):
            if any(map(stems.has, parts)):
                yield [*words[:place], *parts, *words[place + 1 :]]


def _has_a_role_word(words: list[str]) -> bool:
    return any(re.fullmatch(_ANY_ROLE_WORD, each) for each in words)
