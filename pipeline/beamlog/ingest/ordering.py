"""Sorting a large table a piece at a time, so that it is never held twice."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_ROWS_PER_PIECE = 122_880


def sorted_pieces(table: pa.Table, keys: Sequence[str], is_wanted: np.ndarray) -> Iterator[pa.RecordBatch]:
    order = pc.sort_indices(table.select(keys).combine_chunks(), [(key, "ascending") for key in keys])
    rows = order.to_numpy().view(np.int64)
    rows = rows[is_wanted[rows]]
    batches = table.to_batches()
    for start in range(0, len(rows), _ROWS_PER_PIECE):
        yield _take(batches, rows[start : start + _ROWS_PER_PIECE])


def _take(batches: Sequence[pa.RecordBatch], rows: np.ndarray) -> pa.RecordBatch:
    """`Table.take` would first join all batches into one, at every call."""
    starts = np.cumsum([0, *map(len, batches)])
    order = np.argsort(rows, kind="stable")
    by_batch = np.split(rows[order], np.searchsorted(rows[order], starts[1:-1]))
    parts = [
        batch.take(own - start)
        for batch, start, own in zip(batches, starts, by_batch, strict=False)
        if len(own)
    ]
    return (
        pa.Table.from_batches(parts).combine_chunks().to_batches()[0].take(np.argsort(order, kind="stable"))
    )
