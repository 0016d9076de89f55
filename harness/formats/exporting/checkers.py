"""A problem's checker and interactor as the one output validator of a package."""

import shlex

from harness.checking.checks import Check
from harness.errors import InputError
from harness.formats.exporting.package import PackageDraft
from harness.formats.exporting.programs import wrapped
from harness.problems.problem import Problem
from harness.running.runner import Runner

# A package's validator is called with INPUT ANSWER FEEDBACK/, and exits with 42 or 43.
_OPENING = 'input=$1 answer=$2 feedback=$3\noutput="$feedback/team.out"\n'
_TAKES_THE_OUTPUT = 'cat > "$output"\n'
_CALLS = {
    "icpc": """{program} "$input" "$answer" "$feedback" {arguments} {stdin}
code=$?
[ $code = 42 ] || exit $code
""",
    "testlib": """{program} "$input" "$output" "$answer" {arguments} 2> "$feedback/judgemessage.txt"
case $? in
    0) ;;
    1 | 2 | 4 | 8) exit 43 ;;
    *) grep -Eq '^(points|partially correct)' "$feedback/judgemessage.txt" && exit 43; exit 1 ;;
esac
""",
    "cms": """score=$({program} "$input" "$answer" "$output" {arguments} \\
    2> "$feedback/judgemessage.txt") || exit 1
echo "$score" | awk 'NR == 1 { exit $1 !~ /^[0-9.eE+-]+$/ ? 1 : $1 == 1 ? 42 : 43 }'
code=$?
[ $code = 42 ] || exit $code
""",
}
"""For each protocol, the lines that call such a program, and that exit unless it accepts."""
_HANDS_OVER_THE_PIPES = """exec 3<&0
{call} <&3 3<&- &
exec < /dev/null > /dev/null 3<&-
wait $!
"""
"""If the script kept them open, a solution would not notice that the interactor has closed one."""


def add_checker(draft: PackageDraft, runner: Runner, problem: Problem) -> None:
    """Raises InputError for a protocol that a package has no counterpart of."""
    if problem.compares_tokens:
        draft.add_checker_arguments(problem.checks[0].args)
        return
    checks = {f"checker{number or ''}": each for number, each in enumerate(problem.checks)}
    script, kind = _OPENING + _TAKES_THE_OUTPUT, "custom"
    if problem.interactor:
        checks = {"interactor": problem.interactor, **checks}
        script, kind = _OPENING, "custom interactive"
    script += "".join(_call(role, check) for role, check in checks.items()) + "exit 42\n"
    programs = {role: each.program for role, each in checks.items() if each.program}
    folder = "output_validator"
    if draft.is_legacy:
        folder, draft.metadata["validation"] = "output_validators/checker", kind
    elif problem.interactor:
        draft.metadata["type"] = "interactive"
    draft.add_folder(folder, wrapped(runner, programs, script))
    if any(each.kind != "icpc" for each in checks.values()):
        draft.left_out.append(
            "The package is pass-fail, so partial credit is a wrong answer there."
        )


def _call(role: str, check: Check) -> str:
    if not check.program or check.kind not in _CALLS:
        raise InputError(
            f"a package cannot hold a checker of the kind {check.kind}; it takes those of "
            f"{', '.join(_CALLS)}"
        )
    lines, stdin = _CALLS[check.kind], '< "$output"'
    if role == "interactor":
        call, rest = lines.split("\n", 1)
        lines, stdin = _HANDS_OVER_THE_PIPES.format(call=call) + rest, ""
    lines = lines.replace("{program}", f"{{{role}}}").replace("{stdin}", stdin)
    return lines.replace("{arguments}", shlex.join(check.args))
