"""A package's statement, which both versions of the format take as LaTeX."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from harness.formats.exporting.package import PackageDraft
from harness.statements.markup.blocks import LITERAL, MARKED, MATH, PICTURE, Block, without_marks
from harness.statements.reading import ProblemStatement

_HEADINGS = {
    "legend": "",
    "input": "Input",
    "constraints": "Constraints",
    "output": "Output",
    "interaction": "Interaction",
    "scoring": "Scoring",
    "hints": "Notes",
    "notes": "Notes",
}
_IN_TEXT = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    PICTURE: "[picture]",
}
_SIGNS = {
    "\u2264": r"\le ",
    "\u2265": r"\ge ",
    "\u2260": r"\ne ",
    "\u00d7": r"\times ",
    "\u22c5": r"\cdot ",
    "\u2026": r"\ldots ",
    "\u2212": "-",
}
_ONLY_ON_THE_WEB = {"lt": "<", "gt": ">", "leqq": r"\le ", "geqq": r"\ge ", "bm": r"\mathbf"}
_NO_MATHEMATICS = re.compile(
    r"\^\^|\\(input|include\w*|(open|close)(in|out)|read\w*|write\w*|immediate|special|catcode"
    r"|csname|[egx]?def|let|\w*lua\w*|\w*(new|renew|provide)command|makeatletter|\w*[fF]ile\w*"
    r"|verbatim\w*|lstinput\w*|usepackage|scantokens|(end|begin)\s*\{(?!\w*(matrix|cases|array|"
    r"aligned)\}))(?![a-zA-Z])"
)
"""A formula of a web page must not read a file or define a command when LaTeX gets it."""


def add_statement(draft: PackageDraft, statement: ProblemStatement | None, name: str) -> str:
    """Return the problem's title, which is `name` if the statement has none."""
    folder = "statement"
    if draft.is_legacy:
        folder = "problem_statement"
    title, text = name, "The statement has yet to be written.\n"
    if statement and (own := re.search(r"\\problemname\s*\{(.*)\}", statement.text)):
        draft.files[f"{folder}/problem.en.tex"] = statement.text.encode()
        if re.search(r"\\(includegraphics|illustration|input)\b", statement.text):
            draft.left_out.append(f"Copy the files that {statement.place} names into {folder}/.")
        return own[1]
    if statement:
        title, text = _converted(statement, name)
        source = f"{folder}/source{Path(statement.place).suffix.lower()}"
        draft.files[source] = statement.data
        draft.left_out.append(
            f"The statement was turned into LaTeX, without any pictures, emphasis or ruled tables. "
            f"Compare {folder}/problem.en.tex with {source}."
        )
    else:
        draft.left_out.append(f"There is no statement.*, so write {folder}/problem.en.tex.")
    head = f"%% plainproblemname: {title}\n\\problemname{{{_escaped(title)}}}\n\n"
    draft.files[f"{folder}/problem.en.tex"] = (head + text).encode(errors="replace")
    return title


def _converted(statement: ProblemStatement, title: str) -> tuple[str, str]:
    """The title, and the text without its samples, which a package's tools put in."""
    sections = {role: list(blocks) for role, blocks in statement.sections.blocks.items()}
    legend = sections.get("legend", [])
    if heading := next((each for each in legend if each.kind == "heading"), None):
        title = " ".join(without_marks(heading.text).split()) or title
        legend.remove(heading)
    parts, last = [], ""
    for role in dict.fromkeys([*_HEADINGS, *sections]):
        name = _HEADINGS.get(role, "Notes")
        if sections.get(role) and name != last:
            parts.append(f"\\section*{{{name}}}")
            last = name
        parts += _paragraphs(sections.get(role, []))
    return title, "\n\n".join(parts) + "\n"


def _paragraphs(blocks: Sequence[Block]) -> Iterator[str]:
    for kind, own in groupby(blocks, key=lambda block: block.kind):
        texts = [each.text for each in own]
        if kind == "item":
            items = "".join(f"  \\item{{}} {_inline(each)}\n" for each in texts)
            yield f"\\begin{{itemize}}\n{items}\\end{{itemize}}"
        elif kind == "heading":
            yield from (f"\\subsection*{{{_inline(each)}}}" for each in texts)
        elif kind == "lines":
            yield from map(_typewritten, texts)
        else:
            yield from map(_inline, texts)


def _typewritten(text: str) -> str:
    lines = (
        f"\\texttt{{{_inline(each, space='~') or '~'}}}" for each in text.strip("\n").split("\n")
    )
    return "\\begin{quote}\n" + "\\\\\n".join(lines) + "\n\\end{quote}"


def _inline(text: str, space: str = " ") -> str:
    parts = []
    for part in MARKED.split(text):
        if part.startswith(MATH):
            parts.append(_formula(part[1:-1]))
        elif part.startswith(LITERAL):
            parts.append(f"\\texttt{{{_escaped(part[1:-1])}}}")
        else:
            parts.append(_escaped(without_marks(part)).replace(" ", space))
    return "".join(parts)


def _formula(tex: str) -> str:
    bare = re.sub(r"\\.", "", tex)
    if _NO_MATHEMATICS.search(tex) or "$" in bare or bare.count("{") != bare.count("}"):
        return f"\\texttt{{{_escaped(tex)}}}"
    tex = re.sub(r"\\([a-z]+)", lambda found: _ONLY_ON_THE_WEB.get(found[1], found[0]), tex)
    tex = re.sub(r"(?<!\\)[%#]", r"\\\g<0>", " ".join(tex.split()))
    if not (tex := tex.translate(str.maketrans(_SIGNS)).rstrip("\\ ")):
        return ""
    return f"${tex}$"


def _escaped(text: str) -> str:
    signs = {sign: f"${command}$" for sign, command in _SIGNS.items()}
    return text.translate(str.maketrans(_IN_TEXT | signs))
