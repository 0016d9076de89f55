"""Tells which learned rules a statement may have promised, and which hold only by chance.

Each test here says yes for an accident. proposers.py lists which tests apply to which rules. Most
speak only where the samples are few, as many examples do not share an accident.
"""

from harness.guessing.findings import Finding
from harness.guessing.overview import Overview
from harness.guessing.weights import Evidence
from harness.inputs.expressions import Cells, Chars, Text, Width
from harness.inputs.layout import Field, Length


def is_an_accident(finding: Finding, overview: Overview) -> bool:
    tests = (_relates_queries, _ties_an_end_to_a_weight, *finding.proposer.accidents)
    return any(test(finding, overview) for test in tests)


def _relates_queries(finding: Finding, overview: Overview) -> bool:
    """Statements promise a query's ranges, and hardly ever how it relates to other queries."""
    if not overview.is_few or finding.proposer.may_link_queries:
        return False
    if finding.names & overview.places.tags:
        return True
    fields = (each for each in finding.names if isinstance(each, Field))
    return any(map(overview.places.is_on_a_choice, fields)) and finding.word not in ("<", "<=")


def _ties_an_end_to_a_weight(finding: Finding, overview: Overview) -> bool:
    columns = finding.names & overview.table_of.keys()
    return overview.is_few and len(columns) > 1 and len(overview.ends & columns) == 1


def is_no_real_graph(finding: Finding, overview: Overview) -> bool:
    """Every tree is acyclic. That matters only if all edges lead from a parent to a child."""
    if finding not in overview.graphs:
        return True
    is_a_tree = any(e.word == "tree" and e.keys[:2] == finding.keys for e in overview.graphs)
    if finding.word != "acyclic" or not is_a_tree:
        return False
    lists = map(finding.seen.each, finding.keys)
    return not any(all(len(set(each)) == len(each) for each in own) for own in lists)


def _is_of_an_end(finding: Finding, overview: Overview) -> bool:
    return any(finding.keys[0] in e.keys[:2] for e in overview.graphs if e.word != "acyclic")


def loosens_a_graph(finding: Finding, overview: Overview) -> bool:
    """The rules of the graph itself say what there is to say of its edges."""
    return _is_of_an_end(finding, overview)


def orders_edges(finding: Finding, overview: Overview) -> bool:
    """The order of edges is seldom promised."""
    return overview.is_few and _is_of_an_end(finding, overview)


def pairs_distant_columns(finding: Finding, overview: Overview) -> bool:
    """The two halves of a point, a range or an edge stand side by side."""
    columns = [at for at, each in enumerate(overview.table_of) if each in finding.names]
    is_an_order = finding.word in ("<", "<=", "==")
    return overview.is_few and not is_an_order and len(columns) == 2 and columns[1] > columns[0] + 1


def is_of_a_short_word(finding: Finding, overview: Overview) -> bool:
    key = finding.keys[0]
    if key in overview.strings:
        key = Chars(key)
    if not (overview.is_few and finding.seen.is_text(key)):
        return False
    return max(map(len, finding.seen.each(key))) < Evidence.LONG_WORD


def counts_a_plain_symbol(finding: Finding, overview: Overview) -> bool:
    """What a statement has just once is a capital letter, such as the S of a maze."""
    key, symbol, _ = finding.keys
    is_a_letter = isinstance(key, Chars | Cells) and finding.seen.is_text(key)
    is_a_capital = is_a_letter and isinstance(symbol, Text) and symbol.content.isupper()
    return overview.is_few and not is_a_capital


def are_no_real_parents(finding: Finding, overview: Overview) -> bool:
    """Lengths are no parents, and a permutation is better described as that."""
    key = finding.keys[0]
    is_a_permutation = any(e.word == "permutation" and e.keys == (key,) for e in overview.findings)
    return overview.is_few and (isinstance(key, Length | Width) or is_a_permutation)


def bounds_a_length(finding: Finding, overview: Overview) -> bool:
    """The length of a word has nothing to do with the number of words."""
    return overview.is_few and isinstance(finding.keys[0], Length | Width)


def counts_words_by_length(finding: Finding, overview: Overview) -> bool:
    """The same, for a word that has a block to itself."""
    counts = {each.count for each in overview.places.repeats}
    return bounds_a_length(finding, overview) and finding.keys[1] in counts


def involves_the_cases(finding: Finding, overview: Overview) -> bool:
    """The number of test cases has nothing to do with the numbers in them."""
    return overview.is_few and any(map(overview.counts_only_cases, finding.names))
