"""The generator of a plugin as a source of inputs for a user's own problem."""

from dataclasses import dataclass
from typing import Any

from harness.errors import JudgeError, describe
from harness.plugins.drawing import generate_case, random_source
from harness.running.function_host import lines_of
from harness.running.runner import Runner
from harness.running.solvers import ArgumentReader
from harness.sources.source import DrawRequest, InputSource

_USUAL_SIZE = 1000
"""Where no size is given. `scale` ends there too."""


@dataclass
class PluginSource(InputSource):
    """Its generator returns the text of an input, or values by the names of the spec."""

    name: str
    problem: str
    spec: ArgumentReader | None

    def usual_size(self) -> int:
        return _USUAL_SIZE

    def draw(self, runner: Runner, request: DrawRequest, cases: int = 1) -> bytes:
        generator = runner.registry.generators(self.problem)[self.name]
        rng = random_source(request.seed, self.name)
        made = generate_case(generator, rng, request.size or _USUAL_SIZE)
        try:
            return self._text(runner, made)
        except (ValueError, TypeError, LookupError) as error:
            raise JudgeError(
                f"the generator {self.name} made no input ({error or describe(error)}); it has to "
                "return a text, a tuple of lines, or a dict by the names of input.spec"
            ) from None

    def _text(self, runner: Runner, made: Any) -> bytes:
        if isinstance(made, str):
            made = made.encode()
        if isinstance(made, bytes):
            return made.removesuffix(b"\n") + b"\n"
        if isinstance(made, tuple):
            return "".join(text for line in made for text in lines_of(line)).encode()
        if not self.spec:
            raise ValueError("there is no input.spec")
        return self.spec.input_with(runner.registry, made)
