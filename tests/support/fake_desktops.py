"""Windows and macOS as far as capture goes, with constants of their own, and an mss for both."""

import ctypes
import dataclasses
import itertools
import struct
import threading
from types import SimpleNamespace

import numpy as np
from PIL import Image

from .fake_systems import Library

ORIGIN = (-1000, -500)
CAPTION = 23


@dataclasses.dataclass
class FakeWindow:
    title: str
    place: tuple
    minimised: bool = False
    layer: int = 0
    cloaked: bool = False


class FakeDesktop:
    """Two monitors, the second left of and above the primary. `windows` go from front to back."""

    def __init__(self, density=1):
        self.monitors = [(0, 0, 800, 600), (-1000, -500, 1000, 700)]
        self.windows, self.density, self.open_sources = {}, density, 0
        self.canvas = Image.new("RGB", (2200 * density, 1400 * density), "white")

    def show(self, image, x, y):
        """The image is in the frames' pixels, and the place in the pointer's units."""
        self.canvas.paste(image, ((x - ORIGIN[0]) * self.density, (y - ORIGIN[1]) * self.density))

    def raise_window(self, handle):
        self.windows = {handle: self.windows[handle], **self.windows}

    def new_mss(self):
        self.open_sources += 1
        return SimpleNamespace(grab=self._grab, close=self._close)

    def _close(self):
        self.open_sources -= 1

    def _grab(self, box):
        left, top = box["left"] - ORIGIN[0], box["top"] - ORIGIN[1]
        edges = left, top, left + box["width"], top + box["height"]
        rgb = np.asarray(self.canvas.crop([edge * self.density for edge in edges]))
        padded = np.zeros((rgb.shape[0], rgb.shape[1] + 5, 4), np.uint8)
        padded[:, :-5, :3] = rgb[..., ::-1]
        return padded[:, :-5]


def write(address, layout, *values):
    ctypes.memmove(address, data := struct.pack(layout, *values), len(data))
    return 1


class FakeWin32(FakeDesktop):
    """To a thread that is not aware of each monitor's DPI, it gives numbers that are scaled."""

    def __init__(self):
        super().__init__()
        self.process_context, self.thread_context = None, None
        self.attached, self.foreground_is_locked = False, True
        self.mss_module, self.pointer_flickers = SimpleNamespace(CAPTUREBLT=1 << 30), False

    def load(self, _name, **_options):
        return Library(self, " ".join(name for name in dir(self) if name[0].isupper()))

    def new_mss(self):
        self.process_context = self.process_context or -3
        return super().new_mss()

    def _units(self, *numbers):
        aware = (self.thread_context or self.process_context) in (-3, -4)
        return [number if aware else round(number / 1.5) for number in numbers]

    def _grab(self, box):
        assert self._units(300) == [300]
        self.pointer_flickers |= bool(self.mss_module.CAPTUREBLT)
        return super()._grab(box)

    def SetProcessDpiAwarenessContext(self, context):
        self.process_context = self.process_context or ctypes.c_ssize_t(context).value
        return 1

    def SetThreadDpiAwarenessContext(self, context):
        before = self.thread_context or self.process_context or -1
        self.thread_context = ctypes.c_ssize_t(context).value
        return before

    def EnumDisplayMonitors(self, _context, _clip, each, data):
        for left, top, width, height in reversed(self.monitors):
            edges = (ctypes.c_int32 * 4)(*self._units(left, top, left + width, top + height))
            assert each(1, None, ctypes.cast(edges, each.argtypes[2]), data)
        return 1

    def EnumWindows(self, each, data):
        return all(each(handle, data) for handle in self.windows)

    def InternalGetWindowText(self, handle, buffer, size):
        text = self.windows[handle].title.encode("utf-16-le")[: 2 * size - 2]
        write(buffer, f"{len(text) + 2}s", text)
        return len(text) // 2

    def GetClientRect(self, handle, out):
        return write(out, "4i", 0, 0, *self._units(*self.windows[handle].place[2:]))

    def GetWindowRect(self, handle, out):
        left, top, width, height = self.windows[handle].place
        return write(out, "4i", *self._units(left, top - CAPTION, left + width, top + height))

    def GetSystemMetrics(self, index):
        return {4: CAPTION}[index]

    def GetWindowLongW(self, _handle, _index):
        return 0

    def MapWindowPoints(self, handle, to, points, count):
        assert to is None
        moved = np.frombuffer(ctypes.string_at(points, 8 * count), np.int32).reshape(count, 2)
        return write(points, "4i", *(moved + self._units(*self.windows[handle].place[:2])).flat)

    def DwmGetWindowAttribute(self, handle, attribute, out, size):
        assert (attribute, size) == (14, 4)
        write(out, "I", 2 * self.windows[handle].cloaked)
        return 0

    def ShowWindowAsync(self, handle, command):
        self.windows[handle].minimised &= command != 9
        return 1

    def SetForegroundWindow(self, handle):
        if allowed := self.attached or not self.foreground_is_locked:
            self.raise_window(handle)
        return allowed

    def AttachThreadInput(self, ours, theirs, attach):
        assert (ours, theirs) == (1, 2)
        self.attached = bool(attach)
        return 1

    def GetForegroundWindow(self):
        return next(iter(self.windows))

    def IsWindowVisible(self, handle):
        return handle in self.windows

    def IsIconic(self, handle):
        return self.windows[handle].minimised

    def GetCurrentThreadId(self):
        return 1

    def GetWindowThreadProcessId(self, _handle, _process):
        return 2

    def IsHungAppWindow(self, *_):
        return 0

    GetWindow = GetLastActivePopup = IsHungAppWindow
    IsWindowEnabled = BringWindowToTop = IsWindowVisible


class FakeMac(FakeDesktop):
    """One program owns every window. `owned` holds the references that are yet to be released."""

    def __init__(self, density=1):
        super().__init__(density)
        self.may_record = self.may_control = True
        self.mss_module, self.profile = SimpleNamespace(IMAGE_OPTIONS=0b10011), None
        self.asked_to_record = self.program_in_front = False
        self.values, self.owned, self._addresses = {}, set(), itertools.count(1 << 40, 8)

    def load(self, _path):
        names = [name for name in dir(self) if name.lstrip("_")[0].isupper()]
        return Library(self, " ".join(names))

    def _grab(self, box):
        """mss asks for one pixel a point, unless that option is taken away."""
        step = self.density if self.mss_module.IMAGE_OPTIONS & 1 << 4 else 1
        return super()._grab(box)[::step, ::step]

    def CGDisplayCopyColorSpace(self, _display):
        return self._reference(self.profile, owned=True)

    def CGColorSpaceCopyICCData(self, space):
        profile = self.values[space]
        return profile and self._reference(ctypes.create_string_buffer(profile), owned=True)

    def CFDataGetBytePtr(self, data):
        return ctypes.addressof(self.values[data])

    def CFDataGetLength(self, data):
        return len(self.values[data]) - 1

    def constant(self, name):
        return self._reference({"kCFBooleanTrue": True, "kCFBooleanFalse": False}.get(name, name))

    def _reference(self, value, owned=False):
        self.values[address := next(self._addresses)] = value
        if owned:
            self.owned.add(address)
        return address

    def CFRelease(self, address):
        self.owned.remove(address)
        del self.values[address]

    def CFArrayGetCount(self, array):
        return len(self.values[array])

    def CFArrayGetValueAtIndex(self, array, index):
        return self._reference(self.values[array][index])

    def CFDictionaryGetValue(self, dictionary, key):
        value = self.values[dictionary].get(self.values[key])
        return None if value is None else self._reference(value)

    def CFBooleanGetValue(self, boolean):
        return self.values[boolean]

    def CFNumberGetValue(self, number, kind, out):
        return write(out, {6: "d"}[kind], self.values[number])

    def CFStringCreateWithCString(self, _allocator, text, encoding):
        return self._reference(text.decode({0x08000100: "utf-8"}[encoding]), owned=True)

    def CFStringGetLength(self, string):
        return len(self.values[string].encode("utf-16-le")) // 2

    def CFStringGetCString(self, string, out, size, encoding):
        text = self.values[string].encode({0x08000100: "utf-8"}[encoding]) + b"\0"
        return len(text) <= size and write(out, f"{len(text)}s", text)

    def CGGetActiveDisplayList(self, _most, displays, count):
        write(displays, f"{len(self.monitors)}I", *range(len(self.monitors)))
        return not write(count, "I", len(self.monitors))

    CGGetOnlineDisplayList = CGGetActiveDisplayList

    def CGPreflightScreenCaptureAccess(self):
        return self.may_record

    def CGRequestScreenCaptureAccess(self):
        self.asked_to_record = True
        return self.may_record

    def CGRectMakeWithDictionaryRepresentation(self, dictionary, out):
        return write(out, "4d", *self.values[dictionary])

    def CGWindowListCopyWindowInfo(self, options, wanted):
        entries = [
            {
                "kCGWindowNumber": handle,
                "kCGWindowOwnerPID": 77,
                "kCGWindowLayer": window.layer,
                "kCGWindowBounds": window.place,
                "kCGWindowName": window.title,
                "kCGWindowIsOnscreen": None if window.minimised else True,
            }
            for handle, window in (
                self.windows.items() if options else sorted(self.windows.items())
            )
            if not (options & 9 and window.minimised) and (not options & 8 or handle == wanted)
        ]
        return self._reference(entries, owned=True)

    def AXIsProcessTrusted(self):
        return self.may_control

    def AXUIElementCreateApplication(self, process):
        return self._reference({77: "program"}[process], owned=True)

    def AXUIElementSetMessagingTimeout(self, _element, _seconds):
        return 0

    def AXUIElementCopyAttributeValue(self, element, name, out):
        value = {
            "AXWindows": sorted(self.windows),
            "AXFrontmost": self.program_in_front,
            "AXMainWindow": next(iter(self.windows)),
            "AXTitle": getattr(self.windows.get(self.values[element]), "title", None),
        }[self.values[name]]
        return not write(out, "P", self._reference(value, owned=True))

    def AXUIElementSetAttributeValue(self, element, name, value):
        if self.values[name] == "AXMinimized":
            self.windows[self.values[element]].minimised = self.values[value]
        elif self.values[name] == "AXFrontmost":
            self.program_in_front = self.values[value]
        return 0

    def AXUIElementPerformAction(self, element, action):
        assert self.values[action] == "AXRaise"
        self.raise_window(self.values[element])
        return 0

    def _AXUIElementGetWindow(self, element, out):
        return not write(out, "I", self.values[element])


class FakeKit:
    """The modules ScreenCaptureKit and Quartz, over a `FakeMac`. An image is a padded array."""

    def __init__(self, mac):
        self.mac, self.shots, self.error = mac, 0, None
        self.SCShareableContent = self.SCScreenshotManager = self
        self.SCContentFilter = self.SCStreamConfiguration = SimpleNamespace(alloc=Allocated)

    def getShareableContentWithCompletionHandler_(self, done):
        displays = [
            SimpleNamespace(
                frame=lambda place=place: (place[:2], place[2:]), scale=self.mac.density
            )
            for place in self.mac.monitors
        ]
        done(SimpleNamespace(displays=lambda: displays), None)

    def captureImageWithFilter_configuration_completionHandler_(self, chosen, settings, done):
        assert settings.ShowsCursor is False
        (left, top), (width, height) = settings.SourceRect
        (x, y), _ = chosen.display.frame()
        box = {"left": x + left, "top": y + top, "width": width, "height": height}
        image = FakeDesktop._grab(self.mac, box)
        assert image.shape == (settings.Height, settings.Width, 4)
        self.shots += 1
        answer = None if self.error else image
        threading.Thread(target=done, args=(answer, self.error)).start()

    CGImageGetDataProvider = staticmethod(lambda image: image.base)
    CGDataProviderCopyData = staticmethod(lambda provider: provider.tobytes())
    CGImageGetHeight = staticmethod(len)
    CGImageGetWidth = staticmethod(lambda image: image.shape[1])
    CGImageGetBytesPerRow = staticmethod(lambda image: image.strides[0])


class Allocated:
    """A filter or a configuration."""

    def init(self):
        return self

    def initWithDisplay_excludingWindows_(self, display, _windows):
        self.display = display
        return self

    def pointPixelScale(self):
        return float(self.display.scale)

    def __getattr__(self, setter):
        assert setter in ("setSourceRect_", "setWidth_", "setHeight_", "setShowsCursor_")
        return lambda value: setattr(self, setter[3:-1], value)
