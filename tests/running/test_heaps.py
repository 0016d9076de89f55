"""Each program keeps as many megabytes alive as its input says, and makes far more garbage."""

import pytest
from support import need

PROGRAMS = {
    "Main.java": (
        "javac",
        """
        public class Main {
            static long down(int n, long a, long b) { return n == 0 ? 0 : down(n - 1, b, a) + a - b; }
            public static void main(String[] a) {
                int[][] kept = new int[new java.util.Scanner(System.in).nextInt() * 64][];
                for (int i = 0; i < 60000; i++) kept[i % kept.length] = new int[4096];
                new Thread(null, () -> System.out.println(3 + down(400000, 1, 1) + kept[0][0]), "", 1 << 27).start();
            }
        }""",
    ),
    "Side.java": (
        "javac",
        """
        public class Side { public static void main(String[] a) {
            new Thread(() -> System.out.println(3 + new int[new java.util.Scanner(System.in).nextInt() << 18].length % 2)).start();
        } }""",
    ),
    "a.go": (
        "go",
        """
        package main
        import "fmt"
        func main() {
            var mb int
            fmt.Scan(&mb)
            kept := make([][]byte, mb*64)
            for i := 0; i < 40000; i++ { b := make([]byte, 16384); for j := 0; j < 16384; j += 4096 { b[j] = 1 }; kept[i%len(kept)] = b }
            fmt.Println(2 + kept[0][0])
        }""",
    ),
    "a.js": (
        "node",
        """
        const kept = [], count = +require("fs").readFileSync(0, "utf8") * 64;
        for (let i = 0; i < 40000; i++) kept[i % count] = new Array(2048).fill(1.5);
        console.log(kept[0][0] * 2);""",
    ),
    "a.pypy": (
        "pypy3",
        """
        kept = [None] * (int(input()) * 64)
        for i in range(40000): kept[i % len(kept)] = [3] * 2048
        print(kept[0][0])""",
    ),
}


@pytest.mark.parametrize(
    ("name", "fitting"),
    [("Main.java", 60), ("Side.java", 200), ("a.go", 190), ("a.js", 150), ("a.pypy", 140)],
)
def test_only_live_data_counts(here, name, fitting):
    tool, source = PROGRAMS[name]
    need(tool)
    tests = here.tests((str(fitting), "3"), ("300", "3"))
    judged = here.json(
        "judge", here.write(name, source), "--tests", tests, "--time-limit", 20, "--all", code=1
    )
    assert [each["verdict"] for each in judged["submissions"][0]["tests"]] == ["AC", "MLE"]
