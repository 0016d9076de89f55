"""A format: one JSON file with a time limit and a list of [input, answer] pairs."""

import json

import harness


def load(path, plugins):
    try:
        problem = json.loads(path.read_bytes())
        pairs = enumerate(problem["tests"], 1)
        tests = [(str(n), given.encode(), answer.encode()) for n, (given, answer) in pairs]
        return harness.PlainProblem(path.stem, tests, harness.Limits(float(problem["seconds"])))
    except (ValueError, KeyError) as error:
        raise harness.InputError(f"{path}: expected seconds and tests: {error}") from None


@harness.hookimpl
def harness_formats():
    return [harness.Format("json", lambda path: path.suffix == ".json", load, "tests in a .json")]
