"""Bundles Rust: the source with its modules, and each local crate as one more module.

Cargo says which crates there are, and with which features. Crates from a registry stay as they
are, since a judge that allows them has them too.
"""

import os
import re
import shlex
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from harness.building import cargo_runs
from harness.building.build import Compile
from harness.building.builder import compiler_message
from harness.building.bundling.rust_text import Modules, in_code, masked, without_comments
from harness.building.bundling.size import fitted
from harness.building.compiling import Compiled, Compiler, tools_of
from harness.building.programs import Program
from harness.errors import InputError
from harness.text import note_once
from harness.verdicts import Verdict

_USUAL_EDITION, _YEARS_AN_EDITION = "2021", 3
_EXPORTED_MACRO = rb"(#\[macro_export[^\]]*\](?:\s*#\[[^\]]*\])*\s*macro_rules!\s*)(\w+)"
# A bundle has other lines and other modules, so these would give other values.
_TELLS_ITS_PLACE = rb"\b(line|column|module_path)!"


class _Crate(NamedTuple):
    root: str
    edition: str = _USUAL_EDITION
    features: frozenset[bytes] = frozenset()
    uses: tuple[tuple[str, str], ...] = ()
    """For each crate that it may use: what it calls that, and the crate's own name."""


def bundle_rust(program: Program, run: Compile) -> bytes:
    if len(program.view) == 1 and not program.left_out:
        return fitted(program.name, program.files[program.entry], without_comments)
    source = _compiled(replace(program, flags=f"{program.flags} --verbose"), run)
    if source.run.verdict != Verdict.AC:
        # Without all that Cargo says under --verbose.
        said = compiler_message(program, _compiled(program, run).run)
        raise InputError(f"{program.name} cannot be bundled:\n{said}")
    bundler = _Bundler(program, _local_crates(program, source.run.stderr))
    text = fitted(program.name, bundler.whole(), without_comments)
    _refuse_a_use_of_its_place(program, text)
    _refuse_another_meaning(program, bundler.bundled, run)
    read = {_in_view(program, each) for each in source.read}
    for file in sorted(read - bundler.used - bundler.unused_files(read) - {""}):
        raise InputError(f"{program.name} cannot be bundled: the way to {file} is not understood")
    # The manifests stay, for the edition and the crates of the registry. All sources are empty.
    empty = {name: b"" if name.endswith(".rs") else data for name, data in program.view.items()}
    kept = {
        name: b"fn main() {}" if name.endswith("build.rs") else data
        for name, data in empty.items()
        if program.manifest and (name.endswith(".rs") or cargo_runs.is_a_setting(name))
    }
    alone = replace(program, files={program.entry: text}, offered=kept, left_out=())
    if (checked := _compiled(alone, run).run).verdict != Verdict.AC:
        said = compiler_message(alone, checked)
        raise InputError(f"{program.name} cannot be bundled, as it would not compile:\n{said}")
    return text


def _refuse_a_use_of_its_place(program: Program, text: bytes) -> None:
    """A macro for debugging may tell its line on stderr, which no judge reads."""
    code = masked(text)
    for found in re.finditer(_TELLS_ITS_PLACE, code):
        statement = code[: found.start()].rpartition(b";")[2]
        if not re.search(rb"\b(eprint|eprintln|panic|assert\w*|unreachable)!", statement):
            raise InputError(
                f"{program.name} cannot be bundled: {found[0].decode()} would have another value"
            )


def _refuse_another_meaning(program: Program, crates: dict[str, _Crate], run: Compile) -> None:
    """One file has one edition. rustc has lints for all that a newer one would read otherwise."""
    edition, files = crates[""].edition, program.view
    for name, crate in crates.items():
        if crate.edition == edition:
            continue
        advice = (
            f"{program.name} cannot be bundled: the crate {name} has the edition {crate.edition} "
            f"and not {edition}; give both the same in Cargo.toml"
        )
        # In 2015 a path starts at the top of the crate without saying so.
        if not "2015" < crate.edition < edition:
            raise InputError(advice)
        years = range(int(crate.edition) + _YEARS_AN_EDITION, int(edition) + 1, _YEARS_AN_EDITION)
        lints = b"".join(b"#![deny(rust_%d_compatibility)]" % each for each in years)
        strict = replace(program, files={**files, crate.root: lints + files[crate.root]})
        if (checked := _compiled(strict, run).run).verdict != Verdict.AC:
            raise InputError(f"{advice}\n{compiler_message(program, checked)}")


def _compiled(program: Program, run: Compile) -> Compiled:
    if not program.manifest:
        program = replace(program, flags=program.flags.removesuffix(" --verbose"))
    compiler = Compiler(program, tools_of(program), run, program.view, None)
    return compiler.compile([program.entry], program.entry)


def _in_view(program: Program, path: str) -> str:
    """Cargo gives a path from the top of the workspace, which may be any folder of the view."""
    path = os.path.normpath(re.sub(r"^/.*/harness-[0-9a-f]{16}/", "", path))
    folder = os.path.dirname(program.manifest)
    above = [folder, *(folder[: each.start()] for each in re.finditer("/", folder)), ""]
    places = (os.path.normpath(os.path.join(each, path)) for each in sorted(above, reverse=True))
    return next((each for each in (*places, path) if each in program.view), "")


def _local_crates(program: Program, said: bytes) -> dict[str, _Crate]:
    """From the calls of rustc that Cargo shows. The source's own crate has the name ""."""
    crates = {"": _Crate(program.entry)}
    for line in re.findall(r"(?m)^\s*Running `.*?(--crate-name .*)`$", os.fsdecode(said)):
        words = shlex.split(line)
        options = list(pairwise(words))
        root = _in_view(program, next((each for each in words if each.endswith(".rs")), ""))
        if words[1] == cargo_runs.TARGET:
            root = program.entry
        elif not root or ("--crate-type", "bin") in options:
            continue
        elif ("--crate-type", "proc-macro") in options:
            root = ""
        externs = (
            re.match(r"(\w+)=.*/lib(\w+)-\w+\.\w+$", v) for k, v in options if k == "--extern"
        )
        crates["" if words[1] == cargo_runs.TARGET else words[1]] = _Crate(
            root,
            "".join(re.findall(r"--edition=(\d+)", line)) or "2015",
            frozenset(map(os.fsencode, re.findall(r'feature="([^"]+)"', line))),
            tuple((each[1], each[2]) for each in externs if each),
        )
    return crates


class _Bundler:
    def __init__(self, program: Program, crates: dict[str, _Crate]) -> None:
        self._program, self._crates = program, crates
        self._texts: dict[str, bytes] = {}
        self.used: set[str] = set()

    def whole(self) -> bytes:
        self._add("")
        if (edition := self._crates[""].edition) != _USUAL_EDITION:
            note_once(f"the bundle of {self._program.name} is for Rust's edition {edition}")
        modules = (
            b"\n#[allow(unused)]\npub mod %b {\n%b\n}\n" % (_module(name), text)
            for name, text in self._texts.items()
            if name
        )
        return self._texts[""] + b"".join(modules)

    @property
    def bundled(self) -> dict[str, _Crate]:
        return {name: self._crates[name] for name in self._texts}

    def unused_files(self, read: set[str]) -> set[str]:
        """Those of the build scripts, and of the crates that were built and are never named."""
        unused = [each.root for name, each in self._crates.items() if name not in self._texts]
        modules = Modules(self._program.view, "")
        for root in (*filter(None, unused), *(e for e in read if e.endswith("build.rs"))):
            modules.whole(root)
        return modules.used | {each for each in read if not each.endswith(".rs")}

    def _add(self, name: str) -> None:
        crate, program = self._crates[name], self._program
        if not crate.root:
            raise InputError(f"{program.name} cannot be bundled: {name} is a procedural macro")
        modules = Modules(program.view, _folder_of_crate(program, crate.root))
        text = modules.whole(crate.root)
        self.used |= modules.used
        self._refuse_what_cargo_gives(text, crate)
        if program.manifest:
            text = _with_features(text, crate.features)
        if name:
            text = _as_a_module(text, name)
        self._texts[name] = text
        for alias, other in crate.uses:
            is_named = re.search(rb"\b%b\s*(::|;|as\b)" % alias.encode(), masked(text))
            if other in self._crates and is_named:
                if other not in self._texts:
                    self._add(other)
                text = _pointed_at_module(text, alias, other, self._texts[other])
        self._texts[name] = text

    def _refuse_what_cargo_gives(self, text: bytes, crate: _Crate) -> None:
        """The check of the bundle runs under Cargo, but a judge has only the file."""
        name, program = self._program.name, self._program
        for call in re.finditer(rb"\b(option_)?env!\s*\(\s*\"", masked(text)):
            if variable := re.match(rb"CARGO\w*|OUT_DIR", text[call.end() :]):
                raise InputError(
                    f"{name} cannot be bundled: it uses Cargo's {variable[0].decode()}"
                )
        script = os.path.join(_folder_of_crate(program, crate.root), "build.rs")
        if re.search(rb"rustc-(cfg|env|link)", program.view.get(script, b"")):
            raise InputError(f"{name} cannot be bundled: {script} changes how it is compiled")


def _folder_of_crate(program: Program, root: str) -> str:
    folder = os.path.dirname(root)
    while folder and f"{folder}/Cargo.toml" not in program.view:
        folder = os.path.dirname(folder)
    return folder


def _module(crate: str) -> bytes:
    return b"bundled_" + crate.encode()


def _with_features(text: bytes, features: frozenset[bytes]) -> bytes:
    """A judge turns no feature on, so each is replaced by a condition that is true or false."""

    def in_condition(condition: re.Match[bytes]) -> bytes:
        written = text[condition.start() : condition.end()]
        return re.sub(
            rb'\bfeature\s*=\s*"([^"]*)"',
            lambda each: b"all()" if each[1] in features else b"any()",
            written,
        )

    return in_code(rb"\bcfg(_attr|!)?\s*\([^\];{]*", in_condition, text)


def _as_a_module(text: bytes, name: str) -> bytes:
    """An exported macro lands at the top of the file, so it gets a name that is free there."""
    module = _module(name)
    macros = [each[2] for each in re.finditer(_EXPORTED_MACRO, masked(text))]
    text = in_code(rb"\bcrate(?=\s*::)", lambda _: b"crate::" + module, text)
    text = in_code(_EXPORTED_MACRO, lambda e: b"%b%b_%b" % (e[1], module, e[2]), text)
    text = in_code(rb"#!\[no_std\]", lambda _: b"", text)
    for macro in dict.fromkeys(macros):
        call = b"crate::%b_%b" % (module, macro)
        text = _with_calls_renamed(text, macro, call)
        text += b"\npub use %b as %b;" % (call, macro)
    return text


def _with_calls_renamed(text: bytes, macro: bytes, path: bytes) -> bytes:
    return in_code(rb"(?<![\w:$])%b(?=!\s*[(\[{])" % macro, lambda _: path, text)


def _pointed_at_module(text: bytes, alias: str, crate: str, crates_text: bytes) -> bytes:
    name, path = alias.encode(), b"crate::" + _module(crate)
    if re.search(rb"\bmod\s+%b\b" % name, masked(text)):
        raise InputError(f"{alias} cannot be bundled, as a module has the name of this crate")
    declaration = rb"(#\[macro_use\]\s*)?extern\s+crate\s+%b(\s+as\s+\w+)?\s*;" % name
    if any(each[1] for each in re.finditer(declaration, masked(text))):
        for call, macro in re.findall(rb"(?m)^pub use (crate::bundled_\w+) as (\w+);", crates_text):
            text = _with_calls_renamed(text, macro, call)
    text = in_code(declaration, lambda e: b"use %b%b;" % (path, e[2]) if e[2] else b"", text)
    text = in_code(rb"(?<=\buse )%b(?=\s*;)" % name, lambda _: b"%b as %b" % (path, name), text)
    return in_code(rb"(?<![\w:.$>])(::)?%b(?=\s*::|\s+as\s+\w+\s*;)" % name, lambda _: path, text)
