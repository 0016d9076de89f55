"""Turns a formula such as `1 <= a_i <= n` into rules of the spec."""

import re
from collections.abc import Sequence

from harness.inputs.language.pasting import TOTAL_SIGN
from harness.statements.claims import Claim, Context, Wordings, numbers_rule
from harness.statements.formulas import DOTS, NAMED, RELATION, split_outside_brackets
from harness.statements.names import Names, Setting
from harness.statements.outline import Extent, Name

_MOST_DIGITS = 100
"""A spec's numbers have no more, so a longer one is a string of digits."""


def is_a_limit(formula: str, names: Names, setting: Setting) -> bool:
    """Whether it only says which places are meant, as `1 <= i <= n` and `i != j` do."""
    found = list(NAMED.finditer(formula))
    loose = [each[0] for each in found if names.is_loose(each[0], setting)]
    if between := re.fullmatch(r"[^<_]+ <=? ([a-z](?:, ?[a-z])*) <=? [^<]+", formula):
        return between[1][0] in loose
    return bool(loose) and not any(each[2] for each in found)


def leaves_no_place_out(limit: str, about: Sequence[Name]) -> bool:
    found = re.fullmatch(r"(\d) <= [a-z](?:, ?[a-z])* (<=?) ([^<]+)", limit)
    if not found:
        return False
    last = found[3].replace(" ", "") + "-1" * (found[2] == "<")
    for name in about:
        if name.mark and found[3].isdigit():
            return True  # It counts such names as x_1, x_2 and x_3.
        extents = [each.extent for each in name.around] + list(filter(None, [name.extent]))
        extents.append(Extent(name.length))
        if any((e.first, e.last.replace(" ", "")) == (found[1], last) for e in extents):
            return True
    # The length of a string is given by another rule, which is hardly about other places.
    return found[1] == "1" and any(each.is_text and not each.length for each in about)


def stated(formula: str, context: Context, setting: Setting) -> Claim:
    """Raises NotUnderstood for a formula with a name that the input does not have."""
    claim = Claim()
    if _is_about_letters(formula, context, setting, claim):
        return claim
    _note_ceilings(formula, context, setting)
    if in_order := _items_in_order(formula, context, setting):
        return in_order
    formula = re.sub(rf"{TOTAL_SIGN}_(\{{(1 <= )?i( <= \w+)?\}}|i) ", f"{TOTAL_SIGN} ", formula)
    for rule in context.names.translated(formula, setting):
        if not _is_a_long_number(rule, context, claim):
            claim.rules.append(_wordings(rule.replace("==", "=")))
    return claim


def _items_in_order(formula: str, context: Context, setting: Setting) -> Claim | None:
    """For `1 <= a_{i,1} < a_{i,2} < ... < a_{i,k_i} <= n`, which is about one list in each row."""
    operands = [each.strip() for each in RELATION.split(formula)]
    inner = [place for place, each in enumerate(operands) if "_" in each or DOTS in each]
    if DOTS not in operands or not (last := NAMED.fullmatch(operands[inner[-1]])):
        return None
    signs = RELATION.findall(formula)
    uses = context.names.uses(f"{last[1]}_i", setting)
    own = set(signs[inner[0] : inner[-1]])
    if len(uses) != 1 or uses[0].name.depth < 2 or own not in ({"<"}, {"<="}):
        return None
    word = uses[0].name.in_spec
    claim = Claim(rules=[(f"sorted({word})",)])
    if own == {"<"}:
        claim.rules.append((f"distinct({word})",))
    ends = [f"{operands[0]} {signs[0]} "] * (inner[0] == 1) + [f"{last[1]}_i"]
    ends += [f" {signs[-1]} {operands[-1]}"] * (inner[-1] == len(operands) - 2)
    if len(ends) > 1:
        claim.add(stated("".join(ends), context, setting))
    return claim


def as_one_of(formulas: Sequence[str]) -> str | None:
    """`c == "L"` or `c == "R"` is `c in {"L", "R"}`. Later ones may have their value alone."""
    subject = formulas[0].partition(" == ")[0]
    values = [each.removeprefix(f"{subject} == ") for each in formulas]
    if all(re.fullmatch(r'-?\d+|"[^"]*"', each) for each in values):
        return f"{subject} in {{{', '.join(values)}}}"
    return None


def _wordings(rule: str) -> Wordings:
    both = re.fullmatch(r"(\w+)_i != (\w+)_j( \(i != j\))?", rule)
    if both and both[1] == both[2]:
        return (f"distinct({both[1]})",)
    if both and not both[3]:
        return (f"disjoint({both[1]}, {both[2]})",)
    if listed := re.fullmatch(r"([\w, ]+) in \{\s*(-?\d{1,18}(?:, ?-?\d{1,18})*)\s*\}", rule):
        return (numbers_rule(listed[1], listed[2].split(",")),)
    # Statements leave out that the two items are not the same one.
    if re.fullmatch(r"[^<>]*_i\b[^<>]* != [^<>]*_j\b\)?", rule):
        return (rule, f"{rule} (i != j)")
    return (rule,)


def _is_about_letters(formula: str, context: Context, setting: Setting, claim: Claim) -> bool:
    """`0 <= s_i <= 1` and `s_i in {0, 1}` give the letters of a string."""
    letters = []
    if found := re.fullmatch(r'"?(\w)"? <= (?P<names>[^<]+) <= "?(\w)"?', formula):
        letters = [chr(code) for code in range(ord(found[1]), ord(found[3]) + 1)]
    elif found := re.fullmatch(r"(?P<names>[^<]+?) in \{(.*)\}", formula):
        letters = [each.strip('"') for each in split_outside_brackets(found[2], ",")]
    if not found or not letters or any(len(each) != 1 for each in letters):
        return False
    pieces = split_outside_brackets(found["names"], ",")
    uses = [use for each in pieces for use in context.names.uses(each, setting)]
    are_general = all(context.names.is_a_place(e) for use in uses for e in use.subscripts)
    if len(uses) < len(pieces) or not are_general or not all(use.name.is_text for use in uses):
        return False
    for use in uses:
        claim.alphabets.append((use.name, frozenset(letters)))
        if not use.is_a_letter and not use.name.length:
            claim.rules.append((f"len({use.name.in_spec}) = 1",))
    return True


def _note_ceilings(formula: str, context: Context, setting: Setting) -> None:
    *operands, last = (each.strip() for each in RELATION.split(formula))
    if set(RELATION.findall(formula)) <= {"<", "<="}:
        for use in context.names.mentioned(" , ".join(operands), setting):
            context.ceilings.setdefault(use.name, last)


def _is_a_long_number(rule: str, context: Context, claim: Claim) -> bool:
    found = re.fullmatch(r"([01]) <= ([\w, ]+) (<=?) 10\^(\d+|\{[\d^*]+\})", rule)
    if not found or (found[4].isdigit() and int(found[4][:9]) <= _MOST_DIGITS):
        return False
    by_name = {each.in_spec: each for each in context.names.all}
    words = found[2].replace(" ", "").split(",")
    if not all(each in by_name for each in words):
        return False
    for word in words:
        by_name[word].is_text = True
        claim.alphabets.append((by_name[word], frozenset("0123456789")))
        each, digits = word + "[i]" * by_name[word].depth, found[4].strip("{}")
        claim.rules.append((f"1 <= len({word}) <= {digits}",))
        claim.rules.append((f"len({each}) = 1 or " * (found[1] == "0") + f'{each}[1] != "0"',))
    return True
