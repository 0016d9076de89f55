"""Tiny tests and one compiled program, confined, beside `oj test -j 2`; then ten times as many."""

from measuring import HARNESS, compiled, memory_over_time, oj_command, race, workspace

ADD = """#include <iostream>
int main() { long a, b; std::cin >> a >> b; std::cout << a + b << "\\n"; }
"""

with workspace() as folder:
    binary = compiled(ADD, "add")
    commands = []
    for count in (200, 2000):
        (tests := folder / f"tests{count}").mkdir()
        for number in range(count):
            (tests / f"{number}.in").write_text(f"{number} 7\n")
            (tests / f"{number}.out").write_text(f"{number + 7}\n")
        commands.append([HARNESS, "judge", binary, "--tests", tests, "-j2", "--require-sandbox"])
    oj = [oj_command(), "test", "-c", binary, "-d", "tests200", "-j", "2"]
    few, many, theirs = race([*commands, oj], rounds=7)
    print(f"200 tests: {few:.2f} s, oj {theirs:.2f} s, ratio {few / theirs:.2f}")
    print(f"2000 tests: {many:.2f} s, {many / few:.1f} times the time of 200")
    peaks = [max(memory_over_time(command, 0.05)) for command in commands]
    print(f"peak memory of all processes: {peaks[0]:.0f} MB and {peaks[1]:.0f} MB")
