"""Reads one line after `where` into the statements that it makes."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from itertools import pairwise

from harness.errors import InputError, suggestion
from harness.inputs.conditions.subscripts import items_in, letters_in
from harness.inputs.expressions import Cells, Chars, Expression, Number, parts_of
from harness.inputs.language import dots
from harness.inputs.language.item_parser import ItemParser
from harness.inputs.language.parser import Dots
from harness.inputs.language.pasting import IMPLIES, TOTAL_SIGN
from harness.inputs.language.words import COMPARING, Word
from harness.inputs.statements import (
    Call,
    Chain,
    Logic,
    Member,
    Promise,
    Statement,
    chain,
    joined,
    parts_in,
    split,
)

Side = list[Expression]
_SIGN_ADVICE = "expected a sign such as <= here, or the end of the line"
_AS_A_PROMISE = 'What no rule can say goes into promise "..."'


class RuleParser(ItemParser):
    rule_words: Collection[str] = ()
    is_real: Callable[[Expression], bool]
    """Whether a name is a real number."""

    def statements(self) -> list[Statement]:
        if self.next.text == "promise" and self.ahead(1).kind == "text":
            self.take()
            words = self.take().text[1:-1]
            self.expect_the_end("a promise has its words between one pair of quotation marks")
            return [Promise(words)]
        found = self._several()
        self.expect_the_end(_SIGN_ADVICE)
        self.require_letters_to_be_places()
        return found

    def opens_a_condition(self, steps: int = 0) -> bool:
        if self.ahead(steps).text != "(":
            return False
        for ahead, _ in self.in_the_bracket(steps):
            word = self.ahead(ahead)
            if word.text in COMPARING or self.is_a_keyword(word) or self._starts_a_call(ahead):
                return True
        return False

    def _starts_a_call(self, steps: int = 0) -> bool:
        """A name of the layout wins over a word, so `times(n - 1) <= 100` may be a product."""
        word = self.ahead(steps).text
        if word not in self.rule_words or self.ahead(steps + 1).text != "(":
            return False
        *_, (last, _) = self.in_the_bracket(steps + 1)
        after = self.ahead(last + 2)
        if self.is_a_keyword(after) or after.text in ("", ")", ",", ";"):
            if word in self._names and self.ahead(steps - 1).text in (*COMPARING, *"+-*/%^"):
                return False
            return word not in self._names or not self.ahead(steps - 1).text or after.text != ")"
        return word not in self._names and word not in ("gcd", "frac", "floor", "ceil")

    def _takes_keyword(self, text: str) -> bool:
        return self.is_a_keyword(self.next) and bool(self.takes(text))

    def _several(self) -> list[Statement]:
        """Rules with commas or semicolons between them. A limit serves all with its letters."""
        found: list[Statement] = []
        while True:
            for rule in split("and", self._conditional()):
                if letters_in(*rule.arguments) and not items_in(*rule.arguments):
                    found = self._limited_by(found, rule) or [*found, rule]
                else:
                    found.append(rule)
            while limit := self._limit():
                if not (limited := self._limited_by(found, limit)):
                    self.fail(
                        "a bracket after a rule limits its places, as in (1 <= i <= n). Put a "
                        "comma before another rule, or write `if ... then ...`",
                        self.ahead(-1),
                    )
                found = limited
            if not self.takes(",", ";"):
                return found
            self._takes_keyword("and")

    def _limited_by(self, rules: list[Statement], limit: Statement) -> list[Statement]:
        """The rules, with the limit on those that have its letters. It is empty if none has."""
        found = []
        for rule in rules:
            own = set(letters_in(*rule.arguments))
            parts = [e for e in split("and", limit) if own.intersection(letters_in(*e.arguments))]
            if parts and isinstance(rule, Logic) and rule.word == "if":
                rule = Logic("if", (joined("and", [*parts, rule.parts[0]]), rule.parts[1]))
            elif parts:
                rule = Logic("if", (joined("and", parts), rule))
            found.append(rule)
        has_letters = all(letters_in(*each.arguments) for each in split("and", limit))
        if found == rules or not has_letters:
            return []
        return found

    def _limit(self) -> Statement | None:
        """What follows a rule in `(1 <= i <= n)`, or in `for all 1 <= i <= n`."""
        if self._takes_keyword("for"):
            self.takes("all", "each", "every")
            start = self.at
            self.listed()
            if self.next.text in (*COMPARING, "in"):
                self.at = start
                return self._either()
        if not self.opens_a_condition():
            return None
        self.take()
        parts = [self._either()]
        while self.takes(",", ";"):
            parts.append(self._either())
        self.expect(")")
        return joined("and", parts)

    def _conditional(self) -> Statement:
        with self.nested():
            if self._takes_keyword("if"):
                condition = self._either()
                self.takes(",")
                self.expect("then", "expected `then` here")
                return Logic("if", (condition, self._conditional()))
            rule = self._either()
            if self.takes(IMPLIES):
                return Logic("if", (rule, self._conditional()))
            if self._is_an_if_after_a_comma():
                self.take()
            if self._takes_keyword("if"):
                return Logic("if", (self._either(), rule))
            return rule

    def _is_an_if_after_a_comma(self) -> bool:
        """As in `a_i != a_j, if i != j`. One with a `then` starts a rule of its own."""
        is_an_if = self.ahead(1).text == "if" and self.is_a_keyword(self.ahead(1))
        return (
            self.next.text == "," and is_an_if and "then" not in self.line.text[self.next.start :]
        )

    def _either(self) -> Statement:
        parts = [self._both()]
        while self._takes_keyword("or"):
            parts.append(self._both())
        return joined("or", parts)

    def _both(self) -> Statement:
        parts = [self._negated()]
        while self._takes_keyword("and"):
            parts.append(self._negated())
        return joined("and", parts)

    def _negated(self) -> Statement:
        with self.nested():
            if self._takes_keyword("not"):
                return Logic("not", (self._negated(),))
            if self.next.text == "if" and self.is_a_keyword(self.next):
                return self._conditional()
            if self.opens_a_condition():
                self.take()
                rules = self._several()
                self.expect(")")
                return joined("and", rules)
            if self._starts_a_call():
                return self._rule_call()
            return self._comparisons()

    def _rule_call(self) -> Call:
        word = self.take()
        self.expect("(")
        arguments = self.listed()
        self.expect(")")
        for each in arguments:
            self._refuse_lists_in_arithmetic(list(parts_of(each))[1:], word)
            if Dots() in parts_of(each):
                self.fail(f"{word.text} takes a list by its name, as in {word.text}(a)", word)
        return Call(word.text, tuple(arguments))

    def _comparisons(self) -> Statement:
        """In a rule on a real number, `/` does not round."""
        start, first = self.at, self.next
        with suppress(InputError), self.reading(exactly=True):
            rule = self._tuples() or self._chain()
            if any(map(self._is_of_a_real, parts_in(rule))):
                return rule
        self.at = start
        self._require_a_sign(first)
        rule = self._tuples() or self._chain()
        self._refuse_lists_in_arithmetic(list(parts_in(rule)), first)
        return rule

    def _is_of_a_real(self, part: Expression) -> bool:
        return self.is_real(part) or (isinstance(part, Number) and bool(part.decimals))

    def _require_a_sign(self, first: Word) -> None:
        """Words are not worth parsing, and a rule's name may be mistyped."""
        words = (self.ahead(steps).text for steps in range(len(self.line.text)))
        if not any(each in (*COMPARING, "in") for each in words):
            if self.ahead(-1).text == "or":
                self.fail("each side of `or` is a whole rule; for values, write `x in {1, 2}`")
            hint = suggestion(first.text, self.rule_words).rstrip(".")
            if self.ahead(1).text == "(":
                self.fail(f"this is no comparison, and no rule is named {first.text!r}; {hint}")
            self.fail(f"this is no comparison and no rule. {_AS_A_PROMISE}")

    def _tuples(self) -> Statement | None:
        """Such as `(x_i, y_i) != (x_j, y_j)`."""
        commas = (self.ahead(e).text == "," for e, depth in self.in_the_bracket() if depth == 1)
        if self.next.text != "(" or not any(commas):
            return None
        left, word = self._tuple(), self.next
        sign, right = self.takes("==", "!="), self._tuple()
        if not sign or len(left) != len(right) or Dots() in (*left, *right):
            self.fail("two tuples of the same length are compared with = or !=", word)
        pairs = [chain(one, sign, other) for one, other in zip(left, right, strict=True)]
        return joined({"==": "and", "!=": "or"}[sign], pairs)

    def _tuple(self) -> Side:
        self.expect("(")
        found = self.listed()
        self.expect(")")
        return found

    def _chain(self) -> Statement:
        """A comma in a side may also end the rule, and then the rest is left for the next."""
        sides, signs = [self._side()], []
        if members := self._members(sides[0]):
            return members
        while self.next.text in COMPARING:
            signs.append(self.take())
            sides.append(self._side_after(sides, signs[-1]))
        if not signs:
            self.fail(_SIGN_ADVICE)
        rule = Chain(tuple(map(tuple, sides)), tuple(each.text for each in signs))
        if Dots() not in parts_in(rule):
            return rule
        try:
            return dots.without_dots(rule, self.unused_letter(), self._total)
        except ValueError as error:
            self.fail(str(error), signs[0])

    def _total(self, *arguments: Expression) -> Expression:
        return self._call(TOTAL_SIGN, list(arguments))

    def _side(self, commas: list[int] | None = None) -> Side:
        """`commas` gets the place among the words of each comma that was passed."""
        terms = [self.term()]
        while self.next.text == "," and not self._is_a_rule_after_the_comma():
            if commas is not None:
                commas.append(self.at)
            self.take()
            terms.append(self.term())
        return terms

    def _is_a_rule_after_the_comma(self) -> bool:
        if self.is_a_keyword(self.ahead(1)) or self.opens_a_condition(1) or self._starts_a_call(1):
            return True
        inside = self.in_the_bracket(1)
        has_a_comma = any(depth == 1 and self.ahead(e).text == "," for e, depth in inside)
        return self.ahead(1).text == "(" and has_a_comma

    def _side_after(self, earlier: Sequence[Side], sign: Word) -> Side:
        """In `1 <= u, v <= n` both names are one side, and in `k <= n, 1 <= m` they are not."""
        commas: list[int] = []
        terms = self._side(commas)
        following, end = self.next, self.at
        if len(terms) == 1 or following.text not in (*COMPARING, "in", "not"):
            if sum(isinstance(each, Number) for each in terms) > 1 and Dots() not in terms:
                self.fail("several numbers need braces, as in `x in {1, 2}`", sign)
            return terms
        others = [each for side in earlier for each in side]
        if self.takes(*COMPARING):
            others.append(self.term())
            self.at = end
        is_constant = [isinstance(each, Number) for each in terms]
        if Dots() in terms and sign.text != "==":
            return terms
        is_an_order = sign.text[0] == following.text[0] and sign.text[0] in "<>"
        is_repeated = len(set(terms)) < len(terms) or not set(terms).isdisjoint(others)
        if is_an_order and not (any(is_constant) or is_repeated):
            return terms
        cuts = [place for place, pair in enumerate(pairwise(is_constant)) if any(pair)]
        if Dots() in terms:
            cuts = [len(terms) - 2]
        if len(terms) > 2 and len(cuts) != 1:
            self.fail("this looks like two rules; put a semicolon between them", following)
        self.at = commas[cut := (cuts or [0])[0]]
        return terms[: cut + 1]

    def _members(self, terms: Side) -> Statement | None:
        is_negated = self.ahead(1).text == "in" and self._takes_keyword("not")
        if not self._takes_keyword("in"):
            return None
        word, found = self.next, list[Statement]()
        closer = {"{": "}", "[": "]"}.get(self.takes("{", "["))
        if not closer:
            self.fail("expected values in braces, as in `x in {-1, 1}`")
        values = self.listed()
        self.expect(closer)
        if closer == "]" and len(values) != 2:
            self.fail("a range has two ends, as in `x in [1, n]`", word)
        for term in terms:
            if closer == "]":
                found.append(chain(values[0], "<=", term, "<=", values[1]))
            elif Dots() in values:
                try:
                    found.append(dots.in_a_range(term, values))
                except ValueError as error:
                    self.fail(str(error), word)
            else:
                found.append(Member(term, tuple(values)))
            if Dots() in parts_in(found[-1]):
                self.fail("write a letter in place of the dots, as in `a_i in {0, 1}`", word)
            if is_negated:
                found[-1] = Logic("not", (found[-1],))
        return joined("and", found)

    def _refuse_lists_in_arithmetic(self, parts: list[Expression], word: Word) -> None:
        for part in parts:
            if isinstance(part, Chars | Cells):
                self.fail(f"{part} can only be the whole argument of a rule such as sorted", word)
