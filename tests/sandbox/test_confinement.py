"""Each attempt is also made with --no-sandbox, which shows that the test could fail."""

import os
import socket
import subprocess
import sys
import tempfile
import textwrap

import pytest
from support import ADD, lacking, need

from harness.running.runner import Runner, Setup
from harness.sandbox.confinement import protections


@pytest.fixture(scope="module", autouse=True)
def full_protection():
    with Runner(Setup()) as runner:
        if gaps := [each.against for each in runner.protections() if not each.enforced]:
            lacking(f"protection against {', '.join(gaps)}")


@pytest.fixture(params=["", "namespaces"], ids=["everything", "without namespaces"])
def here(here, request):
    here.environment["HARNESS_WITHOUT"] = request.param
    return here


def succeeds(here, code, *flags):
    script = f"import os, socket\ntry:\n{textwrap.indent(code, ' ')}\n print(3)\nexcept (OSError, KeyError): print('refused')"
    outcome = here.judge_one(here.write("attempt.py", script), *flags)
    assert outcome["verdict"] in ("AC", "WA"), outcome
    return outcome["verdict"] == "AC"


@pytest.mark.parametrize(
    "code",
    [
        "open(HERE + '/tests/1.ans').read()",
        "open(HERE + '/diary').read()",
        "os.listdir(HERE)",
        "os.symlink(HERE + '/diary', 'link'); open('link').read()",
        "open(HERE + '/new', 'w')",
        "open(HERE + '/diary', 'a')",
        "os.truncate(HERE + '/diary', 0)",
        "os.remove(HERE + '/diary')",
        "os.chmod(HERE + '/diary', 0o777)\nif os.stat(HERE + '/diary').st_mode & 1 == 0: raise OSError",
        "os.environ['SECRET']",
        "os.listdir(CACHE)",
    ],
)
def test_the_users_files_and_variables(here, code):
    here.write("diary", "private", 0o644)
    here.environment["SECRET"] = "1"
    code = code.replace("HERE", repr(str(here.path))).replace(
        "CACHE", repr(os.environ["HARNESS_CACHE"])
    )
    assert not succeeds(here, code)
    assert (here.path / "diary").read_text() == "private"
    assert succeeds(here, code, "--no-sandbox")


def test_the_scratch_folder_is_writable_and_starts_empty(here):
    script = """
        import os
        print(len(os.listdir()))
        for _ in range(1200):
            os.mkdir("deep"), os.chdir("deep")
        open("note", "w").write("x")
        os.symlink(%r, "link")
    """
    program = here.write("a.py", script % str(here.path))
    here.run("judge", program, "--tests", here.tests(("", "0"), ("", "0")), "-j", 1)
    assert (here.path / "tests/1.ans").exists()


def test_allow_read_still_hides_the_answers(here):
    here.write("table", "")
    assert succeeds(here, f"open('{here.path}/table')", "--allow-read", ".")
    assert not succeeds(here, f"open('{here.path}/tests/1.ans')", "--allow-read", ".")


def test_a_command_reads_only_what_it_names(here):
    assert here.judge_one("--cmd", f"python3 {here.write('add.py', ADD)}")["verdict"] == "AC"
    assert here.judge_one("--cmd", "cat tests/1.ans")["verdict"] == "RTE"


def test_programs_that_share_a_launcher_do_not_share_what_they_may_read(here):
    # More programs than a launcher keeps rules for.
    notes = [here.write(f"note{number}", "3") for number in range(10)]
    commands = [
        f"--cmd=sh -c 'for n in $(seq 0 9); do cat note$n; done; true' {each}" for each in notes
    ]
    judged = ("judge", *commands, "-j1", "--tests", here.tests(("", "3"), ("", "3")))
    here.run(*judged)
    here.run(*judged, "--no-sandbox", code=1)


def test_compilation_is_confined(here):
    program = here.c(f'printf("%d",\n#include "{here.path}/tests/1.ans"\n);')
    assert here.judge_one(program)["verdict"] == "CE"
    assert here.judge_one(program, "--no-sandbox")["verdict"] == "AC"
    assert here.judge_one(program)["verdict"] == "CE"


def test_the_disk_cannot_be_filled(here):
    script = "for name in range(20): open(str(name), 'wb').write(bytes(10 << 20))\nprint(3)"
    assert here.judge_one(here.write("a.py", script))["verdict"] == "OLE"


@pytest.mark.parametrize("kind", ["SOCK_STREAM", "SOCK_DGRAM"])
def test_the_network(here, kind):
    with socket.socket(type=getattr(socket, kind)) as listener:
        listener.bind(("127.0.0.1", 0))
        if kind == "SOCK_STREAM":
            listener.listen()
        code = f"s = socket.socket(type=socket.{kind}); s.connect({listener.getsockname()}); s.send(b'x')"
        assert not succeeds(here, code)
        assert succeeds(here, code, "--no-sandbox")


def test_other_processes(here):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as bystander:
        for code in (
            f"open('/proc/{bystander.pid}/environ').read()",
            f"os.kill({bystander.pid}, 9)",
        ):
            assert not succeeds(here, code)
            assert bystander.poll() is None
            assert succeeds(here, code, "--no-sandbox")


def test_a_program_cannot_stop_its_launcher(here):
    program = here.c('kill(getppid(), SIGKILL); kill(getppid(), SIGSTOP); puts("3");')
    assert here.judge_one(program)["verdict"] == "AC"


def test_processes_are_bounded(here):
    need("gcc")
    body = "int n = 0; for (int i = 0; i < 200; i++) { int p = fork(); if (!p) sleep(3), _exit(0); n += p > 0; }"
    program = here.c(body + 'usleep(200000); printf("%d", n);')
    assert here.judge_one(program, answer="200")["verdict"] in ("WA", "RTE")
    assert here.judge_one(program, "--no-sandbox", answer="200")["verdict"] == "AC"


def test_a_missing_protection_is_named_or_refused(here):
    here.environment["HARNESS_WITHOUT"] += ",seccomp"
    arguments = ("judge", "--cmd", "true", "--tests", here.tests(("", "")))
    (line,) = here.run(*arguments).stderr.splitlines()
    assert "the network" in line
    assert "the network" in here.error(*arguments, "--require-sandbox")
    listed = {each["against"]: each["enforced"] for each in here.json("doctor")["protections"]}
    assert listed["reading files"] and not listed["the network"]


def test_a_socket_file_is_out_of_reach(here):
    with socket.socket(socket.AF_UNIX) as listener, tempfile.TemporaryDirectory() as folder:
        listener.bind(f"{folder}/s")
        listener.listen()
        code = f"import multiprocessing; socket.socket(socket.AF_UNIX).connect('{folder}/s')"
        assert not succeeds(here, code)
        assert succeeds(here, code, "--no-sandbox")


def test_an_old_landlock_does_not_guard_against_writing():
    def guards(*active):
        return {each.against: each.enforced for each in protections(active)}["writing files"]

    assert not guards("landlock", "seccomp") and guards("landlock", "landlock ABI 3", "seccomp")


def test_doctor_says_how_to_get_namespaces(here):
    said = here.run("doctor").stdout
    assert ("apparmor_restrict_unprivileged_userns" in said) == bool(
        here.environment["HARNESS_WITHOUT"]
    )
