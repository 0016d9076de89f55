"""Makes whole statements of the parts in statements/wordings.toml."""

import re
import tomllib
from pathlib import Path

WORDINGS = tomllib.loads(
    (Path(__file__).parent / "statements/wordings.toml").read_text(encoding="utf-8")
)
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
