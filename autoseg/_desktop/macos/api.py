"""The macOS frameworks that capture needs, and Core Foundation's values as Python's."""

import contextlib
import ctypes
from collections.abc import Iterator
from ctypes import c_bool, c_char_p, c_double, c_float, c_int32, c_long, c_uint32, c_void_p
from typing import Any

from ..._base.geometry import Region

# It links Core Graphics, Core Foundation and the accessibility calls, so all are found through it.
FRAMEWORK = "/System/Library/Frameworks/ApplicationServices.framework/ApplicationServices"
_UTF8, _FLOAT64 = 0x08000100, 6


class Rect(ctypes.Structure):
    """A CGRect, in points."""

    _fields_ = (("x", c_double), ("y", c_double), ("width", c_double), ("height", c_double))

    def region(self) -> Region:
        return Region(round(self.x), round(self.y), round(self.width), round(self.height))


_FUNCTIONS: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "AXIsProcessTrusted": (c_bool,),
    "AXUIElementCopyAttributeValue": (c_int32, c_void_p, c_void_p, c_void_p),
    "AXUIElementCreateApplication": (c_void_p, c_int32),
    "AXUIElementPerformAction": (c_int32, c_void_p, c_void_p),
    "AXUIElementSetAttributeValue": (c_int32, c_void_p, c_void_p, c_void_p),
    "AXUIElementSetMessagingTimeout": (c_int32, c_void_p, c_float),
    "CFArrayGetCount": (c_long, c_void_p),
    "CFArrayGetValueAtIndex": (c_void_p, c_void_p, c_long),
    "CFBooleanGetValue": (c_bool, c_void_p),
    "CFDataGetBytePtr": (c_void_p, c_void_p),
    "CFDataGetLength": (c_long, c_void_p),
    "CFDictionaryGetValue": (c_void_p, c_void_p, c_void_p),
    "CFNumberGetValue": (c_bool, c_void_p, c_long, c_void_p),
    "CFRelease": (None, c_void_p),
    "CFStringCreateWithCString": (c_void_p, c_void_p, c_char_p, c_uint32),
    "CFStringGetCString": (c_bool, c_void_p, c_void_p, c_long, c_uint32),
    "CFStringGetLength": (c_long, c_void_p),
    "CGColorSpaceCopyICCData": (c_void_p, c_void_p),
    "CGDisplayBounds": (Rect, c_uint32),
    "CGDisplayCopyColorSpace": (c_void_p, c_uint32),
    "CGGetActiveDisplayList": (c_int32, c_uint32, c_void_p, c_void_p),
    "CGGetOnlineDisplayList": (c_int32, c_uint32, c_void_p, c_void_p),
    "CGRectMakeWithDictionaryRepresentation": (c_bool, c_void_p, c_void_p),
    "CGWindowListCopyWindowInfo": (c_void_p, c_uint32, c_uint32),
    # These may be missing: the first two before macOS 11, and the last because it is private.
    "CGPreflightScreenCaptureAccess": (c_bool,),
    "CGRequestScreenCaptureAccess": (c_bool,),
    "_AXUIElementGetWindow": (c_int32, c_void_p, c_void_p),
}


class MacApi:
    """`call` holds the C functions. A reference is an address, and `None` is NULL."""

    def __init__(self) -> None:
        self.call: Any = ctypes.CDLL(FRAMEWORK)
        for name, (result, *arguments) in _FUNCTIONS.items():
            if function := getattr(self.call, name, None):
                function.restype, function.argtypes = result, arguments

    @contextlib.contextmanager
    def owning(self, reference: int | None) -> Iterator[int | None]:
        """Release the result of a Create or Copy call at the end of the block."""
        try:
            yield reference
        finally:
            if reference:
                self.call.CFRelease(reference)

    def string(self, text: str) -> contextlib.AbstractContextManager[int | None]:
        """A CFString, for the length of a block."""
        return self.owning(self.call.CFStringCreateWithCString(None, text.encode(), _UTF8))

    def constant(self, name: str) -> int | None:
        """The reference that a global variable holds."""
        return c_void_p.in_dll(self.call, name).value

    def items(self, array: int | None) -> list[int]:
        count = self.call.CFArrayGetCount(array) if array else 0
        return [self.call.CFArrayGetValueAtIndex(array, index) for index in range(count)]

    def field(self, dictionary: int, key: str) -> int | None:
        """The value under the key that the global variable of this name holds."""
        value: int | None = self.call.CFDictionaryGetValue(dictionary, self.constant(key))
        return value

    def text(self, string: int | None) -> str:
        if not string:
            return ""
        # The length counts UTF-16 units, and none takes more than three bytes.
        buffer = ctypes.create_string_buffer(3 * self.call.CFStringGetLength(string) + 1)
        converted = self.call.CFStringGetCString(string, buffer, len(buffer), _UTF8)
        return buffer.value.decode(errors="replace") if converted else ""

    def profile(self, display: int) -> bytes:
        """A display's ICC profile; empty if it has none."""
        call = self.call
        with (
            self.owning(call.CGDisplayCopyColorSpace(display)) as space,
            self.owning(space and call.CGColorSpaceCopyICCData(space)) as data,
        ):
            if not data:
                return b""
            return ctypes.string_at(call.CFDataGetBytePtr(data), call.CFDataGetLength(data))

    def number(self, number: int | None) -> float:
        value = c_double()
        if number:
            self.call.CFNumberGetValue(number, _FLOAT64, ctypes.pointer(value))
        return value.value

    def truth(self, boolean: int | None) -> bool:
        return bool(boolean and self.call.CFBooleanGetValue(boolean))

    @contextlib.contextmanager
    def attribute(self, element: int | None, name: str) -> Iterator[int | None]:
        """An accessibility attribute, for the length of a block; `None` if it cannot be read."""
        value = c_void_p()
        with self.string(name) as key:
            failed = self.call.AXUIElementCopyAttributeValue(element, key, ctypes.pointer(value))
        with self.owning(None if failed else value.value) as reference:
            yield reference

    def switch(self, element: int | None, name: str, on: bool) -> None:
        """Set an accessibility attribute. An element that lacks it stays as it is."""
        with self.string(name) as key:
            value = self.constant("kCFBooleanTrue" if on else "kCFBooleanFalse")
            self.call.AXUIElementSetAttributeValue(element, key, value)
