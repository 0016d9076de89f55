"""The phrases of one human language, as a file of `phrases/` or of a plugin lists them."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError
from harness.files import read_toml
from harness.statements.keywords import Keywords, keywords_of

ENGLISH = Path(__file__).parent / "phrases" / "english.toml"
_KINDS_OF_ENTRY: dict[str, type] = {"numbers": int, "ordinals": int, "words": str}
"""The entries of all other tables are lists of phrases."""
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
"""An entry of [words] may use others. One that goes deeper than this uses itself."""
_MOST_REMEMBERED = 50_000
_EDGE = r"(?!\B\w)"
"""Any place but one between two Latin letters or digits. Chinese has no spaces between words."""
_START_OF_A_WORD = re.compile(r"(?<!\w)(?! )", re.ASCII)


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
        self._check_its_form()
        self.numbers: dict[str, int] = self._tables.get("numbers", {})
        self.ordinals: dict[str, int] = self._tables.get("ordinals", {})
        self._words = _OF_EVERY_LANGUAGE | self._tables.get("words", {})
        self._words["number_word"] = "|".join(sorted(self.numbers, key=len, reverse=True))
        self._words["ordinal_word"] = "|".join(self.ordinals)
        self._keywords, self._pattern = cache(self._keywords_of), cache(self._compiled)
        # Each reading of a statement asks about the same sentences again.
        self.match = lru_cache(_MOST_REMEMBERED)(self._match)
        self._patterns = lru_cache(_MOST_REMEMBERED)(self._patterns_for)

    def _check_its_form(self) -> None:
        """A meaning that the English file lacks is one that no code would act on."""
        known = self._tables
        if self._path != ENGLISH:
            known = phrasebook(ENGLISH)._tables
        for topic, table in self._tables.items():
            if topic not in known or not isinstance(table, dict):
                raise InputError(f"{self._path}: {topic} is not one of the tables of {ENGLISH}")
            kind = _KINDS_OF_ENTRY.get(topic, list)
            for key, entry in table.items():
                place = f"{self._path}: {key} under [{topic}]"
                if kind is list and key not in known[topic]:
                    raise InputError(f"{place} is not one of the meanings in {ENGLISH}")
                if not isinstance(entry, kind):
                    raise InputError(f"{place} must be of the type {kind.__name__}")

    def _match(self, topic: str, code: str, at: int = 0) -> Phrase | None:
        """The longest phrase of the topic that starts at this place; of equals, the first."""
        if not _START_OF_A_WORD.match(code, at):
            return None
        best, end = None, at
        for meaning in self.meanings(topic):
            for pattern in self._patterns(topic, meaning, code):
                if (found := pattern.match(code, at)) and Phrase(meaning, found).end > end:
                    best = Phrase(meaning, found)
                    end = best.end
        return best

    def meaning_of(self, topic: str, text: str) -> str:
        """Of a text that is one phrase as a whole. It is empty for any other text."""
        return next((each for each in self.meanings(topic) if self.means(topic, each, text)), "")

    def means(self, topic: str, meaning: str, text: str) -> bool:
        """Whether the whole text is a phrase with this meaning."""
        return any(each.fullmatch(text) for each in self._patterns(topic, meaning, text))

    def search(self, topic: str, meaning: str, code: str) -> Phrase | None:
        """The first place at which the text has this meaning."""
        found = filter(None, (each.search(code) for each in self._patterns(topic, meaning, code)))
        if first := min(found, key=re.Match.start, default=None):
            return Phrase(meaning, first)
        return None

    def find_all(self, topic: str, meaning: str, code: str) -> Iterator[Phrase]:
        for pattern in self._patterns(topic, meaning, code):
            yield from (Phrase(meaning, found) for found in pattern.finditer(code))

    def meanings(self, topic: str) -> list[str]:
        return list(self._tables.get(topic, {}))

    def without(self, topic: str, meaning: str, code: str) -> str:
        for pattern in self._patterns(topic, meaning, code):
            code = pattern.sub(" ", code)
        return " ".join(code.split())

    def _patterns_for(self, topic: str, meaning: str, text: str) -> list[re.Pattern[str]]:
        """Those phrases of a meaning that may be found in this text."""
        try:
            phrases = self._tables.get(topic, {}).get(meaning, [])
            return [self._pattern(each) for each in phrases if self._may_match(each, text)]
        except (re.error, KeyError, TypeError, RecursionError) as error:
            raise InputError(
                f"{self._path}: a phrase for {meaning!r} under [{topic}] is faulty: {error}"
            ) from None

    def _may_match(self, phrase: str, text: str) -> bool:
        keywords = self._keywords(phrase)
        return not keywords or any(each in text for each in keywords)

    def _keywords_of(self, phrase: str) -> Keywords:
        return keywords_of(_with_slots(phrase), lambda word: self._keywords(self._words[word]))

    def _compiled(self, phrase: str) -> re.Pattern[str]:
        phrase = _with_slots(phrase)
        for _ in range(_DEEPEST_WORD):
            phrase, count = re.subn(r"\{([a-z_]+)\}", lambda e: f"(?:{self._words[e[1]]})", phrase)
            if not count:
                break
        # A space stands for the edge of a word, so `(the)? first` needs no care for spaces.
        phrase = re.sub(r" +\??", lambda _: f" ?+{_EDGE}", phrase)
        return re.compile(f"{_START_OF_A_WORD.pattern}(?:{phrase}){_EDGE}", re.ASCII)


def _with_slots(phrase: str) -> str:
    return re.sub(r"(?<!\?P)<([a-z]+)>", lambda e: f"(?P<{e[1]}>{{{_SLOTS[e[1]]}}})", phrase)


@cache
def phrasebook(path: Path) -> Phrasebook:
    return Phrasebook(path)
