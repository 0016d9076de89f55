"""How large an input is, as a search reports it and budgets for it."""

from dataclasses import dataclass, field
from typing import Any

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.arrays.columns import Column, extremes
from harness.inputs.expressions import Expression, Width, items
from harness.inputs.views import Block


@dataclass
class Measures:
    size: int = 0
    """Its largest count or length."""
    letters: int = 0
    ends: tuple[Any, ...] = ()
    """The least and the largest of its other numbers, if it has any."""
    singles: dict[Expression, Any] = field(default_factory=dict)
    """The value of each name that is in no list, and the largest value of each size."""

    @property
    def value(self) -> Any:
        """The largest absolute value of those numbers."""
        return max(map(abs, self.ends), default=0)

    def note(self, analysis: NameAnalysis, name: Expression, values: Column) -> None:
        if not len(values) or isinstance(values[0], bytes):
            return
        low, high = extremes(values)
        if name not in analysis.sizes:
            self.ends = extremes([low, high, *self.ends])
            if not analysis.scope_of[name].depth and name not in analysis.series:
                self.singles[name] = high
            return
        self.singles[name] = max(high, self.singles.get(name, high))
        self.size = max(self.size, high)
        if isinstance(name, Width):
            self.letters += sum(values)


def measures_of(analysis: NameAnalysis, data: bytes) -> Measures:
    """For a legal input that was not drawn in one go."""
    measures = Measures()
    names = {scope: analysis.declared_in(scope) for scope in analysis.spec.layout.all()}
    for block in Block(analysis.spec.layout, analysis.spec.read(data)).all():
        for name in names[block.scope]:
            measures.note(analysis, name, items(block[name]))
    return measures
