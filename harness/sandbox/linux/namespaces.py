"""A private view of the machine: own processes, no network, read-only files, scratch in memory."""

import os

from harness.sandbox.linux.kernel import call, words

_NEW_MOUNT, _NEW_IPC, _NEW_USER, _NEW_PID, _NEW_NET = (1 << bit for bit in (17, 27, 28, 29, 30))
_MS_NOSUID, _MS_NODEV, _MS_RDONLY, _MS_BIND = 2, 4, 1, 1 << 12
_MS_REC, _MS_PRIVATE, _MNT_DETACH = 1 << 14, 1 << 18, 2
_MOUNT_SETATTR, _AT_FDCWD, _AT_RECURSIVE = 442, -100, 0x8000
# The kernel's hard stop. The watcher ends a run well before this.
_SCRATCH_OPTIONS = b"size=1g,nr_inodes=16k,mode=0700"


def enter() -> None:
    """The next child of this process is process 1 of the new namespaces."""
    major, minor = os.uname().release.split("-")[0].split(".")[:2]
    if (int(major), int(minor.rstrip("+"))) < (5, 14):
        raise OSError("the process limit counts per user namespace only since Linux 5.14")
    user, group = os.geteuid(), os.getegid()
    call("unshare", _NEW_MOUNT | _NEW_IPC | _NEW_PID | _NEW_NET | (_NEW_USER if user else 0))
    if user:
        maps = {"setgroups": "deny", "uid_map": f"{user} {user} 1", "gid_map": f"{group} {group} 1"}
        for name, text in maps.items():
            with open(f"/proc/self/{name}", "w") as file:
                file.write(text)


def mount_private_view(scratch: str, private_shm: bool) -> None:
    call("mount", None, b"/", None, _MS_REC | _MS_PRIVATE, None)
    # Landlock does not cover modes, owners and times; a read-only mount does.
    attributes = words(8, _MS_RDONLY, 0, 0, 0)
    call("syscall", _MOUNT_SETATTR, _AT_FDCWD, b"/", _AT_RECURSIVE, attributes, len(attributes))
    call("mount", b"proc", b"/proc", b"proc", _MS_RDONLY | _MS_NOSUID | _MS_NODEV, None)
    path = os.fsencode(scratch)
    call("mount", b"tmpfs", path, b"tmpfs", _MS_NOSUID | _MS_NODEV, _SCRATCH_OPTIONS)
    if private_shm:
        # Python's multiprocessing keeps its locks there.
        call("mount", path, b"/dev/shm", None, _MS_BIND, None)


def unmount(scratch: str) -> None:
    call("umount2", os.fsencode(scratch), _MNT_DETACH)
