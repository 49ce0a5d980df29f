"""Walks that need no recursion, so that the depth of a diagram has no limit."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)


def bottom_up(roots: Iterable[Item], below: Callable[[Item], Iterable[Item]]) -> list[Item]:
    """All that the roots reach, left to right, each after everything below it."""
    done: dict[Item, None] = {}
    pending = [(root, False) for root in reversed(list(roots))]
    while pending:
        item, is_opened = pending.pop()
        if is_opened:
            done[item] = None
        elif item not in done:
            pending.append((item, True))
            pending += [(other, False) for other in reversed(list(below(item)))]
    return list(done)


def overlapping(masks: Iterable[int]) -> list[list[int]]:
    """The positions of the bit masks, grouped so that no two groups have a bit in common."""
    alone: list[list[int]] = []
    groups: dict[int, list[int]] = {}
    seen = 0
    for position, mask in enumerate(masks):
        if not mask:
            alone.append([position])
            continue
        positions = [position]
        for other in [other for other in groups if other & mask] if mask & seen else ():
            positions += groups.pop(other)
            mask |= other
        groups[mask] = positions
        seen |= mask
    return sorted(sorted(group) for group in (*alone, *groups.values()))
