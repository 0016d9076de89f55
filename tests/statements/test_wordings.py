"""Each way to describe an input gives its spec, and no text gives a spec that is of no use."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from written_statements import (
    MARKUPS,
    WORDINGS,
    hold_to_its_samples,
    in_every_markup,
    markdown,
    on_one_line,
)

from harness.errors import InputError
from harness.plugins.registry import Registry
from harness.statements.markup.detecting import blocks_of
from harness.statements.phrasebook import Phrasebook
from harness.statements.reading import ProblemStatement
from harness.statements.sections import Sample
from harness.statements.sentences import sentences_of

REGISTRY = Registry()
HAY_CARTS = "N X / A[N] / where / 1 <= N <= 2*10^5 / 1 <= X <= 10^9 / 0 <= A <= 10^9"
ONE_NUMBER = {
    "input": r"The only line contains an integer $n$ ($1 \le n \le 9$).",
    "samples": ["4"],
}


def statement(text, name="statement.md"):
    return ProblemStatement(text.encode(errors="replace"), name, REGISTRY)


@pytest.mark.parametrize("name", WORDINGS)
def test_a_wording_gives_its_spec(name):
    parts = WORDINGS[name]
    assert on_one_line(hold_to_its_samples(statement(markdown(parts)))) == parts["spec"]


@pytest.mark.parametrize("name", MARKUPS)
def test_every_markup_of_a_problem_gives_the_same(name):
    read = statement(MARKUPS[name], name)
    assert on_one_line(read.spec().text).partition(" / #")[0] == HAY_CARTS
    assert read.samples == [Sample("3 10\n4 11 5\n", "9\n")]
    assert (read.remarks.seconds, read.remarks.megabytes) == (3, 512)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_the_encoding_and_the_line_ends_do_not_matter(encoding):
    data = MARKUPS["luogu.md"].replace("\n", "\r\n").encode(encoding)
    assert on_one_line(ProblemStatement(data, "a.md", REGISTRY).spec().text) == HAY_CARTS


def test_spaces_at_the_ends_of_pasted_lines_do_not_join_them():
    text = MARKUPS["atcoder-pasted.txt"].replace("\n", " \n")
    assert on_one_line(statement(text, "a.txt").spec().text).startswith(HAY_CARTS)


def pasted(constraints, picture, sample):
    return (
        f"Constraints\n{constraints}\nInput\nIt has this format:\n\n{picture}\nOutput\nPrint it.\n"
        f"Sample Input 1\n{sample}\nSample Output 1\n0\n"
    )


@pytest.mark.parametrize(
    ("copied", "rules", "guesses"),
    [
        ("2≤n≤105,2≤k≤7", "2 <= n <= 10^5 / 2 <= k <= 7", "105 as 10^5"),
        ("0≤n<220\n1≤k≤100", "0 <= n < 2^20 / 1 <= k <= 100", "220 as 2^20"),
        ("1≤n≤105\n1≤k≤10^9", "1 <= n <= (105) / 1 <= k <= 10^9", None),
    ],
)
def test_a_number_is_taken_for_a_power_only_where_all_exponents_are_lost(copied, rules, guesses):
    read = statement(pasted(copied, "n k", "3 4"), "a.txt").spec()
    assert on_one_line(read.text).partition(" / #")[0] == f"n k / where / {rules}"
    assert [each.rpartition("with ")[2] for each in read.warnings] == [guesses] * bool(guesses)


def test_a_fraction_and_an_unequal_sign_as_katex_has_them_copied():
    constraints = (
        "2≤N≤10 \n2\n \n1≤M≤ \n2\nN(N\u22121)\n\u200b\n \n"
        "1≤u,v≤N\nu\n\ue020\n=v"
    )  # fmt: skip
    read = statement(pasted(constraints, "N \nM \nu \nv", "3 3 1 2"), "a.txt")
    assert on_one_line(hold_to_its_samples(read)) == (
        "N M u v / where / 2 <= N <= 10^2 / 1 <= M <= frac{N(N-1)}{2} / 1 <= u, v <= N / u != v"
    )


@pytest.mark.parametrize(
    ("parts", "tolerance", "has_several"),
    [
        ({"output": "It is right if its absolute error is at most $10^{-6}$."}, 1e-6, False),
        ({"output": "Print the area, correct to at least 4 decimal places."}, 1e-4, False),
        ({"output": "If there are several answers, print any of them."}, None, True),
        ({"output": "Print the chosen numbers in any order."}, None, True),
        ({"story": "You may feed the goats in any order."}, None, False),
        ({"is_chinese": True, "output": "误差不超过 $10^{-3}$ 即可。"}, 1e-3, False),
    ],
)
def test_what_would_blame_a_right_solution_is_noticed(parts, tolerance, has_several):
    remarks = statement(markdown(ONE_NUMBER | parts)).remarks
    assert (remarks.tolerance, bool(remarks.several_answers)) == (tolerance, has_several)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"samples": ["4 5"]}, r"fits the samples \(in sample 1, line 1 has 2 tokens"),
        ({"story": "This is an interactive problem."}, "--interactor"),
        ({"story": "word " * 21_000}, "at most 100,000 characters"),
        ({"input": f"The line contains {10**20} integers $a$ and $b$."}, "no reading"),
        ({"constraints": "It is long. " * 1100}, "at most 12,000 characters"),
    ],
    ids=lambda each: str(each)[:25],
)
def test_what_is_refused(parts, message):
    with pytest.raises(InputError, match=f"^statement.md.*{message}"):
        statement(markdown(ONE_NUMBER | parts)).spec()


@pytest.mark.parametrize(
    ("piece", "limit"), [("<div>", "50,000 tags"), ("\\(", "100,000 characters")]
)
def test_a_page_that_would_take_minutes_is_refused(piece, limit):
    with pytest.raises(InputError, match=limit):
        statement(piece * 400_000, "a.html")


def test_without_samples_nothing_counts_as_checked():
    assert "no sample has checked" in statement(markdown(ONE_NUMBER | {"samples": []})).spec().text


def test_a_strangers_words_stay_inside_their_promise():
    words = 'It is guaranteed that \x1b[2J" &#10;n = 5 &#x2028;# \\ holds.'
    text = hold_to_its_samples(statement(markdown(ONE_NUMBER | {"story": words})))
    *rules, promise = text.splitlines()
    assert rules == ["n", "", "where", "1 <= n <= 9"]
    assert re.fullmatch('promise "It is guaranteed[^"]*holds."', promise)
    assert promise.isprintable()


@pytest.mark.parametrize("nested", ["<div>", "> ", "- ", "(", "{", "$", "\\frac{", "a_{", "*"])
def test_deep_nesting_is_no_crash(nested):
    parts = ONE_NUMBER | {"constraints": f"- {nested * 1200}n"}
    assert "1 <= n <= 9" in hold_to_its_samples(statement(markdown(parts)))


PIECES = sorted({e for text in in_every_markup() for e in re.findall(r"\$[^$\n]+\$|\S+", text)})


@settings(max_examples=250)
@given(
    st.sampled_from(in_every_markup()),
    st.lists(st.tuples(st.integers(0, 999), st.sampled_from(["", "\n", *PIECES])), max_size=4),
)
def test_a_garbled_statement_is_refused_or_gives_a_spec_of_its_samples(text, changes):
    words = re.split(r"(\s+)", text)
    for place, piece in changes:
        words[place % len(words)] = piece
    with suppress(InputError):
        hold_to_its_samples(statement("".join(words), "statement.txt"))


@pytest.mark.parametrize("reader", REGISTRY.all("readers").values(), ids=lambda each: each.name)
def test_a_phrase_that_is_passed_over_for_its_keywords_would_not_have_matched(reader):
    book = Phrasebook(Path(reader.phrases))
    blocks = [block for text in in_every_markup() for block in blocks_of(text, ".txt")]
    texts = {each.code for each in sentences_of(blocks, book)} | {e.text.lower() for e in blocks}
    phrases = [
        phrase
        for topic, meanings in book._tables.items()
        if topic not in ("numbers", "ordinals", "words")
        for own in meanings.values()
        for phrase in own
    ]
    passed_over = [(e, text) for e in phrases for text in texts if not book._may_match(e, text)]
    assert len(passed_over) > len(phrases) * len(texts) / 2
    assert [each for each in passed_over if book._pattern(each[0]).search(each[1])] == []
    assert all(map(book._pattern, phrases))
