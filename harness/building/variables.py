"""The variables of the user's terminal that tell a tool where to look. They count as typed."""

import os

from harness.building.build import Access
from harness.building.flags import Flag, flags_among

_COMPILERS = {"c": "CC", "cpp": "CXX"}
# GCC's manual gives each of its variables as a flag that follows those of the command line.
_FOLDERS = {
    "c": {"CPATH": "-I", "C_INCLUDE_PATH": "-isystem", "LIBRARY_PATH": "-L"},
    "cpp": {"CPATH": "-I", "CPLUS_INCLUDE_PATH": "-isystem", "LIBRARY_PATH": "-L"},
    "python": {"PYTHONPATH": ""},
    "ruby": {"RUBYLIB": ""},
}
_PARTS_OF_A_GEM_HOME = ("gems", "specifications", "extensions")


def compilers_words(kind: str) -> list[str]:
    """The command that CC or CXX names, without the flags that have to follow a path."""
    return [e.option for e in _compiler(kind) if not (e.path or e.option.endswith("ccache"))]


def paths_of_the_compiler(kind: str) -> list[Flag]:
    """The rest of that command, as in CXX="g++ -I library"."""
    return [each for each in _compiler(kind) if each.path]


def _compiler(kind: str) -> list[Flag]:
    line = os.environ.get(_COMPILERS[kind], "") if kind in _COMPILERS else ""
    return flags_among(line.split())


def searched_folders(kind: str) -> list[Flag]:
    """An empty entry, as `PYTHONPATH=$PYTHONPATH:lib` leaves one, means the working folder."""
    return [
        Flag(option, os.path.realpath(folder))
        for variable, option in _FOLDERS.get(kind, {}).items()
        if os.environ.get(variable)
        for folder in os.environ[variable].split(":")
    ]


def users_settings(kind: str) -> Access:
    """What is handed to the tool as it is: Go's flags, and the gems of a version manager."""
    if kind == "go" and (flags := os.environ.get("GOFLAGS")):
        return Access(variables={"GOFLAGS": flags})
    named = ":".join(os.environ.get(each, "") for each in ("GEM_HOME", "GEM_PATH"))
    homes = [os.path.realpath(each) for each in named.split(":") if each]
    if kind != "ruby" or not homes:
        return Access()
    parts = (os.path.join(home, each) for home in homes for each in _PARTS_OF_A_GEM_HOME)
    readable = tuple(each for each in parts if not os.path.islink(each))
    # With a colon at the end, Ruby keeps its own folders too.
    return Access(readable, variables={"GEM_PATH": ":".join([*homes, ""])})
