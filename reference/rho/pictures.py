"""The geometry of the walk; pictures.html.j2 draws it."""

import math
from typing import Any

NODE_GAP, NODE_RADIUS = 56, 17


def orbit_shape(terms: list[int]) -> dict[str, Any] | None:
    """Lays out a walk as the letter rho. None unless the terms come round to a repeat."""
    repeat = next((i for i, term in enumerate(terms) if term in terms[:i]), None)
    if repeat is None:
        return None
    tail = terms.index(terms[repeat])
    period = repeat - tail
    radius = max(NODE_GAP * period / math.tau, 34)
    angles = [math.pi + math.tau * k / period for k in range(period)]
    ring = [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]
    # The tail comes in from the lower left, like the stem of a slanted rho.
    stem = [(-radius - k * NODE_GAP * 0.74, k * NODE_GAP * 0.68) for k in range(tail, 0, -1)]
    places = stem + ring
    meeting = max(1, math.ceil(tail / period)) * period
    arrows = []
    for i, (x, y) in enumerate(places):
        to_x, to_y = places[i + 1 if i + 1 < repeat else tail]
        if length := math.hypot(to_x - x, to_y - y):
            dx, dy = (
                (end - start) / length * (NODE_RADIUS + 2) for start, end in ((x, to_x), (y, to_y))
            )
            arrows.append((x + dx, y + dy, to_x - dx, to_y - dy))
    nodes = []
    for i, (x, y) in enumerate(places):
        outward = angles[i - tail] if i > tail else math.pi * 1.23
        label = x + 33 * math.cos(outward), y + 33 * math.sin(outward)
        met = i == tail + (meeting - tail) % period
        nodes.append({"x": x, "y": y, "value": terms[i], "index": i, "label": label, "met": met})
    xs, ys = zip(*places, strict=True)
    box = min(xs) - 50, min(ys) - 50, max(xs) - min(xs) + 100, max(ys) - min(ys) + 100
    shape = {"nodes": nodes, "arrows": arrows, "box": box}
    return {**shape, "tail": tail, "period": period, "meeting": meeting}
