"""Linux behind the common interface."""

import os
from collections.abc import Sequence
from contextlib import suppress

from harness.sandbox.interface import Member, System
from harness.sandbox.linux import kernel, landlock, namespaces, processes, seccomp
from harness.sandbox.protocol import Startup


class Linux(System):
    peak_unit = 1024
    mechanisms = ("namespaces", "landlock", "seccomp")

    descendants = staticmethod(processes.descendants)
    own_bytes = staticmethod(processes.proportional_bytes)
    die_with_parent = staticmethod(kernel.die_with_parent)
    file_rules = staticmethod(landlock.ruleset)
    restrict = staticmethod(landlock.restrict)

    def wants_a_core(self, members: Sequence[Member]) -> bool:
        return any(map(processes.is_runnable, members))

    def memory_file(self) -> int:
        # A Python that was built for an old C library, as conda-forge's is, lacks the function.
        if hasattr(os, "memfd_create"):
            return os.memfd_create("harness")
        return kernel.memory_file()

    def cores(self) -> list[int]:
        return sorted(os.sched_getaffinity(0))

    def keep_to(self, cores: Sequence[int]) -> None:
        os.sched_setaffinity(0, cores)

    def isolate(self, startup: Startup) -> None:
        if "namespaces" in startup.mechanisms:
            namespaces.enter()
        kernel.adopt_orphans()

    def enter(self, startup: Startup) -> None:
        kernel.adopt_orphans()
        if "namespaces" in startup.mechanisms:
            namespaces.mount_private_view(startup.scratch, startup.private_shm)

    def confine(self, startup: Startup, unique: int) -> list[str]:
        active = ["namespaces"] if "namespaces" in startup.mechanisms else []
        if kernel.drop_privileges(unique, startup.scratch):
            active.append("own user")
        if "landlock" in startup.mechanisms:
            versions = {
                "landlock": 1,
                "landlock ABI 3": landlock.COVERS_TRUNCATION,
                "landlock scopes": landlock.SCOPES_SIGNALS,
            }
            active += [name for name, least in versions.items() if landlock.version() >= least]
        if "seccomp" in startup.mechanisms and seccomp.install("namespaces" in active):
            active.append("seccomp")
        return active

    def release(self, startup: Startup) -> None:
        if "namespaces" in startup.mechanisms:
            with suppress(OSError):
                namespaces.unmount(startup.scratch)
