"""The options of a search: their types, their defaults, and which of several wins."""

import difflib
import math
import numbers
from collections.abc import Callable, Collection, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict, get_args

from .geometry import Region, RegionLike, as_region
from .paper_parameters import PaperParameters
from .windows import Title, checked_title

Method: TypeAlias = Literal["auto", "segmented", "fft", "paper"]
Scale: TypeAlias = float | tuple[float, float] | Literal["auto"]

_LEAST_SCALE, _MOST_SCALE = 0.05, 20
_USUAL_SETTLE = 0.2


class SearchOptions(TypedDict, total=False):
    """The keywords of every search. `None` is the same as leaving one out."""

    confidence: float | None
    region: RegionLike | None
    window: Title | None
    method: Method | None
    check_color: bool | None
    check_detail: bool | None
    scale: Scale | None
    unique: bool | None
    strict: bool | None
    paper: PaperParameters | None
    # Each is a target, a `Match` or a region.
    left_of: object
    right_of: object
    above: object
    below: object
    near: object


class WaitOptions(SearchOptions, total=False):
    """The keywords of every search that waits."""

    timeout: float | None
    settle: float | None


SEARCH_OPTIONS = frozenset(SearchOptions.__annotations__)
WAIT_OPTIONS = frozenset(WaitOptions.__annotations__)
SIDES = "left_of", "right_of", "above", "below", "near"
PICTURE_OPTIONS = SEARCH_OPTIONS - {"region", "window", "unique", *SIDES}


class Where(NamedTuple):
    """The options that say which part of the desktop a call covers."""

    region: Region | None = None
    window: Title | None = None


class Settings(NamedTuple):
    """Every option but the anchors, with the value that applies."""

    confidence: float = 0.9
    region: Region | None = None
    method: Method = "auto"
    check_color: bool = True
    check_detail: bool = True
    scale: Scale | None = None  # None is 1, and also the scale of Retina screenshots on macOS
    unique: bool = False
    paper: PaperParameters = PaperParameters()
    timeout: float = 5.0
    settle: float = 0.0
    strict: bool = False
    window: Title | None = None

    @property
    def where(self) -> Where:
        return Where(self.region, self.window)


def number(name: str, value: Any) -> float:
    """A real number that is not NaN."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if math.isnan(value):
        raise ValueError(f"{name} must be a number, not NaN")
    return float(value)


def seconds(name: str, value: Any, *, finite: bool = True) -> float:
    """A length of time."""
    result = number(name, value)
    if result < 0 or (finite and math.isinf(result)):
        raise ValueError(f"{name} must be a number of seconds from 0 up, not {value!r}")
    return result


def repeats(name: str, value: object) -> int:
    """A number of times."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if int(value) < 0:
        raise ValueError(f"{name} must be from 0 up, not {value!r}")
    return int(value)


def share(name: str, value: Any) -> float:
    """A number from 0 to 1."""
    result = number(name, value)
    if not 0 <= result <= 1:
        hint = f". Did you mean {result / 100:g}?" if 2 <= result <= 100 else ""
        raise ValueError(f"{name} must be from 0 to 1, not {value!r}{hint}")
    return result


def flag(name: str, value: Any) -> bool:
    """True or False."""
    if isinstance(value, str) or value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _method(name: str, value: Any) -> Any:
    if value not in get_args(Method):
        raise ValueError(f"{name} must be one of {get_args(Method)}, not {value!r}")
    return value


def _factor(name: str, value: Any) -> float:
    result = number(name, value)
    if not _LEAST_SCALE <= result <= _MOST_SCALE:
        hint = f". Did you mean {result / 100:g}?" if 25 <= result <= 400 else ""
        raise ValueError(
            f"{name} must be from {_LEAST_SCALE} to {_MOST_SCALE}, not {value!r}{hint}"
        )
    return result


def _scale(name: str, value: Any) -> Scale:
    if not isinstance(value, str | tuple | list):
        return _factor(name, value)
    if value == "auto":
        return "auto"
    if isinstance(value, str) or len(value) != 2:
        raise ValueError(f'{name} must be a number, a (low, high) range or "auto", not {value!r}')
    low, high = (_factor(name, end) for end in value)
    if low > high:
        raise ValueError(f"a range of scales is (low, high), not {value!r}")
    return low, high


def _paper(name: str, value: Any) -> PaperParameters:
    if not isinstance(value, PaperParameters):
        raise TypeError(f"{name} must be a PaperParameters, not {value!r}")
    return value


def _anchor(_: str, value: Any) -> Any:
    """A target is prepared later."""
    return (
        as_region(value) if isinstance(value, tuple | list) or hasattr(value, "region") else value
    )


_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "confidence": share,
    "region": lambda _, value: as_region(value),
    "window": lambda _, value: checked_title(value),
    "method": _method,
    "check_color": flag,
    "check_detail": flag,
    "scale": _scale,
    "unique": flag,
    "strict": flag,
    "paper": _paper,
    **dict.fromkeys(SIDES, _anchor),
    "timeout": lambda name, value: seconds(name, value, finite=False),
    "settle": lambda name, value: (
        _USUAL_SETTLE * value if isinstance(value, bool) else seconds(name, value)
    ),
}


def checked(options: Mapping[str, Any], allowed: Collection[str]) -> dict[str, Any]:
    """The options that were given, validated."""
    if not options:
        return {}
    for name in options:
        if name in SIDES and options[name] is None:
            raise TypeError(
                f"{name} is None, as from a `find` that missed. Check the match first, or pass "
                "the target itself."
            )
        if name in allowed:
            continue
        if name in WAIT_OPTIONS - SEARCH_OPTIONS:
            raise TypeError(f"this call looks once and has no {name!r}; `wait` has")
        close = difflib.get_close_matches(name, allowed, 1)
        hint = (
            f"Did you mean {close[0]!r}?" if close else f"There are: {', '.join(sorted(allowed))}"
        )
        raise TypeError(f"there is no option {name!r}. {hint}")
    return {
        name: _CHECKS[name](name, value) for name, value in options.items() if value is not None
    }


def wait_options(options: Mapping[str, Any]) -> dict[str, Any]:
    return checked(options, WAIT_OPTIONS)
