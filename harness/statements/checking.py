"""Holds each claim to the samples. One that they break, or that is no rule, becomes a promise."""

from __future__ import annotations

import re
import string
from collections.abc import Sequence
from dataclasses import dataclass, field

from harness.statements.claims import Claim, Wordings, letters_rule
from harness.statements.names import Names
from harness.statements.outline import Name, NotUnderstood
from harness.statements.sample_values import SampleValues, any_string

BORNE_OUT = "as the text suggests and the samples bear out"
_MOST_CHOSEN_LETTERS = 4
"""Problems choose such sets as ACGT and UDLR, and hardly larger ones."""
_FEWEST_TELLING_DIGITS = 8
"""So many decimal digits are all 0 or 1 by chance only once in 400,000 times."""
_DECLARATION = re.compile(r"(letters|among|anagram|decimals|balanced)\(")
"""These say what kind of token a name is, and other rules rest on that."""


@dataclass
class Findings:
    """What will stand after `where`."""

    rules: dict[str, str] = field(default_factory=dict)
    """Each with the words that it comes from."""
    promises: list[str] = field(default_factory=list)
    comments: dict[str, str] = field(default_factory=dict)
    """For the rules that are guesses: what they rest on."""
    questions: list[str] = field(default_factory=list)
    """What the user is asked to supply."""
    broken: list[str] = field(default_factory=list)
    """For each rule that was understood, but that a sample breaks: how it does."""

    def promise(self, words: str) -> None:
        if words not in self.promises:
            self.promises.append(words)

    def guess(self, rule: str, reason: str) -> None:
        self.rules[rule], self.comments[rule] = "", reason

    def ask(self, rule: str, question: str) -> None:
        """The rule stands in for one that the statement does not give."""
        self.guess(rule, "a guess from the samples")
        self.questions.append(question)
        self.promise(f"{question}, so it was guessed")


class Checker:
    def __init__(
        self, names: Names, samples: SampleValues, letters_named: Sequence[frozenset[str]]
    ) -> None:
        """`letters_named` serve for a string of which no sentence gives the letters."""
        self._names, self._samples, self._letters_named = names, samples, letters_named
        self.findings = Findings()
        self._provisional: dict[Name, str] = {}
        """Until a name's kind of token is known, one that any sample has."""
        for name in names.all:
            if name.is_text:
                self._provisional[name] = any_string(name)
            elif samples.decimal_places(name.in_spec):
                self._provisional[name] = f"real({name.in_spec}, 1)"

    def check(self, claims: Sequence[Claim]) -> None:
        for claim in claims:
            if not claim.is_whole:
                self.findings.promise(claim.words)
        needs = [(wordings, claim.words) for claim in claims for wordings in claim.rules]
        needs = list(dict(needs[::-1]).items())[::-1]
        declarations = [each for each in needs if _DECLARATION.match(each[0][0])]
        for name in self._names.all:
            self._declare(name, claims, declarations)
        for name in self._names.all:
            if name.length:
                length = self._names.count_of(name.length, name.said_at, name.tag)
                needs.insert(0, ((f"len({name.in_spec}) = {length}",), ""))
        self._take_all([each for each in needs if each not in declarations])
        for wordings, words in declarations:
            if not any(each in self.findings.rules for each in wordings):
                self._take(wordings, words)

    def _declare(
        self, name: Name, claims: Sequence[Claim], declarations: list[tuple[Wordings, str]]
    ) -> None:
        """Say which tokens are strings or real numbers, by the statement or else by the samples."""
        word = name.in_spec
        self._provisional.pop(name, None)
        own = [e for e in declarations if re.match(rf"\w+\({re.escape(word)}[,)]", e[0][0])]
        if any(self._take(*each) for each in own):
            return
        seen = frozenset("".join(self._samples.tokens[word]))
        letters: frozenset[str] | None = None
        for claim in claims:
            for _, said in (each for each in claim.alphabets if each[0] is name):
                if seen <= said:
                    letters = said & (letters or said)
                else:
                    self.findings.promise(claim.words)
                    self.findings.broken.append(f"a sample has other letters in {word}")
        if letters == frozenset(string.digits) and _are_bits(self._samples.tokens[word]):
            question = f"the statement does not say that {word} has only the digits 0 and 1"
            self.findings.ask(letters_rule(word, frozenset("01")), question)
        elif letters:
            self.findings.rules[letters_rule(word, letters)] = ""
        elif name.is_text and (named := self._named_letters(seen)):
            self.findings.guess(letters_rule(word, named), BORNE_OUT)
        elif name.is_text:
            rule = letters_rule(word, _whole_classes(seen or frozenset("ab")))
            self.findings.ask(rule, f"the statement does not give the letters of {word}")
        elif places := self._samples.decimal_places(word):
            question = f"the statement does not give the number of decimal places of {word}"
            self.findings.ask(f"real({word}, {places})", question)

    def _named_letters(self, seen: frozenset[str]) -> frozenset[str] | None:
        """The samples must have all of a few letters, and several of a whole class."""
        for named in self._letters_named:
            is_a_class = len(named) >= len(string.digits) and len(seen) > _MOST_CHOSEN_LETTERS
            if seen and (seen == named or (seen <= named and is_a_class)):
                return named
        return None

    def _take_all(self, needs: list[tuple[Wordings, str]]) -> None:
        """Mostly all of them hold, and one look at the samples shows it."""
        if not self.fault_of([each[0] for each, _ in needs]):
            self.findings.rules |= {each[0]: words for each, words in needs}
            return
        for wordings, words in needs:
            self._take(wordings, words)

    def _take(self, wordings: Wordings, words: str) -> bool:
        faults = []
        for rule in wordings:
            if not (fault := self.fault_of([rule])):
                self.findings.rules.setdefault(rule, words)
                return True
            faults.append(fault)
        if not words:
            raise NotUnderstood(faults[0])  # The layout has said it, so that is wrong.
        self.findings.promise(words)
        if faults[0].startswith("in sample"):
            self.findings.broken.append(faults[0])
        return False

    def fault_of(self, rules: Sequence[str]) -> str | None:
        """Why the spec cannot take these further rules; or None."""
        try:
            known = [*self._provisional.values(), *self.findings.rules]
            return self._samples.refusal(self._samples.spec([*known, *rules]))
        except NotUnderstood as error:
            return str(error)


def _are_bits(tokens: Sequence[str]) -> bool:
    text = "".join(tokens)
    return len(text) >= _FEWEST_TELLING_DIGITS and set(text) <= {"0", "1"}


def _whole_classes(seen: frozenset[str]) -> frozenset[str]:
    """A few letters are taken as they are. Many stand for their whole class."""
    for first, last in ("az", "AZ", "09"):
        whole = frozenset(map(chr, range(ord(first), ord(last) + 1)))
        if len(seen & whole) > _MOST_CHOSEN_LETTERS:
            seen |= whole
    return seen
