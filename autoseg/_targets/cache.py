"""Templates that were passed as paths, bytes, images or arrays, kept so as to be prepared once.

The key is the whole content. A file is therefore read on every call: no time stamp can tell that
it changed within the same tick and kept its size.
"""

import os
import sys
import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._base import images
from .stored_looks import Stored, with_looks
from .template import Template, TemplateLike

MOST_BYTES = 64 << 20

_entries: OrderedDict[Hashable, tuple[Template, int]] = OrderedDict()
_total_bytes = 0
_lock = threading.Lock()


def as_template(source: TemplateLike) -> Template:
    """The `Template` itself, a cached one with the same content and name, or a new one."""
    if isinstance(source, Template):
        return source
    encoded = images.read_encoded(source)
    content: Any = with_looks(encoded) if encoded else source
    key, key_bytes = _key(content)
    with _lock:
        known = _entries.get(key)
    template = known[0] if known else Template(content)
    _remember(key, template, key_bytes + template._nbytes())
    return template


def _key(content: Any) -> tuple[Hashable, int]:
    if isinstance(content, Stored):
        return content, len(content.own.data)
    picture, alpha, in_srgb = images.decode(content, as_template=True)
    arrays = [picture.array, alpha, in_srgb and in_srgb.array]
    data = tuple(array.tobytes() if isinstance(array, np.ndarray) else b"" for array in arrays)
    return (images.name_of(content), picture.array.shape, picture.bgr, data), sum(map(len, data))


def _remember(key: Hashable, template: Template, size: int) -> None:
    """Make this the most recent entry. Its size is taken anew, as other scales add to it."""
    global _total_bytes
    with _lock:
        _total_bytes += size - _entries.pop(key, (template, 0))[1]
        _entries[key] = template, size
        while _total_bytes > MOST_BYTES and len(_entries) > 1:
            _total_bytes -= _entries.popitem(last=False)[1][1]


if sys.platform != "win32":
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )
