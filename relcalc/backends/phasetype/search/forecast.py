"""How many states a chain has, from how many lie at each of the first distances from its start."""

from collections.abc import Sequence

_MOST_LEVELS = 4  # the growth is taken to end within so many more, which keeps the forecast low


def states_foreseen(levels: Sequence[int]) -> float:
    """An estimate of the number of states in all, where `levels` has the number at each distance from the start.

    The ratio of one level to the next is taken to fall in even steps. That is exact for one queue, and too low without
    queues.
    """
    total = float(sum(levels))
    if len(levels) < 3 or not all(levels[-3:]):
        return total
    level, growth = float(levels[-1]), levels[-1] / levels[-2]
    decline = max(levels[-2] / levels[-3] - growth, growth / _MOST_LEVELS)
    while (growth := growth - decline) > 0:
        level *= growth
        total += level
    return total
