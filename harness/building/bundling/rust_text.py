"""Tells the code of a Rust source from its comments and strings, and puts its modules in."""

import os
import re
from collections.abc import Callable, Iterator, Mapping

from harness.building.bundling.size import without_empty_lines
from harness.errors import InputError

_NOT_CODE = re.compile(
    rb"""(?sx)(?P<comment>//[^\n]*|/\*)
    |\b[bc]?r(?P<mark>\#*)".*?"(?P=mark)|"(?:\\.|[^"\\])*"|'(?:\\.[^'\n]{0,8}|[^'\\])'"""
)
# These are matched in the masked text, in which a string keeps only its quotes.
_PARTS = re.compile(
    rb"""(?x)(?:\#\[path\s*=\s*(?P<path>"[^"]*")\]\s*)?
        (?P<head>(?:\#\[[^\]]*\]\s*)*(?:\bpub(?:\([^)]*\))?\s+)?\bmod\s+(?:r\#)?(?P<name>\w+))
        \s*(?P<end>[;{])
    |\b(?:std::|core::)?include(?P<kind>_str|_bytes|)!\s*\(\s*(?:
        (?P<file>"[^"]*")|concat!\(\s*env!\((?P<variable>"[^"]*")\),\s*(?P<rest>"[^"]*")\s*\)
        )[\s,]*\)(?P<semicolon>\s*;)?
    |[{}]"""
)


def _spans(text: bytes) -> Iterator[tuple[int, int, bool]]:
    """The start and the end of each comment and string, and whether it is a comment."""
    place = 0
    while found := _NOT_CODE.search(text, place):
        place, depth = found.end(), int(found[0] == b"/*")
        for mark in re.compile(rb"/\*|\*/").finditer(text, place) if depth else ():
            depth, place = depth + (1 if mark[0] == b"/*" else -1), mark.end()
            if not depth:
                break
        yield found.start(), place, bool(found["comment"])


def masked(text: bytes) -> bytes:
    """The text at the same length, with spaces for its comments and for what its strings hold."""
    code = bytearray(text)
    for start, end, is_a_comment in _spans(text):
        quote = b" " if is_a_comment else b'"'
        code[start:end] = quote + b" " * (end - start - 2) + quote
    return bytes(code)


def in_code(pattern: bytes, replace: Callable[[re.Match[bytes]], bytes], text: bytes) -> bytes:
    """As `re.sub`, but it leaves comments and strings alone. `replace` sees the masked text."""
    pieces, start = [], 0
    for found in re.finditer(pattern, masked(text)):
        if (new := replace(found)) != found[0]:
            pieces += [text[start : found.start()], new]
            start = found.end()
    return b"".join([*pieces, text[start:]])


def without_comments(text: bytes) -> bytes:
    pieces, code, place = [], b"", 0
    for start, end, is_a_comment in _spans(text):
        code, place = code + text[place:start], end
        if is_a_comment:
            code += b" "
        else:
            pieces += [without_empty_lines(code), text[start:end]]
            code = b""
    return b"".join([*pieces, without_empty_lines(code + text[place:])])


class Modules:
    """The text of one crate."""

    def __init__(self, files: Mapping[str, bytes], crate_folder: str) -> None:
        self._files, self._crate_folder = files, crate_folder
        self.used: set[str] = set()

    def whole(self, root: str) -> bytes:
        return self._inlined(root, os.path.dirname(root), ())

    def _inlined(self, file: str, folder: str, above: tuple[str, ...]) -> bytes:
        """`folder` is where the modules of this file lie."""
        if file in above:
            raise InputError(f"{os.path.basename(file)} includes itself, and cannot be bundled")
        self.used.add(file)
        text, above, blocks = self._files[file], (*above, file), list[str]()

        def string(part: re.Match[bytes], group: str) -> str:
            return os.fsdecode(text[part.start(group) : part.end(group)]).strip('"')

        def module(part: re.Match[bytes]) -> bytes:
            own = os.path.join(folder, *blocks, os.fsdecode(part["name"]))
            paths = [f"{own}.rs", f"{own}/mod.rs"]
            if part["path"]:
                base = os.path.join(folder, *blocks) if any(blocks) else os.path.dirname(file)
                paths = [os.path.join(base, string(part, "path"))]
                own = os.path.dirname(paths[0])
            for path in filter(self._files.__contains__, map(os.path.normpath, paths)):
                head = text[part.start("head") : part.end("head")]
                return b"%b {\n%b\n}" % (head, self._inlined(path, own, above))
            return part[0]

        def included(part: re.Match[bytes]) -> bytes:
            path = ""
            if part["file"]:
                path = os.path.join(os.path.dirname(file), string(part, "file"))
            elif string(part, "variable") == "CARGO_MANIFEST_DIR":
                path = os.path.join(self._crate_folder, string(part, "rest").lstrip("/"))
            if (path := os.path.normpath(path)) not in self._files:
                return part[0]
            end = part["semicolon"] or b""
            if part["kind"]:
                self.used.add(path)
                return _literal(self._files[path], is_text=part["kind"] == b"_str") + end
            inner = self._inlined(path, os.path.dirname(path), above)
            before = part.string[: part.start()].rstrip()[-1:]
            code = masked(inner).strip()
            holds_items = end and before in b";{}]" and (not code or code[-1:] in b";}")
            return inner + b"\n" if holds_items else b"(%b\n)%b" % (inner, end)

        def replaced(part: re.Match[bytes]) -> bytes:
            if part["end"] == b";":
                return module(part)
            if part["kind"] is not None:
                return included(part)
            if part[0] == b"}":
                del blocks[-1:]
            else:
                blocks.append(
                    string(part, "path") if part["path"] else os.fsdecode(part["name"] or b"")
                )
            return part[0]

        return in_code(_PARTS.pattern, replaced, text)


def _literal(data: bytes, is_text: bool) -> bytes:
    special = rb'[\\"\x00-\x1f\x7f]' if is_text else rb'[\\"\x00-\x1f\x7f-\xff]'
    escaped = re.sub(special, lambda each: b"\\x%02x" % ord(each[0]), data).replace(
        b"\\x0a", b"\\n"
    )
    return b'"%b"' % escaped if is_text else b'b"%b"' % escaped
