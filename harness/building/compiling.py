"""Runs a program's compiler on its view, in the few ways that may succeed."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from harness.building import cargo, cargo_runs, go_modules
from harness.building.build import Build, Compile, fill
from harness.building.families import C_FAMILIES, family
from harness.building.flags import read_flags, split_words
from harness.building.freshness import RULES, files_in_rules
from harness.building.headers import precompiled_header
from harness.building.programs import Program
from harness.building.standards import (
    dialect_flags,
    names_a_standard,
    stand_in_header,
    under_a_newer_standard,
    without_a_second_standard,
)
from harness.building.toolchains import MissingTool, Tool, cargo_beside, find_tool, own_python
from harness.errors import JudgeError
from harness.plugins.types import Language
from harness.sandbox.runs import Run
from harness.verdicts import Verdict

_GCC_OR_CLANG = r"(.*-)?(gcc|g\+\+|cc|c\+\+|clang|clang\+\+)(-[\d.]+)?"
_LACKS_A_HEADER = rb"fatal error: .*(No such file|file not found)"


class Compiled(NamedTuple):
    run: Run
    read: Sequence[str] = ()
    """The files that the compiler says it has read. Those of the view have relative names."""


def tools_for(language: Language) -> dict[str, Tool]:
    """The commands that a language calls."""
    commands = [split_words(line)[0] for line in (language.compile, language.run) if line.strip()]
    names = [name for name in (*commands, *language.needs) if not name.startswith(("{", "./"))]
    return {name: own_python() if name == "python3" else find_tool(name) for name in names}


def tools_of(program: Program) -> dict[str, Tool]:
    tools = tools_for(program.language)
    if is_built_by_cargo(program):
        tools["cargo"] = cargo_beside(tools["rustc"])
    return tools


def is_built_by_cargo(program: Program) -> bool:
    return program.manifest.endswith(cargo.MANIFEST)


def command(
    template: str,
    flags: str,
    tools: Mapping[str, Tool],
    values: Mapping[str, object],
    sources: Sequence[str] = (),
) -> list[str]:
    safe_sources = [f"./{name}" if name.startswith(("-", "@")) else name for name in sources]
    lists = {"{sources}": safe_sources, "{flags}": split_words(flags)}
    first, *rest = split_words(template)
    words = [tools[first].path if first in tools else fill(first, values)]
    return words + [each for word in rest for each in lists.get(word, [fill(word, values)])]


def last_resort_flags(program: Program) -> list[str]:
    """They let `<sum.h>` mean a header beside the source, if no folder before has one."""
    if family(program.language) not in C_FAMILIES or "{flags}" not in program.language.compile:
        return []
    # GCC would move a folder that is named twice to the end of its search.
    named = {os.path.normpath(e.path) for e in read_flags(program.flags) if e.option == "-I"}
    folders = dict.fromkeys([*program.search, os.path.dirname(program.entry) or ".", "."])
    compiler = next(iter(split_words(program.language.compile)), "")
    option = "-idirafter" if is_gcc_or_clang(compiler) else "-I"
    return [option + each for each in folders if each not in named]


class Compiler:
    def __init__(
        self,
        program: Program,
        tools: Mapping[str, Tool],
        run: Compile,
        files: Mapping[str, bytes],
        renamed: tuple[str, str] | None,
    ) -> None:
        self._program, self._tools, self._run, self._files = program, tools, run, files
        self._plain = Build([], list(tools.values()), program.access, renamed=renamed)

    def compile(self, sources: Sequence[str], main: str) -> Compiled:
        if not is_built_by_cargo(self._program):
            return self._by_the_languages_command(sources, main)
        if cargo_runs.is_a_target(self._program):
            return self._by_cargo()
        # A source that only lies in a project, as a generator may, need not be a part of it.
        with suppress(MissingTool):
            if (compiled := self._by_cargo()).run.verdict == Verdict.AC:
                return compiled
        alone = self._by_the_languages_command(sources, main)
        return alone if alone.run.verdict == Verdict.AC else self._by_cargo()

    def _by_cargo(self) -> Compiled:
        run = cargo_runs.compile_in_project(self._program, self._tools, self._run, self._files)
        return Compiled(run, files_in_rules(run.files.pop(RULES, b"")))

    def _by_the_languages_command(self, sources: Sequence[str], main: str) -> Compiled:
        program, language = self._program, self._program.language
        # Under -Werror, a warning that the user did not ask for would fail the build.
        warnings = "" if "-Werror" in program.flags + language.compile else language.warning_flags
        for extra in dict.fromkeys((language.optional_flags, "")):
            flags = f"{warnings} {dialect_flags(language, main)} {program.flags} {extra}"
            values = {"main": main, "dir": "."}
            compiled = self._under_a_fitting_standard(
                command(language.compile, flags, self._tools, values, sources)
            )
            if not compiled.run.started:
                name = split_words(language.compile)[0]
                raise JudgeError(f"the compiler {name} {compiled.run.message}")
            if compiled.run.verdict != Verdict.RTE or blames_source(compiled.run):
                break
        return compiled

    def _under_a_fitting_standard(self, words: list[str]) -> Compiled:
        is_free, words = not names_a_standard(words), without_a_second_standard(words)
        first = self._with_headers(words)
        may_retry = is_free and first.run.verdict == Verdict.RTE
        if may_retry and (newer := under_a_newer_standard(words, first.run.stderr)):
            again = self._with_headers(newer)
            said = again.run.stderr
            is_known = not re.search(rb"unrecognized|invalid value|must be|unstable", said)
            is_closer = said.count(b"error") < first.run.stderr.count(b"error")
            if again.run.verdict == Verdict.AC or (is_known and is_closer):
                return again
        return first

    def _with_headers(self, words: list[str]) -> Compiled:
        """Our favours must not change a program that builds without them."""
        if family(self._program.language) not in C_FAMILIES:
            return self._once(words, self._files)
        favoured = [*words, *last_resort_flags(self._program)]
        if any(b"__has_include" in each for each in self._files.values()):
            compiled = self._with_precompiled_header(words)
            if not re.search(_LACKS_A_HEADER, compiled.run.stderr):
                return compiled
        compiled = self._with_precompiled_header(favoured)
        if stand_in := stand_in_header(compiled.run.stderr):
            return self._once(favoured, {**self._files, **stand_in})
        return compiled

    def _with_precompiled_header(self, words: list[str]) -> Compiled:
        if header := precompiled_header(self._program, words, self._plain.tools, self._run):
            compiled = self._once([*words, f"-I{header}"], self._files, header)
            is_settled = compiled.run.verdict == Verdict.AC or blames_source(compiled.run)
            if is_settled:
                return compiled
        return self._once(words, self._files)

    def _once(
        self, words: list[str], files: Mapping[str, bytes], home: str | None = None
    ) -> Compiled:
        build = replace(self._plain, words=words, home=home)
        if self._program.manifest.endswith("go.mod"):
            go = self._tools["go"]
            return Compiled(
                go_modules.compile_in_module(self._program, words, go, self._run, files)
            )
        if is_gcc_or_clang(words[0]) and not any(re.match("-M", each) for each in words):
            if sum(each in files for each in words) > 1:
                # Each source would overwrite a file, and under -pipe stdout is the assembler's.
                words = [*(each for each in words if each != "-pipe"), "-MD", "-MF", "-"]
                run = self._run(replace(build, words=words), files)
                rules, run.output = run.output, b""
                return Compiled(run, files_in_rules(rules))
            words = [*words, "-MD", "-MF", RULES]
        elif PurePosixPath(words[0]).name == "rustc" and "--emit" not in " ".join(words):
            words = [*words, f"--emit=link,dep-info={RULES}"]
        run = self._run(replace(build, words=words), files)
        return Compiled(run, files_in_rules(run.files.pop(RULES, b"")))


def is_gcc_or_clang(compiler: str) -> bool:
    return bool(re.fullmatch(_GCC_OR_CLANG, os.path.basename(compiler)))


def blames_source(compiled: Run) -> bool:
    """Then no other way of compiling it will help."""
    return bool(re.search(rb":\d+:\d+: error: ", compiled.stderr)) and b"PCH" not in compiled.stderr
