"""The lifetimes of many variants as one stream of tasks, so that no worker waits for a variant to end."""

import itertools
import math
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from beamlog.simulate.chunks import run_chunk
from beamlog.simulate.cluster import CHUNKS_PER_TASK, Pool
from beamlog.simulate.job import Job
from beamlog.simulate.kernel import layout
from beamlog.simulate.sweep_variants import Variant, naming_the_variant
from beamlog.simulate.tally import Tally

LEAST_GROUPS = 32


@dataclass(frozen=True)
class Work:
    variant: Variant
    job: Job
    lifetimes: int
    detail: Callable[[range], Any] | None = None  # gives something more, which has a method `merged`


@dataclass(frozen=True)
class Portion:
    """All variants put the same lifetimes into each group, so two can be compared group by group."""

    tally: Tally
    groups: np.ndarray  # for each: the number of lifetimes, and their total downtime and failures
    detail: Any

    def merged(self, later: "Portion") -> "Portion":
        detail = self.detail and self.detail.merged(later.detail)
        return Portion(self.tally.merged(later.tally), self.groups + later.groups, detail)


def run_works(pool: Pool, works: Iterable[Work]) -> Generator[tuple[Work, Portion], None, None]:
    """After each task, its work and all that is done of it."""
    tasks, same_tasks = itertools.tee((work, span) for work in works for span in _spans(work))
    done = None
    with closing(pool.run(partial(_run_span, work, span) for work, span in tasks)) as portions:
        for portion, (work, span) in zip(portions, same_tasks, strict=True):
            done = done.merged(portion) if done and span.start else portion
            yield work, done


def _group_size(lifetimes: int) -> int:
    """A power of two, as the sizes of chunks and scramblings are, so that none straddles two groups."""
    return 2 ** int(math.log2(max(lifetimes / LEAST_GROUPS, 1)))


def _spans(work: Work) -> Iterator[range]:
    job = work.job
    size = job.chunk_size * (1 if job.method == "qmc" else CHUNKS_PER_TASK)
    if job.logic:  # far slower than the size of a chunk assumes
        size = min(job.chunk_size, _group_size(work.lifetimes))
    return (range(first, min(first + size, work.lifetimes)) for first in range(0, work.lifetimes, size))


def _run_span(work: Work, span: range) -> Portion:
    group_size = _group_size(work.lifetimes)
    step = min(work.job.chunk_size, group_size)
    groups = np.zeros((math.ceil(work.lifetimes / group_size), 3))
    tallies = []
    with naming_the_variant(work.variant.number, work.variant.settings):
        for first in span[::step]:
            tally = run_chunk(work.job, range(first, min(first + step, span.stop)))
            means = tally.lifetimes.mean[[layout.DOWNTIME, layout.FAILURES]]
            groups[first // group_size] += tally.count * np.array([1, *means])
            tallies.append(tally)
        return Portion(reduce(Tally.merged, tallies), groups, work.detail and work.detail(span))
