import ast
import tomllib

from support import ROOT


def test_few_imports_hide_in_functions():
    """A hook is meant to import what it offers. Elsewhere it is a last resort for start-up time."""
    hidden = {
        f"{path.name}:{node.lineno}"
        for path in (ROOT / "harness").rglob("*.py")
        for function in ast.walk(ast.parse(path.read_text()))
        if isinstance(function, ast.FunctionDef) and not function.name.startswith("harness_")
        for node in ast.walk(function)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("harness")
    }
    assert 0 < len(hidden) <= 10, hidden


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join(path.parent.relative_to(ROOT).parts)
        for path in ROOT.glob("harness/**/__init__.py")
    }
    assert found - set(listed) == set()
