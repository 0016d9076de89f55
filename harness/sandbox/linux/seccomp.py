"""Which system calls fail. The launcher installs this once and its children inherit it."""

import ctypes
import errno
import os

from harness.sandbox.linux.kernel import prctl, words

# Audit architecture, and its column in the tables below.
_MACHINES = {"x86_64": (0xC000003E, 0), "aarch64": (0xC00000B7, 1)}

_FORBIDDEN = {
    # The network.
    "socket": (41, 198),
    "connect": (42, 203),
    "io_uring_setup": (425, 425),
    # Other processes.
    "ptrace": (101, 117),
    "process_vm_readv": (310, 270),
    "process_vm_writev": (311, 271),
    "pidfd_getfd": (438, 438),
    "setpriority": (141, 140),
    "ioprio_set": (251, 30),
    "sched_setparam": (142, 118),
    "sched_setscheduler": (144, 119),
    "sched_setattr": (314, 274),
    # Memory that no process would be charged for.
    "memfd_create": (319, 279),
    "memfd_secret": (447, 447),
    "shmget": (29, 194),
    "shmat": (30, 196),
    "msgget": (68, 186),
    "semget": (64, 190),
    "mq_open": (240, 180),
    # The user's keys, and parts of the kernel that no solution needs.
    "add_key": (248, 217),
    "request_key": (249, 218),
    "keyctl": (250, 219),
    "unshare": (272, 97),
    "setns": (308, 268),
    "bpf": (321, 280),
    "perf_event_open": (298, 241),
    "userfaultfd": (323, 282),
}
# Without read-only mounts these could alter files that Landlock otherwise protects. They report
# success and do nothing, since linkers call them.
_METADATA = {
    "chmod": (90, None),
    "fchmod": (91, 52),
    "fchmodat": (268, 53),
    "fchmodat2": (452, 452),
    "chown": (92, None),
    "fchown": (93, 55),
    "lchown": (94, None),
    "fchownat": (260, 54),
    "utime": (132, None),
    "utimes": (235, None),
    "futimesat": (261, None),
    "utimensat": (280, 88),
    "setxattr": (188, 5),
    "lsetxattr": (189, 6),
    "fsetxattr": (190, 7),
    "setxattrat": (463, 463),
    "removexattr": (197, 14),
    "lremovexattr": (198, 15),
    "fremovexattr": (199, 16),
    "removexattrat": (466, 466),
}
_TRUNCATE, _FALLOCATE, _CLONE, _CLONE3 = (76, 45), (285, 47), (56, 220), (435, 435)
_SOCKETPAIR, _PRLIMIT, _SET_AFFINITY = (53, 199), (302, 261), (203, 122)

_LOAD, _IF_EQUAL, _IF_AT_LEAST, _IF_ANY_BIT, _AND, _RETURN = 0x20, 0x15, 0x35, 0x45, 0x54, 0x06
_NUMBER, _ARCHITECTURE, _FIRST_ARGUMENT, _SECOND_ARGUMENT = 0, 4, 16, 24
_ALLOW, _FAIL_WITH = 0x7FFF0000, 0x00050000
_X32_CALLS, _CLONE_NEWUSER, _SOCK_STREAM, _SOCK_SEQPACKET = 0x40000000, 0x10000000, 1, 5
_PR_SET_SECCOMP, _FILTER_MODE = 22, 2


def _step(code: int, value: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return words(2, code) + words(1, skip_if_true, skip_if_false) + words(4, value)


def _fail(number: int) -> bytes:
    return _step(_RETURN, _FAIL_WITH | number)


def install(files_are_read_only: bool) -> bool:
    """Returns whether this machine could take the filter."""
    if os.uname().machine not in _MACHINES or ctypes.sizeof(ctypes.c_void_p) != 8:
        return False
    architecture, column = _MACHINES[os.uname().machine]
    allow, deny = _step(_RETURN, _ALLOW), _fail(errno.EPERM)
    first, second = _step(_LOAD, _FIRST_ARGUMENT), _step(_LOAD, _SECOND_ARGUMENT)
    only_on_itself = first + _step(_IF_EQUAL, 0, 1) + deny + allow
    # A datagram pair could be pointed at any socket file.
    only_streams = second + _step(_AND, 0xF) + _step(_IF_EQUAL, _SOCK_STREAM, 2)
    only_streams += _step(_IF_EQUAL, _SOCK_SEQPACKET, 1) + deny + allow
    rules: list[tuple[tuple[int, int | None], bytes]] = [
        *((numbers, deny) for numbers in _FORBIDDEN.values()),
        (_PRLIMIT, only_on_itself),
        (_SET_AFFINITY, only_on_itself),
        (_SOCKETPAIR, only_streams),
        (_CLONE, first + _step(_IF_ANY_BIT, _CLONE_NEWUSER, 0, 1) + deny + allow),
        # A filter cannot read clone3's flags; the C library falls back on clone.
        (_CLONE3, _fail(errno.ENOSYS)),
    ]
    if not files_are_read_only:
        rules += [(numbers, _fail(0)) for numbers in _METADATA.values()]
        rules += [(_TRUNCATE, deny), (_FALLOCATE, _fail(errno.EOPNOTSUPP))]

    program = _step(_LOAD, _ARCHITECTURE) + _step(_IF_EQUAL, architecture, 1) + _fail(errno.ENOSYS)
    program += _step(_LOAD, _NUMBER) + _step(_IF_AT_LEAST, _X32_CALLS, 0, 1) + _fail(errno.ENOSYS)
    for numbers, action in rules:
        if (number := numbers[column]) is not None:
            program += _step(_IF_EQUAL, number, 0, len(action) // 8) + action
    program += allow
    buffer = ctypes.create_string_buffer(program, len(program))
    try:
        prctl(_PR_SET_SECCOMP, _FILTER_MODE, words(8, len(program) // 8, ctypes.addressof(buffer)))
    except OSError:
        return False
    return True
