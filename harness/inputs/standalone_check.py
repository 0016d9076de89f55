"""The one function that an exported validator calls. It uses no plugin, and no NumPy."""

from typing import Any

from harness.inputs.language.reading import read_spec
from harness.inputs.rules.built_in import RULES
from harness.inputs.vocabulary import Vocabulary
from harness.text import hushed


def objection(spec_text: bytes, data: bytes) -> str | None:
    """The input's first line that breaks a rule, with that rule; or None."""
    rules: dict[str, Any] = {each.name: each for each in RULES}
    with hushed():
        spec = read_spec(spec_text, vocabulary=Vocabulary(rules, shapes={}, shape_names={}))
    if breach := spec.plain_breach(data):
        return str(breach)
    return None
