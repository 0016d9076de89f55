"""A package's programs, built from their sources and its resource files."""

import os
import re
from dataclasses import replace
from fnmatch import fnmatchcase

from harness.building.loading import detect_language
from harness.building.programs import Languages, Program
from harness.building.reach import HEADER_SUFFIXES
from harness.files import read_file
from harness.formats.polygon.description import Element

_LANGUAGES = {
    r"cpp\..*": "cpp",
    r"c\..*": "c",
    r"java.*": "java",
    r"kotlin.*": "kotlin",
    r"python\.pypy3.*": "pypy",
    r"python\.(pypy)?2.*": "python2",
    r"python\..*": "python3",
    r"rust.*": "rust",
    r"go": "go",
}
_STANDARDS = {"11": "11", "14": "14", "17": "17", "23": "2b"}
_USEFUL = (*HEADER_SUFFIXES, ".py")


class Sources:
    def __init__(self, description: Element, languages: Languages) -> None:
        self._languages = languages
        self._shared: dict[str, bytes] = {}
        self.graders: list[tuple[list[str], str, bytes]] = []
        """Files that are compiled with each solution: the types that each is for, its name, its
        text."""
        if (usual := description.folder / "files/testlib.h").is_file():
            self._shared[usual.name] = read_file(usual)
        for resource in description.all("files/resources/file"):
            path = resource.path("path")
            if any(each.text("name") == "solution" for each in resource.all("assets/asset")):
                if resource.text("main") == "true":
                    raise resource.error(
                        "a resource that is the solution's main file is not supported"
                    )
                self.graders.append(
                    ((resource.text("for-types") or "*").split(";"), path.name, read_file(path))
                )
            elif path.suffix in _USEFUL and path.is_file():
                self._shared[path.name] = read_file(path)

    def program(self, owner: Element) -> Program:
        """Raises UnknownLanguage. Its binary, a Windows one, is never used."""
        source = owner.one("source")
        path, kind = source.path("path"), source.text("type")
        name, text = path.relative_to(owner.folder).as_posix(), read_file(path)
        named = (code for pattern, code in _LANGUAGES.items() if re.fullmatch(pattern, kind))
        language = self._languages.get(next(named, "")) or detect_language(
            name, {path.name: text}, self._languages
        )
        standard = re.search(r"g\+\+(\d\d)", kind)
        flags = (
            f"-std=gnu++{_STANDARDS[standard[1]]}" if standard and standard[1] in _STANDARDS else ""
        )
        files = {(entry := f"main{language.suffixes[0]}"): text}
        # Only what it mentions, so that a change to one resource does not rebuild everything.
        while mentioned := {
            each: data
            for each, data in self._shared.items()
            if each not in files and re.search(_mention(each), b"\n".join(files.values()))
        }:
            files |= mentioned
        return Program(name, language, files, entry, flags, frozenset(files) - {entry})

    def with_graders(self, program: Program) -> Program:
        kinds = {"python3": "python.3", "pypy": "python.pypy3", "java": "java8"}
        kind = kinds.get(program.language.name, f"{program.language.name}.g++")
        extra = {
            name: text
            for patterns, name, text in self.graders
            if any(fnmatchcase(kind, each) or kind[:3] == each[:3] for each in patterns)
        }
        return replace(program, files={**program.files, **extra}) if extra else program


def _mention(name: str) -> bytes:
    stem, is_module = re.escape(os.fsencode(name.removesuffix(".py"))), name.endswith(".py")
    return rb"(import|from) +%b\b" % stem if is_module else rb'include\s*["<]%b[">]' % stem
