"""Finds out which markup a statement has, and reads it."""

import re
from typing import Literal

from harness.statements.markup.blocks import MARKS, Block, require_a_readable_length
from harness.statements.markup.latex import latex_as_html
from harness.statements.markup.markdown import markdown_as_html
from harness.statements.markup.pasted import pasted_blocks
from harness.statements.markup.web_page import blocks_of_a_page


def blocks_of(text: str, suffix: str) -> list[Block]:
    """Raises TooLarge for a text that would take too long."""
    text = re.sub(f"[{MARKS}]", "", text)
    markup = _markup_of(text, suffix)
    if markup == "page":
        return blocks_of_a_page(text)
    # Only a page is mostly markup, and only its parser is quick enough for a long text.
    require_a_readable_length(len(text))
    if markup == "latex":
        return blocks_of_a_page(latex_as_html(text))
    if markup == "markdown":
        return blocks_of_a_page(markdown_as_html(text))
    return pasted_blocks(text)


def _markup_of(text: str, suffix: str) -> Literal["page", "latex", "markdown", "pasted"]:
    """The content decides before the suffix, as people paste anything into a statement.md."""
    if re.match(r"\s*<(!doctype|html|\?xml|!--)", text, re.IGNORECASE):
        return "page"
    if suffix == ".tex" or re.search(r"(?m)^\\(section|problemname|InputFile|begin\{Input)", text):
        return "latex"
    if suffix in (".html", ".htm"):
        return "page"
    # A row of a pasted grid may start with #, so a heading needs a word.
    if re.search(r"(?m)^(#{1,6} *[^\W\d]\w|```|\*\*\w)", text):
        return "markdown"
    if re.match(r"\s*<(div|span|p|h\d|body|section)\b", text, re.IGNORECASE):
        return "page"
    return "pasted"
