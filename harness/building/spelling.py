"""The names by which a source could ask for a file.

A build may see every file that the rules admit, but copying 2,000 solutions for the sake of one
is slow. So we leave out the files whose name nothing spells, as no tool could ask for them.
Nothing here decides which file a name means, or whether its line is in force: the tool does that.
A name too many costs one copy, so the patterns err on that side.
"""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from importlib.machinery import EXTENSION_SUFFIXES
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from harness.building.jvm import NOT_CODE

_C_HEADERS = (".h", ".hh", ".hpp", ".hxx", ".inc", ".inl", ".ipp", ".tcc", ".tpp", ".def")
# A directive goes on after a comment of several lines.
_C_DIRECTIVE = r"(?:#|%:|\.incbin)(?:/\*[^*]*\*/|[^\n])*"


class Names(NamedTuple):
    """What one file may ask for."""

    paths: Iterable[str] = ()
    """Each is tried in every folder of the view. One that ends in / adds a folder to those."""
    patterns: Sequence[tuple[Path, str]] = ()
    """Each is a folder and a glob pattern for files in it, such as all of a Go package."""
    computed: Sequence[str] = ()
    """If the file computes a name: the suffixes of the files that it may turn out to mean."""
    libraries: Sequence[Path] = ()
    """The folders of other projects that a manifest depends on."""


Speller = Callable[[Path, str], Names]
"""Takes the place and the text of a file."""


def strings_in(text: str) -> list[str]:
    # Each kind of quote by itself, as "it's" must not hide the string that follows it.
    patterns = (rf"{quote}([^{quote}\n\0]{{1,300}}){quote}" for quote in "\"'`")
    return [each for pattern in patterns for each in re.findall(pattern, text)]


def _parts(pattern: str, text: str) -> str:
    return "\n".join(each[0] for each in re.finditer(pattern, text))


def _with_endings(names: Iterable[str], endings: Sequence[str]) -> set[str]:
    return {name + ending for name in names for ending in endings}


def in_c(_: Path, text: str) -> Names:
    """Only the preprocessor and the assembler open files, so only their lines count."""
    lines = _parts(_C_DIRECTIVE, text.replace("\\\n", ""))
    paths = {*re.findall(r'"([^"\n\0]+)"', lines), *re.findall(r"<([^<>\n\0]+)>", lines)}
    # A macro may put the quotes round a name, as in `#include QUOTED(lib/sum.h)`.
    paths.update(re.findall(r"(?<![\w./+-])[\w/+-]*[./][\w./+-]+", lines))
    by_macro = r"(#\s*(include(_next)?|embed)\b|__has_include\s*\()\s*(?!__FILE__)[A-Za-z_]"
    if not re.search(by_macro, lines):
        return Names(paths)
    # Of the other solutions in a folder, only those are taken whose name a macro could have.
    paths |= _with_endings(re.findall(r"\w+", lines), (".c", ".cc", ".cpp"))
    return Names(paths, computed=_C_HEADERS)


def python_imports(text: str) -> list[str]:
    """The modules that a source may import. `from a import b` gives both a and a.b."""
    start, text = r"(?m)(?:^|[;:])[ \t]*", text.replace("\\\n", " ")
    modules = re.findall(r"""(?:__import__|import_module)\(\s*["']([\w.]+)["']""", text)
    for listed in re.findall(start + r"import[ \t]+([^\n;#]+)", text):
        modules += _first_words(listed)
    from_import = start + r"from[ \t]*([\w.]+)[ \t]+import\s*(\([^)]*|[^\n;#]+)"
    for base, listed in re.findall(from_import, text):
        modules += [base, *(f"{base}.{name}" for name in _first_words(listed))]
    return modules


def _first_words(listed: str) -> list[str]:
    return re.findall(r"(?:^|,)[\s(]*([\w.]+)", re.sub(r"#.*", "", listed))


def computes_an_import(text: str) -> bool:
    by_value = r"""(__import__|import_module)\((?!\s*["'][\w.]+["']\s*[,)])|pkgutil|run_module"""
    return bool(re.search(by_value, text))


def changes_import_path(text: str) -> bool:
    return bool(re.search(r"\bsys\W*path\b|\bpath\.(insert|append|extend)\b|addsitedir", text))


def in_python(file: Path, text: str) -> Names:
    stems: set[str] = set()
    for module in python_imports(text):
        stems.update(accumulate(filter(None, module.split(".")), os.path.join))
    paths = _with_endings(stems, (".py", ".pyc", "/__init__.py", *EXTENSION_SUFFIXES, "/"))
    if changes_import_path(text) or re.search("importlib|runpy|exec", text):
        # The folder may be spelled in parts, as in `dirname(dirname(__file__)) + "/lib"`.
        strings = {form for each in strings_in(text) for form in (each, each.lstrip("/"))}
        paths.update(each for each in strings if each.endswith((".py", ".zip")))
        paths.update(f"{each}/" for each in [*strings, *file.parents] if each)
    patterns = []
    if file.name == "__init__.py" and "__all__" in text:
        patterns.append((file.parent, "*.py"))  # `from package import *` imports what that lists.
    is_in_a_package = os.path.isfile(file.with_name("__init__.py"))
    if is_in_a_package and re.search(r"__file__|resources|get_data", text):
        # A package's data is a part of it. The name may follow a folder, as in `"data" / "a.txt"`.
        data = (e for e in strings_in(text) if re.fullmatch(r"/?[\w/-]+\.\w+", e))
        patterns += [(file.parent, f"**/{each.lstrip('/')}") for each in data]
    return Names(paths, patterns, (".py",) if computes_an_import(text) else ())


def in_rust(file: Path, text: str) -> Names:
    modules = re.findall(r"\bmod\s+(?:r#)?(\w+)", text)
    paths = _with_endings(modules, (".rs", "/mod.rs", "/"))
    for name in strings_in(_parts(r"#\[[^\]]*\bpath\b[^\]]*|\binclude\w*!\s*[^;]*", text)):
        # It may follow the crate's folder, as in `concat!(env!("CARGO_MANIFEST_DIR"), "/a.txt")`.
        paths.update([name, name.lstrip("/"), f"{name}/"])
    patterns = []
    if file.name == "build.rs" or re.search(r'cargo:|var(_os)?\("OUT_DIR', text):
        # A build script is a program, and may open whatever it has a string for.
        named = {each.lstrip("/") for each in strings_in(text) if "*" not in each} - {""}
        paths.update(named)
        crate = next((e for e in file.parents if os.path.isfile(e / "Cargo.toml")), file.parent)
        patterns = [(crate, f"{each}/**/*") for each in named]
    by_macro = re.search(r"\bmod\s+\$|\binclude!\s*\(\s*(\$|concat!\s*\([^;]*\$)", text)
    return Names(paths, patterns, (".rs",) if by_macro else ())


def in_java(_: Path, text: str) -> Names:
    code = re.sub(NOT_CODE.decode(), " ", text)
    declared = re.findall(r"\b(?:class|interface|enum|record)\s+(\w+)", code)
    names = set(re.findall(r"\b[A-Z]\w*", code))
    names.update(re.findall(r"\b(?:new|extends|implements)\s+(\w+)", code))
    # A class may be in lower case. A variable is declared, and so it also stands without a dot.
    before_a_dot = set(re.findall(r"\b(\w+)\s*\.", code))
    names.update(before_a_dot.difference(re.findall(r"\b(\w+)\b(?!\s*\.)", code)))
    names.update(re.findall(r"\w+", _parts(r"\bimport\s[^;]*", code)))
    paths = _with_endings(names.difference(declared), [".java"])
    # Any word before a dot may be a package, and the source's own package lies below the root.
    paths.update(f"{each}/" for each in before_a_dot)
    paths.add("../" * package_depth(text))
    if "Resource" in code:
        resources = {each.lstrip("/") for each in strings_in(text)}
        paths |= resources | {each.replace(".", "/") + ".properties" for each in resources}
    return Names(paths)


def package_depth(java: str) -> int:
    """How many folders lie between a source and the root of its packages."""
    found = re.search(r"\bpackage\s+([\w.]+)", re.sub(NOT_CODE.decode(), " ", java))
    return len(found[1].split(".")) if found else 0


def in_pascal(_: Path, text: str) -> Names:
    asking = _parts(r"(?i)\{\$[^}]*|\(\*\$[^*]*|\buses\b[^;]*", text).replace("\\", "/")
    words = {*re.findall(r"[\w./-]+", asking), *strings_in(asking)}
    names = {form for each in words for form in (each, each.lower(), each.upper())}
    return Names(_with_endings(names, ("", ".inc", ".pas", ".pp", ".PAS", ".PP", "/")))


def _in_a_script(keywords: str, endings: Sequence[str]) -> Speller:
    """For a language that loads a file by a statement with its name in a string."""

    def names(_: Path, text: str) -> Names:
        lines = _parts(rf"(\b({keywords})\b|\$:)\s*.*", text)
        named = {form for each in strings_in(lines) for form in (each, each.lstrip("/"))}
        paths = _with_endings(named, [*endings, "/"])
        paths.update(each for each in named if each.endswith(tuple(endings)))
        by_value = re.search(r"""[#$]\{|require\w*[ (]+[A-Za-z_]""", lines)
        return Names(paths, computed=endings[:1] if by_value else ())

    return names


def in_bash(_: Path, text: str) -> Names:
    words = re.findall(r"[\w./-]+", _parts(r"(?m)(^|[;&|])\s*(source|\.)\s+[^;\n]*", text))
    return Names({form for each in words for form in (each, each.lstrip("/"))})


def in_any_language(suffixes: Sequence[str]) -> Speller:
    """In a language that we do not know, any word may be the name of a source nearby."""

    def names(file: Path, text: str) -> Names:
        words = re.findall(r"(?:\.\./)*\w[\w/-]{0,200}", text)
        paths = _with_endings({*words, *map(str.lower, words)}, suffixes)
        return Names(paths.union(in_c(file, _parts(r"#\s*include.*", text)).paths))

    return names


SPELLERS: dict[str, Speller] = {
    "c": in_c,
    "cpp": in_c,
    "python": in_python,
    "rust": in_rust,
    "java": in_java,
    "pascal": in_pascal,
    "bash": in_bash,
    "ruby": _in_a_script("require|require_relative|load|autoload|LOAD_PATH", [".rb"]),
    "javascript": _in_a_script(
        "require|import|from", [".js", ".json", ".cjs", ".mjs", "/index.js"]
    ),
    "kotlin": lambda *_: Names(),
}
