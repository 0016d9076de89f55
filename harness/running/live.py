"""One run with a person at the other end: input as it is typed, and output as it comes."""

import os
import select
import threading
import tty
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace

from harness.building.diagnostics import condensed_report
from harness.running.invocation import Invocation, Mode
from harness.running.runner import Runner
from harness.sandbox.runs import Run
from harness.sandbox.system import system

_LOOK_MILLISECONDS = 10
Show = Callable[[bytes], None]


def run_live(
    runner: Runner, call: Invocation, given: bytes | None, show: Show, show_error: Show
) -> Run:
    """Without `given`, our own stdin is passed on. The program never gets the terminal itself."""
    build = runner.build(call.solver)
    with ExitStack() as stack:

        def kept(descriptor: int) -> int:
            stack.callback(os.close, descriptor)
            return descriptor

        if given is None:
            stdin, typed = os.pipe()
            threading.Thread(target=_pass_on_input, args=[typed], daemon=True).start()
        else:
            os.pwrite(stdin := system.memory_file(), given, 0)
        errors, echo = map(kept, os.pipe())
        if on_terminal := os.isatty(1):
            # Programs write to a terminal line by line, and to anything else only when they must.
            screen, stdout = map(kept, os.openpty())
            tty.setraw(stdout)
            call = replace(call, limits=replace(call.limits, output_mb=None))
        else:
            screen = stdout = kept(system.memory_file())
        with suppress(OSError):
            os.fchmod(kept(stdin), 0o666)
        started = runner.start(replace(call, mode=Mode.LIVE), build, [stdin, stdout, echo])
        channel, shown, said = started.sandbox.channel.fileno(), 0, b""
        watched = [channel, errors]
        if on_terminal:
            watched.append(screen)
        while True:
            ready = select.select(watched, [], [], _LOOK_MILLISECONDS / 1000)[0]
            output = (
                os.read(screen, 65_536)
                if screen in ready
                else b""
                if on_terminal
                else os.pread(screen, 1 << 20, shown)
            )
            shown += len(output)
            show(output)
            # Gathered until a pause, so that a sanitizer's report is condensed as a whole.
            said += os.read(errors, 65_536) if errors in ready else b""
            is_report = b"Sanitizer" in said or b"runtime error: " in said
            if len(said) > 1 << 16 or (errors not in ready and (channel in ready or not is_report)):
                show_error(condensed_report(build.in_users_terms(said)))
                said = b""
            if ready == [channel] and not output and not said:
                return started.wait()


def _pass_on_input(sink: int) -> None:
    with suppress(OSError), open(sink, "wb") as program:
        while data := os.read(0, 65_536):
            program.write(data)
            program.flush()
