"""Every kind of rule that is learned, in the order of learning, and what makes each an accident."""

from harness.guessing import chance
from harness.guessing.findings import Proposer
from harness.guessing.proposals import comparisons, lists, numbers, tables, totals

_OF_A_LIST = (chance.orders_edges, chance.is_of_a_short_word)

# These tell which numbers are sizes, and so come first.
BOUNDS_OF_SERIES = [
    Proposer(comparisons.ceilings, True, (chance.bounds_a_length, chance.involves_the_cases)),
    Proposer(comparisons.indices, True, (chance.involves_the_cases,)),
]
BOUNDS_OF_NUMBERS = [
    Proposer(propose, True, (chance.counts_words_by_length, chance.involves_the_cases))
    for propose in (comparisons.ordered_numbers, comparisons.parts_of_sizes)
]
OTHER_COMPARISONS = [
    Proposer(comparisons.within_rows, True, (chance.pairs_distant_columns,)),
    Proposer(comparisons.by_position, True, (chance.orders_edges,)),
    Proposer(comparisons.areas),
    Proposer(numbers.never_zero),
    Proposer(numbers.residues),
]
# What these mean may rest on the bounds of their names.
WORDS = [
    Proposer(lists.disjoint_lists, False, (chance.pairs_distant_columns,)),
    Proposer(numbers.special_numbers),
    Proposer(lists.sorted_lists, True, _OF_A_LIST),
    Proposer(lists.unequal_neighbours),
    Proposer(lists.distinct_values, True, _OF_A_LIST),
    Proposer(lists.permutations_of_places, True),
    Proposer(lists.palindromes, True, (chance.is_of_a_short_word,)),
    Proposer(lists.frequencies),
    Proposer(lists.fixed_ends),
    Proposer(lists.fixed_times, True, (chance.counts_a_plain_symbol,)),
    Proposer(lists.anagrams, True),
    Proposer(tables.distinct_rows),
    Proposer(tables.row_lengths),
    Proposer(totals.planted_values, True),
    Proposer(totals.planted_gaps),
    Proposer(totals.exact_totals, True),
    Proposer(totals.looser_totals),
    Proposer(totals.fixed_totals),
    Proposer(tables.graphs, True, (chance.is_no_real_graph,)),
    Proposer(tables.distinct_pairs, True, (chance.pairs_distant_columns,)),
    Proposer(tables.looser_pairs, True, (chance.loosens_a_graph, chance.pairs_distant_columns)),
    Proposer(tables.parents, True, (chance.are_no_real_parents,)),
    Proposer(tables.symmetric_matrices, True),
    Proposer(tables.other_matrices),
    Proposer(lists.brackets, True),
    Proposer(lists.stacks),
    Proposer(tables.queries_of_values, True, may_link_queries=True),
    Proposer(tables.taken_from_a_list, may_link_queries=True),
    Proposer(lists.alphabets),
    Proposer(tables.queries_of_rows, may_link_queries=True),
    Proposer(tables.neighbours),
]
ONLY_IN_A_GUESS = [Proposer(numbers.traits_in_samples)]
