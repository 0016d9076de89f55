"""Turns the text of an input.spec into lines of plain signs, however a statement printed them."""

import html
import re
from collections.abc import Callable, Iterator

from harness.errors import InputError
from harness.inputs.source_line import SourceLine

MOST_LINES, LONGEST_LINE = 300, 400
"""The file may be a stranger's. No statement needs a tenth of this."""
TOTAL_SIGN, IMPLIES = "\u2211", "\u21d2"

_DECORATION = (
    r"\$|\\(left|right|displaystyle|limits|[bB]igg?[lr]?)(?![a-zA-Z])|\\[()\[\]]|[\u200b\ufeff]"
    r"|</?(var|li|p|i|em|span)>"
)
_THOUSANDS_MARK = r"(?<=\d)(\\[,;! ] ?|\{,\}|[ '_\u00a0\u2009\u202f])(?=\d{3}(?!\d))"
_SIGN_OF_A_RULE = r"[<>=\\\u2260-\u2267\u2a7d\u2a7e]"
_BULLET = r"[-*\u2013\u2022]\s+|[\u2022\u30fb]"
_UPRIGHT = r"\\(?:mathrm|mathit|mathbf|text|textrm|textit|operatorname)\s*\{([^{}]*)\}"
_END = r"(?![a-zA-Z])"
# What statements print, and what it means here.
_PASTED = {
    r"<sup>([^<]*)</sup>": r"^{\1}",
    r"<sub>([^<]*)</sub>": r"_{\1}",
    r"(?<=[_^])" + _UPRIGHT: r"{\1}",
    _UPRIGHT + r"(?=_)": r" \1",
    _UPRIGHT: r" \1 ",
    r"\\[,;:! ]|\\q?quad\b|[~\u00a0\u2000-\u200a\u202f\u3000]": " ",
    r"\\leq?(slant|q)?" + _END + r"|[\u2264\u2266\u2a7d]|=<": "<=",
    r"\\geq?(slant|q)?" + _END + r"|[\u2265\u2267\u2a7e]": ">=",
    r"\\neq?" + _END + r"|\\not\s*=|\u2260": "!=",
    r"\\lt" + _END + r"|\uff1c": "<",
    r"\\gt" + _END + r"|\uff1e": ">",
    r"\\not\s*\\?in" + _END + r"|\u2209": " not in ",
    r"\\in" + _END + r"|\u2208": " in ",
    r"\\(land|wedge)" + _END: " and ",
    r"\\(lor|vee)" + _END: " or ",
    r"\\(implies|Rightarrow|Longrightarrow)" + _END + r"|[\u21d2\u27f9]": IMPLIES,
    r"\\lbrace" + _END + r"|\\\{": "{",
    r"\\rbrace" + _END + r"|\\\}": "}",
    r"\\[lr]?vert" + _END: "|",
    r"\\lfloor" + _END + r"|\u230a": " floor(",
    r"\\lceil" + _END + r"|\u2308": " ceil(",
    r"\\r(floor|ceil)" + _END + r"|[\u230b\u2309\uff09]": ")",
    r"\uff08": "(",
    r"\uff0c": ",",
    r"\uff1b": ";",
    r"\\[lc]?dots[bc]?" + _END + r"|[\u2026\u22ef]": "...",
    r"\\(times|cdot)" + _END + r"|[\u00d7\u22c5\u00b7\u2217]": "*",
    r"\\b?mod\b": "%",
    r"\\(sum|Sigma)" + _END: TOTAL_SIGN,
    r"\\[dt]?frac" + _END: " frac",
    r"\\(?=(min|max|gcd)" + _END + ")": "",
    r"[\u2212\u2013]": "-",
    r"\*\*": "^",
    r"(?<![<>=!])=(?!=)": "==",
}
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
_SUBSCRIPTS = "\u2080\u2081\u2082\u2083\u2084\u2085\u2086\u2087\u2088\u2089\u1d62\u2c7c\u2099\u208a"


def source_lines(file: str, text: str) -> Iterator[SourceLine]:
    """The lines that say something."""
    count, are_rules = 0, False
    for number, whole in enumerate(re.sub("[\u201c\u201d]", '"', text).split("\n"), 1):
        whole = _outside_quotes(whole, _without_entities)
        line = _without_comment(whole.replace("\u00a0", " ").expandtabs(4))
        count += bool(line.strip())
        if len(line) > LONGEST_LINE or count > MOST_LINES:
            limits = f"{MOST_LINES} lines of {LONGEST_LINE} characters"
            raise InputError(f"{file}, line {number}: a spec may have at most {limits}")
        indent, line = len(line) - len(line.lstrip()), line.strip()
        if are_rules:
            line = _outside_quotes(_without_bullet(line), _with_tight_subscripts)
            line = re.sub(r"^If (?=.*\bthen\b)", "if ", line)
        if plain := in_plain_signs(line):
            are_rules = are_rules or plain.rstrip(":") == "where"
            yield SourceLine(file, number, indent, plain)


def _outside_quotes(line: str, change: Callable[[str], str]) -> str:
    parts = re.split(r'("[^"]*")', line)
    parts[::2] = map(change, parts[::2])
    return "".join(parts)


def _without_entities(text: str) -> str:
    return re.sub(r"&#?\w{1,10};", lambda found: html.unescape(found[0]).replace("\n", " "), text)


def _with_tight_subscripts(text: str) -> str:
    """AtCoder writes `A _ i`."""
    return re.sub(r"(?<=[\w}]) +_ *(?=[\w{\\])", "_", text)


def _without_comment(line: str) -> str:
    code = re.match(r'(?:"[^"]*"|[^#])*', line)
    assert code  # The pattern matches the empty text too.
    return code[0].rstrip()


def _without_bullet(line: str) -> str:
    """A dash and a space are Markdown's bullet, but for a minus sign as a browser copies it."""
    if not (bullet := re.match(_BULLET, line)):
        return line
    rest = line[bullet.end() :]
    low, *others = re.split("<=?", in_plain_signs(rest).replace(" ", ""))
    if bullet[0][0] in "-\u2013" and len(others) > 1 and others[-1] == low:
        return line  # No statement says that 100 <= x <= 100.
    return rest


def in_plain_signs(line: str) -> str:
    """What stands in quotes stays as it is."""
    line = _outside_quotes(line, lambda text: re.sub(r'\\texttt\s*\{([^{}"]*)\}', r'"\1"', text))
    return re.sub(r"[.,;\u3002]$", "", _outside_quotes(line, _translated).strip()).strip()


def _translated(text: str) -> str:
    # A line of the layout such as `1 100` holds two tokens, and no number with a space in it.
    is_a_rule = re.search(_SIGN_OF_A_RULE, text)
    text = re.sub(_DECORATION, "", _with_formulas_apart(text))
    if is_a_rule:
        text = re.sub(_THOUSANDS_MARK, "", text)
    for pattern, meaning in _PASTED.items():
        text = re.sub(pattern, meaning, text)
    raised = str.maketrans(_SUPERSCRIPTS, "0123456789-")
    lowered = str.maketrans(_SUBSCRIPTS, "0123456789ijn+")
    text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda found: "^" + found[0].translate(raised), text)
    text = re.sub(f"[{_SUBSCRIPTS}]+", lambda found: f"_{{{found[0].translate(lowered)}}}", text)
    return re.sub(r"(?<=\w)_\{ *([^\W_]+) *\}", r"_\1", text)


def _with_formulas_apart(text: str) -> str:
    """A comma between two formulas that each compare something ends a rule."""
    parts = text.split("$")
    for place in range(2, len(parts) - 2, 2):
        are_rules = all(re.search(_SIGN_OF_A_RULE, parts[place + side]) for side in (-1, 1))
        if are_rules and parts[place].strip() in (",", "\uff0c"):
            parts[place] = "; "
    return "$".join(parts)
