"""Runs Cargo, offline and confined, on the crates that this machine already has."""

import json
import os
import re
import shlex
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path, PurePosixPath

from harness.building import cache, cargo
from harness.building.build import Access, Build, Compile
from harness.building.freshness import RULES
from harness.building.programs import Program
from harness.building.toolchains import MissingTool, Tool
from harness.limits import GENEROUS
from harness.sandbox.runs import Run
from harness.text import note_once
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
_KEEP_THE_PROGRAM = f"""mv .target/release/{TARGET} main && mv .target/release/{TARGET}.d {RULES}
rm -rf .target"""
_KEEP_THE_CRATES = f"""rm -f .target/release/{TARGET} .target/release/deps/{TARGET}-*
find .target -type f -exec ls -tr {{}} + | tar -cf crates.tar -T - && rm -rf .target"""
# Cargo builds a crate again if a variable that it has read changes, so no stub is ever reused.
_STUB = b'const _: Option<&str> = option_env!("HARNESS_STUB");\nfn main() {}\n'
_IS_MISSING = rb"--offline|offline mode|no matching package|failed to download"
_FLAGS_OF_CARGO = r"--(features[= ]\S+|all-features|no-default-features|verbose)"
_FLAGS_OF_A_PROFILE = r"-C ?(debug-assertions|overflow-checks)(?:=(\w+))?(?!\S)"
_SETTINGS_OF_GIT = "/etc/gitconfig"
"""Cargo opens no repository if this file exists and cannot be read."""
_USERS_VARIABLES = r"RUSTFLAGS|CARGO_BUILD_RUSTFLAGS|CARGO_PROFILE_RELEASE_\w+"


def machines_settings() -> tuple[str, cargo.Settings, dict[str, str]]:
    """What a build rests on beside the project: Cargo's home, its configuration and variables."""
    file = cargo.configuration_in(cargo.home())
    variables = {k: v for k, v in os.environ.items() if re.fullmatch(_USERS_VARIABLES, k)}
    return str(cargo.home()), cargo.configuration(file) if file else {}, variables


def compile_in_project(
    program: Program, tools: Mapping[str, Tool], run: Compile, files: Mapping[str, bytes]
) -> Run:
    folder = str(PurePosixPath(program.manifest).parent)
    for_cargo, for_rustc, edition = _sorted_flags(program.flags)
    command = [tools["cargo"].path, "rustc", "--offline", "--release", "--bin", TARGET, *for_cargo]
    access = program.access | _machines_crates()
    access |= Access(variables={"RUSTC": tools["rustc"].path, "CARGO_TERM_COLOR": "never"})
    if any(re.search(rb"\bgit\W*=|git\+", e) for name, e in files.items() if is_a_setting(name)):
        access |= Access((_SETTINGS_OF_GIT,))
    manifests = {name: data for name, data in files.items() if is_a_setting(name)}
    files = {**files, program.manifest: files[program.manifest] + _own_target(program, edition)}

    build = Build(
        ["/bin/sh", "-c", _START + _KEEP_THE_PROGRAM, folder, *command, "--", *for_rustc],
        list(tools.values()),
        access,
        renamed=(program.entry, program.path),
    )
    if _has_foreign_crates(manifests):
        key = cache.digest("crates", manifests, folder, command, access, tools["rustc"].fingerprint)
        skeleton = replace(
            build, words=["/bin/sh", "-c", _START + _KEEP_THE_CRATES, folder, *command]
        )
        crates = cache.entry(key, lambda draft: _build_crates(program, skeleton, run, files, draft))
        if (archive := crates / "crates.tar").exists():
            access |= Access((str(archive),), variables={"HARNESS_CRATES": str(archive)})
        build = replace(build, access=access, limits=_ROOMY)
    compiled = run(build, files)
    _refuse_without_a_crate(program, compiled)
    if "--verbose" not in for_cargo:
        compiled.stderr = _without_progress(compiled.stderr)
    return compiled


def _sorted_flags(line: str) -> tuple[list[str], list[str], str]:
    """Those for Cargo, those for rustc on the source, and the edition if one is named.

    Checks such as those of --debug go to the profile, so that they hold in the libraries too.
    """
    for_cargo = [word for e in re.finditer(_FLAGS_OF_CARGO, line) for word in shlex.split(e[0])]
    for name, value in re.findall(_FLAGS_OF_A_PROFILE, line):
        is_on = value not in ("n", "no", "off", "false")
        for_cargo += ["--config", f"profile.release.{name}={str(is_on).lower()}"]
    if "-g" in line.split():
        for_cargo += ["--config", "profile.release.debug=true"]
    edition = r"--edition[= ](\w+)"
    rest = re.sub(f"{_FLAGS_OF_CARGO}|{_FLAGS_OF_A_PROFILE}|{edition}", "", line)
    # The profile already optimises and has the debug information, and rustc is told each once.
    for_rustc = [each for each in shlex.split(rest) if each not in ("-g", "-O")]
    return for_cargo, for_rustc, "".join(re.findall(edition, line)[-1:])


def _own_target(program: Program, edition: str) -> bytes:
    path = os.path.relpath(program.entry, os.path.dirname(program.manifest) or ".")
    lines = ["", "[[bin]]", f'name = "{TARGET}"', f"path = {json.dumps(path, ensure_ascii=False)}"]
    if edition:
        lines.append(f'edition = "{edition}"')
    return os.fsencode("\n".join(lines) + "\n")


def is_a_setting(name: str) -> bool:
    return name.endswith((cargo.MANIFEST, "Cargo.lock", cargo.CONFIGURATION))


def _has_foreign_crates(files: Mapping[str, bytes]) -> bool:
    """Whether some dependency comes from a registry or from Git. Only the speed rests on this."""
    wanted, local = set(), set()
    for name, data in files.items():
        with suppress(ValueError):
            text = data.decode() if name.endswith(cargo.MANIFEST) else ""
            for keys in cargo.flattened(tomllib.loads(text)):
                for table, crate in pairwise(keys):
                    if table in ("dependencies", "build-dependencies"):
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


def _build_crates(
    program: Program, build: Build, run: Compile, files: Mapping[str, bytes], draft: Path
) -> None:
    """Build the foreign crates once, with a stub for each source, and keep them in `draft`.

    No code of the user's runs here, so one solution cannot tamper with what another is built on.
    """
    skeleton = {name: _STUB for name in files if name.endswith(".rs")}
    skeleton |= {name: data for name, data in files.items() if is_a_setting(name)}
    access = build.access | Access(variables={"HARNESS_STUB": "1"})
    note_once(f"building the crates that {program.name} depends on, once for this Cargo.toml")
    built = run(replace(build, access=access, limits=_FOR_ALL_CRATES), skeleton)
    _refuse_without_a_crate(program, built)
    if built.verdict == Verdict.AC and "crates.tar" in built.files:
        (draft / "crates.tar").write_bytes(built.files["crates.tar"])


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
    return re.sub(rb' \(bin "%b"\)' % TARGET.encode(), b"", said)
