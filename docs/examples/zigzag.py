"""A shape for input.spec: a list that goes low, high, low, high, with ever smaller swings."""

import harness


def zigzag(rng, items):
    rising = sorted(items)
    lower_half = (len(rising) + 1) // 2
    arranged = list(rising)
    arranged[0::2] = rising[:lower_half]
    arranged[1::2] = reversed(rising[lower_half:])
    return arranged


@harness.hookimpl
def harness_shapes():
    return [harness.Shape("zigzag", "order", zigzag, "low and high values in turn")]
