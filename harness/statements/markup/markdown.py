"""Turns Markdown into HTML, and keeps its formulas from being read as emphasis."""

import html
import re

from markdown_it import MarkdownIt

_CODE_OR_FORMULA = re.compile(
    r"(?P<fenced>^ {0,3}```.*?(?:^ {0,3}```|\Z))|`(?P<code>[^`\n]{1,200})`"
    r"|(?<!\\)(?P<dollars>\${1,3})(?:(?!\n\s*\n|</)[^$]){1,2000}(?P=dollars)"
    r"|\\\((?:(?!\n\s*\n).){1,500}?\\\)",
    re.DOTALL | re.MULTILINE,
)


def markdown_as_html(text: str) -> str:
    rendered: str = MarkdownIt().enable("table").render(_CODE_OR_FORMULA.sub(_protected, text))
    return rendered


def _protected(found: re.Match[str]) -> str:
    if found["fenced"]:
        return found[0]
    if found["code"]:
        # Tools that turn pages into Markdown leave the page's entities in code, even twice over.
        return f"`{html.unescape(html.unescape(found['code']))}`"
    return re.sub(r"[\\_*<>&`|\[\]]", lambda sign: f"&#{ord(sign[0])};", html.unescape(found[0]))
