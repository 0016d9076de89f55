"""Turns a program into something to start: compiled once, then cached."""

import json
import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from harness.building import cache, jvm
from harness.building.build import Build, CompileError, fill
from harness.building.diagnostics import first_errors, telling_warnings
from harness.building.encodings import source_text
from harness.building.headers import precompiled_header
from harness.building.programs import (
    EXECUTABLE,
    SCRIPTED,
    Program,
    mention_multiprocessing,
    python2_advice,
    split_words,
)
from harness.building.scripts import build_by_script, store
from harness.building.standards import (
    stand_in_header,
    under_a_newer_standard,
    without_a_second_standard,
)
from harness.building.toolchains import MissingTool, Tool, find_tool, interpreters_of, own_python
from harness.errors import JudgeError
from harness.plugins.types import Language
from harness.sandbox.runs import Run
from harness.text import excerpt, printable
from harness.verdicts import Verdict

_ENTRY_FILE = ".entry"


Compile = Callable[[Build, Mapping[str, bytes]], Run]
"""Runs a compiler among these files, confined, and returns the files that it left."""


def build_program(program: Program, run_compiler: Compile, open_view: str) -> Build:
    """`open_view` is empty if the compiler can see none of the user's files.

    Otherwise it is unique to this command. A build that may rest on such files is then not
    reused, as they could have changed.
    """
    language = program.language
    try:
        tools = tools_for(language)
        if language == EXECUTABLE:
            tools = interpreters_of(program.files["main"], Path(program.path).parent)
    except MissingTool as error:
        raise MissingTool(f"cannot run {program.name} as {language.name}: {error}") from None
    view = open_view if open_view and _may_look_outside(program) else bool(open_view)
    key = cache.digest(program.digest, view, *(tool.fingerprint for tool in tools.values()))
    home = cache.entry(key, lambda folder: _compile(program, tools, run_compiler, folder, key))
    entry = json.loads((home / _ENTRY_FILE).read_text())
    words = _command(language.run, program.flags, tools, entry | {"dir": str(home)})
    pooled = mention_multiprocessing(program.files.values())
    is_plain_script = words == [sys.executable, f"{home}/{entry['main']}"]
    # A lone source needs nothing in its working folder; others may open their own files.
    named = program.dependencies if language.compile else set()
    beside = (home / entry["main"]).parent if program.dependencies else home
    paths = (
        list(beside.iterdir())
        if len(program.files.keys() - named) > 1 or language == SCRIPTED
        else []
    )
    return Build(
        words,
        list(tools.values()),
        home=str(home),
        links={path.name: str(path) for path in paths if not path.name.startswith(".")},
        out_of_memory=language.out_of_memory,
        is_python3=bool(re.match(r"(.*/bin/)?(python3|pypy3)", language.run)),
        warnings=entry.get("warnings", ""),
        may_fork_warm=is_plain_script and not (pooled or program.search or _shadows(program.files)),
        module_folders=tuple(f"{home}/{folder}" for folder in program.search),
        uses_multiprocessing=pooled,
        heap_template=language.heap_variables,
        renamed=_renamed(program, entry["main"]),
    )


def _may_look_outside(program: Program) -> bool:
    pattern = rb'#\s*include\s*(?:"|<(?=[/.]))([^">\n]+)'
    included = (
        os.path.normpath(os.path.join(os.path.dirname(name), os.fsdecode(each)))
        for name, text in program.files.items()
        for each in re.findall(pattern, text)
    )
    return "/" in program.flags or any(name not in program.files for name in included)


def tools_for(language: Language) -> dict[str, Tool]:
    """The commands that a language calls."""
    commands = [split_words(line)[0] for line in (language.compile, language.run) if line.strip()]
    names = [name for name in (*commands, *language.needs) if not name.startswith(("{", "./"))]
    return {name: own_python() if name == "python3" else find_tool(name) for name in names}


def _compile(
    program: Program, tools: dict[str, Tool], run: Compile, folder: Path, key: str
) -> None:
    language = program.language
    if language == SCRIPTED:
        if failed := build_by_script(program.files, run, folder, cache.root() / key):
            error = CompileError if failed.started else JudgeError
            raise error(_compiler_message(program, failed))
        (folder / _ENTRY_FILE).write_text(json.dumps({"main": "run"}))
        return
    files = dict(_as_compilers_want(name, data, language) for name, data in program.files.items())
    on_jvm = "{class}" in language.run
    if on_jvm:
        files = jvm.named_after_public_classes(files)
    sources = [name for name in files if PurePosixPath(name).suffix in language.suffixes]
    sources = [name for name in sources if name not in program.dependencies] or [program.entry]
    entry = {"main": _main_file(program, sources)}
    if language.compile:
        compiled = _run_compiler(program, tools, run, files, sources, entry["main"])
        if compiled.verdict != Verdict.AC:
            raise CompileError(_compiler_message(program, compiled))
        files, entry["warnings"] = compiled.files, telling_warnings(printable(compiled.stderr))
        if files.get("main", b"").startswith(b"!<arch>"):
            raise CompileError(
                "it compiles to a library and not a program; in Go, use package main"
            )
    for name, data in files.items():
        if not name.startswith("."):
            store(folder / name, data)
    if on_jvm:
        stems = [PurePosixPath(name).stem for name in sources] if len(sources) == 1 else []
        entry["class"] = jvm.main_class(folder, [program.entry, *stems]) or ""
        if not entry["class"]:
            raise CompileError("no class has a static main(String[]) method")
    (folder / _ENTRY_FILE).write_text(json.dumps(entry))


def _run_compiler(
    program: Program,
    tools: dict[str, Tool],
    run: Compile,
    files: dict[str, bytes],
    sources: list[str],
    main: str,
) -> Run:
    language, used = program.language, list(tools.values())
    # Under -Werror, a warning that the user did not ask for would fail the build.
    warnings = "" if "-Werror" in program.flags + language.compile else language.warning_flags

    def attempt(words: list[str]) -> Run:
        plain = Build(words, used, renamed=_renamed(program, main))
        header = precompiled_header(program, words, used, run)
        compiled = run(
            replace(plain, words=[*words, f"-I{header}"], home=header) if header else plain, files
        )
        if header and compiled.verdict != Verdict.AC and not _blames_source(compiled):
            compiled = run(plain, files)
        if stand_in := stand_in_header(compiled.stderr):
            compiled = run(plain, files | stand_in)
        return compiled

    for extra in dict.fromkeys((language.optional_flags, "")):
        flags, values = f"{warnings} {program.flags} {extra}", {"main": main, "dir": "."}
        words = without_a_second_standard(_command(language.compile, flags, tools, values, sources))
        compiled = attempt(words)
        may_retry = compiled.verdict == Verdict.RTE and not re.search("-std=|--edition", flags)
        if may_retry and (newer := under_a_newer_standard(words, compiled.stderr)):
            again = attempt(newer)
            is_known = not re.search(rb"unrecognized|invalid value|must be|unstable", again.stderr)
            is_closer = again.stderr.count(b"error") < compiled.stderr.count(b"error")
            compiled = (
                again if again.verdict == Verdict.AC or (is_known and is_closer) else compiled
            )
        if not compiled.started:
            raise JudgeError(f"the compiler {words[0]} {compiled.message}")
        if compiled.verdict != Verdict.RTE or _blames_source(compiled):
            break
    return compiled


def _blames_source(compiled: Run) -> bool:
    """Then no other way of compiling it will help."""
    return bool(re.search(rb":\d+:\d+: error: ", compiled.stderr)) and b"PCH" not in compiled.stderr


def _as_compilers_want(name: str, data: bytes, language: Language) -> tuple[str, bytes]:
    stem, suffix = os.path.splitext(name)
    if suffix not in language.suffixes:
        suffix = suffix.lower()
    if suffix not in language.suffixes or data.startswith(b"\x7fELF"):
        return name, data
    return stem + suffix, source_text(data, language)


def _renamed(program: Program, main: str) -> tuple[str, str] | None:
    is_one_file = program.entry in program.files and PurePosixPath(program.path).suffix
    return (
        (main, program.path)
        if is_one_file and program.blames_entry and program.language != EXECUTABLE
        else None
    )


def _main_file(program: Program, sources: list[str]) -> str:
    if program.entry in sources:
        return program.entry
    for stem in (program.entry, "__main__", "main", "Main"):
        for name in sources:
            if name.rpartition(".")[0] == stem:
                return name
    if len(sources) > 1 and "{main}" in program.language.compile + program.language.run:
        raise CompileError(f"cannot tell which is the main file: {', '.join(sources)}")
    return sources[0]


def _command(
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


def _compiler_message(program: Program, compiled: Run) -> str:
    said = excerpt(
        first_errors(printable(compiled.output + compiled.stderr)).encode(), 6000
    ).strip()
    if not said or compiled.verdict != Verdict.RTE:
        said = f"the compiler failed: {compiled.message}\n{said}"
    advice = python2_advice(program, said)
    return "\n".join([said.strip(), *program.left_out, *advice])


def _shadows(files: Mapping[str, bytes]) -> bool:
    """Whether a file has the name of a module that a warm interpreter may already hold."""
    taken = {*sys.stdlib_module_names, "numpy", "checktestdata"}
    return any(name.removesuffix(".py") in taken for path in files for name in path.split("/"))
