"""What the preprocessor of C and C++ says of a program."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence

from harness.building.build import Build, Compile
from harness.building.builder import compiler_message
from harness.building.compiling import command, is_gcc_or_clang, last_resort_flags, tools_of
from harness.building.flags import HEADER_FOLDERS, joined, read_flags
from harness.building.programs import Program
from harness.building.standards import ALL_HEADERS, without_a_second_standard
from harness.errors import InputError
from harness.sandbox.runs import Run
from harness.text import note_once
from harness.verdicts import Verdict

FORCED = ("-include", "-imacros")
_MARKER = rb'(?m)^# (\d+) "((?:\\.|[^"\\])*)"((?: \d)*)$'
_LACKS_A_HEADER = rb"fatal error: (?:(.+): No such file|'(.+)' file not found)"
_ELSEWHERE = "harness_absent"
_PROBE = "harness_probe"
_TOKEN = rb'"(?:\\.|[^"\\\n])*"|\w+|\S'


class Preprocessor:
    def __init__(self, program: Program, run: Compile) -> None:
        self._program, self._run, self._tools = program, run, tools_of(program)
        self._favours: list[str] = []
        self._absent: dict[str, bytes] = {}
        if not is_gcc_or_clang(self._words(program.flags, program.entry)[0]):
            raise InputError(f"{program.name} cannot be bundled: only GCC and Clang can check it")
        # As in a build, the folders of last resort count only if the source needs them.
        trace = self._output(program.view, program.entry, program.flags)
        if trace.verdict != Verdict.AC:
            self._favours = last_resort_flags(program)
            trace = self._output(program.view, program.entry, program.flags)
        while trace.verdict != Verdict.AC and self._stands_in(trace.stderr):
            trace = self._output(program.view, program.entry, program.flags)
        if trace.verdict != Verdict.AC:
            trace.output = b""  # It is the program so far, and no part of the message.
            raise InputError(
                f"{program.name} cannot be bundled:\n{compiler_message(program, trace)}"
            )
        self._trace = trace.output

    def entered(self) -> dict[tuple[str, int], set[str]]:
        """The files that each directive has led to, by its file and its last line."""
        found: dict[tuple[str, int], set[str]] = {}
        inside: list[str] = []
        for line, name, kinds in re.findall(_MARKER, self._trace):
            if b"1" in kinds:
                inside.append(_file_in(name))
            elif b"2" in kinds and inside:
                found.setdefault((_file_in(name), int(line) - 1), set()).add(inside.pop())
        return found

    def meanings(self, names: Iterable[tuple[str, bytes]]) -> dict[tuple[str, bytes], str]:
        """For a folder and a name such as b"<sum.h>" in it, the user's own file that is meant.

        This also answers for a line that an #if has left out. The compiler gets the view with all
        files empty, and in each folder one more that includes the names.
        """
        view = self._program.view
        basenames = {os.fsencode(os.path.basename(each)) for each in view}
        asked = sorted({e for e in names if os.path.basename(e[1][1:-1]) in basenames})
        files = dict.fromkeys(view, b"")
        top = b""
        for number, (folder, name) in enumerate(asked):
            probe = os.path.join(folder, f"{_PROBE}_{number}.h")
            files[probe] = b"#if __has_include(%b)\n#include %b\n#endif\n" % (name, name)
            top += b'#include "%b"\n' % os.fsencode(probe)
        entry = _PROBE + os.path.splitext(self._program.entry)[1]
        flags = joined(e for e in read_flags(self._program.flags) if e.option not in FORCED)
        output = self._output(files | {entry: top}, entry, flags).output
        found, probed = {}, None
        for _, name, kinds in re.findall(_MARKER, output):
            if b"1" not in kinds:
                continue
            if is_a_probe := re.search(rf"{_PROBE}_(\d+)\.h$", file := _file_in(name)):
                probed = asked[int(is_a_probe[1])]
                continue
            if probed and file in view:
                found[probed] = file
            probed = None
        return found

    def difference(self, bundle: bytes, counts_lines: bool) -> str:
        """Where the bundle, with none of the other files, is another program than the source.

        Judges differ in whether they define ONLINE_JUDGE, so both ways are compared.
        """
        program, name = self._program, os.path.basename(self._program.entry)
        flags = read_flags(program.flags)
        own = [e for e in flags if e.option in (*HEADER_FOLDERS, *FORCED) and e.path[:1] != "/"]
        alone = joined(each for each in flags if each not in own)
        # Only the messages of `assert` tell the lines apart, unless the program asks for them.
        common = "-P" if counts_lines else "-P -U__LINE__ -D__LINE__=0"
        for judge in ("", "-UONLINE_JUDGE"):
            source = self._output(program.view, program.entry, f"{program.flags} {common} {judge}")
            if source.verdict != Verdict.AC and judge:
                continue  # It wants a header that only its author has.
            bundled = self._output({name: bundle}, name, f"{alone} {common} {judge}")
            if bundled.verdict != Verdict.AC:
                return bundled.stderr.decode(errors="replace").strip()[:600]
            ours, theirs = self._tokens(source.output, name), self._tokens(bundled.output, name)
            if ours != theirs:
                return _first_difference(ours, theirs)
        return ""

    def _tokens(self, output: bytes, bundle: str) -> list[bytes]:
        """`__FILE__` is different on a judge anyway, so all names of files count as one."""
        names = map(os.fsencode, (*self._program.view, bundle))
        files = {os.path.basename(each) + b'"' for each in names}
        return [
            b"__FILE__" if each[0] == ord('"') and os.path.basename(each[1:]) in files else each
            for each in re.findall(_TOKEN, output)
        ]

    def _words(self, flags: str, entry: str) -> list[str]:
        template, values = self._program.language.compile, {"main": entry, "dir": "."}
        words = without_a_second_standard(command(template, flags, self._tools, values, [entry]))
        return _without_output(words)

    def _output(self, files: Mapping[str, bytes], entry: str, flags: str) -> Run:
        words = [*self._words(flags, entry), *self._favours, f"-idirafter{_ELSEWHERE}", "-E", "-w"]
        renamed = (self._program.entry, self._program.path)
        absent = {f"{_ELSEWHERE}/{name}": data for name, data in self._absent.items()}
        build = Build(words, list(self._tools.values()), renamed=renamed)
        return self._run(build, {**files, **absent})

    def _stands_in(self, said: bytes) -> bool:
        """A header in angle brackets that this machine lacks may be the judge's, so it is empty."""
        found = re.search(_LACKS_A_HEADER, said)
        name = os.fsdecode(found[1] or found[2]) if found else ""
        is_bracketed = any(os.fsencode(f"<{name}>") in e for e in self._program.files.values())
        is_left_out = any(os.path.basename(name) in each for each in self._program.left_out)
        is_plain = re.fullmatch(r"\w[\w.+-]*(/\w[\w.+-]*)*", name)
        if name in self._absent or is_left_out or not (is_bracketed and is_plain):
            return False
        self._absent[name] = b""
        if name != ALL_HEADERS:
            note_once(f"<{name}> is not on this machine, so the judge has to have it")
        return True


def _without_output(words: Sequence[str]) -> list[str]:
    return [e for before, e in zip(["", *words], words, strict=False) if "-o" not in (before, e)]


def _file_in(marker: bytes) -> str:
    """A marker writes the name as a string of C."""

    def unescaped(escape: re.Match[bytes]) -> bytes:
        return bytes([int(escape[1], 8)]) if escape[1] else escape[2]

    return os.path.normpath(os.fsdecode(re.sub(rb"\\(?:([0-3][0-7]{2})|(.))", unescaped, marker)))


def _first_difference(source: list[bytes], bundle: list[bytes]) -> str:
    pairs = enumerate(zip(source, bundle, strict=False))
    place = next((n for n, (a, b) in pairs if a != b), min(len(source), len(bundle)))
    ours, theirs = (
        b" ".join(each[max(place - 6, 0) : place + 6]).decode(errors="replace")
        for each in (source, bundle)
    )
    return f"the source has `{ours}` where the bundle would have `{theirs}`"
