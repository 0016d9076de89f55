"""The package of a plugin's problem, which brings its statement and its validator itself."""

from harness.building.programs import Program
from harness.formats.exporting.package import PackageDraft
from harness.plugins.registry import Registry
from harness.problems.problem import Problem


def plugin_package(problem: Problem, registry: Registry, is_legacy: bool) -> PackageDraft:
    draft = PackageDraft(is_legacy, dict(problem.package_files(is_legacy)))
    title, _, source = problem.description.partition(")")[0].partition(" (")
    draft.add_checker_arguments(["case_sensitive"])
    draft.describe(title or problem.name, problem.name, source or "mammoth-harness", problem.limits)
    for test in problem.tests(registry):
        draft.add_test(test, is_sample=test.name.endswith("sample"))
    for known in problem.submissions(registry.languages()):
        if isinstance(known.program, Program):
            draft.files[f"submissions/{known.name}"] = known.program.files[known.program.entry]
    return draft
