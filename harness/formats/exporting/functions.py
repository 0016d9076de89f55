"""Makes a whole program of a Python function, which reads its input by the spec's layout."""

import os
from collections.abc import Sequence
from pathlib import Path
from pprint import pformat
from typing import Any

from harness.formats.exporting.standalone import Place, copied_modules
from harness.inputs.expressions import Expression, Index, Number, Operation
from harness.inputs.layout import Field, Line, Node, Repeat, Tagged, Token, fields_of, nodes_within
from harness.inputs.records import spelled
from harness.inputs.spec import Spec
from harness.inputs.token_kinds import STRING, Real
from harness.plugins.registry import Registry
from harness.running.solvers import Function

_MODULE = "solution_of_the_problem"


def function_files(registry: Registry, function: Function) -> dict[str, bytes]:
    """The user's files, with a main.py that calls the function."""
    call, folder = function.call, os.path.dirname(function.file)
    files = {
        os.path.relpath(name, folder or "."): data
        for name, data in function.view.items()
        if name not in (function.entry, function.file) and name.startswith(folder)
    }
    (printing,) = copied_modules([Place("harness.running.function_host", "lines_of")], ()).values()
    layout = pformat(layout_as_data(call.reader.spec(registry)), sort_dicts=False)
    replaced = {
        "from harness.running.function_host import lines_of\n": printing,
        '"", ""': f"{_MODULE!r}, {function.variant!r}",
        "BY_PLACE: list[str] = []": f"BY_PLACE = {list(call.by_place)}",
        "BY_NAME: list[str] = []": f"BY_NAME = {list(call.by_name)}",
        "LAYOUT: list[dict[str, Any]] = []": f"LAYOUT = {layout}",
    }
    text = Path(__file__).with_name("function_main.py").read_text()
    for old, new in replaced.items():
        text = text.replace(old, new, 1)
    main = f"#!/usr/bin/env python3\n{text}".encode()
    return files | {"main.py": main, f"{_MODULE}.py": function.files[function.file]}


def layout_as_data(spec: Spec) -> list[dict[str, Any]]:
    """The layout in the form that function_main.py reads."""
    return _layout(spec, spec.layout.nodes)


def _layout(spec: Spec, nodes: Sequence[Node]) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = []
    for node in nodes:
        if isinstance(node, Line):
            found.append({"fields": _fields(spec, node)})
        elif isinstance(node, Tagged):
            found.append({"choices": dict(_choice(spec, node, tag) for tag in node.lines)})
        else:
            found.append(_repeat(spec, node))
    return found


def _choice(spec: Spec, node: Tagged, tag: Token) -> tuple[str, dict[str, Any]]:
    kind = "whole"
    if isinstance(tag, bytes) or spec.token_kind(node.tag) is STRING:
        kind = "string"
    first = {"form": "token", "names": [node.tag.name], "kinds": [kind]}
    return _word(tag), {"fields": [first, *_fields(spec, node.lines[tag])]}


def _repeat(spec: Spec, repeat: Repeat) -> dict[str, Any]:
    until: list[str | None] | None = None
    if repeat.until:
        until = [None] * len(repeat.until.fields)
        for place, each in enumerate(repeat.until.fields):
            if each.literal is not None:
                until[place] = _word(each.literal)
    return {
        "count": repeat.count and _expression(spec, repeat.count),
        "body": _layout(spec, repeat.body),
        "names": list(dict.fromkeys(each.name for each in fields_of(nodes_within(repeat.body)))),
        "row": _row_name(spec, repeat),
        "alongside": [each.name for each in repeat.alongside],
        "tail": repeat.tail,
        "until": until,
    }


def _fields(spec: Spec, line: Line) -> list[dict[str, Any]]:
    found = []
    for group in line.groups:
        field: dict[str, Any] = {"form": "token", "names": [each.name for each in group]}
        field["kinds"] = [_kind(spec, each) for each in group]
        if group[0].takes_the_rest:
            field["form"] = "rest"
        elif group[0].is_list:
            field |= {"form": "list", "count": group[0].count and _expression(spec, group[0].count)}
        found.append(field)
    return found


def _kind(spec: Spec, field: Field) -> str:
    if field.literal is not None or spec.token_kind(field) is STRING:
        return "string"
    if isinstance(spec.token_kind(field), Real):
        return "real"
    return "whole"


def _expression(spec: Spec, expression: Expression) -> list[Any]:
    if isinstance(expression, Operation):
        return [expression.symbol, *(_expression(spec, each) for each in expression.operands)]
    if isinstance(expression, Number):
        numerator, denominator = expression.amount.as_integer_ratio()
        if denominator > 1:
            return ["frac", ["number", numerator], ["number", denominator]]
        return ["number", numerator]
    if isinstance(expression, Index):
        return ["name", _row_name(spec, expression.of)]
    return ["name", str(expression)]


def _row_name(spec: Spec, repeat: object) -> str:
    nodes: list[object] = list(nodes_within(spec.layout.nodes))
    return f"row {nodes.index(repeat)}"


def _word(token: Token) -> str:
    return spelled(token).decode(errors="surrogateescape")
