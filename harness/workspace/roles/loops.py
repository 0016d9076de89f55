"""Reads who is who from a user's own stress loop. The loop is never run.

It may be a script for a shell or for Windows, or a program in Python or C++ that starts others.
For example, `./c $i > in; ./a < in > my_out; ./b < in > correct_out` makes c the generator, a
the solution and b the reference.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from harness.workspace.roles.names import TRIED_OUTPUT, TRUSTED_OUTPUT, read_name, words_in

SCRIPT_SUFFIXES = (".sh", ".bash", ".zsh", ".bat", ".cmd", ".ps1", "")
_STARTS_PROGRAMS = r"\b(system|popen)\s*\(|\bsubprocess\b"
_COMPILES = r"(?<![\w+])(g\+\+|gcc|clang(\+\+)?|c\+\+|cc|javac|rustc|kotlinc|fpc|mcs|make|build)\s"
_COMPARING_TOOL = r"\b(diff|cmp|fc|comp|filecmp|compare-object)\b"
_COMPARES = "(?i)" + _COMPARING_TOOL
_INTERPRETER = r"(python[\d.]*|pypy3?|py|java|node|ruby|bash|sh|executable)\W+(-\S+\W+)*"
_DRAWS = r"\bRANDOM\b|(?i:%random%|get-random)|\bshuf\b|\b(rand\w*|mt19937\w*|choices?)\s*[(.]"
_COMMENT = r"(?im)^\s*(#|//|::|@?rem\b).*"
_TELLS_APART = r"[!=]=|\bassert\b|\s-ne\s"
_TRUST_IN_A_ROLE = {"reference": 1, "solution": -1}
_CLEAR_SIGN = 2
"""It outweighs a weak one: `ans` says who is trusted, while both sides may write to an `out`."""
_VARIABLE = r"\$\{?\w+\}?|\{[^{}]*\}|%%\w|%\w+%|!\w+!|%l*[dus]"


class Loop(NamedTuple):
    generator: str | None
    arguments: str
    """The generator's, as --generator-args takes them; empty if it gets no more than a seed."""
    solvers: list[str]
    """The programs that read the input. The one that is likeliest to be on trial comes first."""
    is_told: bool
    """Whether anything showed which of them is on trial."""
    makes_inputs: bool = False
    """Whether it draws the inputs itself, and so starts no generator."""


class _Call(NamedTuple):
    source: str
    before: str
    after: str


_MAKES_ITS_OWN_INPUTS = Loop(None, "", [], is_told=False, makes_inputs=True)


def read_loop(file: str, text: str, sources: Sequence[str]) -> Loop | None:
    """None if the file is no loop. `sources` are the programs that it may name."""
    is_script = PurePath(file).suffix.lower() in SCRIPT_SUFFIXES
    if not (is_script or re.search(_STARTS_PROGRAMS, text)):
        if _imports_both_sides(text, sources) and re.search(_DRAWS, text):
            return _MAKES_ITS_OWN_INPUTS
        return None
    statements = list(_statements(text, is_script))
    known = _names_of([each for each in sources if each != file], statements)
    calls: dict[str, _Call] = {}
    for call in (call for each in statements for call in _calls(each, known, is_script)):
        if read_name(call.source).role not in ("checker", "validator", "interactor"):
            calls.setdefault(call.source, call)
    draws = bool(re.search(_DRAWS, re.sub(_COMMENT, "", text)))
    roles = {read_name(each).role for each in calls}
    if len(calls) > 1:
        return _loop_of(list(calls.values()), draws and "generator" not in roles, draws)
    # A loop may have its own brute force too, while a generator may well ask the reference.
    compares = re.search(_COMPARES, text) or re.search(_TELLS_APART, text)
    runs_a_solution = calls and roles.isdisjoint(("generator", "reference"))
    is_named_a_loop = read_name(file).role == "loop" and "generator" not in roles
    if draws and compares and (runs_a_solution or is_named_a_loop):
        return _MAKES_ITS_OWN_INPUTS
    # Such a loop takes its programs as arguments, or they are not written yet.
    redirects = r"(system|popen|run|call)\s*\(.*[<>]"
    if is_script:
        redirects = r"\S\s*>\s*[\w$]"
    if re.search(_COMPARES + r"\s+(-\w+\s+)*[\w$<%/]", text) and re.search(redirects, text):
        return Loop(None, "", [], is_told=False)
    return None


def _loop_of(calls: list[_Call], may_make_inputs: bool, draws: bool) -> Loop:
    first, *others = calls
    # A loop that draws may hand its input over inside a function, where no call shows it.
    is_in_doubt = draws and all(map(_may_generate, others))
    is_named_so = read_name(first.source).role == "generator"
    generator, arguments = None, ""
    if _may_generate(first) and (is_named_so or not is_in_doubt):
        generator, arguments, calls = first.source, _arguments(first.after), others
    solvers = sorted(calls, key=_trust)
    is_told = len(solvers) < 2 or _trust(solvers[0]) < _trust(solvers[1])
    sources = [each.source for each in solvers]
    return Loop(generator, arguments, sources, is_told, may_make_inputs and not generator)


def _may_generate(call: _Call) -> bool:
    """A program that is given an input is a solver."""
    is_piped_into = re.search(r"\|[^|]*$", call.before)
    return not (is_piped_into or re.search(r"<\s*[^\s(]|\b(stdin|input)\s*=", call.after))


def _imports_both_sides(text: str, sources: Sequence[str]) -> bool:
    """A loop in Python may call the solution and the reference as functions."""
    lines = re.findall(r"(?m)^\s*(?:from +(\w+) +import|import +([\w, ]+))", text)
    modules = {word for line in lines for word in re.findall(r"\w+", " ".join(line))}
    roles = {read_name(each).role for each in sources if each.removesuffix(".py") in modules}
    return roles >= {"solution", "reference"}


def _statements(text: str, is_script: bool) -> Iterator[str]:
    """Without comments, and with the values of plain variables filled in."""
    text = re.sub(_COMMENT, "", text)
    assignment = r"""(?im)^[ \t]*(?:set +)?(\w+) *= *["']?([\w./\\-]+)["']?;?\s*?$"""
    for name, value in re.findall(assignment, text):
        if not value.isdigit() or len(re.findall(rf"\b{name} *[+=]|\+{name}\b", text)) == 1:
            uses = rf"\$\{{{name}\}}|\${name}\b|%{name}%|\{{{name}\}}"
            text = re.sub(uses, value.replace("\\", "/"), text)
    if not is_script:
        text = re.sub(r"""["']\s*\+[^"'\n]*?(\+\s*["']|$)""", "$value", text, flags=re.MULTILINE)
    for line in re.split(r"\n|;|&&|\|\||<\(", text):
        if not re.match(
            r"(?i)\s*(@?echo|printf?|puts|cout|rm|del|chmod|import|from)\b[^|]*$", line
        ):
            yield line


def _names_of(sources: Sequence[str], statements: Sequence[str]) -> dict[str, str]:
    """Each word by which a statement may start a source, or what was compiled from it."""
    names = {PurePath(each).stem.lower(): each for each in sorted(sources, key=_is_compiled)}
    names |= {PurePath(each).name.lower(): each for each in sources}
    for statement in statements:
        built = re.search(r"""\s-o\s*["']?(?:\S*[/\\])?([\w-]+)""", statement)
        for word in re.findall(r"[\w+-]+\.\w+", statement.lower()):
            if built and word in names:
                names[built[1].lower()] = names[word]
    return names


def _is_compiled(source: str) -> bool:
    return PurePath(source).suffix.lower() not in (".py", *SCRIPT_SUFFIXES)


def _calls(statement: str, names: Mapping[str, str], is_script: bool) -> Iterator[_Call]:
    """A program is a word at the start of a command, or after `./` or an interpreter."""
    if re.search(_COMPILES, statement):
        return
    opening = r"""(system|popen|run|call|output)\s*\([(\s\[f]*["']"""
    if is_script:
        opening = r"^\s*@?((do|then|time|if|call|timeout \S+|!)\s+)*|[(`]\s*"
    start = rf"({opening}|\|\s*|\.[/\\]+|\b{_INTERPRETER})"
    pattern = rf"(?i)(?={start}(?:[\w.-]+[/\\]+)*(?P<word>\w[\w-]*(\.\w+)?)(?![\w/(]|\s*=[^=]))"
    for found in re.finditer(pattern, statement):
        before, word = statement[: found.start("word")], found["word"].lower()
        is_a_file = re.search(rf"""([<>]|open\(|{_COMPARING_TOOL}[^|(]*)[\s"'./]*$""", before)
        source = names.get(re.sub(r"\.(exe|out|bin)$", "", word))
        if source and not is_a_file:
            yield _Call(source, before, statement[found.end("word") :].partition("|")[0])


def _trust(call: _Call) -> tuple[int, int]:
    """It is above 0 for a likely reference, going by its name and then by its output's."""
    target = re.search(r"""(?:>|stdout\s*=)\s*(?:open\()?["']?([\w./]+)""", call.after)
    variable = re.match(r"\s*(\w+)\s*=", call.before)
    words = words_in(" ".join(each[1] for each in (target, variable) if each))
    name = read_name(call.source)
    by_name = _TRUST_IN_A_ROLE.get(name.role, 0)
    if name.is_sure:
        by_name *= _CLEAR_SIGN
    return by_name, sum(map(_trust_in_an_output, words))


def _trust_in_an_output(word: str) -> int:
    if trust := _TRUST_IN_A_ROLE.get(read_name(word).role):
        return _CLEAR_SIGN * trust
    if re.fullmatch(TRUSTED_OUTPUT, word):
        return _CLEAR_SIGN
    if re.fullmatch(TRIED_OUTPUT, word):
        return -1
    return 0


def _arguments(after: str) -> str:
    """For `$i 10 > in` this is "{seed} 10"."""
    own = re.split(r"""[>\]]|["']\s*\)|\b\w+\s*=\s*[^\d$]""", after)[0]
    own = re.sub(rf"str\(\w+\)|{_VARIABLE}", "{seed}", own)
    words = re.sub(r"""["',)]""", " ", own).split()
    is_plain = all(re.fullmatch(r"[\w=.-]*(\{seed\})?", each) for each in words)
    is_more = words != ["{seed}"] and "".join(words).count("{seed}") <= 1
    if is_plain and is_more:
        return " ".join(words)
    return ""
