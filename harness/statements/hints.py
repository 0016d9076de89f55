"""Finds the promises that a statement makes in passing: "You are given a tree with n vertices".

Such words are no claim of their own, as they may be about something else than the input. So they
count only where all the samples bear them out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from harness.statements.checking import BORNE_OUT, Checker
from harness.statements.claims import Context, is_one_short
from harness.statements.completing import Completer
from harness.statements.formulas import LITERAL
from harness.statements.graph_rules import graph_rule
from harness.statements.outline import Name, NotUnderstood
from harness.statements.phrasebook import Phrasebook
from harness.statements.predicates import CLASSES
from harness.statements.sample_values import SampleValues
from harness.statements.sentences import Sentence
from harness.statements.sorting import Material

_OF_A_GRAPH = ("tree", "connected", "simple", "no_loop", "no_edge_twice", "acyclic")
_OF_A_LIST = {"permutation": "permutation({})", "distinct": "distinct({})", "sorted": "sorted({})"}
_SURE = (*_OF_A_GRAPH, "permutation", "balanced")
"""Samples do not have these by chance. The others they may, so those are left as promises."""


def take_hints(
    material: Material,
    context: Context,
    samples: SampleValues,
    checker: Checker,
    completer: Completer,
) -> None:
    for meaning in context.book.meanings("hints"):
        sentence = next((e for e in material.hinting if _hints(context, meaning, e)), None)
        if not sentence or not samples.tokens:
            continue
        # A statement that draws its input also lists all its constraints.
        if material.pictures and meaning not in _SURE:
            continue
        if meaning == "special":
            checker.findings.promise(sentence.words)
            continue
        rules = [each for each in _rules_for(meaning, context) if not checker.fault_of([each])]
        if meaning in _SURE:
            for rule in (each for each in rules if not completer.implies(each)):
                checker.findings.guess(rule, BORNE_OUT)
        elif rules and not any(map(completer.implies, rules)):
            checker.findings.promise(sentence.words)


def letters_named_in(material: Material, book: Phrasebook) -> list[frozenset[str]]:
    """Sets of letters that the statement names somewhere, as in "`#` is a wall and `.` is free"."""
    found = []
    for sentences in (material.description, material.hinting):
        named = [each for one in sentences for each in one.formulas_in(one.code)]
        signs = {each.text for each in named if each.kind == LITERAL and len(each.text) == 1}
        found.append(frozenset(signs))
        for meaning, letters in CLASSES.items():
            if any(book.search("predicates", meaning, each.code) for each in sentences):
                found.append(frozenset(letters))
        if {"0", "1"} <= {each.text for each in named}:
            found.append(frozenset("01"))
    return found


def _hints(context: Context, meaning: str, sentence: Sentence) -> bool:
    code = context.book.without("prose", "harmless", sentence.code)
    return context.book.search("hints", meaning, code) is not None


def _rules_for(meaning: str, context: Context) -> Iterator[str]:
    names = context.names.all
    if meaning == "tree":
        yield from _trees(context)
    elif meaning in _OF_A_GRAPH:
        with suppress(NotUnderstood):
            yield graph_rule(context, meaning, 0)[0]
    elif meaning == "balanced":
        yield from (f"balanced({each.in_spec})" for each in names if each.is_text)
    elif meaning in ("even", "odd"):
        remainder = int(meaning == "odd")
        sizes = [each for each in names if not each.depth and not each.is_text]
        yield from (f"{each.in_spec} % 2 = {remainder}" for each in sizes[: 1 + _has_cases(names)])
    else:
        if meaning == "distinct":
            tables = [each.columns for each in context.names.rows if not each.are_cases]
            yield from (f"distinct({e[0].in_spec}, {e[1].in_spec})" for e in tables if len(e) > 1)
        lists = [each for each in names if each.depth == 1 and (each.extent or _is_alone(each))]
        if meaning == "permutation":
            lists = [each for each in lists if _may_be_vertices(each, context)]
        yield from (_OF_A_LIST[meaning].format(each.in_spec) for each in lists)


def _trees(context: Context) -> Iterator[str]:
    """Only where there is one edge less than there are vertices, as a few samples may be trees."""
    for one, other in context.edges(0):
        if is_one_short(one.around[-1].extent):
            yield f"tree({one.in_spec}, {other.in_spec})"
    for each in context.parent_lists():
        if _may_be_vertices(each, context) and (each.extent or _is_alone(each)):
            yield f"parents({each.in_spec}, 2)"


def _may_be_vertices(name: Name, context: Context) -> bool:
    """Vertices and places go up to a size, and not up to a fixed number."""
    return not context.ceilings.get(name, "")[:1].isdigit()


def _has_cases(names: Sequence[Name]) -> bool:
    return any(each.is_in_a_case for each in names)


def _is_alone(name: Name) -> bool:
    return len(name.tables[0].columns) == 1
