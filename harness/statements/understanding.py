"""Decides for each sentence what it claims, and whether something of it is left over.

What is left over is harmless if it only explains the input, as "the number of cities" does. If it
may restrict the input, the sentence is not whole, and will stand in the spec as a promise.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from harness.statements import formulas
from harness.statements.claims import Claim, Context
from harness.statements.clauses import Clause
from harness.statements.line_items import blank_brackets
from harness.statements.markup.blocks import PICTURE
from harness.statements.names import Setting
from harness.statements.outline import NotUnderstood
from harness.statements.prose import Told
from harness.statements.sentences import CODE, LONGEST_SENTENCE
from harness.statements.stated_rules import is_a_limit
from harness.statements.subjects import Term, items_of


class Understanding:
    def __init__(self, context: Context, told: Told) -> None:
        self._context, self._book, self._told = context, context.book, told

    def of_a_constraint(self) -> Claim:
        """For a sentence that is there to restrict the input."""
        return self._finished(self._sentence(may_explain=False))

    def of_a_description(self) -> Claim:
        """For a sentence of the section on the input."""
        told = self._told
        if not told.groups:
            return self._finished(self._sentence(may_explain=True))
        code = told.sentence.code
        claim = self._leftover(code[: told.groups[0].start], [], is_a_description=True)
        ends = [*(each.start for each in told.groups[1:]), len(code)]
        for group, end in zip(told.groups, ends, strict=True):
            text = f"{group.described} {code[group.end : end]}"
            claim.add(self._after_items(text, items_of(group.names)))
            # An unknown word before the noun says what the items are like: "n composite numbers".
            described = self._book.without("prose", "harmless", group.described)
            described = self._book.without("prose", "article", described)
            if self._clause(items_of(group.names)).read(described):
                claim.is_whole = False
        return self._finished(claim)

    def _finished(self, claim: Claim) -> Claim:
        words = self._told.sentence.words
        claim.is_whole &= PICTURE not in words
        claim.words = words.replace(PICTURE, "[a picture]")
        return claim

    def _clause(self, subject: Sequence[Term]) -> Clause:
        return Clause(self._context, self._told.sentence, self._told.said_at, subject)

    def _says(self, meaning: str, code: str) -> bool:
        return self._book.search("prose", meaning, code) is not None

    def _strictly(self, code: str, subject: Sequence[Term] = ()) -> Claim | None:
        """The claim of a text if all of it is understood, or all of one way in which it is put."""
        for wording in self._wordings(code):
            clause = self._clause(subject)
            with suppress(NotUnderstood):
                if not clause.read(wording):
                    return clause.claim()
        return None

    def _wordings(self, code: str) -> Iterator[str]:
        code = self._book.without("prose", "harmless", code)
        for bracket in _brackets(code):
            if not self._may_be_a_rule(bracket) and not re.search(r"[RQ]\d", bracket):
                code = code.replace(f"({bracket})", " ")
        yield " ".join(code.split())
        # "The stalls are young, so the sum of n is at most 100" gives a reason, and then the rule.
        if so := self._book.search("prose", "therefore", code):
            reason = code[: so.found.start()]
            if not self._may_be_a_rule(reason) and not CODE.search(reason):
                yield code[so.end :]
            elif not CODE.search(code[so.end :]):
                yield reason  # What follows from it adds nothing: "..., so an answer exists".
        if meaning := self._book.search("prose", "description", code):
            explanation = code[meaning.found.start() :]
            before = code[: meaning.found.start()].strip()
            # "Each is 0 or 1, denoting a wall" lists values, and then says what they mean.
            if self._says("sets_values", before) and not self._may_restrict(explanation):
                yield before
        if again := self._book.search("prose", "in_other_words", code):
            before, after = code[: again.found.start()], code[again.end :]
            if re.search(r"\w", before):
                yield before.strip(" (")
                yield after.strip(" )")

    def _sentence(self, may_explain: bool) -> Claim:
        code = self._told.sentence.code
        if len(code) > LONGEST_SENTENCE:
            return Claim(is_whole=False)
        if (claim := self._strictly(code)) is not None:
            # A constraint such as `1 <= k <= n` is no limit on places if it limits nothing.
            is_idle = not (claim.rules or claim.alphabets) and re.search(r"R\d", code)
            claim.is_whole = not is_idle
            return claim
        if self._says("says_nothing", code):
            return Claim()
        claim = self._leftover(code, [])
        explains = self._told.is_about_lines or self._says("explains", blank_brackets(code))
        if not (may_explain and explains):
            claim.is_whole = False
        return claim

    def _after_items(self, code: str, subject: Sequence[Term]) -> Claim:
        """For the words after some items: first what they are like, and then what they mean."""
        main = self._book.without("prose", "harmless", blank_brackets(code))
        main = self._without_what_formulas_say(main)
        description = self._book.search("prose", "description", main)
        end = description.found.start() if description else len(main)
        clause = self._clause(subject)
        rest = clause.read(main[:end].strip())
        try:
            claim = clause.claim()
        except NotUnderstood:
            claim = Claim(is_whole=False)
        if self._book.match("guards", rest):
            claim = Claim(is_whole=False)
        for bracket in _brackets(code):
            claim.add(self._bracket(bracket, subject))
        claim.add(self._leftover(rest, subject))
        claim.add(self._leftover(main[end:], subject, is_a_description=True))
        return claim

    def _without_what_formulas_say(self, code: str) -> str:
        """ "In ascending order" is vague, and adds nothing to `a_1 < a_2 < ... < a_n`."""
        sentence = self._told.sentence
        rules = [e.text for e in sentence.formulas_in(sentence.code) if e.kind == formulas.RULE]
        if any(f"{sign} {formulas.DOTS}" in each for each in rules for sign in "<=>"):
            code = self._book.without("prose", "in_order", code)
        if any("!=" in each for each in rules):
            code = self._book.without("prose", "differing", code)
        return code

    def _bracket(self, code: str, subject: Sequence[Term]) -> Claim:
        if (claim := self._strictly(code, subject)) is not None:
            return claim
        return self._leftover(code, subject)

    def _leftover(
        self, code: str, subject: Sequence[Term], is_a_description: bool = False
    ) -> Claim:
        """Of a text that is not understood as a whole, the parts that stand on their own."""
        claim = Claim()
        main = self._book.without("prose", "harmless", blank_brackets(code))
        is_guarded = self._says("guard", main)
        for bracket in _brackets(code):
            if not is_guarded or not self._says("restricts", main):
                claim.add(self._bracket(bracket, subject))
        are_many = any(e.name and (e.name.depth or e.name.is_text) for e in subject)
        if not are_many:
            subject = []  # "The length of s" says what n is, and not how long n is.
        cues = ["restricts"]
        if is_a_description:
            cues = ["promises"] + ["promises_of_many"] * are_many
        for part in self._parts(main):
            if not self._may_be_a_rule(part):
                continue
            if not is_guarded and (own := self._strictly(part, subject)) is not None:
                claim.add(own)
            elif self._may_restrict(part, is_guarded, cues):
                claim.is_whole = False
        return claim

    def _parts(self, code: str) -> list[str]:
        cuts = sorted(each.found.span() for each in self._book.find_all("prose", "next_part", code))
        starts = [0, *(end for _, end in cuts)]
        ends = [*(start for start, _ in cuts), len(code)]
        return [code[start:end].strip() for start, end in zip(starts, ends, strict=True)]

    def _may_be_a_rule(self, code: str) -> bool:
        return self._may_restrict(code) or self._says("sets_values", code)

    def _may_restrict(
        self, code: str, is_guarded: bool = False, cues: Sequence[str] = ("restricts",)
    ) -> bool:
        code = self._book.without("prose", "harmless", code)
        if any(self._says(each, code) for each in cues):
            return True
        # "If t > 0, you are paid" explains a value.
        code = self._book.without("prose", "supposing", code)
        for formula in self._told.sentence.formulas_in(code):
            if formula.kind != formulas.RULE or is_a_limit(
                formula.text, self._context.names, Setting(self._told.said_at)
            ):
                continue
            # So does "a_i = 0 means that the cell is free".
            is_a_case = set(formulas.RELATION.findall(formula.text)) == {"=="}
            if not (is_a_case and (is_guarded or self._says("explains", code))):
                return True
        return False


def _brackets(code: str) -> list[str]:
    """What each outermost bracket holds. One that is not closed runs to the end."""
    found: list[str] = []
    depth = 0
    for sign in code:
        depth = max(0, depth - (sign == ")"))
        if depth:
            found[-1] += sign
        elif sign == "(":
            found.append("")
        depth += sign == "("
    return found
