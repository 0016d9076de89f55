"""The statements of the tests, and what must hold of any spec that is read from one."""

import re
import tomllib
from pathlib import Path

from harness.inputs.drawing.drawer import Drawer
from harness.inputs.language.reading import read_spec
from harness.inputs.shapes.blueprint import Blueprint
from harness.text import plainly_spaced

FOLDER = Path(__file__).parent / "statements"
WORDINGS = tomllib.loads((FOLDER / "wordings.toml").read_text(encoding="utf-8"))
MARKUPS = {
    path.name: path.read_text(encoding="utf-8") for path in sorted((FOLDER / "markups").iterdir())
}
"""One problem, as each judge and each way of saving it would give it."""
ENGLISH = ("Problem Statement", "Input", "Output", "Constraints", "Sample Input", "Sample Output")
CHINESE = ("题目描述", "输入格式", "输出格式", "说明/提示", "输入 #", "输出 #")


def markdown(parts):
    story, given, output, constraints, sample, answer = (
        CHINESE if parts.get("is_chinese") else ENGLISH
    )
    text = f"## {story}\n\n{parts.get('story', '')}\n\n## {given}\n\n{parts['input']}\n\n"
    text += f"## {output}\n\n{parts.get('output', '...')}\n\n"
    for number, data in enumerate(parts["samples"], 1):
        text += f"### {sample} {number}\n\n```\n{data}\n```\n\n"
        text += f"### {answer} {number}\n\n```\n0\n```\n\n"
    if "constraints" in parts:
        text += f"## {constraints}\n\n{parts['constraints']}\n"
    return text


def on_one_line(spec):
    lines = (re.sub("    ", " ", line) for line in spec.splitlines() if line)
    return " / ".join(lines)


def in_every_markup():
    return [*MARKUPS.values(), *map(markdown, WORDINGS.values())]


def hold_to_its_samples(statement):
    """Raises InputError if the statement is refused. A spec that is offered must be of use."""
    assert statement.remarks.seconds is None or statement.remarks.seconds > 0
    text, samples, *_ = statement.spec()
    try:
        spec = read_spec(text.encode())
        drawn = Drawer(spec).draw(1, Blueprint(size=6)).data
        assert spec.objection(drawn) is None
        assert len(samples) == len(statement.samples)
        for sample in samples:
            assert spec.objection(plainly_spaced(sample.input.encode())) is None
    except Exception as error:
        raise AssertionError(text) from error
    return text
