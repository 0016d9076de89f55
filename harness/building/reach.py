"""Which files a source may bring along. This applies the rule of harness/trust.py to sources."""

import re
from contextlib import suppress
from pathlib import Path

from harness.this_command import remembered
from harness.trust import (
    Role,
    Trust,
    is_hidden,
    is_within,
    real_path,
    refusal_from_outside,
    working_folders,
)

PACKAGE_MARKERS = ("problem.yaml", "problem.xml")
HEADER_SUFFIXES = (".h", ".hh", ".hpp", ".hxx")
_TEST_SUFFIXES = (".in", ".ans", ".out", ".a")
_SOURCE_SUFFIXES = (
    *HEADER_SUFFIXES,
    *[
        ".c",
        ".cc",
        ".cpp",
        ".cxx",
        ".c++",
        ".h++",
        ".inc",
        ".inl",
        ".ipp",
        ".tcc",
        ".tpp",
        ".py",
        ".java",
        ".kt",
        ".rs",
        ".go",
        ".js",
        ".mjs",
        ".cjs",
    ],
)
_C_CODE = rb"(?m)^\s*(#\s*(include|pragma|ifndef|define)\b|(template|struct|namespace|inline)\b)"


def looks_like_code(path: Path, suffixes: tuple[str, ...] = ()) -> bool:
    """A header may lack a suffix, as those of the AtCoder library do."""
    if path.name.lower().endswith((*_SOURCE_SUFFIXES, *suffixes)):
        return True
    with suppress(OSError):
        if not path.suffix and path.is_file():
            with path.open("rb") as file:
                return bool(re.search(_C_CODE, file.read(4096)))
    return False


def refusal(
    trust: Trust, file: Path, home: Path, suffixes: tuple[str, ...] = (), is_helper: bool = False
) -> str | None:
    """Why a source in the folder `home` may not have this file, or None if it may.

    A helper, which is on the judge's side, may also use a package's files and follow a link out.
    """
    real = real_path(file)
    is_named_as_a_test = real.suffix.lower() in _TEST_SUFFIXES and not _is_an_archive(real)
    if str(real) in trust.secrets or is_named_as_a_test or _packs_tests(real):
        return "it is a test"
    package = next((each for each in real.parents if _is_package(each)), None)
    if trust.allows(real):
        return "it is a test" if not is_helper and trust.keeps_secret(real, home) else None
    if why := _out_of_reach(trust, file, home, suffixes, is_helper):
        return f"{why}; see --allow-read"
    if package and not is_helper:
        # A package's own submission keeps what lies beside it, and the headers below it.
        is_header = real.is_relative_to(home) and real.suffix in HEADER_SUFFIXES
        if not (real.parent == home != package or (is_header and home.is_relative_to(package))):
            return f"it belongs to the package {package}; see --allow-read"
    return None


def is_a_test(file: Path, trust: Trust, library: Path) -> bool:
    """For a file in a library that the user has installed or named."""
    real = real_path(file)
    return real.suffix.lower() in _TEST_SUFFIXES or trust.keeps_secret(real, real_path(library))


def _out_of_reach(
    trust: Trust, file: Path, home: Path, suffixes: tuple[str, ...], is_helper: bool
) -> str | None:
    real = real_path(file)
    if real in trust.libraries and real.suffix == ".zip":
        return None  # Python takes an archive for a folder.
    for library in (each for each in trust.libraries if real.is_relative_to(each)):
        if not is_hidden(real, library) and (
            looks_like_code(real, suffixes) or _is_an_archive(real)
        ):
            return None
    own = [home] if trust.own_folder_only else [home, *working_folders()]
    wider = own if trust.own_folder_only else [*own, Path.cwd(), *_work_tree(home)]
    if holders := [each for each in own if real.is_relative_to(each)]:
        return "it is hidden" if all(is_hidden(real, each) for each in holders) else None
    if is_within(real, wider) or (is_helper and is_within(file, wider)):
        source = Role("a source file", lambda path: looks_like_code(path, suffixes))
        return refusal_from_outside(real, source, home)
    if trust.own_folder_only:
        return "it lies outside its own folder"
    return "it lies outside the working folder and the Git work tree"


def _is_an_archive(path: Path) -> bool:
    """A static library ends in .a, as Polygon's answers do."""
    with suppress(OSError):
        if path.suffix == ".a" and path.is_file():
            with path.open("rb") as file:
                return file.read(8) == b"!<arch>\n"
    return False


def _packs_tests(path: Path) -> bool:
    if path.suffix.lower() != ".zip":
        return False
    import zipfile  # It is slow to import, and few sources name an archive.

    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return any(name.lower().endswith(_TEST_SUFFIXES) for name in archive.namelist())
    return False


@remembered
def _is_package(folder: Path) -> bool:
    return any((folder / name).is_file() for name in PACKAGE_MARKERS)


@remembered
def _work_tree(folder: Path) -> list[Path]:
    return [each for each in (folder, *folder.parents) if (each / ".git").exists()][:1]
