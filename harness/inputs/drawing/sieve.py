"""What refuses drawn inputs for reasons that a spec cannot see, as a validator does."""


class Sieve:
    """One serves the drawing of one input."""

    dropped = 0
    """How many whole draws it has refused."""
    is_overtaxed = False
    """Whether it could not tell for some inputs, which then are too large to go on with."""

    def obstacle(self, data: bytes) -> str | None:
        """The rule that the input breaks, in words that can follow "the rule"; or None."""
        raise NotImplementedError


class NothingLegal(Exception):
    """The sieve has refused every input that was drawn for one blueprint."""
