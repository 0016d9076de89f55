"""Which known language a language is a variant of, whatever a plugin calls it."""

import re

from harness.plugins.types import Language

C_FAMILIES = ("c", "cpp")
_SUFFIXES = {
    "cpp": ".cpp .cc .cxx .c++ .C",
    "c": ".c",
    "python": ".py .py3 .py2 .pypy",
    "rust": ".rs",
    "javascript": ".js .mjs .cjs",
    "java": ".java",
    "kotlin": ".kt",
    "go": ".go",
    "pascal": ".pas .pp .dpr",
    "ruby": ".rb",
    "bash": ".sh",
}


def family(language: Language) -> str:
    """The result is "" for a language that is like none of ours."""
    if re.match(r"(.*/bin/)?(python|pypy)", language.run):
        return "python"
    for name, suffixes in _SUFFIXES.items():
        if not set(language.suffixes).isdisjoint(suffixes.split()):
            return name
    return ""
