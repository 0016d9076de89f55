"""Turns a program or a command into something to start: compiled once, then cached."""

import json
import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from harness.building import cache, jvm
from harness.building.programs import EXECUTABLE, Command, Program, imported_modules, split_words
from harness.building.toolchains import MissingTool, Tool, find_tool, own_python, tool_at
from harness.errors import InputError
from harness.limits import Limits
from harness.plugins.types import Language
from harness.sandbox.runs import Run
from harness.text import excerpt
from harness.verdicts import Verdict

_ENTRY_FILE = ".entry"
_JVM_OVERHEAD_MB = 48
_SHELL_SYNTAX = r"[|&;<>()$`*?~\n]|^\s*(\w+=|(exit|exec|cd|ulimit|read|trap|:)(\s|$))"


class CompileError(Exception):
    pass


@dataclass(frozen=True)
class Build:
    words: Sequence[str]
    """The command, in which `argv` fills in the memory limit."""
    tools: Sequence[Tool] = ()
    readable: tuple[str, ...] = ()
    home: str | None = None
    """The program's own folder in the cache."""
    folder: str | None = None
    """Where it runs, if not in the scratch folder."""
    links: Mapping[str, str] = field(default_factory=dict)
    out_of_memory: str = ""
    warm_imports: tuple[str, ...] | None = None
    """For a script that a warm interpreter can run: what to import beforehand."""

    def argv(self, limits: Limits) -> list[str]:
        heap = max(limits.memory_mb - _JVM_OVERHEAD_MB, limits.memory_mb // 2, 8)
        sizes = {"memory": limits.memory_mb, "heap": heap, "young": max(1, heap // 16)}
        sizes["stack"] = min(limits.memory_mb, 1024)
        return [_fill(word, sizes) if self.home and "{" in word else word for word in self.words]


Compile = Callable[[Build, Mapping[str, bytes]], Run]
"""Runs a compiler among these files, confined, and returns the files that it left."""


def build_program(program: Program, run_compiler: Compile, open_view: str) -> Build:
    """`open_view` is empty if the compiler can see none of the user's files.

    Otherwise it is unique to this command. A build that may rest on such files is then not
    reused, as they could have changed.
    """
    language = program.language
    try:
        tools = tools_for(language, program.files["main"] if language == EXECUTABLE else b"")
    except MissingTool as error:
        raise MissingTool(f"cannot run {program.name} as {language.name}: {error}") from None
    view = open_view if open_view and _may_look_outside(program) else bool(open_view)
    key = cache.digest(program.digest, view, *(tool.fingerprint for tool in tools.values()))
    home = cache.entry(key, lambda folder: _compile(program, tools, run_compiler, folder))
    entry = json.loads((home / _ENTRY_FILE).read_text())
    words = _command(language.run, program.flags, tools, entry | {"dir": str(home)})
    warm_imports = None
    if words == [sys.executable, f"{home}/{entry['main']}"]:
        warm_imports = _worth_importing(program.files)
    # A lone source needs nothing in its working folder; others may open their own files.
    names = [path.name for path in home.iterdir()] if len(program.files) > 1 else []
    return Build(
        words,
        list(tools.values()),
        home=str(home),
        links={name: f"{home}/{name}" for name in names if not name.startswith(".")},
        out_of_memory=language.out_of_memory,
        warm_imports=warm_imports,
    )


def _may_look_outside(program: Program) -> bool:
    pattern = rb'#\s*include\s*(?:"|<(?=[/.]))([^">\n]+)'
    included = (name for text in program.files.values() for name in re.findall(pattern, text))
    return "/" in program.flags or any(os.fsdecode(name) not in program.files for name in included)


def build_command(command: Command) -> Build:
    """Runs in the user's folder, and may read the files that it names."""
    words = split_words(command.name)
    if not words:
        raise InputError("--cmd needs a command")
    named = tuple(os.path.join(command.folder, each) for each in files_named(command))
    unquoted = re.sub(r"'[^']*'", "", command.name)
    unquoted = re.sub(r'"[^"$`]*"', "", unquoted)
    if not re.search(_SHELL_SYNTAX, unquoted):
        local = os.path.join(command.folder, words[0])
        if "/" in words[0] and not os.path.isfile(local):
            raise InputError(f"--cmd {command.name!r}: there is no file {words[0]}")
        tool = tool_at(local) if "/" in words[0] else find_tool(words[0])
        return Build([tool.path, *words[1:]], [tool], named, folder=command.folder)
    tools = []
    for word in re.findall(r"(?:^|[|&;(\n])\s*(?:\w+=\S*\s+|exec\s+)*([\w.+-]+)(?!\S)", unquoted):
        try:
            tools.append(find_tool(word))
        except MissingTool:
            continue  # A word of the shell's own, or one that the shell will complain of.
    return Build(["/bin/sh", "-c", command.name], tools, named, folder=command.folder)


def files_named(command: Command) -> list[str]:
    words = split_words(command.name)
    parts = {*words, *(part for word in words for part in re.split(r"[=:;|&<>()]", word))}
    return sorted(
        part
        for part in parts
        if part.strip("/") and os.path.exists(os.path.join(command.folder, part))
    )


def tools_for(language: Language, script: bytes = b"") -> dict[str, Tool]:
    """The commands that a language calls, and those on the `#!` line of an executable script."""
    commands = [split_words(line)[0] for line in (language.compile, language.run) if line.strip()]
    names = [name for name in (*commands, *language.needs) if not name.startswith(("{", "./"))]
    if script.startswith(b"#!"):
        words = os.fsdecode(script[2:200].partition(b"\n")[0]).split()
        names += [word for word in words[:2] if not word.startswith("-")]
    return {name: own_python() if name == "python3" else find_tool(name) for name in names}


def _compile(program: Program, tools: dict[str, Tool], run: Compile, folder: Path) -> None:
    language, files = program.language, dict(program.files)
    on_jvm = "{class}" in language.run
    if on_jvm:
        files = jvm.named_after_public_classes(files)
    sources = [name for name in files if PurePosixPath(name).suffix in language.suffixes]
    sources = sources or [program.entry]
    entry = {"main": _main_file(program, sources)}
    if language.compile and (language.compile != "./build" or "build" in files):
        for extra in dict.fromkeys((language.optional_flags, "")):
            values = entry | {"dir": "."}
            words = _command(language.compile, f"{program.flags} {extra}", tools, values, sources)
            if words == ["./build"]:
                words = _script_command(files["build"])
            compiled = run(Build(words, list(tools.values())), files)
            if compiled.verdict != Verdict.RTE:
                break
        if compiled.verdict != Verdict.AC:
            raise CompileError(_compiler_message(program, compiled))
        files = compiled.files
    for name, data in files.items():
        if not name.startswith("."):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
            (folder / name).chmod(0o755)
    if language.compile == "./build":
        _finish_run_script(folder / "run")
    if on_jvm:
        stems = [PurePosixPath(name).stem for name in sources] if len(sources) == 1 else []
        entry["class"] = jvm.main_class(folder, [program.entry, *stems]) or ""
        if not entry["class"]:
            raise CompileError("no class has a static main(String[]) method")
    (folder / _ENTRY_FILE).write_text(json.dumps(entry))


def _script_command(script: bytes) -> list[str]:
    return ["./build"] if script.startswith((b"#!", b"\x7fELF")) else ["/bin/sh", "build"]


def _finish_run_script(script: Path) -> None:
    if not script.is_file():
        raise CompileError("the build script left no file named run")
    if not (text := script.read_bytes()).startswith((b"#!", b"\x7fELF")):
        script.write_bytes(b"#!/bin/sh\n" + text)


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
    words = [tools[first].path if first in tools else _fill(first, values)]
    return words + [each for word in rest for each in lists.get(word, [_fill(word, values)])]


def _fill(word: str, values: Mapping[str, object]) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], found[0])), word)


def _compiler_message(program: Program, compiled: Run) -> str:
    said = excerpt(compiled.output + compiled.stderr, 6000).strip()
    if program.entry.startswith("main."):
        name = os.path.basename(program.name)
        said = re.sub(rf"(?<![\w.]){re.escape(program.entry)}\b", lambda _: name, said)
    if said and compiled.verdict == Verdict.RTE:
        return said
    return f"the compiler failed: {compiled.message}\n{said}".strip()


def _worth_importing(files: Mapping[str, bytes]) -> tuple[str, ...] | None:
    """Only known libraries: importing anything else would run it before it is confined."""
    known = sys.stdlib_module_names - {"antigravity", "this", "idlelib", "turtledemo", "test"}
    if any(name.partition("/")[0].removesuffix(".py") in known for name in files):
        return None  # It shadows a module that a warm interpreter may already hold.
    wanted = {name for source in files.values() for name in imported_modules(source)}
    roots = {name.partition(".")[0] for name in wanted}
    libraries = {"numpy": "numpy.random", "checktestdata": "checktestdata.pyctd"}
    return tuple(sorted((roots & known) | {libraries[name] for name in roots & libraries.keys()}))
