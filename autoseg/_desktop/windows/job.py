"""A process and its descendants on Windows, kept together by a job object."""

import ctypes
import subprocess
from ctypes import c_int32, c_uint32, c_void_p, pointer
from typing import Any

from .api import declared_library

_KERNEL32: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "AssignProcessToJobObject": (c_int32, c_void_p, c_void_p),
    "CloseHandle": (c_int32, c_void_p),
    "CreateJobObjectW": (c_void_p, c_void_p, c_void_p),
    "IsProcessInJob": (c_int32, c_void_p, c_void_p, c_void_p),
    "OpenProcess": (c_void_p, c_uint32, c_int32, c_uint32),
    "QueryInformationJobObject": (c_int32, c_void_p, c_int32, c_void_p, c_uint32, c_void_p),
    "TerminateJobObject": (c_int32, c_void_p, c_uint32),
}
_TO_ASSIGN, _TO_QUERY = 0x100 | 0x1, 0x1000  # rights on a process
_ACCOUNTING, _ACCOUNTING_WORDS, _ACTIVE_PROCESSES = 1, 12, 10


class Job:
    """A `Family`."""

    def __init__(self, leader: "subprocess.Popen[bytes]") -> None:
        self._leader, self._call = leader, declared_library("kernel32", _KERNEL32)
        self._job = self._call.CreateJobObjectW(None, None)
        if handle := self._call.OpenProcess(_TO_ASSIGN, False, leader.pid):
            self._call.AssignProcessToJobObject(self._job, handle)
            self._call.CloseHandle(handle)

    def has(self, process: int) -> bool:
        is_member = c_int32()
        if handle := self._call.OpenProcess(_TO_QUERY, False, process):
            self._call.IsProcessInJob(handle, self._job, pointer(is_member))
            self._call.CloseHandle(handle)
        return bool(is_member.value) or process == self._leader.pid

    def is_alive(self) -> bool:
        counts = (c_uint32 * _ACCOUNTING_WORDS)()
        size = ctypes.sizeof(counts)
        self._call.QueryInformationJobObject(self._job, _ACCOUNTING, counts, size, None)
        return bool(counts[_ACTIVE_PROCESSES])

    def stop(self) -> None:
        self._call.TerminateJobObject(self._job, 1)
        self._call.CloseHandle(self._job)
        self._leader.kill()
