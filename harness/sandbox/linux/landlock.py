"""Which files a program may touch. See landlock(7)."""

import os
import stat

from harness.sandbox.linux.kernel import call, words

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR, _REMOVE_DIR, _REMOVE_FILE = (1 << n for n in range(6))
_MAKE_DIR, _MAKE_REG, _MAKE_SYM, _REFER, _TRUNCATE = (1 << n for n in (7, 8, 12, 13, 14))

_READ = _EXECUTE | _READ_FILE | _READ_DIR
_WRITE = _WRITE_FILE | _TRUNCATE
_CHANGE = _WRITE | _REMOVE_DIR | _REMOVE_FILE | _MAKE_DIR | _MAKE_REG | _MAKE_SYM | _REFER
_MEANINGFUL_FOR_FILES = _EXECUTE | _READ_FILE | _WRITE
_RIGHTS_IN_VERSION = {1: 13, 2: 14, 3: 15, 4: 15}
COVERS_TRUNCATION, SCOPES_SIGNALS = 3, 6


def version() -> int:
    """0 if the kernel has no Landlock."""
    try:
        return call("syscall", _CREATE_RULESET, None, 0, 1)
    except OSError:
        return 0


def ruleset(readable: tuple[str, ...], listable: tuple[str, ...], writable: tuple[str, ...]) -> int:
    """A descriptor for `restrict`. Everything not named here is denied."""
    abi = version()
    handled = (1 << _RIGHTS_IN_VERSION.get(abi, 16)) - 1
    # Then both kinds of TCP access, and both scopes: abstract sockets and signals.
    attributes = words(8, handled, 3 if abi >= 4 else 0, 3 if abi >= SCOPES_SIGNALS else 0)
    rules = call("syscall", _CREATE_RULESET, attributes, len(attributes), 0)
    grants = [(path, _READ) for path in readable] + [(path, _READ_DIR) for path in listable]
    grants += [("/dev/null", _READ | _WRITE)] + [(path, _CHANGE) for path in writable]
    for path, rights in grants:
        try:
            target = os.open(path, os.O_PATH)
        except OSError:
            continue
        if not stat.S_ISDIR(os.fstat(target).st_mode):
            rights &= _MEANINGFUL_FOR_FILES
        call("syscall", _ADD_RULE, rules, 1, words(8, rights & handled) + words(4, target), 0)
        os.close(target)
    return rules


def restrict(rules: int) -> None:
    call("syscall", _RESTRICT_SELF, rules, 0)
