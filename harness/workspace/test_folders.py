"""A loose folder of tests, paired however tools and contests name them.

A word in a file's name or folder tells its side, and the rest of its path tells its partner.
"""

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import StoredFile, naming, open_regular
from harness.text import natural_order, note_once
from harness.trust import Role, Trust, real_path

_INPUT, _ANSWER = "input", "answer"
_ANSWER_WORDS = "ans answer answers out output outputs exp expected ok res sol"
_SIDES = dict.fromkeys(["in", "inp", "input", "inputs", "dat"], _INPUT) | dict.fromkeys(
    _ANSWER_WORDS.split(),
    _ANSWER,
)
_LETTER_SIDES = {"i": _INPUT, "a": _ANSWER, "o": _ANSWER}
_NO_TESTS = re.compile(
    r"(?i)\.(c|cc|cpp|h|hpp|py|java|kt|rs|go|js|sh|md|toml|yaml|json|xml|html|exe|pdf|png|zip)$"
)
_TEST_FOLDERS = r"(?i)t|tests?|test_?(cases|data)|data|samples?|cases|examples?"
_WORD = r"\d+|[A-Z]?[a-z]+|[A-Z]+|[^\W\d_a-zA-Z]+"
_NAMES_SHOWN = 6
_MOST_FILES = 500_000


class _File(NamedTuple):
    path: Path
    side: str
    partner: tuple[str | int, ...]


def usual_test_folders(folder: Path) -> list[Path]:
    with suppress(OSError):
        named = (each for each in folder.iterdir() if re.fullmatch(_TEST_FOLDERS, each.name))
        return sorted(filter(Path.is_dir, named))
    return []


def tests_in(folder: Path) -> list[Test]:
    """The released layout alone: each NAME.in at any depth, with NAME.ans or NAME.out."""
    return _tests(folder, _by_suffix(_files_in(folder)))


def some_tests_in(place: Path) -> list[Test]:
    """`place` is a folder, or one test's file."""
    if not place.exists():
        raise InputError(f"{place} does not exist; tests are a folder of inputs and answers")
    folder = _folder_of(place)
    files = _files_in(folder, deeply=folder != place.parent or place.is_dir())
    if place.is_dir():
        pairs = _paired(folder, files)
    else:
        wanted = _classified(folder, place).partner
        related = [each for each in files if _classified(folder, each).partner == wanted]
        pairs = {
            given: answer
            for given, answer in _paired(folder, related).items()
            if place in (given, answer)
        }
    if pairs or not place.is_dir():
        return _tests(folder, pairs or {place: None})
    message = (
        f"{folder} holds no tests, such as 1.in with 1.ans, input1.txt with output1.txt, or in/1 "
        "with out/1"
    )
    if files:
        message += f"; it has {_listed(files, folder)}"
    raise InputError(message)


def admit_tests(trust: Trust, tests: Sequence[Test], place: Path, flag: str) -> None:
    """Hold each file that was found in the tests at `place` to the rule for links."""
    folder = real_path(_folder_of(place))
    # The problem's own folder is the one around the tests, as far as the user works there.
    around = [each for each in [folder.parent] if each.is_relative_to(Path.cwd())]
    for path in (Path(each) for test in tests for each in filter(None, test.saved_as or ())):
        # The file that `place` names has been admitted already, or was typed.
        if path != place and (path.is_symlink() or path.parent.is_symlink()):
            trust.admit(path, TESTS, f"{flag} {real_path(path)}", folder, *around)


def _are_ordinary_tests(place: Path) -> bool:
    """Inputs may come without answers, but then their names have to say what they are."""
    if place.suffix in (".in", ".ans") and not place.is_dir():
        return True
    try:
        tests = some_tests_in(place)
    except InputError:
        return False
    return all(test.answer or (test.saved_as or ("",))[0].endswith(".in") for test in tests)


TESTS = Role("a test or a folder of paired tests", _are_ordinary_tests)


def answers_near(place: Path, deeply: bool = True) -> list[Path]:
    """The answers in a folder, or beside a test's file, however doubtful their pairing is."""
    if not os.path.exists(place):
        return []
    folder = _folder_of(place)
    try:
        files = _files_near(folder, deeply and place.is_dir())
    except InputError:
        return []
    found = [_classified(folder, each) for each in files if not _NO_TESTS.search(each.name)]
    inputs = {each.partner for each in found if each.side != _ANSWER}
    answers = (each for each in found if each.side == _ANSWER)
    return [
        each.path
        for each in answers
        if each.path.suffix == ".ans" or (each.partner in inputs and not _is_program(each.path))
    ]


def _is_program(path: Path) -> bool:
    """A compiled `sol` beside a file `in` looks like an answer by its name."""
    with suppress(InputError):
        if os.access(path, os.X_OK):
            with open_regular(path) as file:
                return file.read(4).startswith((b"\x7fELF", b"#!", b"\xcf\xfa\xed\xfe"))
    return False


def holds_tests(folder: Path, deeply: bool) -> bool:
    """Without `deeply`, only in the folder itself and in ones like in/ and out/."""
    try:
        files = _files_near(folder, deeply)
        return any(_paired(folder, files).values())
    except InputError:
        return False


def _files_near(folder: Path, deeply: bool) -> list[Path]:
    if deeply:
        return _files_in(folder)
    files = _files_in(folder, deeply=False)
    below = [each for each in folder.iterdir() if each.name.lower() in _SIDES and each.is_dir()]
    return files + [file for each in below for file in _files_in(each)]


def _folder_of(place: Path) -> Path:
    """The folder itself, or the one that holds a test's file and its partner."""
    if place.is_dir():
        return place
    if place.parent.name.lower() in _SIDES:
        return place.parent.parent
    return place.parent


def _files_in(folder: Path, deeply: bool = True) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise error

    found = []
    with naming("read", folder):
        for parent, folders, names in os.walk(folder, onerror=refuse):
            folders[:] = [name for name in folders if deeply and not name.startswith(".")]
            found += [Path(parent, name) for name in sorted(names) if not name.startswith(".")]
            if len(found) > _MOST_FILES:
                raise InputError(f"{folder} holds over {_MOST_FILES:,} files; are they all tests?")
    return found


def _by_suffix(files: list[Path]) -> dict[Path, Path | None]:
    parts = {(os.path.splitext(each)[0], each.suffix.lower()): each for each in files}
    return {
        path: parts.get((stem, ".ans")) or parts.get((stem, ".out"))
        for (stem, suffix), path in parts.items()
        if suffix == ".in"
    }


def _paired(folder: Path, files: list[Path]) -> dict[Path, Path | None]:
    released = _by_suffix(files)
    taken = {each for pair in released.items() if pair[1] for each in pair}
    groups: dict[object, list[_File]] = defaultdict(list)
    for path in (each for each in files if each not in taken and not _NO_TESTS.search(each.name)):
        file = _classified(folder, path)
        groups[file.partner].append(file)
    pairs, strays = dict(released), []
    for group in groups.values():
        inputs, answers, plain = (
            [each.path for each in group if each.side == side] for side in (_INPUT, _ANSWER, "")
        )
        inputs = inputs or [each for each in plain if answers or each.name.isdigit()]
        if released and not released.keys() & inputs:
            if answers:
                strays += inputs
        elif (len(inputs) > 1 and not released) or (len(answers) > 1 and inputs):
            raise InputError(
                f"cannot tell which files of {folder} make a test; the candidates are "
                f"{_listed(inputs + answers, folder)}"
            )
        else:
            pairs |= {
                each: next(iter(answers), None)
                for each in inputs
                if each in released or not released
            }
            if not inputs:
                strays += answers
    if pairs and strays:
        cause = "no input is found"
        if released:
            cause = "only NAME.in counts as an input"
        note_once(f"in {folder}, {cause}, so these are left out: {_listed(strays, folder)}")
    return pairs


def _classified(folder: Path, path: Path) -> _File:
    *folders, name = path.relative_to(folder).parts
    side = ""
    # One letter tells a side only as a suffix, or before a number as in I.1.
    if letter := re.search(r"(?<=\.)[iao]$|^[io](?=\.\d)", name, re.IGNORECASE):
        side, name = _LETTER_SIDES[letter[0].lower()], name[: letter.start()] + name[letter.end() :]
    words = [each.lower() for each in re.findall(_WORD, "/".join([*folders, name]))]
    side = side or next((_SIDES[each] for each in reversed(words) if each in _SIDES), "")
    partner: list[str | int] = []
    for word in words:
        if word.isdecimal():
            partner.append(int(word))
        elif word not in _SIDES and word != "txt":
            partner.append(word)
    return _File(path, side, tuple(partner))


def _listed(files: Sequence[Path], folder: Path) -> str:
    text = ", ".join(str(each.relative_to(folder)) for each in files[:_NAMES_SHOWN])
    if len(files) > _NAMES_SHOWN:
        text += f" and {len(files) - _NAMES_SHOWN} more"
    return text


def _tests(folder: Path, pairs: Mapping[Path, Path | None]) -> list[Test]:
    tests = []
    for path, answer in pairs.items():
        name = re.sub(r"(?i)\.(in|txt)$", "", path.relative_to(folder).as_posix())
        expected = None
        if answer:
            expected = StoredFile(str(answer))
        tests.append(Test(name, StoredFile(str(path)), expected, (str(path), str(answer or ""))))
    return sorted(tests, key=lambda test: (natural_order(test.name), test.name))
