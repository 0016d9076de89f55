"""Reads a clause phrase by phrase: a subject, what is said of it, formulas, and conditions.

No word is skipped. A clause is understood only as far as each of its words is part of a phrase.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from harness.statements.claims import Claim, Context
from harness.statements.formulas import RULE
from harness.statements.names import Setting, token_in_spec
from harness.statements.outline import Kinds, NotUnderstood
from harness.statements.phrasebook import Phrase
from harness.statements.predicates import Predicates
from harness.statements.sentences import CODE, Sentence, as_plain_signs
from harness.statements.stated_rules import as_one_of, is_a_limit, leaves_no_place_out, stated
from harness.statements.subjects import SubjectReader, Term

_TOPICS = ("links", "predicates", "subjects")


class Clause:
    def __init__(
        self, context: Context, sentence: Sentence, said_at: int, subject: Sequence[Term] = ()
    ) -> None:
        self._context, self._sentence, self._setting = context, sentence, Setting(said_at)
        if tags := [each.name.tag for each in subject if each.name and each.name.tag]:
            self._setting = Setting(said_at, tags)
        self._about = [self._predicates(subject)]
        self._about[0].has_begun = bool(subject)
        self._formulas: list[tuple[str, list[str]]] = []
        """Each with the conditions under which it holds."""
        self._limits: list[str] = []
        self._conditions: list[str] = []
        """Those that hold for the formulas to come."""
        self._own = Claim()
        self._is_over_all_cases = False
        self._bare_subject_at: int | None = None
        """Where a subject starts of which nothing has been said so far."""

    def _predicates(self, terms: Sequence[Term]) -> Predicates:
        return Predicates(self._context, self._sentence, self._setting, terms)

    def read(self, code: str) -> str:
        """Return the rest of the text, from the first word on that is not understood."""
        at = 0
        while at < len(code):
            if code[at] == " ":
                at += 1
                continue
            found = [(self._context.book.match(topic, code, at), topic) for topic in _TOPICS]
            phrases = [(phrase, topic) for phrase, topic in found if phrase]
            phrases.sort(key=lambda each: -each[0].end)
            if not (taken := next((each for each in phrases if self._takes(*each)), None)):
                break
            at = taken[0].end
        if self._bare_subject_at is not None:
            return code[self._bare_subject_at :]
        return code[at:]

    def _takes(self, phrase: Phrase, topic: str) -> bool:
        try:
            if topic == "subjects":
                self._take_subject(phrase)
            elif topic == "predicates":
                self._about[-1].take(phrase)
                self._bare_subject_at = None
            else:
                self._take_link(phrase)
        except NotUnderstood:
            return False
        return True

    def _take_subject(self, phrase: Phrase) -> None:
        terms = SubjectReader(self._context, self._sentence, self._setting).terms(phrase)
        last = self._about[-1]
        if last.waits_for_letters and phrase.meaning == "named":
            raise NotUnderstood
        if last.has_begun and last.terms and phrase.meaning == "they":
            terms = last.terms
        if last.has_begun or not last.terms:
            self._about.append(self._predicates(terms))
        else:
            last.terms += [each for each in terms if each not in last.terms]
        if self._bare_subject_at is None:
            self._bare_subject_at = phrase.found.start()

    def _take_link(self, phrase: Phrase) -> None:
        meaning = phrase.meaning
        if meaning == "over_all_cases":
            self._is_over_all_cases = True
        elif meaning == "of_some_kinds":
            self._setting = self._setting._replace(tags=self._tags(phrase))
            self._about.append(self._predicates(()))
        elif meaning == "some_kind_comes":
            kinds = self._kinds().in_spec
            counts = [f"count({kinds}, {token_in_spec(each)})" for each in self._tags(phrase)]
            self._own.rules.append((" + ".join(counts) + " >= 1",))
        elif meaning == "some_letter_comes":
            strings = [each for each in self._context.names.all if each.is_text]
            if len(strings) != 1:
                raise NotUnderstood
            letter = self._sentence.formula(phrase.slot("literal")).text
            self._count(strings[0].in_spec, token_as_text(letter), phrase)
        elif meaning == "some_item_is":
            formula = self._sentence.formula(phrase.slot("said")).text
            self._take_some_item(formula, phrase)
        elif meaning == "some_item_is_positive":
            terms = SubjectReader(self._context, self._sentence, self._setting).named(phrase)
            self._own.rules += [(f"max({each.text}) > 0",) for each in terms]
        elif meaning == "each_once":
            self._take_each_once(phrase)
        elif meaning == "no_two_rows":
            row = SubjectReader(self._context, self._sentence, self._setting).row()
            self._own.rules.append((f"distinct({row.text})",))
        elif meaning in ("formula", "condition"):
            self._take_formula(phrase)
        elif meaning == "for_each":
            said = self._sentence.formulas_in(phrase.found[0])
            if not all(re.fullmatch(r"[a-z](, [a-z])*", each.text) for each in said):
                raise NotUnderstood

    def _take_some_item(self, formula: str, phrase: Phrase) -> None:
        """For "there is an i such that a_i = 0", and likewise with an inequality."""
        found = re.fullmatch(r'(\w+_(?:[ijk]|\{[ijk, ]+\})) (==|[<>]=?) (-?\d+|"[^"]*")', formula)
        uses = found and self._context.names.uses(found[1], self._setting)
        if not found or not uses or len(uses) != 1:
            raise NotUnderstood
        word, sign, value = uses[0].name.in_spec, found[2], found[3]
        if sign == "==":
            self._count(word, value, phrase)
        elif phrase.slot("exactly") or uses[0].name.depth != 1:
            raise NotUnderstood
        else:
            extreme = {"<": "min", ">": "max"}[sign[0]]
            self._own.rules.append((f"{extreme}({word}) {sign} {value}",))

    def _take_each_once(self, phrase: Phrase) -> None:
        names = self._context.names
        lists = [e for e in names.all if e.depth == 1 and e.said_at <= self._setting.said_at]
        if not lists or (len(lists) > 1 and lists[-2].said_at == lists[-1].said_at):
            raise NotUnderstood
        ends = [self._sentence.value(phrase.slot(e), self._context.book) for e in ("low", "high")]
        low, high = (names.translated(each, self._setting)[0] for each in ends)
        word = lists[-1].in_spec
        self._own.rules += [(f"{low} <= {word} <= {high}",), (f"permutation({word})",)]

    def _count(self, name: str, value: str, phrase: Phrase) -> None:
        sign = ">="
        if phrase.slot("exactly"):
            sign = "="
        self._own.rules.append((f"count({name}, {value}) {sign} 1",))

    def _kinds(self) -> Kinds:
        if len(self._context.names.kinds) != 1:
            raise NotUnderstood
        return self._context.names.kinds[0]

    def _tags(self, phrase: Phrase) -> list[str]:
        known, tags = list(self._kinds().lines), []
        ordinals = self._context.book.ordinals
        for word in re.findall("|".join([CODE.pattern, *ordinals]), phrase.slot("kinds")):
            if word in ordinals:
                tags += known[ordinals[word] - 1 : ordinals[word]]
            else:
                tags.append(self._sentence.formula(word).text.partition(" ")[0])
        if not tags or not set(tags) <= set(known):
            raise NotUnderstood
        return tags

    def _take_formula(self, phrase: Phrase) -> None:
        """It may be several formulas with "or" between them."""
        said = self._sentence.formulas_in(phrase.slot("said"))
        parts = list(map(as_plain_signs, said))
        if re.match(r"<|>|==", parts[0]):
            self._about[-1].compare(parts[0])
            self._bare_subject_at = None
            return
        is_either = self._context.book.search("prose", "either", phrase.slot("said"))
        if is_either and self._context.book.search("prose", "both", phrase.slot("said")):
            raise NotUnderstood  # Prose does not say which of the two binds tighter.
        if is_either and (one_of := as_one_of(parts)):
            parts = [one_of]
        elif any(each.kind != RULE for each in said):
            raise NotUnderstood
        elif is_either:
            parts = [" or ".join(parts)]
        self._limits += [
            each for each in parts if is_a_limit(each, self._context.names, self._setting)
        ]
        parts = [each for each in parts if each not in self._limits]
        if parts and phrase.meaning == "condition":
            self._take_conditions(parts)
        elif parts:
            self._formulas += [(each, list(self._conditions)) for each in parts]
            self._bare_subject_at = None
            self._about[-1].has_begun = True

    def _take_conditions(self, conditions: list[str]) -> None:
        """In "A, and B if C" it belongs to B. In "if C, A and B" it belongs to both."""
        if self._conditions or any(own for _, own in self._formulas):
            raise NotUnderstood
        if self._formulas:
            self._formulas[-1][1].extend(conditions)
        else:
            self._conditions = conditions

    def claim(self) -> Claim:
        """Raises NotUnderstood if what has been read does not add up."""
        claim = Claim()
        is_conditional = bool(self._conditions) or any(own for _, own in self._formulas)
        for about in self._about:
            own = about.finish()
            names = [each.name for each in about.terms if each.name]
            is_limited = not all(leaves_no_place_out(each, names) for each in self._limits)
            if (own.rules or own.alphabets) and (is_conditional or (names and is_limited)):
                raise NotUnderstood
            claim.add(self._over_all_cases(own, about.terms))
        for formula, conditions in self._formulas:
            whole = self._with_conditions(formula, conditions)
            claim.add(stated(whole, self._context, self._setting))
        if self._conditions and not self._formulas:
            raise NotUnderstood
        claim.add(self._own)
        return claim

    def _over_all_cases(self, claim: Claim, terms: Sequence[Term]) -> Claim:
        """The sum of a list's items over all test cases is a sum of sums."""
        for term in terms:
            name = term.name
            is_inner = term.part == "sum" and name and name.depth and name.is_in_a_case
            if self._is_over_all_cases and is_inner:
                outer = f"sum({term.text})"
                claim.rules = [(each[0].replace(term.text, outer),) for each in claim.rules]
        return claim

    def _with_conditions(self, formula: str, conditions: list[str]) -> str:
        if conditions:
            formula = f"if {' and '.join(conditions)} then {formula}"
        about = [use.name for use in self._context.names.mentioned(formula, self._setting)]
        places = set("".join(re.findall(r"_(\{[^{}]*\}|\w+)", formula)))
        names, limits = self._context.names, []
        for limit in self._limits:
            letters = {
                e for e in re.findall(r"\b[a-z]\b", limit) if names.is_loose(e, self._setting)
            }
            if letters <= places and not leaves_no_place_out(limit, about):
                limits.append(limit)
        if limits:
            return f"{formula} ({' and '.join(limits)})"
        return formula


def token_as_text(letter: str) -> str:
    if '"' in letter:
        raise NotUnderstood
    return f'"{letter}"'
