"""Notes are shown once in a command, whichever process comes upon them."""

import pytest

from harness import this_command
from harness.text import hushed, note_once, show_notes


@pytest.fixture(autouse=True)
def a_new_command():
    this_command.begin()


def test_a_hushed_note_does_not_silence_its_topic(capsys):
    with hushed():
        note_once("size 3 is not reached", topic="size")
    note_once("size 4 is not reached", topic="size")
    note_once("size 5 is not reached", topic="size")
    assert capsys.readouterr().err == "note: size 4 is not reached\n"


def test_two_workers_give_one_note_on_a_topic(capsys):
    show_notes({"size": "size 4 is not reached"})
    show_notes({"size": "size 5 is not reached", "slow": "slow"})
    assert capsys.readouterr().err == "note: size 4 is not reached\nnote: slow\n"


def test_the_next_command_starts_afresh(capsys):
    first = this_command.identity()
    note_once("said")
    this_command.begin()
    note_once("said")
    assert capsys.readouterr().err == "note: said\n" * 2
    assert this_command.identity() != first
