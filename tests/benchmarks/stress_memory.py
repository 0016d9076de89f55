"""The memory of all processes of a 10-minute stress run, minute by minute."""

from statistics import median

from measuring import HARNESS, memory_over_time, workspace

from harness.problems.mammoths.bundled import solutions

with workspace() as folder:
    (folder / "plain.cpp").write_text(solutions()[0].source)
    samples = memory_over_time([HARNESS, "stress", "plain.cpp", "--seconds", "600"], interval=1)
    tenth = len(samples) // 10
    minutes = [median(samples[step * tenth : (step + 1) * tenth]) for step in range(10)]
    print(
        " ".join(f"{each:.1f}" for each in minutes),
        f"MB; last / first {minutes[-1] / minutes[0]:.2f}",
    )
