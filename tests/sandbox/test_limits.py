import os
import signal
import uuid

import pytest
from support import ADD, need, processes_with, wait_until

BURN = "void *burn(void *_) { struct timespec t; do clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t); while (t.tv_nsec < 3e8 && !t.tv_sec); return 0; }"
TOUCH = "void touch(long mb) { volatile char *p = malloc(mb << 20); for (long i = 0; i < mb << 20; i += 4096) p[i] = 1; }"


@pytest.fixture(params=["linux", "portable"], autouse=True)
def back_end(here, request):
    here.environment["HARNESS_BACKEND"] = request.param
    return request.param


@pytest.mark.parametrize(
    "body",
    [
        "for (;;);",
        "pthread_t t[4]; for (int i = 0; i < 4; i++) pthread_create(t + i, 0, burn, 0);"
        "for (int i = 0; i < 4; i++) pthread_join(t[i], 0);",
        "for (int i = 0; i < 4; i++) { if (!fork()) burn(0), _exit(0); wait(0); }",
        # Nobody waits for these, so the kernel adds their time to no parent.
        "signal(SIGCHLD, SIG_IGN); for (int i = 0; i < 4; i++) { if (!fork()) burn(0), _exit(0); wait(0); }",
    ],
    ids=["loop", "threads", "children", "unwaited children"],
)
def test_cpu_time_counts_all_threads_and_children(here, body):
    outcome = here.judge_one(here.c(body + 'puts("3");', BURN), "--time-limit", 0.7)
    assert outcome["verdict"] == "TLE" and outcome["cpu_seconds"] > 0.7


def test_a_program_within_its_time_passes(here):
    outcome = here.judge_one(
        here.c('burn(0); usleep(600000); puts("3");', BURN), "--time-limit", 0.7
    )
    assert outcome["verdict"] == "AC" and outcome["wall_seconds"] > outcome["cpu_seconds"] >= 0.3


def test_a_sleeping_program_meets_the_wall_limit(here):
    outcome = here.judge_one(here.c("pause();"), "--time-limit", 0.1)
    assert outcome["verdict"] == "TLE" and "wall limit" in outcome["message"]


@pytest.fixture
def one_core():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    yield
    os.sched_setaffinity(0, cores)


@pytest.mark.usefixtures("one_core")
@pytest.mark.parametrize(
    "body",
    [
        "burn(0);",
        "for (int i = 0; i < 60; i++) { pthread_t t; pthread_create(&t, 0, burn, 0); pthread_join(t, 0); }",
    ],
    ids=["one thread", "threads in turn"],
)
def test_waiting_for_a_core_is_not_held_against_a_program(here, back_end, body):
    if back_end == "portable" and "pthread" in body:
        pytest.skip("it sees only the main thread's state")
    # Each run uses 0.3 s and lasts ten times that, which is past the wall limit of 2.4 s. The CPU
    # limit leaves room, as a virtual machine's kernel can charge its own stalls to a program.
    folder = here.tests(*[("", "3")] * 10)
    arguments = (
        here.c(body + 'puts("3");', BURN.replace("3e8", "5e6") if "pthread" in body else BURN),
        "--tests",
        folder,
        "-j",
        10,
    )
    assert here.json("judge", *arguments, "--time-limit", 0.7)["submissions"][0]["verdict"] == "AC"


def test_memory_is_the_programs_own(here, back_end):
    ballast = "import harness\nballast = b'x' * 300_000_000\n@harness.hookimpl\ndef harness_languages(): return []"
    arguments = ("judge", here.c('puts("3");'), "--tests", here.tests(("", "3")))
    (submission,) = here.json("--plugin", here.write("fat.py", ballast), *arguments)["submissions"]
    assert 0 < submission["tests"][0]["memory_bytes"] < (12e6 if back_end == "linux" else 16 << 20)


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ("touch(40);", "AC"),
        ("malloc(1L << 30);", "AC"),
        (
            "volatile char *p = malloc(66 << 20); for (int i = 0; i < 66 << 20; i += 4096) p[i] = 1; free((void *)p);",
            "MLE",
        ),
        (
            "for (int i = 0; i < 3; i++) if (!fork()) touch(30), sleep(2), _exit(0); while (wait(0) > 0);",
            "MLE",
        ),
        (
            "touch(40); for (int i = 0; i < 3; i++) if (!fork()) usleep(200000), _exit(0); while (wait(0) > 0);",
            "AC",
        ),
    ],
    ids=["within", "untouched", "spike", "children together", "shared pages"],
)
def test_memory_limit(here, body, verdict):
    assert (
        here.judge_one(here.c(body + 'puts("3");', TOUCH), "--memory-limit", 64)["verdict"]
        == verdict
    )


def test_a_runaway_allocation_is_stopped(here):
    outcome = here.judge_one(
        here.c("for (int i = 0; i < 2000; i++) touch(1);", TOUCH), "--memory-limit", 64
    )
    assert outcome["verdict"] == "MLE" and outcome["memory_bytes"] < 1500 << 20


def test_the_stack_may_grow_to_the_memory_limit(here):
    deep = "int deep(int n) { volatile char frame[1024]; frame[0] = 0; return n ? deep(n - 1) + frame[0] : 3; }"
    outcome = here.judge_one(here.c('printf("%d", deep(200000));', deep))
    assert outcome["verdict"] == "AC" and outcome["memory_bytes"] > 190 << 20


def test_a_sanitizer_build_starts_under_256_mb(here):
    flags = "--flags=-fsanitize=address,undefined"
    assert here.judge_one(here.c('malloc(9); puts("3");'), flags)["verdict"] == "AC"
    outcome = here.judge_one(here.c("volatile char *p = malloc(1); p[9] = 1;"), flags)
    assert outcome["verdict"] == "RTE" and "runtime error" in outcome["stderr"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("abort();", "SIGABRT"),
        ("*(volatile int *)8 = 0;", "SIGSEGV"),
        ("return 127;", "exit code 127"),
    ],
)
def test_a_crash_is_named(here, body, message):
    outcome = here.judge_one(here.c('puts("3"); fflush(stdout);' + body))
    assert outcome["verdict"] == "RTE" and message in outcome["message"]


def test_endless_output(here):
    assert here.judge_one(here.c('for (;;) puts("3");'))["verdict"] == "OLE"


def test_long_output_that_is_expected(here):
    program = here.c('for (int i = 0; i < 2000000; i++) puts("123456789");')
    assert here.judge_one(program, answer=b"123456789\n" * 2_000_000)["verdict"] == "AC"


def test_stderr_is_shown_bounded_and_fails_nothing(here):
    program = here.c('for (int i = 0; i < 3000; i++) fprintf(stderr, "%9999d\\n", i); puts("3");')
    outcome = here.judge_one(program)
    assert outcome["verdict"] == "AC"
    assert len(outcome["stderr"]) < 3000 and outcome["stderr"].endswith("2999\n")


def test_invalid_bytes_and_escape_codes_stay_text(here):
    program = here.c('puts("\\xff\\x1b[2J[red]"); fputs("\\x1b]0;title\\x07\\xc2\\x9b", stderr);')
    report = here.run("judge", program, "--tests", here.tests(("", "3")), code=1).stdout
    assert r"\xff\x1b[2J[red]" in report and r"\x1b]0;title\x07\x9b" in report
    assert "\x1b" not in report


def test_a_program_may_ignore_its_input(here):
    assert here.judge_one(here.c('puts("3");'), given=b"1 " * 3_000_000)["verdict"] == "AC"


@pytest.mark.parametrize("ending", ["exit", "time-out", "SIGINT", "SIGTERM", "SIGKILL"])
@pytest.mark.parametrize("mode", ["confined", "without namespaces", "--no-sandbox"])
def test_no_process_remains(here, back_end, ending, mode):
    if back_end == "portable" and mode != "confined":
        pytest.skip("it has only one mode")
    need("gcc")
    name = uuid.uuid4().hex[:15]
    body = f'prctl(PR_SET_NAME, "{name}"); if (!fork()) {{ setsid(); if (!fork()) sleep(100); _exit(0); }}'
    program = here.c(
        body + ("wait(0);" if ending == "exit" else "sleep(100);"), "#include <sys/prctl.h>"
    )
    (scratch := here.path / "tmp").mkdir()
    here.environment |= {"TMPDIR": str(scratch), "HARNESS_WITHOUT": mode.rpartition(" ")[2]}
    arguments = ["judge", program, "--tests", here.tests(("", "")), *[mode] * mode.startswith("-")]
    if ending.startswith("SIG"):
        with here.start(*arguments, "--time-limit", 60, start_new_session=True) as harness:
            wait_until(lambda: len(processes_with("comm", name)) >= 2)
            os.killpg(harness.pid, signal.Signals[ending])
            errors = harness.communicate()[1]
        assert b"Traceback" not in errors and (ending != "SIGINT" or harness.returncode == 130)
        if ending != "SIGINT":
            wait_until(lambda: not list(scratch.iterdir()))
    else:
        here.run(*arguments, "--time-limit", 0.1, code=int(ending == "time-out"))
    assert not processes_with("comm", name) + processes_with("cmdline", str(scratch))
    assert not list(scratch.iterdir())


def test_two_hundred_threads_are_allowed(here):
    body = 'pthread_t t[200]; for (int i = 0; i < 200; i++) if (pthread_create(t + i, 0, nap, 0)) return 1; usleep(50000); puts("3");'
    assert (
        here.judge_one(here.c(body, "void *nap(void *_) { sleep(9); return 0; }"))["verdict"]
        == "AC"
    )


def test_output_is_a_file_that_cannot_pass_the_limit(here):
    assert here.judge_one(here.c('if (lseek(1, 0, SEEK_CUR) == 0) puts("3");'))["verdict"] == "AC"
    assert here.judge_one(here.c("ftruncate(1, 1L << 40);"))["verdict"] == "OLE"


def test_checkers_and_interactors_run(here):
    talk = here.write("talk.py", "print(1, 2, flush=True); raise SystemExit(43 - (input() == '3'))")
    assert here.judge_one(here.write("a.py", ADD), "--interactor", talk)["verdict"] == "AC"
    assert here.judge_one("--cmd", "echo 4", "--interactor", talk)["verdict"] == "WA"
