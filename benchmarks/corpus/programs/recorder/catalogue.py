"""The programs, their looks, and the tour through each."""

from typing import NamedTuple


class Program(NamedTuple):
    command: str
    looks: str
    tour: str
    """Methods of `Tour`, each with its argument, between semicolons."""


_OFFICE = "soffice --norestore --nologo"

TUNED = {
    "mousepad": Program(
        "mousepad old.c",
        "plain dark small double",
        "page; menus 4; open Edit > Preferences; tabs; close; open ctrl+r; page; fill 40",
    ),
    "calc": Program(
        f"{_OFFICE} sheet.fods",
        "small dark contrast plain large",
        "maximize; page; menus 3; open ctrl+1; tabs; close; sheet calc",
    ),
    "qt5ct": Program("qt5ct", "plain small large", "tabs"),
    "sqlitebrowser": Program(
        "sqlitebrowser",
        "noto contrast",
        "page; menus 3; open Edit > Preferences; tabs",
    ),
    "thunar": Program(
        "thunar files",
        "noto double",
        "page; menus 4; open Edit > Preferences; tabs",
    ),
    "widget-factory": Program("gtk3-widget-factory", "plain large", "page; visit Page 2, Page 3"),
    "keepassxc": Program(
        "keepassxc",
        "dark serif",
        "maximize; page; menus 3; click Tools > Settings; tabs; visit Security",
    ),
    "chromium": Program(
        "chromium",
        "plain large serif dark",
        "maximize; go chrome://settings/appearance; go chrome://settings/privacy; "
        "go chrome://settings/accessibility; go chrome://settings/content; "
        "go chrome://settings/downloads; go file://~/form.html; fill 72",
    ),
    "geany": Program(
        "geany old.c",
        "serif contrast dark",
        "maximize; page; menus 3; open ctrl+alt+p; tabs; close; open ctrl+h; page; fill 40",
    ),
    "featherpad": Program(
        "featherpad",
        "plain dark small noto contrast",
        "page; menus 3; open Options > Preferences; tabs; close; press ctrl+r; fill 54",
    ),
    "writer": Program(
        f"{_OFFICE} --writer",
        "noto serif",
        "maximize; page; menus 3; open alt+shift+p; tabs",
    ),
    "terminal": Program(
        "xfce4-terminal --disable-server -x cat",
        "large small",
        "menus 3; open Edit > Preferences; tabs",
    ),
}
HELD_OUT = {
    "gnumeric": Program(
        "gnumeric --no-splash sheet.gnumeric",
        "plain noto large",
        "maximize; page; sheet gnumeric; menus 3; open ctrl+1; tabs",
    ),
    "pluma": Program(
        "pluma old.c",
        "dark small double",
        "page; menus 4; open Edit > Preferences; tabs; close; open ctrl+h; page; fill 50",
    ),
    "qpdfview": Program(
        "qpdfview",
        "noto contrast dark",
        "page; menus 3; open Edit > Settings; fill 60; tabs",
    ),
    "speedcrunch": Program("speedcrunch", "small serif large", "maximize; page; menus"),
    "impress": Program(
        f"{_OFFICE} --impress",
        "plain contrast",
        "maximize; page; menus 4; open Slide > Slide Properties; tabs",
    ),
    "firefox": Program(
        "firefox-esr --no-remote --profile firefox about:blank",
        "serif dark contrast",
        "maximize; go about:preferences#accessibility; go about:preferences#search; "
        "go about:preferences#privacy; go file://~/form.html; fill 72",
    ),
}
PARTS = {"tuned": TUNED, "held_out": HELD_OUT}
