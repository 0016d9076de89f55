"""Turns a program into something to start: compiled once, then cached."""

import json
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from harness.building import cache, cargo_runs, freshness, graders, jvm
from harness.building.build import Access, Build, Compile, CompileError
from harness.building.compiling import Compiled, Compiler, command, is_built_by_cargo, tools_of
from harness.building.diagnostics import first_errors, telling_warnings
from harness.building.encodings import source_text
from harness.building.families import family
from harness.building.programs import (
    EXECUTABLE,
    SCRIPTED,
    Program,
    mention_multiprocessing,
    python2_advice,
)
from harness.building.scripts import build_by_script, store
from harness.building.toolchains import MissingTool, Tool, interpreters_of
from harness.errors import JudgeError
from harness.plugins.types import Language
from harness.sandbox.protocol import MOVED_FOLDERS
from harness.sandbox.runs import Run
from harness.text import excerpt, printable
from harness.verdicts import Verdict

_ENTRY_FILE = ".entry"


def build_program(program: Program, run_compiler: Compile, open_view: str) -> Build:
    """`open_view` is empty if the compiler can see none of the user's files.

    Otherwise it is unique to this command. A build that may rest on such files is then not
    reused, unless its compiler says which it has read.
    """
    language = program.language
    try:
        tools = tools_of(program)
        if language == EXECUTABLE:
            tools = interpreters_of(program.files["main"], Path(program.path).parent)
    except MissingTool as error:
        raise MissingTool(f"cannot run {program.name} as {language.name}: {error}") from None
    may_look_outside = program.left_out or re.search(r"(^|[\s=:,']|-\w+)/", program.flags)
    key = cache.digest(
        program.digest,
        open_view if may_look_outside else bool(open_view),
        is_built_by_cargo(program) and cargo_runs.machines_settings(),
        *(tool.fingerprint for tool in tools.values()),
    )
    home = freshness.entry(key, lambda draft, own: _fill(program, tools, run_compiler, draft, own))
    return _ready_to_start(program, tools, home)


def _ready_to_start(program: Program, tools: Mapping[str, Tool], home: Path) -> Build:
    language, entry = program.language, json.loads((home / _ENTRY_FILE).read_text())
    words = command(language.run, program.flags, tools, entry | {"dir": str(home)})
    pooled = mention_multiprocessing(program.view.values())
    folders = tuple(f"{home}/{folder}" for folder in program.search)
    access, kind = program.access, family(language)
    if program.moved:
        pairs = (f"{name}\n{home}/{folder}" for name, folder in program.moved.items())
        access |= Access(variables={MOVED_FOLDERS: "\n".join(pairs)})
    if kind == "ruby" and folders:
        access |= Access(variables={"RUBYLIB": ":".join(folders)})
    is_plain_script = words == [sys.executable, f"{home}/{entry['main']}"]
    starts_otherwise = pooled or folders or access.variables or _shadows(program.view)
    return Build(
        words,
        list(tools.values()),
        access,
        home=str(home),
        links=_links(program, home, entry["main"]),
        out_of_memory=language.out_of_memory,
        is_python3=bool(re.match(r"(.*/bin/)?(python3|pypy3)", language.run)),
        warnings=entry.get("warnings", ""),
        may_fork_warm=is_plain_script and not starts_otherwise,
        module_folders=folders if kind == "python" else (),
        uses_multiprocessing=pooled,
        heap_template=language.heap_variables,
        renamed=_renamed(program, entry["main"]),
    )


def _links(program: Program, home: Path, main: str) -> dict[str, str]:
    """A lone source needs nothing in its working folder; others may open their own files."""
    language = program.language
    # Ruby's `require "./sum"` and Python's `exec(open("sum.py").read())` start from there.
    opens_modules = family(language) == "ruby" or b"exec(" in program.files.get(main, b"")
    named = program.dependencies if language.compile and not opens_modules else set()
    if len(program.files.keys() - named) <= 1 and language != SCRIPTED:
        return {}
    beside = (home / main).parent if program.dependencies else home
    return {path.name: str(path) for path in beside.iterdir() if not path.name.startswith(".")}


def _fill(
    program: Program, tools: Mapping[str, Tool], run: Compile, draft: Path, key: str
) -> Sequence[str]:
    """Return the files that the compiler has read."""
    if program.language == SCRIPTED:
        if failed := build_by_script(program.files, run, draft, cache.root() / key):
            error = CompileError if failed.started else JudgeError
            raise error(compiler_message(program, failed))
        (draft / _ENTRY_FILE).write_text(json.dumps({"main": "run"}))
        return ()
    if alone := graders.without_graders(program):
        with suppress(CompileError):
            if family(program.language) != "python" or graders.reads_input(alone, tools, run):
                return _compile(alone, tools, run, draft)
    return _compile(program, tools, run, draft)


def _compile(
    program: Program, tools: Mapping[str, Tool], run: Compile, draft: Path
) -> Sequence[str]:
    language = program.language
    own = dict(_as_compilers_want(name, data, language) for name, data in program.files.items())
    units = {name: data for name, data in own.items() if name not in program.dependencies}
    files = {**program.offered, **{name: data for name, data in own.items() if name not in units}}
    on_jvm = "{class}" in language.run
    if on_jvm:
        units = jvm.named_after_public_classes(units)
    files |= units
    sources = [name for name in units if PurePosixPath(name).suffix in language.suffixes]
    sources = sources or [program.entry]
    entry = {"main": _main_file(program, sources)}
    compiled = Compiled(Run(Verdict.AC, files=files))
    if language.compile:
        compiler = Compiler(program, tools, run, files, _renamed(program, entry["main"]))
        compiled = compiler.compile(sources, entry["main"])
        if fewer := graders.without_those_included(sources, files, compiled):
            compiled = compiler.compile(fewer, entry["main"])
        if compiled.run.verdict != Verdict.AC:
            raise CompileError(compiler_message(program, compiled.run))
        entry["warnings"] = telling_warnings(printable(compiled.run.stderr))
        if compiled.run.files.get("main", b"").startswith(b"!<arch>"):
            raise CompileError(
                "it compiles to a library and not a program; in Go, use package main"
            )
    files = compiled.run.files
    if on_jvm:
        stems = [PurePosixPath(name).stem for name in sources] if len(sources) == 1 else []
        entry["class"] = jvm.main_class(files, [program.entry, *stems]) or ""
        if not entry["class"]:
            raise CompileError("no class has a static main(String[]) method")
    unwanted = program.offered if language.run == "{dir}/main" else {}
    for name, data in files.items():
        if not name.startswith(".") and name not in unwanted:
            store(draft / name, data)
    (draft / _ENTRY_FILE).write_text(json.dumps(entry))
    return compiled.read


def _as_compilers_want(name: str, data: bytes, language: Language) -> tuple[str, bytes]:
    stem, suffix = os.path.splitext(name)
    if suffix not in language.suffixes:
        suffix = suffix.lower()
    if suffix not in language.suffixes or data.startswith(b"\x7fELF"):
        return name, data
    return stem + suffix, source_text(data, language)


def _renamed(program: Program, main: str) -> tuple[str, str] | None:
    is_one_file = program.entry in program.files and PurePosixPath(program.path).suffix
    is_the_users = program.blames_entry or main == program.entry_without_grader
    if is_one_file and is_the_users and program.language != EXECUTABLE:
        return main, program.path
    return None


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


def compiler_message(program: Program, compiled: Run) -> str:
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
