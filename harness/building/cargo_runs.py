"""Runs Cargo, offline and confined, on the crates that this machine already has."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from harness.building import cache, cargo
from harness.building.build import Access, Build, Compile
from harness.building.flags import split_words
from harness.building.freshness import RULES
from harness.building.programs import Program
from harness.building.toolchains import MissingTool, Tool
from harness.errors import JudgeError
from harness.limits import GENEROUS
from harness.sandbox.runs import Run
from harness.verdicts import Verdict

TARGET = "harness_main"
"""The binary that we add to the copy of the manifest, so that any source can be built."""
_ROOMY = replace(GENEROUS, scratch_mb=1000, memory_mb=4096)
_FOR_ALL_CRATES = replace(_ROOMY, seconds=1800)
"""AtCoder's list of crates takes minutes. No code of the user's runs under this limit."""
# $0 is the folder of the manifest. The crates of an earlier build are unpacked in the order in
# which they were made, as Cargo tells by their times whether they are fresh.
_START = """top=$PWD; export CARGO_TARGET_DIR="$top/.target"
if [ -n "$HARNESS_CRATES" ]; then tar -xmf "$HARNESS_CRATES" || exit; fi
(cd "./$0" && exec "$@") || { code=$?; rm -rf .target; exit $code; }
"""
_KEEP_THE_PROGRAM = f"""made=.target/release/{TARGET}
[ -f $made ] || made=.target/release/examples/{TARGET}
mv $made main && mv $made.d {RULES} && rm -rf .target"""
_KEEP_THE_CRATES = f"""find .target -type f -name '{TARGET}*' -exec rm {{}} +
find .target -type f -exec ls -tr {{}} + | tar -cf crates.tar -T - && rm -rf .target"""
# Cargo builds a crate again if a variable that it has read changes, so no stub is ever reused.
_STUB = b'const _: Option<&str> = option_env!("HARNESS_STUB");\nfn main() {}\n'
_EMPTY_PROJECT = b'[package]\nname = "harness-empty"\nversion = "0.0.0"\n'
# An older Cargo first tries to make a folder for the download, in a home that it may only read.
_IS_MISSING = rb"--offline|offline mode|no matching package|failed to (download|create directory)"
_FLAGS_OF_CARGO = r"--(features=.*|all-features|no-default-features|verbose)"
_FLAGS_OF_A_PROFILE = r"-C(debug-assertions|overflow-checks)(?:=(\w+))?"
_JOINED_TO_ITS_VALUE = {"--features": "=", "--edition": "=", "-C": ""}
_SETTINGS_OF_GIT = "/etc/gitconfig"
"""Cargo opens no repository if this file exists and cannot be read."""
_USERS_VARIABLES = r"RUSTFLAGS|CARGO_BUILD_RUSTFLAGS|CARGO_PROFILE_RELEASE_\w+"


def machines_settings() -> tuple[str, cargo.Settings, dict[str, str]]:
    """What a build rests on beside the project: Cargo's home, its configuration and variables."""
    file = cargo.configuration_in(cargo.home())
    variables = {k: v for k, v in os.environ.items() if re.fullmatch(_USERS_VARIABLES, k)}
    return str(cargo.home()), cargo.configuration(file) if file else {}, variables


def is_a_target(program: Program) -> bool:
    """Whether the source lies where Cargo looks for programs, or its manifest names it."""
    path = _path_in_project(program)
    is_named = os.fsencode(path) in program.view[program.manifest]
    return is_named or path.startswith(("src/", "examples/"))


def compile_in_project(
    program: Program, tools: Mapping[str, Tool], run: Compile, files: Mapping[str, bytes]
) -> Run:
    for_cargo, for_rustc, edition = _sorted_flags(program.flags)
    kind = _kind_of_target(program)
    target = _target(kind, _path_in_project(program), edition or _edition_of_its_target(program))
    access = program.access | _machines_crates()
    access |= Access(variables={"RUSTC": tools["rustc"].path, "CARGO_TERM_COLOR": "never"})
    settings = {name: data for name, data in files.items() if is_a_setting(name)}
    if any(re.search(rb"\bgit\W*=|git\+", each) for each in settings.values()):
        access |= Access((_SETTINGS_OF_GIT,))
    files = {**files, program.manifest: files[program.manifest] + target}
    call = _Call(
        tools, access, os.path.dirname(program.manifest), [f"--{kind}", TARGET, *for_cargo]
    )

    limits = None
    if _has_foreign_crates(settings):
        limits, archive = _ROOMY, _earlier_build(program, call, run, settings, files)
    else:
        # There is still what Cargo learns of rustc, which takes a sixth of a small build.
        empty = {cargo.MANIFEST: _EMPTY_PROJECT + _target("bin", "main.rs", ""), "main.rs": b""}
        plain = call._replace(folder="", options=["--bin", TARGET])
        archive = _earlier_build(program, plain, run, {}, empty)
    build = call.build(_KEEP_THE_PROGRAM, for_rustc, archive)
    compiled = run(replace(build, limits=limits, renamed=(program.entry, program.path)), files)
    _refuse_without_a_crate(program, compiled)
    if "--verbose" not in for_cargo:
        compiled.stderr = _without_progress(compiled.stderr)
    return compiled


class _Call(NamedTuple):
    tools: Mapping[str, Tool]
    access: Access
    folder: str
    options: Sequence[str]

    def build(self, ending: str, for_rustc: Sequence[str], variables: Access) -> Build:
        command = [self.tools["cargo"].path, "rustc", "--offline", "--release", *self.options]
        words = ["/bin/sh", "-c", _START + ending, self.folder, *command, "--", *for_rustc]
        return Build(words, list(self.tools.values()), self.access | variables)


def _sorted_flags(line: str) -> tuple[list[str], list[str], str]:
    """Those for Cargo, those for rustc on the source, and the edition if one is named.

    Checks such as those of --debug go to the profile, so that they hold in the libraries too.
    """
    for_cargo: list[str] = []
    for_rustc, edition, words = [], "", iter(split_words(line))
    for word in words:
        if word in _JOINED_TO_ITS_VALUE:
            word += _JOINED_TO_ITS_VALUE[word] + next(words, "")
        if re.fullmatch(_FLAGS_OF_CARGO, word):
            for_cargo.append(word)
        elif check := re.fullmatch(_FLAGS_OF_A_PROFILE, word):
            is_on = check[2] not in ("n", "no", "off", "false")
            for_cargo += ["--config", f"profile.release.{check[1]}={str(is_on).lower()}"]
        elif word == "-g":
            for_cargo += ["--config", "profile.release.debug=true"]
        elif word.startswith("--edition="):
            edition = word.partition("=")[2]
        elif word != "-O":  # The profile already optimises, and rustc is told so once.
            for_rustc.append(word)
    return for_cargo, for_rustc, edition


def _kind_of_target(program: Program) -> str:
    """Only an example may use the dev-dependencies, so a source in examples/ becomes one."""
    kinds = ["bin", "example"]
    if _path_in_project(program).startswith("examples/"):
        kinds.reverse()
    # TOML lets nothing be added to a list that is written as `bin = [...]`.
    manifest = program.view[program.manifest]
    open_kinds = (each for each in kinds if cargo.parsed(manifest + _target(each, "", "")))
    return next(open_kinds, kinds[0])


def _edition_of_its_target(program: Program) -> str:
    """A manifest may give one of its programs another edition than the rest."""
    settings = cargo.parsed(program.view[program.manifest])
    for targets in (settings.get("bin"), settings.get("example")):
        for target in targets if isinstance(targets, list) else ():
            if isinstance(target, dict) and _is_the_target(target, _path_in_project(program)):
                return str(target.get("edition", ""))
    return ""


def _is_the_target(target: Mapping[str, object], path: str) -> bool:
    if "path" in target:
        return os.path.normpath(str(target["path"])) == path
    name = re.escape(str(target.get("name")))
    return bool(re.fullmatch(rf"(src/bin|examples)/{name}(/main)?\.rs", path))


def _path_in_project(program: Program) -> str:
    return os.path.relpath(program.entry, os.path.dirname(program.manifest) or ".")


def _target(kind: str, path: str, edition: str) -> bytes:
    lines = [f"[[{kind}]]", f'name = "{TARGET}"', f"path = {json.dumps(path, ensure_ascii=False)}"]
    if edition:
        lines.append(f"edition = {json.dumps(edition)}")
    return os.fsencode("\n".join(["", *lines, ""]))


def is_a_setting(name: str) -> bool:
    return name.endswith((cargo.MANIFEST, "Cargo.lock", cargo.CONFIGURATION))


def _has_foreign_crates(files: Mapping[str, bytes]) -> bool:
    """Whether some dependency comes from a registry or from Git. Only the speed rests on this."""
    wanted, local = set(), set()
    for manifest in (data for name, data in files.items() if name.endswith(cargo.MANIFEST)):
        for keys in cargo.flattened(cargo.parsed(manifest)):
            for table, crate in pairwise(keys):
                if table in ("dependencies", "build-dependencies", "dev-dependencies"):
                    wanted.add(crate)
                    local.update([crate] if keys[-1] == "path" else [])
    return bool(wanted - local)


def _machines_crates() -> Access:
    """A home for Cargo with the downloads of the user's own, and without their passwords.

    It lies in the cache, because Cargo builds every crate again if its path has changed.
    """
    own_home, settings, variables = machines_settings()
    downloads = [os.path.join(own_home, each) for each in ("registry", "git")]

    def fill(draft: Path) -> None:
        (draft / "config.toml").write_bytes(cargo.as_toml(settings))
        for each in downloads:
            (draft / os.path.basename(each)).symlink_to(each)

    home = str(cache.entry(cache.digest("cargo home", own_home, settings), fill))
    readable = (home, *downloads, *map(str, cargo.source_folders(settings)))
    return Access(readable, variables=variables | {"CARGO_HOME": home})


def _earlier_build(
    program: Program,
    call: _Call,
    run: Compile,
    settings: Mapping[str, bytes],
    files: Mapping[str, bytes],
) -> Access:
    """Build the foreign crates once, with a stub for each source, and say where they are kept.

    No code of the user's runs here, so one solution cannot tamper with what another is built on.
    """

    def fill(draft: Path) -> None:
        skeleton = {name: _STUB for name in files if name.endswith(".rs")}
        skeleton |= {name: data for name, data in files.items() if is_a_setting(name)}
        build = call.build(_KEEP_THE_CRATES, [], Access(variables={"HARNESS_STUB": "1"}))
        built = run(replace(build, limits=_FOR_ALL_CRATES), skeleton)
        _refuse_without_a_crate(program, built)
        if built.verdict not in (Verdict.AC, Verdict.RTE):
            raise JudgeError(f"Cargo {built.message} on the crates that {program.name} depends on")
        # If the stubs do not build, each build makes the crates by itself.
        if built.verdict == Verdict.AC and "crates.tar" in built.files:
            (draft / "crates.tar").write_bytes(built.files["crates.tar"])

    options = [each for each in call.options if each != "--verbose"]
    recipe = (call.folder, options, call.access, call.tools["rustc"].fingerprint)
    archive = cache.entry(cache.digest("crates", settings, recipe), fill) / "crates.tar"
    if not archive.exists():
        return Access()
    return Access((str(archive),), variables={"HARNESS_CRATES": str(archive)})


def _refuse_without_a_crate(program: Program, compiled: Run) -> None:
    said = _without_progress(compiled.stderr)
    is_resolved = b"Compiling " in compiled.stderr
    if compiled.verdict == Verdict.RTE and not is_resolved and re.search(_IS_MISSING, said):
        cause = " ".join(said.decode(errors="replace").partition("As a reminder")[0].split())
        cause = re.sub(r"^error: | \(/\S*/harness-[0-9a-f]{16}\)", "", cause)
        raise MissingTool(
            f"{program.name} needs a crate that this machine lacks; run `cargo fetch` in the "
            f"folder of its Cargo.toml. Cargo says: {cause}"
        )


def _without_progress(said: bytes) -> bytes:
    """Also without Cargo's remarks on the binary that we have added."""
    said = re.sub(rb"(?m)^ +(Compiling|Finished|Locking|Adding|Updating|Blocking) .*\n", b"", said)
    said = re.sub(rb"(?m)^warning: .*multiple build targets.*\n( +\*.*\n)*", b"", said)
    return re.sub(rb' \((bin|example) "%b"\)' % TARGET.encode(), b"", said)
