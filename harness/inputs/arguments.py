"""An input as the arguments of a function, by the names of its spec, and back again."""

from collections.abc import Mapping, Sequence
from typing import Any

from harness.inputs.expressions import Expression
from harness.inputs.layout import Field, Repeat, Token, counts_within
from harness.inputs.records import Mismatch, Record, as_token, spelled
from harness.inputs.spec import Spec
from harness.inputs.token_kinds import STRING, Real


def named_fields(spec: Spec) -> dict[str, Field]:
    """The first token of a `one of` is among them if it was given a name."""
    return {each.name: each for each in spec.declared if isinstance(each, Field)}


def arguments_in(spec: Spec, data: bytes) -> dict[str, Any]:
    """For each name a number or a string, inside one list for each list or repeat that holds it.

    Raises Mismatch if the input has another layout, or a word in the place of a number.
    """
    record = spec.read(data)
    return {
        name: _value(spec, field, _repeats_around(spec, field), record)
        for name, field in named_fields(spec).items()
    }


def _repeats_around(spec: Spec, field: Field) -> list[Repeat]:
    return [each for each in spec.places.path(field) if isinstance(each, Repeat)]


def _value(spec: Spec, field: Field, repeats: Sequence[Repeat], record: Record) -> Any:
    if len(repeats) == 1 and not field.is_list:
        return _converted(spec, field, [row.get(field) for row in record[repeats[0]]])
    if repeats:
        return [_value(spec, field, repeats[1:], row) for row in record[repeats[0]]]
    if field not in record:
        return None  # Another line of its `one of` was taken.
    if field.is_list:
        return _converted(spec, field, record[field])
    return _converted(spec, field, [record[field]])[0]


def _converted(spec: Spec, field: Field, tokens: list[Any]) -> list[Any]:
    kind = spec.token_kind(field)

    def convert(token: Token | None) -> Any:
        if token is None:
            return None
        if kind is STRING or (field in spec.places.tags and isinstance(token, bytes)):
            return spelled(token).decode(errors="surrogateescape")
        if isinstance(kind, Real):
            return float(token)
        return int(token)

    if kind is not STRING and not isinstance(kind, Real) and set(map(type, tokens)) <= {int}:
        return tokens
    try:
        return list(map(convert, tokens))
    except ValueError:
        raise Mismatch from None


def names_that_are_no_counts(spec: Spec) -> list[str]:
    counts = counts_within(spec.layout.nodes)
    return [name for name, field in named_fields(spec).items() if field not in counts]


def input_with(spec: Spec, values: Mapping[str, Any]) -> bytes:
    """The input that has these arguments. A count that is just a name may be left out.

    Raises ValueError, TypeError or LookupError if the values do not have the spec's form.
    """
    fields = named_fields(spec)
    if unknown := values.keys() - fields.keys():
        raise ValueError(f"{spec.name} has no name {min(unknown)!r}")
    record: Record = {}
    for name, value in values.items():
        _put(spec, fields[name], _repeats_around(spec, fields[name]), [record], value)
    try:
        return spec.write(_WithLiterals(record))
    except KeyError as error:
        raise ValueError(f"{error.args[0]} is missing") from None


class _WithLiterals(Record):
    """A record that knows the tokens which the layout itself spells out."""

    def __missing__(self, key: Expression) -> Token:
        if isinstance(key, Field) and key.literal is not None:
            return key.literal
        raise KeyError(key)


def _put(
    spec: Spec, field: Field, repeats: Sequence[Repeat], records: list[Record], value: Any
) -> None:
    """`records` holds the block that the value belongs in, after all the blocks around it."""
    if value is None:
        return
    record = records[-1]
    if repeats:
        rows = record.setdefault(repeats[0], [_WithLiterals() for _ in value])
        _fill_count(spec, repeats[0], records, len(rows))
        for row, item in zip(rows, value, strict=True):
            _put(spec, field, repeats[1:], [*records, row], item)
    elif field.is_list:
        record[field] = [_token(spec, field, each) for each in value]
        _fill_count(spec, field, records, len(value))
    else:
        record[field] = _token(spec, field, value)


def _fill_count(spec: Spec, holder: Field | Repeat, records: list[Record], count: int) -> None:
    if isinstance(holder.count, Field) and not holder.count.is_list:
        records[len(_repeats_around(spec, holder.count))].setdefault(holder.count, count)


def _token(spec: Spec, field: Field, value: Any) -> Token:
    if isinstance(kind := spec.token_kind(field), Real):
        return f"{value:.{kind.most_places}f}".encode()
    return as_token(str(value).encode())
