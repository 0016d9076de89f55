"""Every weight and threshold of guessing, each with its reason.

Of all the layouts that fit the examples, the cheapest wins. A line of one number costs 2.5, which
gives the other costs their scale. `tests/benchmarks/catching.py samples` and
`tests/benchmarks/shrinking_quality.py` show what a change here does.
"""


class Cost:
    """What the parts of a layout cost. A count that explains a list is cheap."""

    NODE = 1.5
    """Of each line and each repeat, so that the shorter of two layouts wins."""
    TOKEN = 1.0
    """Of each single token, so that a list with a count beats a row of names."""
    EMPTY_LINE = 0.1
    """An empty list explains an empty line better than a line of no names does."""
    COUNTED = 0.5
    """Of a list or a repeat that a number announces."""
    DEEP_NODE = 2.0
    """Of each further node in a block within a block, which inputs seldom have."""
    TAGGED, TAGGED_OVER_A_LINE = 5.0, 2.0
    """A `one of` fits any short lines, so it costs more than a plain line of their width."""
    UNTIL_THE_END = 7.0
    """A repeat without a count fits any number of lines."""
    LAST_LINE = 1.0
    """Of a line after such a repeat, which might as well be its last row."""
    UNCOUNTED = 18.0
    """A list without a count fits any line at all, and is the last resort."""
    PAIR_AS_A_LIST = 2.0
    """Two numbers that always come together are more often a pair than a list."""

    ONE_LESS, TWICE, ONE_MORE = 0.2, 0.3, 0.4
    """Of the counts n - 1, 2n and n + 1 over n itself, in the order of how common they are."""
    FORMULA = 0.6
    """Of a count such as n * m. There are so many that one may fit by chance."""
    TRIANGLE = 2.6
    """Of the one line in a triangle's rows, whose list has such a count."""


class Oddness:
    """What is added to those costs when there are only a few small samples.

    In these, many numbers fit as counts by chance, so the layouts that real problems have must win.
    """

    OPEN_REPEAT = 7.0
    """Problems of today announce their rows, unless a line such as `0 0` ends them."""
    COUNT_DESPITE_AN_END_MARK = 4.0
    """If every sample ends in such a line, then that is what ends the cases."""
    END_MARK_UNUSED = 14.0
    """A repeat without a count should then end there, and its cases should have their own sizes."""
    SECOND_USE, SECOND_USE_OF_A_CONSTANT = 0.3, 1.2
    """One number may count two lists. A number that is the same in all samples fits far more."""
    REPEAT_AS_A_ROW = 5.0
    """A block starts with a line of its own, and hardly ever with another repeat."""
    CASES_AMONG_OTHER_NUMBERS = 6.0
    """The number of test cases nearly always has a line to itself."""
    FORMULA_OF_ROWS, CONSTANT_FORMULA_OF_ROWS = 2.0, 6.0
    """Apart from the n - 1 edges of a tree, rows are counted by a plain number."""
    EACH_FURTHER_COLUMN = -0.6
    """Short rows, such as edges and queries, are the commonest of all."""
    SECOND_HEADER = 1.0
    """The numbers that announce something mostly stand on the first line."""
    LIST_BESIDE_ITS_COUNT = 2.0
    """Outside a repeat, a list mostly starts on the line after its count."""
    CONSTANT_FORMULA_OF_A_LIST = 5.0
    """Apart from the n - 1 parents in a tree, a list is counted by a plain number."""
    SHORT_CONSTANT_LIST = 3.5
    """One or two numbers on a line are single values, whatever count they happen to match."""
    NARROW_MATRIX_BY_A_USED_COUNT = 5.0
    """Rows that all have a few numbers are a matrix only if their width has no other use."""
    NARROW_MATRIX = 0.8
    """Even then, rows of two or three numbers are more often edges or queries."""
    LINE_LIKE_THE_ROWS_BEFORE = 2.5
    """A line that looks like the rows before it is likely one of them."""


class Layouts:
    """How far the search for a layout goes, and what it takes for usual."""

    SAMPLES_SEARCHED = 12
    """The others only have to fit. One that does not is added, up to as many again."""
    COST_BOUNDS = (7, 10, 13, 16, 20, 25, 32, 45, 70)
    """The search is run under each in turn, since cheap layouts are few and are soon tried."""
    MOST_WORK, WORK_OF_A_STEP, WORK_OF_A_READER = 1_000_000, 30, 5
    """In lines read, or what takes as long. The most is about a second."""
    WIDEST_HEADER = 8
    """A line of more single numbers is a list."""
    MOST_BEFORE_A_LIST = 3
    """Of the single numbers on a list's own line."""
    LONGEST_BLOCK = 7
    """In nodes. No test case has more."""
    DEEPEST_REPEAT = 2
    """Rows within test cases are the most that problems have."""
    PLAIN_COUNTS, FORMULA_COUNTS = 8, 4
    """So many of the latest numbers are tried as a count, and so many in a formula."""
    SAMPLES_FOR_A_FORMULA = 6
    """With fewer, some formula fits by chance."""
    ROWS_OF_A_TRIANGLE = 3
    """Two rows of one and two numbers are more often a count and its list."""
    NARROW = 4
    """Rows of up to so many numbers are more often edges or queries than those of a matrix."""

    MOST_KINDS_OF_QUERY = 4
    """A first column with more values than this is an ordinary one."""
    ROWS_TO_TELL_QUERIES = 10
    """Fewer rows may be the edges of a graph whose first ends happen to be few."""
    GAP_FROM_TAGS_TO_VALUES = 2
    """A second column that goes no further beyond the first may be the other end of an edge."""
    LENGTHS_FOR_A_COUNT, LENGTHS_FOR_A_FORMULA = 3, 4
    """A count that matches so many different lengths of a string does not do so by chance."""
    DIGITS_OF_A_STRING, DIGITS_OF_A_STRING_IN_A_SAMPLE = 10, 3
    """So many digits that match a count are a string of that length, and no number."""
    BITS_OF_A_STRING = 4
    """In a sample, so many digits that are all 0 or 1 are no decimal number."""
    MOST_KEYWORDS, LONGEST_KEYWORD, USES_OF_A_KEYWORD = 12, 9, 5
    """A token is a command if it takes few short values, each several times."""
    USES_OF_A_KEYWORD_IN_SAMPLES = 1.5
    """The few words of the samples hardly come again, unless they are from a fixed list."""


class Evidence:
    """How much it takes before something that holds in all examples counts as a rule."""

    MANY = 20
    """With so many examples, what holds in all of them is seldom an accident."""
    CONVINCING = 30
    """A guess repeats its samples up to this number, for the rules that statements often have."""
    MOST_COMPARISONS, MOST_RULES = 100, 160
    """Beyond these they are accidents of a single example, and would not fit into a spec."""

    VALUES_FOR_A_RANGE = 3
    """Fewer say nothing of where a range ends."""
    MISSED_LOW_VALUES = 10
    """The lowest draw may lie this many average gaps above the true bound."""
    DRAWS_FOR_A_CEILING = 30
    """When each value of a range has come so often on average, no larger one was missed."""
    MEANT_AS_A_LIMIT = 3
    """A generator that starts sizes at 2 or 3 may have to. One that starts at 10 wants size."""
    LONGEST_FIXED_LENGTH = 10
    """A string that always has so few letters is a code, such as a date."""
    LARGEST_FIXED_SIZE, ROUND_SIZE = 81, 5
    """A fixed size such as 8, 26 or a sudoku's 81 is the problem's. A round one is a choice."""
    DRAWS_WITHOUT_A_ZERO = 5
    """For each value of the range. A zero would then have been missed less than once in 100."""
    DIFFERENT_VALUES, DIFFERENT_AMONG_MANY = 5, 4
    """So many values are not all even, or all prime, by chance."""
    DIFFERENT_IN_SAMPLES = 3
    """A guess does with fewer, as it must rather keep an accident than break a promise."""

    LARGEST_PRIME_BY_CHANCE = 7
    """The small numbers of a sample's list are often all prime."""
    SHARE_OF_TIES = 0.05
    """One measure that meets another in so many examples, and never passes it, is bound by it."""

    NEAR_ITS_BOUND = 0.9
    """An index reaches this share of its bound somewhere. A mere small value does not."""
    VALUES_TO_COME_NEAR, VALUES_TO_REACH_A_BOUND = 30, 300
    """With the first many values an index has come near its bound, and with the second, to it."""
    ROWS_FOR_AN_ORDER, ROWS_FOR_ANY_SIGN = 3, 10
    """Two columns are `<=` by chance in one of 8 times 3 rows. `<` and `!=` hold far more often."""
    ITEMS_FOR_A_POSITION = 4
    """Shorter lists stay under their own places by chance."""
    SMALLEST_POINTED_INTO = 4
    """In a sample, values reach a smaller size by chance."""
    CROSSINGS = 5
    """Lists of different examples must share values this often, or being apart says nothing."""
    FAILURES_WHEN_CROSSED = 4
    """What also holds between the list of one example and the number of another is chance."""
    DIFFERENT_LISTS_WITH_A_TOTAL = 11
    """Among the first `MANY`. Permutations of one list have a fixed total anyway."""

    NEIGHBOURS = 4
    """Fewer pairs of neighbours are in order by chance."""
    ITEMS = 8
    """Of a list, a table or a kind of query, before they can show a rule on how they relate."""
    USES_OF_EACH_SYMBOL = 10
    """Two equal neighbours would by then have come, if they could."""
    FEW_SYMBOLS = 12
    """With more, a symbol's absence from some place means nothing."""
    SYMBOLS_FOR_A_MAJORITY = 7
    """With fewer, one of them often has a majority by chance."""
    MOST_FIXED_TIMES = 2
    """A maze has a start and a goal."""
    ANAGRAMS = 6
    """Fewer strings may each have every letter once by chance."""
    LONG_WORD = 6
    """A shorter word of a sample is sorted, or has no letter twice, by chance."""
    STACK_SYMBOLS = 8
    """A stack has no more kinds of command or of bracket."""
    EMPTIED_STACKS, USES_OF_A_FULL_STACK = 5, 10
    """A rare symbol trails a common one by chance, but a real stack often runs empty."""
    SMALLEST_MATRIX, MATRICES, ROWS_OF_ONE_MATRIX = 3, 5, 6
    """Most rules on a matrix take several small ones, or else one that is larger."""
    ROWS_FOR_A_TRIANGLE = 4
    """Fewer rows have equal or falling lengths by chance."""


class Drafts:
    GROWTH = 3
    """How far a guess goes beyond the sizes of the samples. A brute force still answers there."""
    MOST_LESSONS = 8
    """How often the layout is learned anew, each time with one more input that did not fit it."""
