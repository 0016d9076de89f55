"""Copies out of this product the code that some of its functions need, to run without it.

An exported validator has to agree with the spec on every rule. So it is no second implementation,
but the very code that reads and checks a spec here, without what it does not reach.

Judges run Python with PyPy 3.9, for which the copy loses its annotations and its unions of types.
"""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

COPY = "spec_reader"
"""The name of the copied package."""
_ORIGINAL = "harness"


class Place(NamedTuple):
    module: str
    name: str


def copied_modules(roots: Iterable[Place], left_out: Collection[Place]) -> dict[str, str]:
    """The source of each module by its new name. What is `left_out` is None in the copy."""
    modules, needed = dict[str, _Module](), defaultdict[str, set[str]](set)
    waiting = list(roots)
    while waiting:
        module, name = place = waiting.pop()
        if name in needed[module]:
            continue
        needed[module].add(name)
        if module not in modules:
            modules[module] = _Module(module, {e.name for e in left_out if e.module == module})
        waiting += modules[module].needs_of(place.name)
    return {
        COPY + name.removeprefix(_ORIGINAL): modules[name].source(needed[name])
        for name in sorted(modules)
    }


class _Module:
    def __init__(self, name: str, left_out: Collection[str]) -> None:
        self._name, found = name, find_spec(name)
        assert found and found.origin
        tree = _ForOlderPythons().visit(ast.parse(Path(found.origin).read_bytes()))
        self._statements: list[ast.stmt] = []
        for statement in tree.body:
            if isinstance(statement, ast.ImportFrom):
                # One name each, so that each can be left out by itself.
                self._statements += [
                    ast.ImportFrom(statement.module, [e], 0) for e in statement.names
                ]
            elif names := _defined_by(statement).intersection(left_out):
                self._statements += ast.parse(" = ".join([*names, "None"])).body
            else:
                self._statements.append(statement)

    def needs_of(self, name: str) -> list[Place]:
        found = []
        for statement in self._statements:
            if name not in _defined_by(statement):
                continue
            if isinstance(statement, ast.ImportFrom) and _is_ours(statement):
                if not self._module_called(name):
                    found.append(Place(statement.module or "", statement.names[0].name))
                continue
            for node in ast.walk(statement):
                if isinstance(node, ast.Name):
                    found.append(Place(self._name, node.id))
                elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                    owners = filter(None, [self._module_called(node.value.id)])
                    found += [Place(each, node.attr) for each in owners]
        return found

    def _module_called(self, name: str) -> str | None:
        """For `from harness.inputs import breaches`, the whole name of `breaches`."""
        return self._imported_modules.get(name)

    @cached_property
    def _imported_modules(self) -> dict[str, str]:
        found = {}
        for statement in self._statements:
            if isinstance(statement, ast.ImportFrom) and _is_ours(statement):
                (alias,), parent = statement.names, find_spec(statement.module or "")
                whole = f"{statement.module}.{alias.name}"
                if parent and parent.submodule_search_locations and find_spec(whole):
                    found[alias.asname or alias.name] = whole
        return found

    def source(self, needed: set[str]) -> str:
        kept = []
        for statement in self._statements:
            if isinstance(statement, ast.ImportFrom) and _is_ours(statement):
                renamed = COPY + (statement.module or "").removeprefix(_ORIGINAL)
                statement = ast.ImportFrom(renamed, statement.names, 0)
            if _defined_by(statement) & needed:
                kept.append(statement)
        return ast.unparse(ast.fix_missing_locations(ast.Module(kept, []))) + "\n"


def _is_ours(statement: ast.ImportFrom) -> bool:
    return (statement.module or "").partition(".")[0] == _ORIGINAL


def _defined_by(statement: ast.stmt) -> set[str]:
    """The names that a statement at the top of a module binds or changes."""
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {each.asname or each.name.partition(".")[0] for each in statement.names}
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    targets: list[ast.AST] = [statement]
    if isinstance(statement, ast.Assign):
        targets = [*statement.targets]
    elif isinstance(statement, ast.AnnAssign | ast.AugAssign):
        targets = [statement.target]
    return {e.id for target in targets for e in ast.walk(target) if isinstance(e, ast.Name)}


class _ForOlderPythons(ast.NodeTransformer):
    """Drops annotations and docstrings, and leaves `|` to a function that also joins types."""

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        self.generic_visit(node)
        node.body = node.body or [ast.Pass()]
        return node

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        self.generic_visit(node)
        node.body = node.body or [ast.Pass()]
        return node

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        """Only a data class reads an annotation, and only to see if it is a `ClassVar`."""
        is_shared = ast.unparse(node.annotation).startswith("ClassVar")
        node.annotation = ast.Constant("")
        self.generic_visit(node)
        if is_shared and node.value:
            return ast.Assign([node.target], node.value)
        return node

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        if isinstance(node.value, ast.Constant):
            return None
        return self.generic_visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.BitOr):
            return ast.Call(ast.Name("either", ast.Load()), [node.left, node.right], [])
        return node
