"""A result as one JSON document. Field names are those of the result's classes."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from harness.timing.machine import machine, versions

SCHEMA = 1


def as_document(result: object, command: str) -> dict[str, Any]:
    header = {"schema": SCHEMA, "command": command, "versions": versions(), "machine": machine()}
    return {**header, **_plain(result)}


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value) if each.metadata.get("json", True)]
        return {name: _plain(getattr(value, name)) for name in names}
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value
