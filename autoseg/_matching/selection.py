"""From the positions that reach a confidence to one match per object."""

from collections.abc import Sequence

import numpy as np

from .._base.picture import Picture
from . import native, workspace
from .checks import Checks
from .query import Hits, Query, joined, ranked
from .records import Selection, Target
from .structs import address


def merged(answers: Sequence[Hits]) -> Hits:
    """The answers to queries of one area, ranked together, with `job` as the query's index."""
    labelled = list(answers)
    for index, hits in enumerate(answers):
        if index and len(hits):
            labelled[index] = hits.copy()
            labelled[index]["job"] = index
    return ranked(joined(labelled))


def select(
    picture: Picture, queries: Sequence[Query], hits: Hits, limit: int | None, max_overlap: float
) -> Hits:
    """Walk down ranked hits, keeping each that passes the checks and is not covered."""
    if not len(hits):
        return hits
    area = queries[0].area
    checks = [Checks(query, picture.channels > 1) for query in queries]
    targets = (Target * len(queries))(*(each.target for each in checks))
    cell_width, cell_height = max(t.width for t in targets), max(t.height for t in targets)
    latest = np.full((area.height // cell_height + 3, area.width // cell_width + 3), -1, np.int32)
    most = len(hits) if limit is None else min(limit, len(hits))
    kept, earlier = np.empty((2, most), np.int32)
    selection = Selection(
        hits=address(hits),
        hit_count=len(hits),
        pixels=workspace.pixels_of(picture, area),
        targets=address(targets),
        max_overlap=max_overlap,
        limit=most,
        kept=address(kept),
        cell_width=cell_width,
        cell_height=cell_height,
        cells_across=latest.shape[1],
        latest=address(latest),
        earlier=address(earlier),
    )
    with workspace.borrowed() as memory:
        selection.inspector = memory.inspector()
        return hits[kept[: native.call("select", selection)]]
