"""A rule for input.spec: `convex(x, y)` says that the rows are the corners of a convex polygon."""

from math import isqrt

import harness


def is_convex(xs, ys):
    """Going round anticlockwise, each corner lies strictly to the left of every other edge."""
    points = list(zip(xs, ys, strict=True))
    for (ax, ay), (bx, by) in zip(points, points[1:] + points[:1], strict=True):
        on_the_left = sum((bx - ax) * (y - ay) > (by - ay) * (x - ax) for x, y in points)
        if on_the_left != len(points) - 2:
            return False
    return True


def draw_convex(rng, x, y):
    """Any points of a parabola, from left to right, are the corners of a convex polygon."""
    reach = min(isqrt(y.high - y.low), (x.high - x.low) // 2)
    steps = range(-reach, reach + 1)
    if len(x.values) > len(steps):
        return  # The check then fails, and fewer points are tried.
    chosen = sorted(rng.sample(steps, len(x.values)))
    x.values = [x.low + reach + step for step in chosen]
    y.values = [y.low + step * step for step in chosen]


@harness.hookimpl
def harness_rules():
    return [harness.Rule("convex", is_convex, draw_convex)]
