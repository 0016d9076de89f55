"""Bundles C and C++: each header of the user's takes the place of the line that includes it."""

import os
import re
from collections.abc import Iterator
from itertools import chain

from harness.building.build import Compile
from harness.building.bundling.preprocessor import FORCED, Preprocessor
from harness.building.bundling.size import fitted, without_empty_lines
from harness.building.flags import Flag, read_flags
from harness.building.programs import Program
from harness.building.views import is_in_the_system, listing
from harness.errors import InputError

_NAME = rb'"[^"\n]+"|<[^>\n]+>'
# Comments and strings are matched too, so that what lies inside them is passed over.
_PARTS = re.compile(
    rb"""(?msx)^[ \t]*\#[ \t]*(?:
        (?P<include>include(?:_next)?\b[ \t]*(?:(?P<name>%b)|\w+(?:\([^\n]*\))?))
        |(?P<once>pragma[ \t]+once\b)|(?P<opens>if(?:n?def)?\b)|(?P<turns>el(?:se|if\w*)\b)
        |(?P<closes>endif\b))
    |__has_include[ \t]*\([ \t]*(?P<asked>%b)[ \t]*\)
    |\b(?P<level>__INCLUDE_LEVEL__)\b|\b(?P<line>__LINE__)\b
    |(?P<comment>//(?:\\\n|[^\n])*|/\*.*?\*/)
    |(?P<string>R"(?P<mark>[^\s(]*)\(.*?\)(?P=mark)"|"(?:\\.|[^"\\\n])*")
    |\b\d[\w']*|'(?:\\.|[^'\\\n])*'"""
    % (_NAME, _NAME)
)
_GUARD = rb"\s*#\s*if(?:ndef\s+(\w+)|\s*!\s*defined[\s(]+(\w+)[ \t)]*)\s*\n"
_MOST_BYTES = 16 << 20
"""No judge takes as much. Headers that include each other under many an #if can grow far more."""


def bundle_c(program: Program, run: Compile) -> bytes:
    flags = read_flags(program.flags)
    for linked in _linked_by(flags):
        raise InputError(f"{program.name} cannot be bundled, as its flags link {linked} to it")
    preprocessor = Preprocessor(program, run)
    forced = [each.path for each in flags if each.option in FORCED]
    headers = _Headers(program, preprocessor, forced)
    text = fitted(program.name, headers.whole(), headers.without_comments)
    if difference := preprocessor.difference(text, headers.counts_lines):
        raise InputError(f"{program.name} cannot be bundled, as it would change: {difference}")
    return text


def _linked_by(flags: list[Flag]) -> Iterator[str]:
    """The user's files that are linked in, and the folders from which a library of theirs is.

    A folder of -L alone links nothing, and LIBRARY_PATH gives one to every program.
    """
    stems = [f"lib{each.option[2:]}" for each in flags if each.option.startswith("-l")]
    libraries = {stem + suffix for stem in stems for suffix in (".a", ".so")}
    for flag in flags:
        is_in_the_view = flag.path and not os.path.isabs(flag.path)
        if flag.option == "-L" and not is_in_the_view:
            if not is_in_the_system(flag.place) and libraries.intersection(listing(flag.place)):
                yield flag.path
        elif flag.path and flag.option in ("", "-L"):
            yield flag.path


def _line_of(part: re.Match[bytes]) -> int:
    return part.string.count(b"\n", 0, part.end()) + 1


class _Headers:
    def __init__(self, program: Program, preprocessor: Preprocessor, forced: list[str]) -> None:
        self._program, self._files = program, program.view
        self._forced = [b'"%b"' % os.fsencode(each) for each in forced]
        self._entered = preprocessor.entered()
        names = [
            (os.path.dirname(file), part["name"] or part["asked"])
            for file, text in self._files.items()
            for part in _PARTS.finditer(text)
            if part["name"] or part["asked"]
        ]
        self._meanings = preprocessor.meanings([*names, *(("", each) for each in self._forced)])
        used = self._files.keys() & chain(*self._entered.values())
        self._includes_itself = self._files[program.entry] in map(self._files.get, used)
        used.add(program.entry)
        self.counts_lines = any(e["line"] for f in used for e in _PARTS.finditer(self._files[f]))
        """Whether the program asks for the number of a line, which then has to stay the same."""
        self._certain: list[set[str]] = [set()]
        """For the top and each open #if, the headers that come once and have been read in it."""
        self._size = 0

    def whole(self) -> bytes:
        entry, text = self._program.entry, b""
        for name in self._forced:
            header = self._meanings.get(("", name))
            text += (self._inlined(header, (entry,)) if header else b"#include " + name) + b"\n"
        return text + self._inlined(entry, ())

    def _inlined(self, file: str, above: tuple[str, ...]) -> bytes:
        text = self._files[file]
        has_pragma = bool(above) and any(each["once"] for each in _PARTS.finditer(text))
        has_guard = bool(above) and self._has_a_guard(text)
        if has_pragma or has_guard:
            if file in above or any(file in each for each in self._certain):
                return b""
            self._certain[-1].add(file)
        elif file in above:
            raise InputError(f"{os.path.basename(file)} includes itself, and cannot be bundled")
        self._size += len(text)
        if self._size > _MOST_BYTES:
            raise InputError(f"{self._program.name} cannot be bundled: it would have over 16 MB")

        # A guard is no condition: whether or not it opens, what it holds has been read after it.
        depth, outermost = 0, int(has_guard)

        def replaced(part: re.Match[bytes]) -> bytes:
            nonlocal depth
            if (part["turns"] or part["closes"]) and depth > outermost:
                self._certain.pop()
            depth += bool(part["opens"]) - bool(part["closes"])
            if (part["turns"] or part["opens"]) and depth > outermost:
                self._certain.append(set())
            return self._in_place_of(part, file, above)

        text = _PARTS.sub(replaced, text)
        if self.counts_lines:
            text = re.sub(rb"\0(\d+)\0((?:\\\n|[^\n])*)", rb"\2\n#line \1", text)
            text = b"#line 1\n" + text
        # A header that an #if may have left out comes again, and then needs a guard of its own.
        mark = b"BUNDLED_%d" % sorted(self._files).index(file)
        return b"#ifndef %b\n#define %b\n%b\n#endif" % (mark, mark, text) if has_pragma else text

    def _in_place_of(self, part: re.Match[bytes], file: str, above: tuple[str, ...]) -> bytes:
        folder = os.path.dirname(file)
        if part["include"] and (header := self._header(part, file, _line_of(part))):
            if self._files[header] == self._files[self._program.entry]:
                return b"#include __FILE__"
            return self._inlined(header, (*above, file)) + b"\n" + self._line_mark(part)
        if part["turns"] or part["closes"]:
            # A header in a branch that is not taken moves the lines after it all the same.
            return part[0] + self._line_mark(part)
        if part["asked"] and (folder, part["asked"]) in self._meanings:
            return b"1"
        if part["level"] and above:
            return (b"(__INCLUDE_LEVEL__ + %d)" if self._includes_itself else b"%d") % len(above)
        return b"" if part["once"] and above else part[0]

    def _line_mark(self, part: re.Match[bytes]) -> bytes:
        """It stands for a #line, which can only be written once the present line has ended."""
        return b"\0%d\0" % (_line_of(part) + 1) if self.counts_lines else b""

    def _header(self, part: re.Match[bytes], file: str, line: int) -> str | None:
        """The user's own file that an #include means."""
        if part["name"] and not part["include"].startswith(b"include_next"):
            return self._meanings.get((os.path.dirname(file), part["name"]))
        entered = self._entered.get((file, line), set())
        if len(entered) == 1 and entered <= self._files.keys():
            return min(entered)
        # It may name a header that has been read already, and that its guard now keeps out.
        is_skipped = not entered and not part["name"] and b"__FILE__" not in part[0]
        return next(self._named_by_macro(part, file), None) if is_skipped else None

    def _named_by_macro(self, part: re.Match[bytes], file: str) -> Iterator[str]:
        """A guess, which the check of the whole bundle confirms."""
        macro = re.escape(part["include"].split()[-1])
        for text in self._files.values():
            for name in re.findall(rb'#\s*define\s+%b\s+["<]([^">\n]+)' % macro, text):
                path = os.path.normpath(os.path.join(os.path.dirname(file), os.fsdecode(name)))
                yield from [path] if path in self._files else []

    def _has_a_guard(self, text: bytes) -> bool:
        """Whether all of it lies within one #ifndef, whose macro it defines for good."""
        code = _PARTS.sub(lambda part: b" " if part["comment"] else part[0], text)
        if not (guard := re.match(_GUARD, code)):
            return False
        macro, depth, is_defined = guard[1] or guard[2], 0, False
        if any(re.search(rb"#\s*undef\s+%b\b" % macro, each) for each in self._files.values()):
            return False
        start = 0
        for part in _PARTS.finditer(code):
            if depth == 1 and re.search(rb"#\s*define\s+%b\b" % macro, code[start : part.start()]):
                is_defined = True
            depth, start = depth + bool(part["opens"]) - bool(part["closes"]), part.end()
            if part["turns"] and depth == 1:
                return False
            if depth == 0:
                return is_defined and not code[part.end() :].strip()
        return False

    def without_comments(self, text: bytes) -> bytes:
        pieces, code, start = [], b"", 0
        for part in (each for each in _PARTS.finditer(text) if each["comment"] or each["string"]):
            code, start = code + text[start : part.start()], part.end()
            if part["string"]:
                pieces += [code if self.counts_lines else without_empty_lines(code), part[0]]
                code = b""
            else:
                # The comment may stand in a directive, which has to go on after it.
                code += b" " + b"\\\n" * (part[0].count(b"\n") if self.counts_lines else 0)
        code += text[start:]
        return b"".join([*pieces, code if self.counts_lines else without_empty_lines(code)])
