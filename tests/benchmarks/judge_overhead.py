"""How time and memory grow from 200 tiny tests to ten times as many."""

from measuring import HARNESS, compiled, memory_over_time, race, workspace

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
    few, many = race(commands, rounds=3)
    print(f"2000 tests: {many:.2f} s, {many / few:.1f} times the time of 200")
    peaks = [max(memory_over_time(command, 0.05)) for command in commands]
    print(f"peak memory of all processes: {peaks[0]:.0f} MB and {peaks[1]:.0f} MB")
