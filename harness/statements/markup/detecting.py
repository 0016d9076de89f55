"""Finds out which markup a statement has, and reads it."""

import re

from harness.statements.markup.blocks import MARKS, Block
from harness.statements.markup.latex import latex_as_html
from harness.statements.markup.markdown import markdown_as_html
from harness.statements.markup.pasted import pasted_blocks
from harness.statements.markup.web_page import blocks_of_a_page


def blocks_of(text: str, suffix: str) -> list[Block]:
    """The content decides before the suffix, as people paste anything into a statement.md."""
    text = re.sub(f"[{MARKS}]", "", text)
    if re.match(r"\s*<(!doctype|html|\?xml|!--)", text, re.IGNORECASE):
        return blocks_of_a_page(text)
    if suffix == ".tex" or re.search(r"(?m)^\\(section|problemname|InputFile|begin\{Input)", text):
        return blocks_of_a_page(latex_as_html(text))
    if suffix in (".html", ".htm"):
        return blocks_of_a_page(text)
    # A row of a pasted grid may start with #, so a heading needs a word.
    if re.search(r"(?m)^(#{1,6} *[^\W\d]\w|```|\*\*\w)", text):
        return blocks_of_a_page(markdown_as_html(text))
    if re.match(r"\s*<(div|span|p|h\d|body|section)\b", text, re.IGNORECASE):
        return blocks_of_a_page(text)
    return pasted_blocks(text)
