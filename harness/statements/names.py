"""Translates formulas from the statement's names into those of the spec.

A statement may use one name for several things, such as `t` for the number of test cases and `t_i`
for a time. And `x_i` may stand for `x_1` and `x_2`, so one formula may become several.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from harness.inputs.language.pasting import TOTAL_SIGN
from harness.statements.formulas import DOTS, NAMED, RELATION, subscripts_of
from harness.statements.outline import (
    PLACE_LETTERS,
    Extent,
    Kinds,
    Line,
    Name,
    NotUnderstood,
    Part,
    Rows,
    parts_within,
    placed_names,
)

WORDS_OF_FORMULAS = {"min", "max", "gcd", "abs", "floor", "ceil", "frac", "len", "sum", "count"}
WORDS_OF_FORMULAS |= {"in", "not", "and", "or", "if", "then", "e"}
_INDENT = "    "


class Setting(NamedTuple):
    """Where a formula stands."""

    said_at: int = 0
    tags: Collection[str] = ()
    """The kinds of query that it is about. If it is empty, it is about all."""


class Use(NamedTuple):
    """A name as a formula uses it."""

    name: Name
    subscripts: list[str]
    variant: str | None = None
    """Where the formula's name stands for several: the mark or the tag of this one."""

    @property
    def is_a_letter(self) -> bool:
        return self.name.is_text and len(self.subscripts) > self.name.depth


class Names:
    def __init__(self, parts: Sequence[Part], subscripts: Collection[str]) -> None:
        """`subscripts` has all that the statement uses as such."""
        self.parts, self._subscripts = parts, {*subscripts, *PLACE_LETTERS}
        self.all = list(placed_names(parts))
        self.rows = [each for each in parts_within(parts) if isinstance(each, Rows)]
        self.kinds = [each for each in parts_within(parts) if isinstance(each, Kinds)]
        self._bases = {each.base for each in self.all}
        self.lengths: dict[str, str] = {}
        """Names that the input lacks, and that stand for a length: the n of "s, of length n"."""
        self._taken: set[str] = set()
        if any(each.extent for each in self.all):
            self._taken = {"i", "j"}  # Rules need them for places.
        for name in sorted(self.all, key=lambda each: not each.base):
            name.in_spec = self._free_name(_wanted_name(name))
        for kinds in self.kinds:
            kinds.in_spec = self._free_name("kind")

    def _free_name(self, wanted: str) -> str:
        numbered = (f"{wanted}{number}" for number in count(2))
        while wanted in self._taken:
            wanted = next(numbered)
        self._taken.add(wanted)
        return wanted

    def is_a_place(self, text: str) -> bool:
        """Whether a subscript is a letter that stands for every place."""
        is_declared = text in self._bases or text in self.lengths
        return len(text) == 1 and text.isalpha() and (not is_declared or text in PLACE_LETTERS)

    def is_loose(self, text: str, setting: Setting) -> bool:
        """Whether it is a letter for places, and not also a name of the input so far."""
        declared = [each for each in self.all if each.base == text and not each.mark]
        if any(each.said_at <= setting.said_at or text not in "ij" for each in declared):
            return False
        return self.is_a_place(letter := text.rstrip("'")) and letter in self._subscripts

    def uses(self, text: str, setting: Setting) -> list[Use]:
        """All that one name of a formula, such as `a_i`, stands for."""
        if not (found := NAMED.fullmatch(text)):
            return []
        base, subscripts = found[1], subscripts_of(found)
        family = [each for each in self.all if each.base == base]
        # Statements mix up n and N. But beside K, a k is a place.
        if not family and base not in PLACE_LETTERS and base.swapcase() not in PLACE_LETTERS:
            family = [each for each in self.all if each.base.lower() == base.lower()]
        if setting.tags:
            family = [each for each in family if each.tag is None or each.tag in setting.tags]
        marked = [each for each in family if each.mark and each.mark in marks_in(subscripts)]
        if marked:
            return _nearest([Use(each, []) for each in marked], setting)
        if len(subscripts) == 1 and re.fullmatch("[ijk]{2}", subscripts[0]):
            subscripts = list(subscripts[0])
        plain = [each for each in family if not each.mark]
        if subscripts and any(each.depth or each.is_text for each in plain):
            plain = [each for each in plain if each.depth or each.is_text]
        elif not subscripts and any(not each.depth for each in plain):
            plain = [each for each in plain if not each.depth or each.said_at == setting.said_at]
        members = [each for each in family if each.mark]
        is_general = all(map(self.is_a_place, subscripts))
        if members and is_general and (not plain or (subscripts and not plain[0].depth)):
            return [Use(each, subscripts[1:] * each.is_text, each.mark) for each in members]
        uses = _nearest([Use(each, subscripts) for each in plain], setting)
        # A list's first item may stand apart from the others, as a root does.
        apart = [Use(e, [], e.mark) for e in members if e.mark == "1" and _starts_at_two(plain)]
        if apart and subscripts and is_general:
            return [*apart, uses[0]._replace(variant="the others")]
        return uses

    def is_known(self, text: str) -> bool:
        return bool(self.uses(text, Setting()))

    def mentioned(self, text: str, setting: Setting) -> list[Use]:
        return [use for found in _names_in(text) for use in self.uses(found[0], setting)]

    def translated(self, text: str, setting: Setting) -> list[str]:
        """The formula in the spec's names. Raises NotUnderstood if one of its names is unknown."""
        text = self._with_products(text)
        uses = self.mentioned(text, setting)
        variants = list(dict.fromkeys(use.variant for use in uses if use.variant is not None))
        is_plain = self._needs_no_places(text, setting)
        found = []
        for variant in variants or [""]:
            # A kind of query that lacks one of the names is not what the formula is about.
            if (each := self._variant(text, setting, variant, is_plain)) is not None:
                found.append(each)
        if not found:
            raise NotUnderstood
        return list(dict.fromkeys(found))

    def _variant(self, text: str, setting: Setting, variant: str, is_plain: bool) -> str | None:
        places = {each for found in _names_in(text) for each in re.findall(r"\w+", found[2] or "")}
        places |= set("".join(each for each in places if re.fullmatch("[ijk]{2}", each)))
        places |= {each.letter for each in self.rows}
        written, at, tags = "", 0, set[str | None]()
        for found in _names_in(text):
            uses = self.uses(found[0], setting)
            if found[0] in places and found[0] in ("i", "j"):
                continue
            if not uses and found[0] in self.lengths:
                written += text[at : found.start()] + self.lengths[found[0]]
                at = found.end()
                continue
            if not uses and found[0] in WORDS_OF_FORMULAS | places:
                continue
            if not uses:
                raise NotUnderstood
            uses = [each for each in uses if each.variant in (None, variant)]
            tags.update(each.name.tag for each in uses[:1])
            if not uses or len(tags - {None}) > 1:
                return None
            written += text[at : found.start()] + self._written(uses[0], setting, is_plain)
            at = found.end()
        return written + text[at:]

    def _written(self, use: Use, setting: Setting, is_plain: bool) -> str:
        name, subscripts = use.name, use.subscripts
        has_places = (name.depth or name.is_text) and name.tag is None
        if not subscripts or is_plain:
            return name.in_spec
        if not has_places:
            if not all(map(self.is_a_place, subscripts)):
                raise NotUnderstood
            return name.in_spec
        if all(map(self.is_a_place, subscripts)) and "_" not in name.in_spec:
            return f"{name.in_spec}_{_braced(','.join(subscripts))}"
        inner = [self._subscript(each, setting) for each in subscripts]
        if len(inner) == 1 and inner[0].isalnum() and "_" not in name.in_spec:
            return f"{name.in_spec}_{inner[0]}"
        return name.in_spec + "".join(f"[{each}]" for each in inner)

    def _subscript(self, text: str, setting: Setting) -> str:
        def written(found: re.Match[str]) -> str:
            if self.is_a_place(found[0]) or not (uses := self.uses(found[0], setting)):
                return found[0]
            return self._written(uses[0], setting, is_plain=False)

        return NAMED.sub(written, text)

    def _needs_no_places(self, text: str, setting: Setting) -> bool:
        """Whether `a_i` can be written as `a`, which in a spec means each item too."""
        names = list(_names_in(text))
        uses = [use for use in self.mentioned(text, setting) if use.subscripts]
        is_a_loose_letter = [self.is_loose(each[0], setting) for each in names]
        if TOTAL_SIGN in text or DOTS in text or any(is_a_loose_letter):
            return False
        if any(use.is_a_letter or not all(map(self.is_a_place, use.subscripts)) for use in uses):
            return False
        if len({(use.name, *use.subscripts) for use in uses}) > len({use.name for use in uses}):
            return False
        operands_with_items = sum("_" in each for each in RELATION.split(text))
        return operands_with_items <= 1 or len({use.subscripts[0] for use in uses}) <= 1

    def _with_products(self, text: str) -> str:
        """`NM` is a product, and so is `a_i b_i`."""

        def spelled_out(found: re.Match[str]) -> str:
            letters = found[1]
            if self.is_known(found[0]) or letters in WORDS_OF_FORMULAS:
                return found[0]
            if not all(each in self._bases for each in letters):
                return found[0]
            return "*".join(letters) + found[0][len(letters) :]

        parts = re.split(r'("[^"]*")', text)
        for place in range(0, len(parts), 2):
            part = NAMED.sub(spelled_out, parts[place])
            parts[place] = re.sub(
                r"(_\w+|(?<!\^)\b[A-Za-z]) (?=[A-Za-z](?![A-Za-z]))", r"\1*", part
            )
        return "".join(parts)

    def count_of(self, text: str, said_at: int, tag: str | None = None) -> str:
        """A formula that counts something, in the spec's names."""
        text = re.sub(r"_(?:[ijk]\b|\{[ijk]\})", "_i", self._with_products(text))
        setting = Setting(said_at)
        if tag is not None:
            setting = Setting(said_at, [tag])
        uses = self.mentioned(text, setting)
        variant = next((use.variant for use in uses if use.variant is not None), "")
        is_plain = all(self.is_a_place(each) for use in uses for each in use.subscripts)
        if (found := self._variant(text, setting, variant, is_plain)) is None:
            raise NotUnderstood
        return found

    def layout(self) -> list[str]:
        """The lines of an input.spec that come before `where`."""
        return list(self._layout_of(self.parts))

    def _layout_of(self, parts: Sequence[Part]) -> Iterator[str]:
        for part in parts:
            if isinstance(part, Line):
                yield self._line(part) or "0[0]"
            elif isinstance(part, Kinds):
                yield f"one of {part.in_spec}:"
                for tag, line in part.lines.items():
                    yield f"{_INDENT}{token_in_spec(tag)} {self._line(line)}".rstrip()
            else:
                yield f"repeat {self._head_of(part)}:"
                yield from (_INDENT + each for each in self._layout_of(part.body))

    def _head_of(self, rows: Rows) -> str:
        extent = self._extent(rows.extent, rows.said_at, None)
        if rows.letter and rows.extent.first == "1":
            return f"{rows.letter} = 1..{extent}"
        if rows.extent.first != "1":
            return f"{rows.letter or 'i'} = {extent}"
        return extent

    def _extent(self, extent: Extent, said_at: int, tag: str | None) -> str:
        last = self.count_of(extent.last, said_at, tag)
        if extent.first == "1":
            return last
        return f"{self.count_of(extent.first, said_at, tag)}..{last}"

    def _line(self, line: Line) -> str:
        groups: list[list[Name | str]] = []
        for item in line.items:
            if isinstance(item, Name) and item.is_joined:
                groups[-1].append(item)
            else:
                groups.append([item])
        return " ".join(map(self._group, groups))

    def _group(self, group: list[Name | str]) -> str:
        first = group[0]
        if isinstance(first, str):
            return token_in_spec(first)
        word = " ".join(each.in_spec for each in group if isinstance(each, Name))
        if len(group) > 1:
            word = f"({word})"
        if first.extent:
            word += f"[{self._extent(first.extent, first.said_at, first.tag)}]"
        return word


def token_in_spec(token: str) -> str:
    if re.fullmatch(r"0|-?[1-9]\d{0,17}", token):
        return token
    if '"' in token or not token.isprintable():
        raise NotUnderstood
    return f'"{token}"'


def marks_in(subscripts: Sequence[str]) -> list[str]:
    """What of a subscript may be a mark: all of it, or what is left without a row's number."""
    whole = re.sub(r"\W", "", "".join(subscripts))
    return [whole, re.sub("^[ijk]|[ijk]$", "", whole)]


def _starts_at_two(names: Sequence[Name]) -> bool:
    extents = [each.extent or each.tables[-1].extent for each in names if each.depth == 1]
    return any(each.first == "2" for each in extents)


def _wanted_name(name: Name) -> str:
    if not name.base:
        return "s" if name.is_text else "a"
    if name.mark:
        return f"{name.base}_{name.mark}"
    return name.base


def _nearest(uses: list[Use], setting: Setting) -> list[Use]:
    """The latest that was brought in before the sentence. Those of one sentence count together."""
    earlier = [each.name.said_at for each in uses if each.name.said_at <= setting.said_at]
    when = max(earlier, default=min((each.name.said_at for each in uses), default=0))
    chosen = [each for each in uses if each.name.said_at == when]
    if chosen and chosen[0].name.tag is not None and when != setting.said_at:
        chosen = [each for each in uses if each.name.tag is not None]
    if len(chosen) < 2:
        return chosen
    return [each._replace(variant=each.name.tag or str(n)) for n, each in enumerate(chosen)]


def _names_in(text: str) -> Iterator[re.Match[str]]:
    """What stands in quotes is no name, nor are the limits of a sum."""
    blanked = re.sub(r'"[^"]*"', lambda found: " " * len(found[0]), text)
    blanked = re.sub(rf"(?<={TOTAL_SIGN})_\{{[^{{}}]*\}}", lambda e: " " * len(e[0]), blanked)
    return NAMED.finditer(blanked)


def _braced(subscript: str) -> str:
    if subscript.isalnum():
        return subscript
    return f"{{{subscript}}}"
