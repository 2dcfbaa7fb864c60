"""Themes, fonts, smoothing and scales, and the settings that give them to each toolkit."""

import struct
from typing import NamedTuple


class Look(NamedTuple):
    gtk_theme: str
    qt_style: str
    font: str
    points: int
    subpixel: bool
    hinting: str
    scale: float

    @property
    def dark(self) -> bool:
        return self.gtk_theme.endswith("dark")

    @property
    def zoom(self) -> int:
        """The part of the scale that toolkits apply to everything. The rest is the fonts' DPI."""
        return int(self.scale)

    @property
    def dpi(self) -> int:
        return round(96 * self.scale / self.zoom)

    @property
    def em(self) -> float:
        return self.points * 96 / 72 * self.scale

    @property
    def screen(self) -> tuple[int, int]:
        return round(1280 * self.scale), round(900 * self.scale)


LOOKS = {
    "plain": Look("Adwaita", "Fusion", "DejaVu Sans", 10, False, "slight", 1),
    "dark": Look("Adwaita-dark", "Fusion", "Cantarell", 11, False, "slight", 1),
    "small": Look("Greybird", "Windows", "Liberation Sans", 9, True, "full", 1),
    "noto": Look("Greybird", "Fusion", "Noto Sans", 9, True, "slight", 1),
    "contrast": Look("HighContrast", "Windows", "Noto Sans", 10, False, "medium", 1.25),
    "serif": Look("Adwaita", "Fusion", "Liberation Serif", 11, False, "none", 1),
    "large": Look("Greybird-dark", "Fusion", "Liberation Sans", 10, True, "slight", 1.5),
    "double": Look("Adwaita", "Fusion", "Cantarell", 10, False, "none", 2),
}
BLINK_MS = 200
"""Fast, so that a short wait finds the caret in either phase."""


def variables(look: Look) -> dict[str, str]:
    return {
        "GDK_SCALE": str(look.zoom),
        "QT_SCALE_FACTOR": str(look.zoom),
        "QT_AUTO_SCREEN_SCALE_FACTOR": "0",
        "QT_FONT_DPI": str(look.dpi),
        "QT_QPA_PLATFORMTHEME": "qt5ct",
    }


def files(look: Look) -> dict[str, str]:
    """By their paths in the home folder."""
    order = "rgb" if look.subpixel else "none"
    return {
        ".Xdefaults": f"""Xft.dpi: {look.dpi}
Xft.antialias: 1
Xft.hinting: {int(look.hinting != "none")}
Xft.hintstyle: hint{look.hinting}
Xft.rgba: {order}
""",
        ".config/gtk-3.0/settings.ini": f"""[Settings]
gtk-theme-name={look.gtk_theme}
gtk-font-name={look.font} {look.points}
gtk-enable-animations=0
gtk-cursor-blink-time={BLINK_MS}
""",
        ".config/qt5ct/qt5ct.conf": f"""[Appearance]
style={look.qt_style}
icon_theme=Adwaita
custom_palette={str(look.dark).lower()}
color_scheme_path=/usr/share/qt5ct/colors/darker.conf
[Fonts]
general={_qt_font(look.font, look.points)}
fixed={_qt_font("DejaVu Sans Mono", look.points)}
[Interface]
cursor_flash_time={BLINK_MS}
gui_effects=@Invalid()
""",
        ".config/fontconfig/fonts.conf": f"""<fontconfig><match target="font">
<edit name="rgba"><const>{order}</const></edit>
<edit name="lcdfilter"><const>lcddefault</const></edit>
<edit name="hintstyle"><const>hint{look.hinting}</const></edit>
</match></fontconfig>""",
    }


def _qt_font(family: str, points: int) -> str:
    """A regular QFont, as QSettings stores it."""
    name = family.encode("utf-16-be")
    data = struct.pack(f">II{len(name)}sdi5B", 64, len(name), name, points, -1, 5, 1, 0, 50, 16)
    return "@Variant({})".format("".join(f"\\x{byte:x}" for byte in data))
