"""A dense graph in which k aliens share k - 1 attackers.

From size 3 on, every planet has a battle that humans win, so no simple count reveals it.
"""

from .building import MAX_VALUE, Case, Random, between, planets, shuffled


def generate(rng: Random, size: int) -> Case:
    strong = int(rng.integers(2, max(3, size // 3)))
    ship_rates = between(rng, 10_001, 20_000, size)
    mammoth_rates = between(rng, 0, 10_000, size)
    mammoth_rates[:strong] += 20_001
    ship_rates[: min(strong, size) - 1] += 20_000
    humans = planets(between(rng, 0, 20_000, size), ship_rates)
    aliens = planets(between(rng, 0, MAX_VALUE, size), mammoth_rates)
    return shuffled(rng, Case(humans, aliens, between(rng, 1, MAX_VALUE, size, size)))
