"""A failure that is a Python predicate, so that shrink passes can be tried with no program."""

from harness.inputs.editing.editor import Editor
from harness.shrinking.target import complexity


def lines_of(data):
    return [
        [int(word) if word.lstrip("-").isdigit() else word for word in line.split()]
        for line in data.decode().splitlines()
    ]


def text(short):
    """`2 / 1 1` stands for an input of two lines."""
    return short.replace(" / ", "\n").encode() + b"\n"


class Target:
    is_bold = False

    def __init__(self, data, fails, lesson):
        self.data, self._fails, self._lesson = data, fails, lesson
        self.editor = lesson and Editor(lesson.spec)
        assert fails(lines_of(data))

    def admits(self, data):
        is_legal = not (self._lesson and self._lesson.breach(data))
        return complexity(data) < complexity(self.data) and is_legal

    def keep(self, data):
        if kept := self.admits(data) and self._fails(lines_of(data)):
            self.data = data
        return kept

    def keep_any(self, inputs):
        return any(map(self.keep, inputs))

    def __str__(self):
        return self.data.decode().strip().replace("\n", " / ")
