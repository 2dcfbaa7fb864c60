"""macOS as far as input goes: Quartz events, as a program would get them, and keyboard layouts.

Numbers are those of CGEventTypes.h, IOLLEvent.h and Events.h. Nothing is shared with the product.
"""

import contextlib
import ctypes
import io
import runpy
import subprocess
import sys
from types import SimpleNamespace

from .fake_systems import Library

FLAGS = {"shift": 1 << 17, "ctrl": 1 << 18, "option": 1 << 19, "command": 1 << 20}
FLAGS |= {"pad": 1 << 21, "fn": 1 << 23}
MOUSE_TYPES = {1: "down", 2: "up", 3: "down", 4: "up", 5: "move", 6: "drag", 7: "drag"}
MOUSE_TYPES |= {25: "down", 26: "up", 27: "drag"}
BUTTONS = ["left", "right", "middle", "back", "forward"]
# The digits 1 and 2, then the three rows of letters.
CODES = [18, 19, 12, 13, 14, 15, 17, 16, 32, 34, 31, 35, 33, 0, 1, 2, 3, 5, 4, 38, 40, 37, 41]
CODES += [6, 7, 8, 9, 11, 45, 46, 43, 47, 44]
US = "12qwertyuiop[asdfghjkl;zxcvbnm,./"
LAYOUTS = {  # the plain keys, what Shift and Option change other than case, and the keys under ⌘
    "us": (US, {"1": "!", "2": "@", "/": "?"}, {"c": "ç"}, None),
    "de": ("12qwertzuiopüasdfghjklöyxcvbnm,.-", {"1": "!"}, {"l": "@"}, None),
    "fr": ("&éazertyuiop^qsdfghjklmwxcvbn,;:=", {"&": "1", "é": "2", ",": "?"}, {}, None),
    "ru": ("12йцукенгшщзхфывапролджячсмитьбю/", {}, {"в": "c"}, US),
    "dvorak": ("12',.pyfgcrl/aoeuidhtns;qjkxbmwvz", {}, {}, None),
    "dvorak-qwerty": ("12',.pyfgcrl/aoeuidhtns;qjkxbmwvz", {}, {}, US),
}
CARBON = """UCKeyTranslate LMGetKbdType TISCopyCurrentKeyboardLayoutInputSource CFRelease
    TISGetInputSourceProperty CFDataGetBytePtr"""
SOURCE, PROPERTY, DATA, TABLE = (0x6000_0000_0000 + number for number in range(4))


class FakeMac:
    """Stands for the modules Quartz, CoreFoundation and AppKit, and for the Carbon library."""

    kCGEventLeftMouseDown, kCGEventLeftMouseUp, kCGEventLeftMouseDragged = 1, 2, 6
    kCGEventRightMouseDown, kCGEventRightMouseUp, kCGEventRightMouseDragged = 3, 4, 7
    kCGEventOtherMouseDown, kCGEventOtherMouseUp, kCGEventOtherMouseDragged = 25, 26, 27
    kCGEventMouseMoved, kCGEventFlagsChanged, NSSystemDefined = 5, 12, 14
    kCGMouseEventClickState, kCGMouseEventButtonNumber = 1, 3
    kCGMouseEventDeltaX, kCGMouseEventDeltaY = 4, 5
    kCGMouseEventNumber, kCGEventSourceStateHIDSystemState = 0, 1
    kCGHIDEventTap, kCGScrollEventUnitLine = 0, 1

    def __init__(self):
        self.cursor, self.lagging = (100.6, 100.2), False
        self.layout, self.caps_lock = "us", False
        self.permitted = self.logged_in = True
        self.prompts = self.layout_reads = self.retained = 0
        self.mouse, self.wheel, self.key_downs, self.shortcuts, self.media = [], [], [], [], []
        self.keys, self.modifiers, self.text = set(), set(), ""
        self.NSEvent, self.users_flags = self, 0
        self.users_keys, self.may_listen = set(), True

    def install(self, monkeypatch):
        for name in "Quartz", "CoreFoundation", "AppKit":
            monkeypatch.setitem(sys.modules, name, self)
        run = subprocess.run

        def start(command, **options):
            if str(command[-1]).endswith("key_layout.py"):
                return self._run_script(command, monkeypatch)
            return run(command, **options)

        monkeypatch.setattr(subprocess, "run", start)

    def install_carbon(self, monkeypatch):
        class Pointer(ctypes.c_void_p):
            @classmethod
            def in_dll(cls, library, name):
                return {"kTISPropertyUnicodeKeyLayoutData": PROPERTY}[name]

        # The script's `from ctypes import c_void_p` gets a type that can find our one constant.
        monkeypatch.setattr(ctypes, "c_void_p", Pointer)
        monkeypatch.setattr(ctypes, "CDLL", lambda path: Library(self, CARBON))

    def load_application_services(self, path):
        """The C calls that find the pointer. A ctypes callback cannot return a structure."""
        assert path.endswith("/ApplicationServices.framework/ApplicationServices")

        def create(source):
            self.retained += self.logged_in
            return DATA if self.logged_in else None

        def locate(event):
            assert event == DATA
            return locate.restype(*self.cursor)

        def release(event):
            self.retained -= 1

        return SimpleNamespace(CGEventCreate=create, CGEventGetLocation=locate, CFRelease=release)

    def _run_script(self, command, monkeypatch):
        self.layout_reads += 1
        with monkeypatch.context() as patch, contextlib.redirect_stdout(io.StringIO()) as output:
            self.install_carbon(patch)
            try:
                runpy.run_path(command[-1], run_name="__main__")
            except OSError as error:
                return subprocess.CompletedProcess(command, 1, "", f"Traceback\n{error}\n")
        return subprocess.CompletedProcess(command, 0, output.getvalue(), "")

    def character(self, code, held):
        plain, shifted, optional, under_command = LAYOUTS[self.layout]
        keys = under_command if under_command and "command" in held else plain
        character = dict(zip(CODES, keys, strict=True)).get(code, "")
        if "option" in held:
            return optional.get(character, "")
        return shifted.get(character, character.upper()) if "shift" in held else character

    def CFPreferencesAppSynchronize(self, domain):
        return True

    def CFPreferencesCopyAppValue(self, key, domain):
        assert (key, domain) == ("AppleCurrentKeyboardLayoutInputSourceID", "com.apple.HIToolbox")
        return self.layout

    def LMGetKbdType(self):
        return 40

    def TISCopyCurrentKeyboardLayoutInputSource(self):
        self.retained += 1
        return SOURCE

    def TISGetInputSourceProperty(self, source, name):
        assert (source.value, name.value) == (SOURCE, PROPERTY)
        return DATA if self.layout in LAYOUTS else None

    def CFDataGetBytePtr(self, data):
        return {DATA: TABLE}[data.value]

    def CFRelease(self, source):
        self.retained -= source.value == SOURCE

    def UCKeyTranslate(self, table, code, action, state, keyboard, options, dead, room, size, out):
        assert (table.value, action, keyboard, dead[0]) == (TABLE, 0, 40, 0) and room > 0
        bits = {"command": 1 << 8, "shift": 1 << 9, "option": 1 << 11}
        character = self.character(code, {name for name in bits if state << 8 & bits[name]})
        size[0] = 0 if character == "^" and not options & 1 else len(character)
        out[0] = ord(character or "\0")
        return 0

    def CGEventSourceFlagsState(self, state):
        assert state == self.kCGEventSourceStateHIDSystemState
        return self.users_flags

    def CGEventSourceKeyState(self, state, code):
        assert state == self.kCGEventSourceStateHIDSystemState
        return code in self.users_keys

    def CGPreflightListenEventAccess(self):
        return self.may_listen

    CGRequestListenEventAccess = CGPreflightListenEventAccess

    def CGPreflightPostEventAccess(self):
        return self.permitted

    def CGRequestPostEventAccess(self):
        self.prompts += 1
        return self.permitted

    def _event(self, kind, **more):
        # A new event inherits whatever flags the system believes to be down.
        event = {"kind": kind, "place": self.cursor, "flags": FLAGS["fn"], "fields": {}} | more
        return SimpleNamespace(**event) if self.logged_in else None

    def CGEventSourceCounterForEventType(self, state, kind):
        assert state == 1
        return {1: 700, 3: 30, 25: 4}[kind]

    def CGEventCreate(self, source):
        return self._event(0)

    def CGEventCreateMouseEvent(self, source, kind, place, button):
        return self._event(kind, place=place, fields={3: button})

    def CGEventCreateKeyboardEvent(self, source, code, down):
        return self._event(10 if down else 11, code=code, string=None)

    def CGEventCreateScrollWheelEvent(self, source, unit, count, *wheels):
        assert unit == 1 and count == len(wheels)
        return self._event(22, wheels=wheels)

    def otherEventWithType_location_modifierFlags_timestamp_windowNumber_context_subtype_data1_data2_(  # noqa: E501
        self, kind, *arguments
    ):
        return SimpleNamespace(CGEvent=lambda: self._event(kind, data=arguments[-2]))

    def CGEventGetLocation(self, event):
        return SimpleNamespace(x=event.place[0], y=event.place[1])

    def CGEventSetLocation(self, event, place):
        event.place = place

    def CGEventSetType(self, event, kind):
        event.kind = kind

    def CGEventSetFlags(self, event, flags):
        event.flags = flags

    def CGEventSetIntegerValueField(self, event, field, value):
        event.fields[field] = value

    def CGEventKeyboardSetUnicodeString(self, event, length, text):
        event.string = text.encode("utf-16-le")[: 2 * min(length, 20)].decode("utf-16-le")

    def CGEventPost(self, tap, event):
        if not self.permitted:
            return
        held = {name for name, flag in FLAGS.items() if event.flags & flag}
        if event.kind in MOUSE_TYPES:
            self._mouse(event, held)
        elif event.kind == 22:
            up, left = event.wheels
            self.wheel.append(SimpleNamespace(right=-left, up=up, place=event.place, held=held))
        elif event.kind == 14:
            self.media.append((event.data >> 16, {0xA: "down", 0xB: "up"}[event.data >> 8 & 0xFF]))
        elif event.kind == 12:
            self.modifiers = held
            self.key_downs += [(event.code, held)] if held else []
        elif event.kind == 11:
            self.keys.discard(event.code)
        else:
            self._key_down(event, held)

    def _mouse(self, event, held):
        number = {1: 0, 2: 0, 6: 0, 3: 1, 4: 1, 7: 1}.get(event.kind, event.fields[3])
        assert event.kind < 25 or number > 1
        action = MOUSE_TYPES[event.kind]
        self.mouse.append(
            SimpleNamespace(
                what=action if action == "move" else f"{BUTTONS[number]} {action}",
                place=event.place,
                number=event.fields.get(0, 0),
                clicks=event.fields.get(1, 1),
                delta=(event.fields.get(4, 0), event.fields.get(5, 0)),
                held=held,
            )
        )
        if not self.lagging:
            self.cursor = event.place

    def _key_down(self, event, held):
        self.keys.add(event.code)
        self.key_downs.append((event.code, held))
        character = self.character(event.code, held)
        if held & {"command", "ctrl"}:
            self.shortcuts.append((held, character))
        else:
            self.text += event.string or (character.upper() if self.caps_lock else character)
