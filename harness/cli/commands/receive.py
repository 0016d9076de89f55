"""Example: harness receive --port 10043"""

from typing import Annotated

from harness.cli.guard import emit
from harness.cli.options import option
from harness.jobs.receive import receive
from harness.text import printable


def command(
    port: Annotated[
        int | None, option("By default the first free one that it sends to.", "N", min=0, max=65535)
    ] = None,
) -> int:
    receive(port, lambda line: emit(printable(line) + "\n"))
    return 0
