"""Turns the LaTeX of a Kattis or Polygon statement into HTML. No macro is expanded."""

import html
import re
from collections.abc import Callable

_ARGUMENT = r"\s*\{((?:[^{}]|\{[^{}]{0,500}\}){0,5000})\}"
_KEPT_AS_IT_IS = re.compile(
    r"\\begin\{(?:verbatim|lstlisting)\}\n?(?P<lines>.*?)(?:\\end\{\w+\}|\Z)"
    r"|\\exmp\s*\{(?P<input>[^{}]*)\}\s*\{(?P<output>[^{}]*)\}"
    r"|\\verb(?P<bar>[^\w\s])(?P<code>[^\n]{0,200}?)(?P=bar)"
    r"|\\[\\$%]|(?P<comment>%[^\n]*\n?)"
    r"|(?P<formula>\$\$?(?:[^$\\]|\\.){1,2000}\$\$?|\\\(.{1,2000}?\\\)|\\\[.{1,2000}?\\\])",
    re.DOTALL,
)
_AS_HTML: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"\\(?:sub)*section\*?" + _ARGUMENT: r"<h2>\1</h2>",
    r"\\problemname" + _ARGUMENT: r"<h1>\1</h1>",
    r"\\begin\{problem\}" + _ARGUMENT * 5: r"<h1>\1</h1>Time limit: \4. Memory limit: \5.<p>",
    r"\\(?:InputFile|begin\{Input\})": "<h2>Input</h2>",
    r"\\(?:OutputFile|begin\{Output\})": "<h2>Output</h2>",
    r"\\(Interaction|Scoring|Notes?|Examples?|Constraints)\b": r"<h2>\1</h2>",
    r"\\(?:texttt|t)" + _ARGUMENT: r"<code>\1</code>",
    r"\{\\tt\s+([^{}]*)\}": r"<code>\1</code>",
    r"\\(?:label|includegraphics|illustration|vspace|hspace)\*?(\[[^\]]{0,200}\])?"
    r"(\{[^{}]*\})*": "",
    r"\\begin\{(itemize|enumerate|description)\}": "<ul>",
    r"\\end\{(itemize|enumerate|description)\}": "</ul>",
    r"\\item\b": "<li>",
    r"\\(begin|end)\{[^{}]*\}|\n\s*\n|\\par\b": "<p>",
    r"\\l?dots\b": "...",
    r"``|&#x27;&#x27;": '"',
    r"`": "'",
    r"---?": "\u2014",
    r"\\([#_{}]|&amp;)": lambda found: f"&#{ord(found[1][0])};",
    r"~|\\[ ,;]": " ",
    r"\\[a-zA-Z]+\*?|[{}]": "",
}


def latex_as_html(text: str) -> str:
    kept: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        kept.append(_kept_html(found))
        return f"\0{len(kept) - 1}\0"

    text = html.escape(_KEPT_AS_IT_IS.sub(set_aside, text.replace("\0", "")))
    for pattern, replacement in _AS_HTML.items():
        text = re.sub(pattern, replacement, text)
    return re.sub(r"\0(\d+)\0", lambda found: kept[int(found[1])], text)


def _kept_html(found: re.Match[str]) -> str:
    parts = {name: html.escape(text) for name, text in found.groupdict().items() if text}
    if "lines" in parts:
        return f"<pre>{parts['lines']}</pre>"
    if "input" in parts:
        sample = f"<h2>Sample input</h2><pre>{parts['input']}</pre>"
        return sample + f"<h2>Sample output</h2><pre>{parts.get('output', '')}</pre>"
    if "code" in parts:
        return f"<code>{parts['code']}</code>"
    return parts.get("formula") or {"\\\\": " ", "\\$": "\\$", "\\%": "%"}.get(found[0], "")
