"""Reads the blocks of a web page. The page is only parsed: nothing that it names is opened."""

import re
from collections.abc import Iterator

from selectolax.lexbor import LexborHTMLParser, LexborNode

from harness.statements.markup.blocks import (
    END_LITERAL,
    END_MATH,
    LITERAL,
    MARKS,
    MATH,
    PICTURE,
    Block,
    TooLarge,
    require_a_readable_length,
    with_formulas_marked,
)

_UNSEEN_TAGS = {"head", "script", "style", "noscript", "nav", "footer", "button", "select"}
_UNSEEN_TAGS |= {"textarea", "svg", "iframe", "template", "s", "del", "strike"}
_UNSEEN_CLASSES = re.compile(r"MathJax\w*|MJX\w*|btn-copy|div-btn-copy|input-output-copier")
"""MathJax's drawing of a formula stands beside its source, and a copy button is no text."""
_BLOCK_TAGS = {"p", "div", "section", "article", "ul", "ol", "table", "tr", "hr", "br", "dd", "dt"}
_HEADING_CLASSES = {"section-title", "title"}
_HEADINGS_LEFT_OUT = {"input-specification": "Input", "output-specification": "Output"}
"""Copies of Codeforces' pages often keep these sections and drop their titles."""
_LEVEL_OF_A_CLASS = 2
_MOST_TAGS = 50_000
"""Pages with all formulas drawn have a third. Parsing takes the square of the open ones."""


def blocks_of_a_page(html: str) -> list[Block]:
    if html.count("<") > _MOST_TAGS:
        raise TooLarge(f"{_MOST_TAGS:,} tags")
    page = LexborHTMLParser(re.sub(f"[{MARKS}]", "", html))
    if page.css_first(".lang-en"):
        # AtCoder's pages have the statement twice.
        while japanese := page.css_first(".lang-ja"):
            japanese.decompose()
    collector = _Collector()
    if page.body:
        collector.collect(page.body)
    return collector.blocks


class _Collector:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._text: list[str] = []
        self._open_items = 0
        self._length = 0

    def collect(self, body: LexborNode) -> None:
        for node, is_start in _walk(body):
            if node.tag == "li":
                self._end_block()
                self._open_items += is_start - (not is_start)
            elif node.tag in _BLOCK_TAGS:
                self._end_block()
            if is_start:
                self._take(node)
        self._end_block()

    def _take(self, node: LexborNode) -> None:
        if _is_unseen(node):
            return
        if level := _heading_level(node):
            self._add(Block("heading", " ".join(_text_of(node).split()), level))
        elif node.tag in ("pre", "blockquote"):
            self._add_lines(node)
        elif (text := _inline_text(node)) is not None:
            self._text.append(text)
        elif node.tag in ("td", "th"):
            self._text.append(" | ")
        for name in _classes(node) & _HEADINGS_LEFT_OUT.keys():
            self._add(Block("heading", _HEADINGS_LEFT_OUT[name], _LEVEL_OF_A_CLASS))

    def _add_lines(self, node: LexborNode) -> None:
        """A block such as ```input1 says by its label that it is a sample."""
        code = node.css_first("code")
        if code and (label := re.search(r"language-(in|out)put\d", " ".join(_classes(code)))):
            self._add(Block("heading", f"Sample {label[1]}put", _LEVEL_OF_A_CLASS))
        text = _text_of(node)
        if node.tag == "blockquote":
            text = re.sub(r"\n\s*\n", "\n", text).strip()
        self._add(Block("lines", text))

    def _add(self, block: Block) -> None:
        self._end_block()
        self._count(block.text)
        self.blocks.append(block)

    def _count(self, text: str) -> None:
        self._length += len(text)
        require_a_readable_length(self._length)

    def _end_block(self) -> None:
        text = " ".join("".join(self._text).split())
        self._count(text)
        text = with_formulas_marked(text).strip("| ")
        self._text = []
        if text and self._open_items:
            self.blocks.append(Block("item", text))
        elif text:
            self.blocks.append(Block("paragraph", text))


def _walk(root: LexborNode) -> Iterator[tuple[LexborNode, bool]]:
    """The start and the end of each node. It needs no recursion, as a page may nest without end."""
    pending = [(each, True) for each in _children_backwards(root)]
    while pending:
        node, is_start = pending.pop()
        yield node, is_start
        if is_start:
            pending.append((node, False))
            if not _is_taken_whole(node):
                pending += [(each, True) for each in _children_backwards(node)]


def _children_backwards(node: LexborNode) -> list[LexborNode]:
    return list(node.iter(include_text=True))[::-1]


def _is_taken_whole(node: LexborNode) -> bool:
    if _is_unseen(node) or _heading_level(node) or node.tag in ("pre", "blockquote"):
        return True
    return _is_a_formula(node) or _is_typewritten(node)


def _text_of(root: LexborNode) -> str:
    """With a line end for each break. Inside it, typewriter text is plain text."""
    parts = [""]
    pending = _children_backwards(root)
    while pending:
        node = pending.pop()
        if _is_unseen(node):
            continue
        if node.tag == "br" or (node.tag in ("div", "p") and not parts[-1].endswith("\n")):
            parts.append("\n")
        if node.is_text_node or _is_a_formula(node):
            parts.append(_inline_text(node) or "")
        else:
            pending += _children_backwards(node)
    return "".join(parts).removeprefix("\n")


def _inline_text(node: LexborNode) -> str | None:
    """None for a node whose children have its text."""
    if node.is_text_node:
        return node.text_content or ""
    if _is_a_formula(node):
        return MATH + _source_of_a_formula(node) + END_MATH
    if _is_typewritten(node):
        text = _text_of(node)
        if MATH in text:
            return text
        return LITERAL + text + END_LITERAL
    return {"sup": "^", "sub": "_", "img": PICTURE}.get(node.tag or "")


def _source_of_a_formula(node: LexborNode) -> str:
    """KaTeX keeps the TeX beside its drawing. Older pages write formulas in plain HTML."""
    if source := node.css_first('annotation[encoding="application/x-tex"]'):
        return source.text()
    parts: list[str] = []
    pending: list[LexborNode | str] = [*_children_backwards(node)]
    while pending:
        each = pending.pop()
        if isinstance(each, str):
            parts.append(each)
        elif each.is_text_node:
            parts.append(each.text_content or "")
        elif each.tag in ("sup", "sub"):
            parts.append({"sup": "^{", "sub": "_{"}[each.tag])
            pending += ["}", *_children_backwards(each)]
        elif not _is_unseen(each):
            pending += _children_backwards(each)
    return re.sub(r"^\s*(\$+|\\[(\[])|(\$+|\\[)\]])\s*$", "", "".join(parts))


def _classes(node: LexborNode) -> set[str]:
    if not node.is_element_node:
        return set()
    return set((node.attributes.get("class") or "").split())


def _is_a_formula(node: LexborNode) -> bool:
    if node.tag == "script":
        return (node.attributes.get("type") or "").startswith("math/tex")
    return node.tag in ("var", "math") or bool(_classes(node) & {"katex", "math", "tex-span"})


def _is_typewritten(node: LexborNode) -> bool:
    return node.tag in ("code", "tt", "kbd", "samp") or "tex-font-style-tt" in _classes(node)


def _is_unseen(node: LexborNode) -> bool:
    if node.tag in _UNSEEN_TAGS:
        return not _is_a_formula(node)
    return any(map(_UNSEEN_CLASSES.fullmatch, _classes(node)))


def _heading_level(node: LexborNode) -> int:
    if found := re.fullmatch(r"h([1-6])", node.tag or ""):
        return int(found[1])
    if _classes(node) & _HEADING_CLASSES:
        return _LEVEL_OF_A_CLASS
    return 0
