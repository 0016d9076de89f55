"""Makes random specs that can be satisfied, from parts with tight rules."""

from hypothesis import strategies as st

# Each part has its layout and its rules. `#` in a name becomes the part's number.
PARTS = [
    ("n#\na#[n#]", "1 <= n# <= {size}; {low} <= a# <= {high}"),
    ("n#\na#[n#]", "1 <= n# <= {size}; 0 <= a# <= n#; distinct(a#)"),
    ("n#\na#[n#]", "1 <= n# <= {size}; {low} <= a# <= {high}; distinct(a#); sorted(a#)"),
    ("n# s#\na#[n#]", "1 <= n# <= {size}; 1 <= a# <= 1000; 1 <= s# <= 5000; sum(a#) == s#"),
    ("n#\na#[n#]", "1 <= n# <= {size}; 0 <= a# <= 10^9; sum(a#) == 100"),
    ("n#\na#[n#]", "2 <= n# <= {size}; 1 <= a# <= 10^6; sum(a#) % n# == 0; a# != 7"),
    ("n#\na#[n#]", "1 <= n# <= {size}; 1 <= a# <= 99; a# % 3 == 1; distinct(a#)"),
    ("n#\na#[n#]", "1 <= n# <= {size}; 1 <= a# <= 99; distinct(a#); sum(a#) <= 300"),
    ("n#\np#[n#]", "1 <= n# <= {size}; 0 <= p# < n#; permutation(p#)"),
    ("n#\np#[n# - 1]", "1 <= n# <= {size}; 1 <= p# <= index(p#)"),
    (
        "n#\nrepeat n# - 1:\n u# v# w#",
        "1 <= n# <= {size}; 1 <= u# < v# <= n#; {low} <= w# <= {high}; tree(u#, v#)",
    ),
    (
        "n# m#\nrepeat m#:\n u# v#",
        "2 <= n# <= 30; n# * (n# - 1) / 2 - 2 <= m# <= 500; 0 <= u#, v# < n#; simple(u#, v#)",
    ),
    (
        "n# m#\nrepeat m#:\n u# v#",
        "1 <= n#, m# <= {size}; 1 <= u#, v# <= n#; connected(u#, v#); acyclic(u#, v#)",
    ),
    (
        "n# m#\nrepeat m#:\n u# v#",
        "1 <= n#, m# <= {size}; 1 <= u#, v# <= n#; u# != v#; distinct(u#, v#)",
    ),
    ("n#\n(x# y#)[n#]", "0 <= n# <= 25; -2 <= x#, y# <= 2; distinct(x#, y#)"),
    ("n#\nrepeat n#:\n x# y#", "1 <= n# <= {size}; -99 <= x#, y# <= 99; x#^2 + y#^2 <= 100"),
    (
        "n# q#\nrepeat q#:\n l# k#",
        "1 <= n#, q# <= {size}; 1 <= l#; 0 <= k#; l# + k# <= n#; sum(k# * 2) <= 50",
    ),
    (
        'n# q#\nrepeat q#:\n one of:\n  1 x#\n  "ask" l# r#\n  3',
        "1 <= n#, q# <= {size}; 1 <= x# <= n#; 1 <= l# < r# <= n#; count(x#) >= 1",
    ),
    ("one of:\n 1 x#\n 2 k# a#[k#]", "{low} <= x#, a# <= {high}; 0 <= k# <= 4"),
    (
        "n# m#\nrepeat n#:\n s#",
        '1 <= n#, m# <= {size}; n# * m# <= 300; letters(s#, ".#"); len(s#) == m#',
    ),
    ("s#", "2 <= len(s#) <= {size} + 1; balanced(s#)"),
    ("s# z#", 'letters(s#, z#, "ab"); 1 <= |s#| <= |z#| <= {size}; s# != z#'),
    (
        "n#\nrepeat n#:\n s#",
        '1 <= n# <= {size}; letters(s#, "a-c"); len(s#) <= 9; distinct(s#); sum(len(s#)) <= 900',
    ),
    ("x# y#", "decimals(x#, 2); -1.5 <= x# < y# <= 3"),
    ("n#\nk#[n#]\nrepeat n#:\n a#[k#]", "1 <= n# <= 9; 0 <= k# <= 9; sum(k#) <= 20; 1 <= a# <= k#"),
    (
        "n#\nrepeat n#:\n i# k# a#[k#]",
        "1 <= n# <= 20; 1 <= i# <= 20; distinct(i#); 0 <= k# <= n#; 1 <= a# <= n#; a# != index(i#)",
    ),
    ("n# m#\na#[n#]\nb#[m#]", "1 <= n#, m# <= {size}; 1 <= a#, b# <= 50; a# < b#"),
    ("k#\na#[2^k#] z#", "0 <= k# <= 7; {low} <= a# <= z# <= {high}"),
    ("repeat:\n x# y#\n0 0", "0 <= x#, y# <= 2; count(x#) <= {size}"),
    ("a# b# c#", "1 <= a#, b#, c# <= 10^18; a# * b# <= 10^18; c# % a# == 0; a# + b# != c#"),
    ("n#\na#[n#]\nb#[n#]", "1 <= n# <= {size}; 0 <= a#, b# <= 10^9; sum(a#) == sum(b#)"),
    ("n# x#\na#[n#]", "1 <= n# <= {size}; 1 <= a# < x# <= 10^5; a#[i] < a#[i + 1]"),
    ("n#\na#[n#]", "1 <= n# <= {size}; 1 <= a# <= 2^29; 2^29 % a# == 0"),
    ("n#\nrepeat n#:\n l# r#", "1 <= n# <= {size}; 1 <= l# <= r# <= 10^6; sum(r# - l#) <= 999"),
    ("n#\nrepeat n#:\n l# r#", "1 <= n# <= {size}; 1 <= l# < r# <= 10^6; r#[i] < l#[i + 1]"),
    ("n#\na#[n#]", "1 <= n# <= {size}; {low} <= a# <= {high}; abs(a#[i] - a#[i + 1]) <= 3"),
    ("n#\na#[n#]", "2 <= n# <= {size}; 0 <= a# <= 9; a#[1] != 0; count(a#, 0) == 1"),
    (
        "n#\nrepeat n#:\n x# y#",
        "1 <= n# <= {size}; x# in {{-7, 0, 500}}; 1 <= y# <= 31; if x# == 0 then y# < 5",
    ),
    ("n#\nrepeat row# = 1..n#:\n a#[row#]", "1 <= n# <= {size}; {low} <= a# <= {high}"),
    ("n#\np#[2..n#]", "2 <= n# <= {size}; 1 <= p#[i] < i"),
    ("n#\nrepeat n#:\n k# s#", '1 <= n#, k# <= {size}; letters(s#, "ab "); 0 <= |s#| <= 5'),
    ("n#\ns#[n#]", '1 <= n# <= {size}; matches(s#, "[+-][a-c]{{1,3}}")'),
    ("q#\nrepeat q#:\n one of:\n  1 x# v#\n  2 x#\n  3 v#", "1 <= q#, x#, v# <= {size}"),
    (
        "n# m#\nrepeat m#:\n u# v#",
        "2 <= n#, m# <= {size} + 2; 1 <= u#, v# <= n#; bipartite(u#, v#); reaches(u#, v#, 1, n#)",
    ),
]
BOUNDS = [(1, 10**9), (-(10**18), 10**18), (-50, 50), (0, 10**25)]


def written_out(part, number=0, bounds=BOUNDS[0], size=60):
    """The lines of a part's layout, and its rules."""

    def named(text):
        return text.replace('".#"', '".X"').replace("#", str(number))

    (lines, constraints), (low, high) = part, bounds
    rules = named(constraints.format(low=low, high=high, size=size))
    return named(lines).split("\n"), rules.split("; ")


@st.composite
def specs(draw, most_parts=3):
    layout, rules = [], []
    parts = draw(st.lists(st.sampled_from(PARTS), min_size=1, max_size=most_parts))
    for number, part in enumerate(parts):
        bounds, size = draw(st.sampled_from(BOUNDS)), draw(st.sampled_from([2, 7, 60]))
        own_layout, own_rules = written_out(part, number, bounds, size)
        layout += own_layout
        rules += own_rules
    if draw(st.booleans()):
        first = layout[0].split()[0]
        layout = ["t", "repeat t:", *(" " + each for each in layout)]
        rules += ["1 <= t <= 9", *["sum(n0) <= 70"] * (first == "n0")]
    return "\n".join([*layout, "where", *draw(st.permutations(rules))])
