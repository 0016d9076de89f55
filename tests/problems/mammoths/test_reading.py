import io

import pytest
from hypothesis import given
from hypothesis import strategies as draw_from
from support import SAMPLE

from harness import InputError
from harness.problems.mammoths import Case
from harness.problems.mammoths import number_reader as numbers
from harness.problems.mammoths.case import write_cases
from harness.problems.mammoths.reading import read_cases
from harness.problems.mammoths.validator import violation
from harness.testing import cases

CLEAN = [Case([[2, 3], [0, 3]], [[2, 2]], [[2], [2]])]
SAVED = {
    **{
        name: SAMPLE.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "crlf": SAMPLE.replace("\n", "\r\n").encode(),
    "cr": SAMPLE.replace("\n", "\r").encode(),
    "tabs": SAMPLE.replace(" ", "\t").encode(),
    **{
        f"no-break {page}": SAMPLE.replace(" ", "\xa0").encode(page)
        for page in ("utf-8", "cp1252", "cp437", "mac-roman")
    },
    **{
        f"full-width {page}": SAMPLE.replace(" ", "\u3000").encode(page)
        for page in ("utf-8", "gbk", "shift-jis", "big5")
    },
    "one line": SAMPLE.replace("\n", " ").encode(),
    "blank lines": SAMPLE.replace("\n", "\n\n  ").encode(),
    "no end": SAMPLE.removesuffix("\n0 0\n").encode(),
    "ctrl-z": SAMPLE.encode() + b"\x1a",
    "leading zeros": SAMPLE.replace("3", "0000000000003").encode(),
}


def read(data):
    return list(read_cases(io.BytesIO(data)))


@pytest.fixture(params=[numbers.CHUNK_BYTES, 8, 13])
def any_chunk_size(request, monkeypatch):
    monkeypatch.setattr(numbers, "CHUNK_BYTES", request.param)


@pytest.mark.parametrize("form", SAVED)
def test_input_as_people_save_it(form, any_chunk_size, capsys):
    assert read(SAVED[form]) == CLEAN
    assert capsys.readouterr().err == ""
    assert violation(SAVED[form]) is not None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251", "gbk"])
def test_a_title_and_trailing_text_get_notes(encoding, capsys):
    assert read(f"Пример input:\r\n{SAMPLE}\nOutput\n6\n".encode(encoding)) == CLEAN
    notes = capsys.readouterr().err
    assert "skipped the title" in notes and "from line 9" in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "case 1, line 1: expected the number of human planets, but the input is empty"),
        (
            "1 1\n1 1\n1 1\n1\n2 1\r\n1 1\r\n\r\n",
            "case 2, line 6: expected the ships of human planet 2",
        ),
        ("1 1\n1 -1\n", "line 2: expected the growth rate of human planet 1, .* found '-1'"),
        ("1 1\n1 1\n\n2.5 1\n", "line 4: expected the mammoths of alien planet 1, .* found '2.5'"),
        ("1 1\n1 1\n1 1\n1000001", "line 4: expected the travel time .* to 1,000,000"),
        ("1 1\n1 1\n1 1\n18446744073709551617", "found '18446744073709551617'"),
        ("1 1\n1 1\n1 1\n100000001", "found '100000001'"),
        ("5001 1\n", "line 1: .* to 5,000, but found '5001'"),
        ("1 0\n", "expected the number of alien planets"),
        ("0 3\n", "a case needs a human planet"),
        ("1 1\n\x1b[2J", r"found '\\x1b\[2J'"),
    ],
)
def test_errors_name_case_line_and_what_was_expected(text, message, any_chunk_size):
    with pytest.raises(InputError, match=message):
        read(text.encode())


@given(draw_from.lists(cases(), min_size=1, max_size=3))
def test_write_and_read_round_trip(written):
    data = write_cases(written)
    assert read(data) == written
    assert violation(data) is None


@given(draw_from.lists(draw_from.integers(0, 12).flatmap(lambda n: draw_from.integers(0, 10**n))))
def test_numbers_of_every_length(values):
    reader = numbers.NumberReader(io.BytesIO(" ".join(map(str, values)).encode()))
    assert reader.take(len(values), 0, 10**12, str).tolist() == values
    assert reader.at_end()


def test_cases_are_read_only():
    with pytest.raises(ValueError, match="read-only"):
        read(SAMPLE.encode())[0].travel[0, 0] = 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1\n0 0\n0 0\n0\n0 0\n", "case 1, line 4: number 1 is '0'; a travel time is from 1"),
        ("1 1\n40001 0\n", "line 2: number 1 is '40001'"),
        ("251 1\n", "line 1: number 1 is '251'"),
        ("1 1\n0 0 \n", "stray space"),
        ("1 1\n0 0 0\n", "expected 2 numbers"),
        ("1 1\n0 0\n0 0\n1\n", "the final '0 0' is missing"),
        ("1 1\n0 0\n0 0\n1\n0 0", "does not end in a newline"),
        ("1 1\n0 0\n0 0\n1\n0 0\n\n", "line 6: text after"),
        ("0 0\n", "no case"),
    ],
)
def test_strict_validation(text, message):
    assert message in violation(text.encode())
