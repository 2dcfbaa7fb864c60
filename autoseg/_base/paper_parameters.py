"""The settings of the published algorithm."""

import numbers
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class PaperParameters:
    """For `method="paper"`, with the paper's values as defaults. Its `precision` is `confidence`.

    A rectangle is split until its standard deviation is below `coarse` (or `fine`) times the
    template's. That limit is raised until there are at most `max_segments`, the paper's K_max.
    """

    coarse: float = 0.99
    fine: float = 0.1
    max_segments: int = 5000

    def __post_init__(self) -> None:
        for name, share in ("coarse", self.coarse), ("fine", self.fine):
            if not isinstance(share, numbers.Real):
                raise TypeError(f"{name} must be a number, not {share!r}")
            if not 0 < share <= 1:
                raise ValueError(f"{name} must be above 0 and at most 1, not {share!r}")
        if not isinstance(self.max_segments, numbers.Integral):
            raise TypeError(f"max_segments must be an int, not {self.max_segments!r}")
        if self.max_segments < 2:
            raise ValueError(f"max_segments must be at least 2, not {self.max_segments}")
