"""The values or letters that a sentence lists, as in "is 1 or 2" and "consists of a and b"."""

import re

from harness.statements.claims import Claim, Context, Wordings, numbers_rule
from harness.statements.names import Setting
from harness.statements.outline import Name, NotUnderstood
from harness.statements.subjects import Term


class Listing:
    """It gathers them phrase by phrase, and then adds to the claim what they say of a subject."""

    def __init__(self, context: Context, setting: Setting, claim: Claim) -> None:
        self._context, self._setting, self._claim = context, setting, claim
        self.classes: set[str] = set()
        """The letters of whole classes, such as the lowercase ones."""
        self.listed: list[str] = []
        self.is_one_token = False
        """Whether the subject *is* one of the things that are listed, and is not made of them."""

    def add_its_rule(self, term: Term) -> None:
        name, listed = term.name, list(dict.fromkeys(self.listed))
        is_text = name and name.is_text and term.part in ("items", "letters", "one letter")
        are_numbers = all(re.fullmatch(r"-?\d+", each) for each in listed)
        is_a_list = name and name.extent and not is_text
        if not is_text and are_numbers and (self.is_one_token or is_a_list):
            values = listed or sorted(self.classes)
            self._claim.rules.append((numbers_rule(term.text, values),))
        elif not name or term.part not in ("items", "letters", "one letter"):
            choices = ", ".join(
                self._context.names.translated(each, self._setting)[0] for each in listed
            )
            self._claim.rules.append((f"{term.text} in {{{choices}}}",))
        elif term.part == "items" and self.is_one_token and not self.classes:
            name.is_text = True
            words = ", ".join(as_a_value(each, term) for each in listed)
            self._claim.rules.append((f"among({term.text}, {words})", *self._as_letters(name)))
        else:
            self._add_an_alphabet(term, name)

    def _as_letters(self, name: Name) -> Wordings:
        """Statements say that a row of a grid "is `#` or `.`" and mean its letters."""
        if any(len(each) != 1 for each in self.listed):
            return ()
        return (f'letters({name.in_spec}, "{"".join(sorted(set(self.listed)))}")',)

    def _add_an_alphabet(self, term: Term, name: Name) -> None:
        if any(len(each) != 1 for each in self.listed):
            raise NotUnderstood
        letters = frozenset(self.listed)
        # "Lowercase letters a, b and c" are those three.
        if not letters or not letters <= self.classes:
            letters |= self.classes
        name.is_text = True
        if term.part == "one letter":
            choices = ", ".join(as_a_value(each, term) for each in sorted(letters))
            self._claim.rules.append((f"{term.text} in {{{choices}}}",))
            return
        self._claim.alphabets.append((name, letters))
        if self.is_one_token and term.part == "items" and not name.length:
            self._claim.rules.append((f"len({term.text}) = 1",))


def as_a_value(value: str, term: Term) -> str:
    if term.name and term.name.is_text and term.part != "length":
        if '"' in value:
            raise NotUnderstood
        return f'"{value}"'
    return value
