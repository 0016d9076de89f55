"""problem.xml, which may be a stranger's: no entities are expanded, and no path leaves the
package."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from harness.errors import InputError
from harness.files import read_file
from harness.text import as_utf8, finite_number

_MOST_BYTES = 16 << 20
_DECLARATION = re.compile(rb"""\A\s*<\?xml(?:[^>]*?encoding=["']([\w-]+))?[^>]*>""")


class _WithoutDoctype(ElementTree.TreeBuilder):
    def doctype(self, name: str, pubid: str, system: str) -> None:
        raise ValueError("a DOCTYPE is not allowed, as it may declare entities")


@dataclass(frozen=True)
class Element:
    """With errors that name the file and the element."""

    xml: ElementTree.Element
    folder: Path

    def error(self, fault: str) -> InputError:
        return InputError(f"{self.folder / 'problem.xml'}: <{self.xml.tag}>: {fault}")

    def all(self, path: str) -> list["Element"]:
        return [Element(each, self.folder) for each in self.xml.findall(path)]

    def one(self, path: str) -> "Element":
        if not (found := self.all(path)):
            raise self.error(f"it lacks <{path}>")
        return found[0]

    def text(self, name: str) -> str:
        """Of an attribute or of a child."""
        return (self.xml.get(name) or self.xml.findtext(name) or "").strip()

    def number(self, name: str, default: float | None = None, least: float = 0) -> float:
        value = finite_number(self.text(name).encode()) if self.text(name) else default
        if value is None or not least <= value <= 1e12:
            raise self.error(
                f"{name} must be a number from {least:g} on, not {self.text(name)!r:.60}"
            )
        return value

    def path(self, name: str, number: int | None = None) -> Path:
        """With a `number`, the text is a pattern such as tests/%02d."""
        text = self.text(name).replace("\\", "/")
        if number is not None:
            if not re.fullmatch(r"[^%]*%(0?[1-9])?d[^%]*", text):
                raise self.error(f"{name} must be a pattern such as tests/%02d, not {text!r:.60}")
            text %= number
        parts = text.split("/")
        if max(len(os.fsencode(each)) for each in parts) > 255 or len(text) > 1000:
            raise self.error(f"the path {text!r:.80} is too long")
        # Links in hidden folders are not checked.
        if (
            not parts[0]
            or ":" in parts[0]
            or any(each.startswith(".") and each != "." for each in parts)
        ):
            raise self.error(f"the path {text!r:.80} leads outside the package")
        return self.folder / text


def read_description(folder: Path) -> Element:
    path = folder / "problem.xml"
    data = as_utf8(read_file(path))
    try:
        if len(data) > _MOST_BYTES or b"<!DOCTYPE" in data:
            raise ValueError("it is too large, or has a DOCTYPE, which may declare entities")
        parser = ElementTree.XMLParser(target=_WithoutDoctype())
        parser.feed(_decoded(data))
        return Element(parser.close(), folder)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None


def _decoded(data: bytes) -> str:
    """Editors save in another encoding without changing the declaration."""
    declared = _DECLARATION.match(data)
    body = data[declared.end() :].removesuffix(b"\x1a") if declared else data
    try:
        return body.decode()
    except UnicodeDecodeError:
        return body.decode(((declared and declared[1]) or b"latin-1").decode(), "replace")
