"""The files that a source seems to name, by language. Those that do not exist are passed over."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from harness.building.jvm import NOT_CODE
from harness.plugins.types import Language


class Place(NamedTuple):
    file: Path
    """The one that is being read."""
    home: Path
    """The folder of the main source."""
    search: Sequence[Path]


class Mention(NamedTuple):
    """The first of the folders that has a file of one of the names is meant."""

    folders: Sequence[Path]
    names: Sequence[str]


def _all(pattern: bytes, text: bytes) -> list[str]:
    return [os.fsdecode(each) for each in re.findall(pattern, text)]


def _c(text: bytes, place: Place) -> Iterator[Mention]:
    for name in _all(rb'#\s*(?:include|import|embed)\s*"([^"\n\0]+)"', text):
        yield Mention([place.file.parent, *place.search, place.home], [name])
    for name in _all(rb"#\s*include\s*<([^>\n\0]+)>", text):
        # A program that was compiled to ./queue is not what <queue> means.
        local = [place.home] if "/" in name or "." in name else []
        yield Mention([*place.search, *local], [name])


def python_imports(text: bytes) -> list[str]:
    """The modules that a source may import. `from a import b` gives both a and a.b."""
    start = rb"(?m)(?:^|[;:])[ \t]*"
    text = text.replace(b"\\\n", b" ")
    modules = _all(rb"""(?:__import__|import_module)\(\s*["']([\w.]+)""", text)
    for listed in _all(start + rb"import[ \t]+([^\n;#]+)", text):
        modules += _first_words(listed)
    for base, listed in re.findall(
        start + rb"from[ \t]+([\w.]+)[ \t]+import\s*(\([^)]*|[^\n;#]+)", text
    ):
        prefix = base.decode().removesuffix(".") if base.endswith(b".") else base.decode()
        modules += [
            base.decode(),
            *(f"{prefix}.{name}" for name in _first_words(os.fsdecode(listed))),
        ]
    return modules


def _python(text: bytes, place: Place) -> Iterator[Mention]:
    for module in python_imports(text):
        dots = len(module) - len(module.lstrip("."))
        folders = list(place.file.parents)[dots - 1 : dots] if dots else [place.home, *place.search]
        for stem in accumulate(filter(None, module.split(".")), os.path.join):
            yield Mention(folders, [f"{stem}/__init__.py", f"{stem}.py"])


def _first_words(listed: str) -> list[str]:
    return re.findall(r"(?:^|,)[\s(]*([\w.]+)", re.sub(r"#.*", "", listed))


def _rust(text: bytes, place: Place) -> Iterator[Mention]:
    folder = place.file.parent
    for name in _all(rb'(?:#\[path\s*=|include(?:_str|_bytes)?!\s*\()\s*"([^"\n\0]+)"', text):
        yield Mention([folder], [name])
    inline = _all(rb"\bmod\s+(\w+)\s*\{", text)
    for name in _all(rb"\bmod\s+(?:r#)?(\w+)\s*;", text):
        for base in (folder, folder / place.file.stem):
            for within in (base, *(base / each for each in inline)):
                yield Mention([within], [f"{name}.rs", f"{name}/mod.rs"])


def _javascript(text: bytes, place: Place) -> Iterator[Mention]:
    for name in _all(rb"""\b(?:require|import|from)\s*\(?\s*["'`](\.[^"'`\n\0]*)""", text):
        endings = ("", ".js", ".json", ".cjs", "/index.js")
        yield Mention([place.file.parent], [name + ending for ending in endings])


def _java(text: bytes, place: Place) -> Iterator[Mention]:
    code = re.sub(NOT_CODE, b" ", text)
    package = "".join(_all(rb"\bpackage\s+([\w.]+)", code)[:1]).replace(".", "/")
    root = Path(
        str(place.file.parent).removesuffix(f"/{package}") if package else place.file.parent
    )
    imports = [each.replace(".", "/") for each in _all(rb"\bimport\s+(?:static\s+)?([\w.]+)", code)]
    declared = _all(rb"\b(?:class|interface|enum|record)\s+(\w+)", code)
    folders = [package, *(each for each in imports if each.endswith("/"))]
    for name in sorted(set(_all(rb"\b[A-Z]\w*", code)) - set(declared)):
        yield Mention([root], [os.path.join(folder, f"{name}.java") for folder in folders])
    for name in imports:
        yield Mention([root], [f"{name}.java", f"{os.path.dirname(name) or name}.java"])


def _bash(text: bytes, place: Place) -> Iterator[Mention]:
    for name in _all(
        rb"""(?m)^\s*(?:source|\.)\s+["']?(?:\$\(dirname [^)]*\)"?/)?([\w./-]+)""", text
    ):
        yield Mention([place.home], [name])


def _by_name(language: Language, text: bytes, place: Place) -> Iterator[Mention]:
    """In a language that we do not know, any word may be the name of a source nearby."""
    yield from _c(text, place)
    for word in sorted(set(_all(rb"(?:\.\./)*\w[\w/-]{0,200}", text))):
        stems = dict.fromkeys((word, word.lower()))
        names = [stem + suffix for stem in stems for suffix in language.suffixes]
        yield Mention([place.file.parent, place.home], names or [""])


# Each family has the suffixes that tell it, and the way in which its sources name other files.
_FAMILIES: dict[str, tuple[str, Callable[[bytes, Place], Iterator[Mention]] | None]] = {
    "cpp": (".cpp .cc .cxx .c++ .C", _c),
    "c": (".c", _c),
    "python": (".py .py3 .py2 .pypy", _python),
    "rust": (".rs", _rust),
    "javascript": (".js .mjs .cjs", _javascript),
    "java": (".java", _java),
    "bash": (".sh", _bash),
    "self-contained": (".go .kt", None),
}


def family(language: Language) -> str:
    """Which known language this is a variant of, whatever a plugin calls it; or else ""."""
    if re.match("python|pypy", language.run):
        return "python"
    own = set(language.suffixes)
    return next((name for name, (told, _) in _FAMILIES.items() if own & set(told.split())), "")


def mentions(language: Language, text: bytes, place: Place) -> Iterator[Mention]:
    if not (name := family(language)):
        return _by_name(language, text, place)
    find = _FAMILIES[name][1]
    return find(text, place) if find else iter(())
