"""The phrases of one human language, as a file of `phrases/` or of a plugin lists them."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError
from harness.files import read_toml

_OF_EVERY_LANGUAGE = {
    "name": r"V\d+",
    "names": r"[VLT]\d+(?: {joiner}? [VLT]\d+)*",
    "formula": r"[NVLTGQR]\d+",
    "rule": r"R\d+",
    "literal": r"Q\d+",
    "range": r"G\d+",
    "number": r"(?:[NVQ]\d+|{number_word})",
    "value": r"(?:[NQ]\d+|{number_word})",
    "values": r"{value}(?: {alternative} {value})*",
}
"""A sentence has such codes in place of its formulas. `sentences.py` says what each stands for."""
_SLOTS = {
    "count": "number",
    "low": "number",
    "high": "number",
    "bound": "number",
    "value": "value",
    "values": "values",
    "name": "name",
    "names": "names",
    "literal": "literal",
    "last": "literal",
    "range": "range",
    "ordinal": "ordinal_word",
}
"""In a phrase, `<low>` matches what `{number}` does, and passes it on under the name "low"."""
_DEEPEST_WORD = 20


class Phrase(NamedTuple):
    meaning: str
    found: re.Match[str]

    @property
    def end(self) -> int:
        return self.found.start() + len(self.found[0].rstrip())

    def slot(self, name: str) -> str:
        return (self.found.groupdict().get(name) or "").strip()


class Phrasebook:
    """Each table of the file is a topic. It lists, for each meaning, the ways to say it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._tables = read_toml(path)[0]
        self.numbers: dict[str, int] = self._tables.get("numbers", {})
        self.ordinals: dict[str, int] = self._tables.get("ordinals", {})
        self._words = _OF_EVERY_LANGUAGE | self._tables.get("words", {})
        self._words["number_word"] = "|".join(sorted(self.numbers, key=len, reverse=True))
        self._words["ordinal_word"] = "|".join(self.ordinals)
        self._compiled: dict[tuple[str, str], list[re.Pattern[str]]] = {}

    def match(self, topic: str, code: str, at: int = 0) -> Phrase | None:
        """The longest phrase of the topic that starts at this place; of equals, the first."""
        best, end = None, at
        for meaning in self._tables.get(topic, {}):
            for pattern in self._patterns(topic, meaning):
                if (found := pattern.match(code, at)) and Phrase(meaning, found).end > end:
                    best = Phrase(meaning, found)
                    end = best.end
        return best

    def meaning_of(self, topic: str, text: str) -> str:
        """Of a text that is one phrase as a whole. It is empty for any other text."""
        for meaning in self._tables.get(topic, {}):
            if any(each.fullmatch(text) for each in self._patterns(topic, meaning)):
                return meaning
        return ""

    def search(self, topic: str, meaning: str, code: str) -> Phrase | None:
        """The first place at which the text has this meaning."""
        found = filter(None, (each.search(code) for each in self._patterns(topic, meaning)))
        if first := min(found, key=re.Match.start, default=None):
            return Phrase(meaning, first)
        return None

    def find_all(self, topic: str, meaning: str, code: str) -> Iterator[Phrase]:
        for pattern in self._patterns(topic, meaning):
            yield from (Phrase(meaning, found) for found in pattern.finditer(code))

    def meanings(self, topic: str) -> list[str]:
        return list(self._tables.get(topic, {}))

    def without(self, topic: str, meaning: str, code: str) -> str:
        for pattern in self._patterns(topic, meaning):
            code = pattern.sub(" ", code)
        return " ".join(code.split())

    def _patterns(self, topic: str, meaning: str) -> list[re.Pattern[str]]:
        if (topic, meaning) not in self._compiled:
            try:
                phrases = self._tables.get(topic, {}).get(meaning, [])
                self._compiled[topic, meaning] = list(map(self._pattern, phrases))
            except (re.error, KeyError, TypeError) as error:
                raise InputError(
                    f"{self._path}: a phrase for {meaning!r} under [{topic}] is faulty: {error}"
                ) from None
        return self._compiled[topic, meaning]

    def _pattern(self, phrase: str) -> re.Pattern[str]:
        phrase = re.sub(r"(?<!\?P)<([a-z]+)>", lambda e: f"(?P<{e[1]}>{{{_SLOTS[e[1]]}}})", phrase)
        for _ in range(_DEEPEST_WORD):
            phrase = re.sub(r"\{([a-z_]+)\}", lambda e: f"(?:{self._words[e[1]]})", phrase)
        # A space stands for the edge of a word, so `(the)? first` needs no care for spaces.
        edge = r"(?:\x20|(?<![a-zA-Z0-9])|(?![a-zA-Z0-9]))"
        inner = re.sub(" +", lambda _: f"(?>{edge})", phrase)
        return re.compile(rf"(?<![a-zA-Z0-9])(?!\x20)(?:{inner})(?:(?<=\x20)|(?![a-zA-Z0-9]))")


@cache
def phrasebook(path: Path) -> Phrasebook:
    return Phrasebook(path)
