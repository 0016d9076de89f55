"""System calls that Python does not wrap."""

import ctypes
import os
import signal
import sys

_libc = ctypes.CDLL(None, use_errno=True)

_PR_SET_PDEATHSIG = 1
_PR_SET_DUMPABLE = 4
_PR_SET_SECUREBITS = 28
_PR_SET_CHILD_SUBREAPER = 36
_PR_SET_NO_NEW_PRIVS = 38
_PR_CAP_AMBIENT, _PR_CAP_AMBIENT_RAISE = 47, 2
_SECBIT_NOROOT, _SECBIT_NO_SETUID_FIXUP = 1, 4
_CAP_DAC_OVERRIDE = 1
_MFD_CLOEXEC = 1
_CAPABILITY_VERSION_3 = 0x20080522
_FIRST_UNUSED_UID = 0x6D000000


def call(function: str, *arguments: int | bytes | None) -> int:
    """Calls the C library, passing integers at full width, and raises OSError on -1."""
    widened = [ctypes.c_long(each) if isinstance(each, int) else each for each in arguments]
    result: int = getattr(_libc, function)(*widened)
    if result == -1:
        number = ctypes.get_errno()
        raise OSError(number, f"{function}: {os.strerror(number)}")
    return result


def memory_file() -> int:
    """As os.memfd_create does; or else a file without a name, if the C library is too old."""
    if hasattr(_libc, "memfd_create"):
        return call("memfd_create", b"harness", _MFD_CLOEXEC)
    return os.open(os.environ.get("TMPDIR") or "/tmp", os.O_TMPFILE | os.O_RDWR, 0o600)


def prctl(option: int, first: int, second: int | bytes = 0) -> None:
    call("prctl", option, first, second, 0, 0)


def words(width: int, *values: int) -> bytes:
    """Fields of a C struct, each `width` bytes wide."""
    return b"".join(value.to_bytes(width, sys.byteorder) for value in values)


def die_with_parent() -> None:
    prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def adopt_orphans() -> None:
    prctl(_PR_SET_CHILD_SUBREAPER, 1)


def drop_privileges(unique: int, scratch: str) -> bool:
    """Gives up every privilege for good. Returns whether this process now has its own user id.

    Root is exempt from the limit on processes, so it becomes a user that nothing else runs as.
    It keeps only its way past file modes, to reach toolchains that were installed for root.
    """
    own_user = False
    if os.geteuid() == 0:
        try:
            prctl(_PR_SET_SECUREBITS, _SECBIT_NOROOT | _SECBIT_NO_SETUID_FIXUP)
            os.chown(scratch, _FIRST_UNUSED_UID + unique, -1)
            os.setresuid(*[_FIRST_UNUSED_UID + unique] * 3)
            own_user = True
        except OSError:
            pass  # Root of a container that maps few ids, or grants few capabilities.
    kept = 1 << _CAP_DAC_OVERRIDE if own_user else 0
    call("capset", words(4, _CAPABILITY_VERSION_3, 0), words(4, kept, kept, kept, 0, 0, 0))
    if own_user:
        prctl(_PR_CAP_AMBIENT, _PR_CAP_AMBIENT_RAISE, _CAP_DAC_OVERRIDE)
    prctl(_PR_SET_NO_NEW_PRIVS, 1)
    # Keeps children, who run as the same user, out of this process's memory and descriptors.
    prctl(_PR_SET_DUMPABLE, 0)
    return own_user
