"""Makes one file to submit from a source and the user's own files that it names."""

import os
import re
from collections.abc import Iterator

from harness.building.mentions import family
from harness.building.programs import Program, split_words
from harness.errors import InputError

# Comments and strings are matched too, so that what lies inside them is passed over.
_C_PARTS = re.compile(
    rb"""(?msx)^[ \t]*\#[ \t]*(?:include[ \t]*(?P<name>"[^"\n]+"|<[^>\n]+>)
        |(?P<once>pragma[ \t]+once)|(?P<opens>if)|(?P<closes>endif))
    |//(?:\\\n|[^\n])*|/\*.*?\*/|R"(?P<mark>[^\s(]*)\(.*?\)(?P=mark)"
    |"(?:\\.|[^"\\\n])*"|\b\d[\w']*|'(?:\\.|[^'\\\n])*'"""
)
_GUARD = re.compile(
    rb"(?s)(?:\s|//[^\n]*|/\*.*?\*/)*+#\s*if(?:ndef\s+|\s*!\s*defined\W+)(\w+)[^#]*#\s*define\s+\1\b"
)
_RUST_PARTS = re.compile(
    rb"""(?sx)//[^\n]*|/\*.*?\*/|\br(?P<mark>\#*)".*?"(?P=mark)|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'
    |(?:\#\[path\s*=\s*"(?P<path>[^"]+)"\]\s*)?(?P<head>(?:\bpub(?:\([^)]*\))?\s+)?
        \bmod\s+(?:r\#)?(?P<name>\w+))\s*(?P<end>[;{])|[{}]"""
)


def bundle(program: Program) -> bytes:
    kind = family(program.language)
    if kind not in ("c", "cpp", "rust") or program.entry not in program.files:
        raise InputError(f"{program.name} cannot be bundled: give one source in C, C++ or Rust")
    if program.left_out:
        raise InputError(program.left_out[0])
    if kind != "rust":
        return _Headers(program).inlined(program.entry, False, ())
    if "--extern" in program.language.compile:
        raise InputError(f"{program.name} uses other crates, and only modules can be bundled")
    return _with_modules(program, program.entry, os.path.dirname(program.entry), ())


class _Headers:
    def __init__(self, program: Program) -> None:
        self._files = program.files
        self._folders = [each[2:] for each in split_words(program.flags) if each.startswith("-I")]
        self._done: set[str] = set()
        """The guarded headers that are certain to have been read."""

    def inlined(self, file: str, is_optional: bool, above: tuple[str, ...]) -> bytes:
        """`is_optional` says that an #if may leave this place out."""
        text = self._files[file]
        depth = -1 if _GUARD.match(text) and above else 0
        has_pragma = any(each["once"] for each in _C_PARTS.finditer(text))
        if has_pragma or depth:
            if file in self._done or file in above:
                return b""
            self._done.update([] if is_optional else [file])
        elif file in above:
            raise InputError(f"{os.path.basename(file)} includes itself, and cannot be bundled")

        def replaced(part: re.Match[bytes]) -> bytes:
            nonlocal depth
            depth += bool(part["opens"]) - bool(part["closes"])
            if header := part["name"] and next(self._found(file, part["name"]), None):
                return self.inlined(header, is_optional or depth > 0, (*above, file)) + b"\n"
            return b"" if part["once"] else part[0]

        text = _C_PARTS.sub(replaced, text)
        # A header that an #if may have left out comes again, and then needs a guard of its own.
        mark = b"BUNDLED_%d" % sorted(self._files).index(file)
        return b"#ifndef %b\n#define %b\n%b\n#endif" % (mark, mark, text) if has_pragma else text

    def _found(self, file: str, written: bytes) -> Iterator[str]:
        folders = [*self._folders, "."]
        if written.startswith(b'"'):
            folders.insert(0, os.path.dirname(file))
        paths = (os.path.normpath(os.path.join(e, os.fsdecode(written[1:-1]))) for e in folders)
        return (each for each in paths if each in self._files)


def _with_modules(program: Program, file: str, folder: str, above: tuple[str, ...]) -> bytes:
    """`folder` is where the modules of this file lie."""
    blocks: list[str] = []

    def replaced(part: re.Match[bytes]) -> bytes:
        name = os.fsdecode(part["name"] or b"")
        if part[0] == b"{" or part["end"] == b"{":
            blocks.append(name)
        elif part[0] == b"}":
            del blocks[-1:]
        if part["end"] != b";":
            return part[0]
        own = os.path.join(folder, *blocks, name)
        paths = [f"{own}.rs", f"{own}/mod.rs"]
        if part["path"]:
            paths = [os.path.join(os.path.dirname(file), *blocks, os.fsdecode(part["path"]))]
            own = os.path.dirname(paths[0])
        for path in map(os.path.normpath, paths):
            if path in program.files and path not in above:
                inner = _with_modules(program, path, own, (*above, file))
                return b"%b {\n%b\n}" % (part["head"], inner)
        return part[0]

    return _RUST_PARTS.sub(replaced, program.files[file])
