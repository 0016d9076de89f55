"""What a sentence says of its subject, as rules: "is even", "consists of lowercase letters"."""

from __future__ import annotations

import re
import string
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from harness.statements import formulas
from harness.statements.claims import Claim, Context
from harness.statements.formulas import from_to, values_in
from harness.statements.graph_rules import OF_A_GRAPH, graph_rule
from harness.statements.listing import Listing, as_a_value
from harness.statements.names import Setting
from harness.statements.outline import Name, NotUnderstood
from harness.statements.phrasebook import Phrase
from harness.statements.sentences import CODE, Sentence
from harness.statements.subjects import Term, length_of

_OF_EACH_NUMBER = {
    "between": ["{low} <= {x} <= {high}"],
    "at_most": ["{x} <= {bound}"],
    "at_least": ["{bound} <= {x}"],
    "less": ["{x} < {bound}"],
    "more": ["{bound} < {x}"],
    "equals": ["{x} = {bound}"],
    "positive": ["0 < {x}"],
    "not_negative": ["0 <= {x}"],
    "not_zero": ["{x} != 0"],
    "even": ["{x} % 2 = 0"],
    "odd": ["{x} % 2 = 1"],
    "multiple": ["{x} % ({bound}) = 0"],
    "no_multiple": ["{x} % ({bound}) != 0"],
    "divisor": ["({bound}) % {x} = 0"],
    "prime": ["prime({x})"],
    "size_at_most": ["-{bound} <= {x} <= {bound}"],
    "most_decimals": ["decimals({x}, {count})"],
    "exact_decimals": ["decimals({x}, {count}, {count})"],
}
_OF_A_LIST = {
    "sorted": ["sorted({x})"],
    "increasing": ["sorted({x})", "distinct({x})"],
    "descending": ["descending({x})"],
    "decreasing": ["descending({x})", "distinct({x})"],
    "palindrome": ["palindrome({x})"],
    "balanced": ["balanced({x})"],
}
CLASSES = {
    "lowercase": string.ascii_lowercase,
    "uppercase": string.ascii_uppercase,
    "both_cases": string.ascii_letters,
    "digits": string.digits,
    "binary": "01",
    "brackets": "()",
    "spaces": " ",
}
_TALLIES = {"has_at_least": ">=", "has_at_most": "<=", "has_exactly": "="}


class Predicates:
    """Takes the phrases about one subject in turn. `finish` adds what only all of them say."""

    def __init__(
        self, context: Context, sentence: Sentence, setting: Setting, terms: Sequence[Term]
    ) -> None:
        self._context, self._sentence, self._setting = context, sentence, setting
        self.terms = list(terms)
        self.claim = Claim()
        self.has_begun = False
        self._is_of_the_length = False
        """After "of length", "at most 10" is about that."""
        self._listing = Listing(context, setting, self.claim)
        self._is_listing = False
        self._last_meaning = ""

    def take(self, phrase: Phrase) -> None:
        meaning = self._last_meaning = phrase.meaning
        self.has_begun = True
        if meaning in OF_A_GRAPH:
            self._of_the_graph(meaning)
        elif meaning in ("integer", "real"):
            return  # The samples show which it is.
        elif not self.terms:
            raise NotUnderstood
        elif meaning in _OF_EACH_NUMBER:
            self._of_each_number(phrase)
        elif meaning in _OF_A_LIST:
            self._add(_OF_A_LIST[meaning], map(_as_a_list, self.terms))
        elif meaning in CLASSES:
            self._take_class(phrase)
        elif meaning in _TALLIES:
            self._tally(phrase)
        else:
            _OTHERS[meaning](self, phrase)

    @property
    def waits_for_letters(self) -> bool:
        """After "consists of", the words "0 and 1" are no new subject."""
        return self._last_meaning in ("made_of", "characters")

    def compare(self, rest: str) -> None:
        """For a formula whose left side is the subject: "the sum of n is <= 10^5"."""
        if not self.terms:
            raise NotUnderstood
        self.has_begun = True
        self._add(["{x} {rest}"], (e.text for e in self.terms), rest=self._translated(rest))

    def _formula(self, phrase: Phrase, slot: str) -> str:
        text = self._sentence.value(phrase.slot(slot), self._context.book)
        (translated, *others) = self._context.names.translated(text, self._setting)
        if others:
            raise NotUnderstood
        return translated

    def _add(self, rules: Sequence[str], subjects: Iterable[str], **slots: str) -> None:
        for subject in subjects:
            self.claim.rules += [(rule.format(x=subject, **slots),) for rule in rules]

    def _strings(self) -> list[Name]:
        names = [each.name for each in self.terms if each.name and each.part != "other"]
        if len(names) < len(self.terms):
            raise NotUnderstood
        for each in names:
            each.is_text = True
        return names

    def _of_each_number(self, phrase: Phrase) -> None:
        slots = {e: self._formula(phrase, e) for e in phrase.found.groupdict() if phrase.slot(e)}
        terms = self.terms
        if self._is_of_the_length:
            terms = list(map(length_of, terms))
        for term in terms:
            is_text = term.name and term.name.is_text and term.part in ("items", "letters")
            if is_text and phrase.meaning == "between":
                self._listing.listed += from_to(slots["low"], slots["high"])
                self._listing.classes.clear()
            elif is_text or term.part == "row":
                raise NotUnderstood
            else:
                self._add(_OF_EACH_NUMBER[phrase.meaning], [_bracketed(term)], **slots)
                if term.name and term.part == "items" and "high" in slots:
                    self._context.ceilings[term.name] = slots["high"]

    def _string(self, phrase: Phrase) -> None:
        self._strings()

    def _not_empty(self, phrase: Phrase) -> None:
        if all(each.name and each.name.is_text for each in self.terms):
            self._add(["1 <= {x}"], (length_of(each).text for each in self.terms))
        elif not all(each.name and each.name.extent for each in self.terms):
            raise NotUnderstood

    def _length(self, phrase: Phrase) -> None:
        """ "Of length n", "of n letters", or "of length" with its bounds to come."""
        if all(each.name and each.name.extent and not each.name.is_text for each in self.terms):
            return  # The layout has the length of a list.
        self._is_of_the_length = True
        lengths = [length_of(each).text for each in self.terms]
        count = self._sentence.value(phrase.slot("count"), self._context.book)
        if count.isalpha() and len(lengths) == 1 and not self._context.names.is_known(count):
            self._context.names.lengths[count] = lengths[0]
        elif count:
            self._add(["{x} = {count}"], lengths, count=self._formula(phrase, "count"))
        self._is_listing = True

    def _odd_length(self, phrase: Phrase) -> None:
        self._add(["{x} % 2 = 1"], (length_of(each).text for each in self.terms))

    def _even_length(self, phrase: Phrase) -> None:
        self._add(["{x} % 2 = 0"], (length_of(each).text for each in self.terms))

    def _equal(self, phrase: Phrase) -> None:
        if len(self.terms) < 2:
            raise NotUnderstood
        self.claim.rules.append((" = ".join(each.text for each in self.terms),))

    def _equal_lengths(self, phrase: Phrase) -> None:
        self.terms = list(map(length_of, self.terms))
        self._equal(phrase)

    def _made_of(self, phrase: Phrase) -> None:
        self._is_listing, self._is_of_the_length = True, bool(phrase.slot("measured"))
        if phrase.slot("count"):
            self._strings()
            self._length(phrase)

    def _characters(self, phrase: Phrase) -> None:
        self._is_listing, self._is_of_the_length = True, False

    def _take_class(self, phrase: Phrase) -> None:
        self._listing.classes |= set(CLASSES[phrase.meaning])
        self._listing.is_one_token |= bool(phrase.slot("single")) and not self._is_listing
        self._is_listing = True

    def _is_one_of(self, phrase: Phrase) -> None:
        if self._is_of_the_length:
            lengths = [length_of(each).text for each in self.terms]
            self._add(["{x} in {{{values}}}"], lengths, values=", ".join(self._values(phrase)))
            return
        self._listing.is_one_token = self._is_listing = True
        self._listing.listed += self._values(phrase)

    def _listed_too(self, phrase: Phrase) -> None:
        if not self._is_listing:
            raise NotUnderstood
        self._listing.listed += self._values(phrase)

    def _values(self, phrase: Phrase) -> list[str]:
        found = []
        for code in re.findall(r"\w+", phrase.slot("values") or phrase.slot("range")):
            if CODE.fullmatch(code):
                formula = self._sentence.formula(code)
                if formula.kind == formulas.NAME and not self._is_a_letter(formula.text):
                    raise NotUnderstood
                found += values_in(formula)
            elif code in self._context.book.numbers:
                found.append(str(self._context.book.numbers[code]))
        if phrase.slot("last"):
            first, last = (self._sentence.formula(phrase.slot(e)).text for e in ("literal", "last"))
            found += from_to(first, last)
        return found

    def _is_a_letter(self, name: str) -> bool:
        """Copied text has no quotes, so the letters of "consists of A and B" look like names."""
        return name.isupper() and not self._context.names.is_known(name)

    def _is_not(self, phrase: Phrase) -> None:
        for term in self.terms:
            if term.part == "letters":
                raise NotUnderstood
            for value in self._values(phrase) or [self._formula(phrase, "bound")]:
                self.claim.rules.append((f"{term.text} != {as_a_value(value, term)}",))

    def _starts_with(self, phrase: Phrase) -> None:
        for name in self._strings():
            each = name.in_spec + "[i]" * name.depth
            self.claim.rules.append((f'{each}[1] = "{self._values(phrase)[0]}"',))

    def _no_leading_zero(self, phrase: Phrase) -> None:
        for name in (each.name for each in self.terms if each.name and each.name.is_text):
            each = name.in_spec + "[i]" * name.depth
            self.claim.rules.append((f'len({each}) = 1 or {each}[1] != "0"',))

    def _tally(self, phrase: Phrase) -> None:
        count = "1"
        if phrase.slot("count"):
            count = self._formula(phrase, "count")
        is_each = self._context.book.search("prose", "each_string", self._sentence.code)
        for term in self.terms:
            if not term.name or term.part not in ("items", "letters"):
                raise NotUnderstood
            counted = term.text
            if term.name.is_text and term.name.depth and is_each:
                counted += "_i"
            for value in self._values(phrase):
                tally = f"count({counted}, {as_a_value(value, term)})"
                self.claim.rules.append((f"{tally} {_TALLIES[phrase.meaning]} {count}",))

    def _each_letter_once(self, phrase: Phrase) -> None:
        """If a sample has other letters too, the sentence becomes a promise."""
        codes = CODE.findall(phrase.slot("values"))
        letters = [each for code in codes for each in values_in(self._sentence.formula(code))]
        if not all(len(each) == 1 and each.isalnum() for each in letters):
            raise NotUnderstood
        names = (each.in_spec for each in self._strings())
        self._add(['anagram({x}, "{letters}")'], names, letters="".join(letters))

    def _distinct(self, phrase: Phrase) -> None:
        terms = self.terms
        if terms[0].text == "graph":
            self._of_the_graph("no_edge_twice")
            return
        if len(terms) > 1:
            # Several names differ from each other, unless they are lists of their own.
            if any(not each.name or each.name.extent or each.part == "row" for each in terms):
                raise NotUnderstood
            self.claim.rules += [(f"{a.text} != {b.text}",) for a, b in combinations(terms, 2)]
        else:
            self._add(["distinct({x})"], map(_as_a_list, terms))

    def _permutation(self, phrase: Phrase) -> None:
        lists = list(map(_as_a_list, self.terms))
        if phrase.slot("range"):
            self._in_the_range(phrase)
        self._add(["permutation({x})"], lists)

    def _in_the_range(self, phrase: Phrase) -> None:
        first, _, last = self._sentence.formula(phrase.slot("range")).text.partition(", ")
        terms = self.terms
        if self._is_of_the_length:
            terms = list(map(length_of, terms))
        low, high = self._translated(first), self._translated(last)
        self._add(["{low} <= {x} <= {high}"], (each.text for each in terms), low=low, high=high)

    def _translated(self, text: str) -> str:
        return self._context.names.translated(text, self._setting)[0]

    def _power_of_two(self, phrase: Phrase) -> None:
        if self._formula(phrase, "value") != "2":
            raise NotUnderstood
        self._add(["power_of_two({x})"], (each.text for each in self.terms))

    def _coprime(self, phrase: Phrase) -> None:
        if len(self.terms) != 2:
            raise NotUnderstood
        self.claim.rules.append((f"gcd({self.terms[0].text}, {self.terms[1].text}) = 1",))

    def _of_the_graph(self, meaning: str) -> None:
        self.claim.rules.append(graph_rule(self._context, meaning, self._setting.said_at))

    def finish(self) -> Claim:
        if self._listing.classes or self._listing.listed:
            for term in self.terms:
                self._listing.add_its_rule(term)
        return self.claim


_OTHERS: dict[str, Callable[[Predicates, Phrase], None]] = {
    "string": Predicates._string,
    "not_empty": Predicates._not_empty,
    "length": Predicates._length,
    "odd_length": Predicates._odd_length,
    "even_length": Predicates._even_length,
    "equal": Predicates._equal,
    "equal_lengths": Predicates._equal_lengths,
    "made_of": Predicates._made_of,
    "characters": Predicates._characters,
    "is_one_of": Predicates._is_one_of,
    "listed_too": Predicates._listed_too,
    "is_not": Predicates._is_not,
    "starts_with": Predicates._starts_with,
    "no_leading_zero": Predicates._no_leading_zero,
    "each_letter_once": Predicates._each_letter_once,
    "distinct": Predicates._distinct,
    "permutation": Predicates._permutation,
    "in_the_range": Predicates._in_the_range,
    "power_of_two": Predicates._power_of_two,
    "coprime": Predicates._coprime,
}


def _as_a_list(term: Term) -> str:
    name = term.name
    if term.part == "letters":
        return f"chars({term.text})"
    if (
        not name
        or term.part not in ("items", "row")
        or not (name.around or name.depth or name.is_text)
    ):
        raise NotUnderstood
    if name.depth > 1 and term.is_all_cells:
        return f"cells({term.text})"
    return term.text


def _bracketed(term: Term) -> str:
    if term.part == "other" and re.search(r"[-+]", term.text):
        return f"({term.text})"
    return term.text
