"""Turns the text of an input.spec into lines of plain signs, however a statement printed them."""

import re
from collections.abc import Iterator

from harness.errors import InputError
from harness.inputs.source_line import SourceLine

MOST_LINES, LONGEST_LINE = 300, 400
"""The file may be a stranger's. No statement needs a tenth of this."""

_DECORATION = r"\$|\\(left|right|displaystyle)\b|\\[()\[\]]|[\u200b\ufeff]"
_THOUSANDS_MARK = r"(?<=\d)(\\[,;! ]|\{,\}|[ '_\u00a0\u2009\u202f])(?=\d{3}(?!\d))"
_SIGN_OF_A_RULE = r"[<>=\\\u2260-\u2267\u2a7d\u2a7e]"
_BULLET = r"[-*\u2013\u2022]\s+|\u2022"
# What statements print, and what it means here.
_PASTED = {
    r"\\[,;! ]|[~\u00a0\u2000-\u200a\u202f\u3000]": " ",
    r"\\leq?(slant|q)?(?![a-zA-Z])|[\u2264\u2266\u2a7d]|=<": "<=",
    r"\\geq?(slant|q)?(?![a-zA-Z])|[\u2265\u2267\u2a7e]": ">=",
    r"\\neq?(?![a-zA-Z])|\u2260": "!=",
    r"\\lt(?![a-zA-Z])": "<",
    r"\\gt(?![a-zA-Z])": ">",
    r"\\(times|cdot)(?![a-zA-Z])|[\u00d7\u22c5\u00b7\u2217]": "*",
    r"\\b?mod\b": "%",
    r"\\(?=(min|max)\b)": "",
    r"[\u2212\u2013]": "-",
    r"\*\*": "^",
    r"(?<![<>=!])=(?!=)": "==",
}
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"


def source_lines(file: str, text: str) -> Iterator[SourceLine]:
    """The lines that say something."""
    count, are_rules = 0, False
    for number, whole in enumerate(re.sub("[\u201c\u201d]", '"', text).split("\n"), 1):
        line = _without_comment(whole.replace("\u00a0", " ").expandtabs(4))
        count += bool(line.strip())
        if len(line) > LONGEST_LINE or count > MOST_LINES:
            limits = f"{MOST_LINES} lines of {LONGEST_LINE} characters"
            raise InputError(f"{file}, line {number}: a spec may have at most {limits}")
        found = SourceLine(file, number, len(line) - len(line.lstrip()), line.strip())
        if are_rules:
            found = found._replace(text=_without_bullet(found))
        if plain := _in_plain_signs(found.text):
            are_rules = are_rules or plain.rstrip(":") == "where"
            yield found._replace(text=plain)


def _without_comment(line: str) -> str:
    code = re.match(r'(?:"[^"]*"|[^#])*+', line)
    assert code  # The pattern matches the empty text too.
    return code[0].rstrip()


def _without_bullet(line: SourceLine) -> str:
    """A dash and a space may be Markdown's bullet, or a minus sign as a browser copies it."""
    if not (bullet := re.match(_BULLET, line.text)):
        return line.text
    rest = line.text[bullet.end() :]
    plain = _in_plain_signs(rest).replace(" ", "")
    is_a_dash = bullet[0][0] in "-\u2013"
    if not (is_a_dash and re.match(r"[\w(|]", rest) and re.search("[<>=]", plain)):
        return rest
    low, *others = re.split("<=?", plain)
    if len(others) > 1 and others[-1] == low:
        return line.text  # No statement says that 100 <= x <= 100.
    advice = "Delete it if it is a bullet, or else delete the space after it"
    raise line.error(f"this dash may be a bullet or a minus sign. {advice}", 0, 1)


def _in_plain_signs(line: str) -> str:
    """What stands in quotes stays as it is."""
    parts = re.split(r'("[^"]*")', line)
    parts[::2] = map(_translated, parts[::2])
    parts[-1] = re.sub(r"[.,;]\s*$", "", parts[-1])
    return "".join(parts).strip()


def _translated(text: str) -> str:
    # A line of the layout such as `1 100` holds two tokens, and no number with a space in it.
    is_a_rule = re.search(_SIGN_OF_A_RULE, text)
    text = re.sub(_DECORATION, "", text)
    if is_a_rule:
        text = re.sub(_THOUSANDS_MARK, "", text)
    for pattern, meaning in _PASTED.items():
        text = re.sub(pattern, meaning, text)
    digits = str.maketrans(_SUPERSCRIPTS, "0123456789")
    return re.sub(f"[{_SUPERSCRIPTS}]+", lambda found: "^" + found[0].translate(digits), text)
