"""Staying usable in a child that is forked while other threads are at work."""

import contextlib
import os
import threading
from collections.abc import Callable, Iterator
from typing import Any, Generic, Self, TypeVar, overload

Value = TypeVar("Value")

_changed = threading.Condition(threading.Lock())
_inside: list[int] = []  # a thread for each open `no_fork` block
_forking = False


@contextlib.contextmanager
def no_fork() -> Iterator[None]:
    """A fork waits for the end of this block, so the child inherits none of its locks held.

    Any number of threads may be in such blocks. One must not start others that enter one.
    """
    thread = threading.get_ident()
    try:
        with _changed:
            _changed.wait_for(lambda: not _forking or thread in _inside)
            _inside.append(thread)
        yield
    finally:
        with _changed, contextlib.suppress(ValueError):  # Ctrl-C came before it was listed
            _inside.remove(thread)
            _changed.notify_all()


def _before_fork() -> None:
    global _forking
    with _changed:
        _forking = True
        _changed.wait_for(lambda: set(_inside) <= {threading.get_ident()})


def _after_fork_in_parent() -> None:
    global _forking
    with _changed:
        _forking = False
        _changed.notify_all()


def _after_fork_in_child() -> None:
    global _changed, _forking
    _changed, _forking = threading.Condition(threading.Lock()), False


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork,
        after_in_parent=_after_fork_in_parent,
        after_in_child=_after_fork_in_child,
    )


class ProcessLock:
    """A lock that each process has for itself, for work that a child can simply do again."""

    def __init__(self) -> None:
        self._locks: dict[int, threading.Lock] = {}

    def __call__(self) -> "threading.Lock":
        return self._locks.setdefault(os.getpid(), threading.Lock())


class cached_property(Generic[Value]):
    """As that of `functools`, which in Python 3.11 has one lock for all instances of a class."""

    def __init__(self, make: Callable[[Any], Value]) -> None:
        self._make, self._name, self.__doc__ = make, make.__name__, make.__doc__

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type) -> Value: ...

    def __get__(self, instance: object, owner: type) -> Self | Value:
        if instance is None:
            return self
        # Of two threads that make it at once, both get the first one's.
        value: Value = vars(instance).setdefault(self._name, self._make(instance))
        return value
