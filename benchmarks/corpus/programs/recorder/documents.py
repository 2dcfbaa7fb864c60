"""The files that programs open, and the settings that keep them quiet."""

import random

from .looks import BLINK_MS, Look

ROWS, COLUMNS = 24, 8
"""Of the cells that are filled."""

_FILES = (
    "Documents/a, Music/a, Pictures/a, Projects/a, Tax 2023/a, budget.csv, draft_v2.txt, "
    "IMG_0412.txt, invoice-117.txt, README, todo.md"
)
_CODE = "int total;\n\nint add(int amount)\n{\n    return total += amount;\n}\n"
_OFFICE = {
    ("Office.Common/Misc", "ShowTipOfTheDay"): "false",
    ("Office.Common/Misc", "FirstRun"): "false",
    ("Setup/Product", "ooSetupLastVersion"): "99.0",
    ("Office.Calc/Input", "AutoInput"): "false",
    ("Office.Linguistic/SpellChecking", "IsSpellAuto"): "false",
    ("Office.Impress/Misc/NewDoc", "AutoPilot"): "false",
}


def files(look: Look) -> dict[str, str]:
    """By their paths in the home folder."""
    return {
        **dict.fromkeys((f"files/{name}" for name in _FILES.split(", ")), "text\n"),
        "old.c": _CODE,
        "form.html": _form(look),
        "sheet.fods": _calc_sheet(look),
        "sheet.gnumeric": _gnumeric_sheet(look),
        ".config/libreoffice/4/user/registrymodifications.xcu": _office_settings(),
        ".config/keepassxc/keepassxc.ini": "[General]\nUpdateCheckMessageShown=true\n"
        f"[GUI]\nApplicationTheme={'dark' if look.dark else 'classic'}\nCheckForUpdates=false\n",
        ".config/sqlitebrowser/sqlitebrowser.conf": "[checkversion]\nenabled=false\n",
    }


def firefox_settings(look: Look) -> str:
    settings = {
        "layout.css.devPixelsPerPx": f'"{look.scale}"',
        "ui.textScaleFactor": 100,
        "ui.caretBlinkTime": BLINK_MS // 2,
        "ui.prefersReducedMotion": 1,
        "browser.formfill.enable": "false",
        "browser.urlbar.autoFill": "false",
    }
    return "".join(f'user_pref("{key}", {value});\n' for key, value in settings.items())


def _form(look: Look) -> str:
    styles = [
        "",
        "font: inherit",
        "font: inherit; text-align: right",
        "font: inherit; padding: 8px 12px; border: 1px solid #aaa; border-radius: 6px",
        "font: inherit; border: 0; border-bottom: 1px solid; outline: 0; background: #8882",
        "font: bold 1.2em sans-serif; text-align: center",
        "font-family: monospace; padding: 4px",
        "font: inherit; padding: 6px 14px; border: 1px solid #888; border-radius: 20px",
    ]
    names = ["Amount", "Reference", "Total", "Due", "Quantity", "Limit", "Code", "Reading"]
    random.Random(look.font).shuffle(names)
    rows = "".join(
        f"<p><label>{name} <input autocomplete=off spellcheck=false style='width: 13em; {style}'>"
        "</label>"
        for name, style in zip(names, styles, strict=True)
    )
    return (
        f"<!doctype html><title>Order</title><html style='color-scheme: "
        f"{'dark' if look.dark else 'light'}; margin: 40px; font: {look.points}pt {look.font}'>"
        + rows
    )


def _calc_sheet(look: Look) -> str:
    """Empty, with cells that keep what is typed, aligned in three ways."""
    spaces = {"office": "office", "style": "style", "table": "table"}
    spaces |= {"number": "datastyle", "fo": "xsl-fo-compatible"}
    declared = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in spaces.items()
    )
    ways = "end", "start", "end", "center"
    styles = "".join(
        f'<style:style style:name="{way}" style:family="table-cell" style:data-style-name="text">'
        '<style:table-cell-properties style:text-align-source="fix"/>'
        f'<style:paragraph-properties fo:text-align="{way}"/>'
        f'<style:text-properties fo:font-family="{look.font}" fo:font-size="{look.points}pt"/>'
        "</style:style>"
        for way in dict.fromkeys(ways)
    )
    columns = (
        f'<table:table-column table:style-name="wide" table:number-columns-repeated="{COLUMNS}"/>'
    )
    cells = "".join(f'<table:table-cell table:style-name="{ways[i % 4]}"/>' for i in range(COLUMNS))
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<office:document {declared} office:version="1.2"
 office:mimetype="application/vnd.oasis.opendocument.spreadsheet"><office:automatic-styles>
<number:text-style style:name="text"><number:text-content/></number:text-style>{styles}
<style:style style:name="wide" style:family="table-column">
<style:table-column-properties style:column-width="{look.points * 7.5}pt"/></style:style>
</office:automatic-styles><office:body><office:spreadsheet><table:table table:name="Sheet1">
{columns}{f"<table:table-row>{cells}</table:table-row>" * ROWS}
</table:table></office:spreadsheet></office:body></office:document>"""


def _gnumeric_sheet(look: Look) -> str:
    styles = "".join(
        f'<gnm:StyleRegion startCol="{i}" startRow="0" endCol="{i}" endRow="{ROWS - 1}">'
        f'<gnm:Style HAlign="{(4, 2, 4, 8)[i % 4]}" Format="@">'
        f'<gnm:Font Unit="{look.points}">{look.font}</gnm:Font></gnm:Style></gnm:StyleRegion>'
        for i in range(COLUMNS)
    )
    size = look.points * look.dpi / 96  # Gnumeric scales its text by the DPI, but not its cells.
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<gnm:Workbook xmlns:gnm="http://www.gnumeric.org/v10.dtd">
<gnm:Attributes><gnm:Attribute><gnm:name>WorkbookView::do_auto_completion</gnm:name>
<gnm:value>FALSE</gnm:value></gnm:Attribute></gnm:Attributes>
<gnm:SheetNameIndex><gnm:SheetName>Sheet1</gnm:SheetName></gnm:SheetNameIndex>
<gnm:Sheets><gnm:Sheet><gnm:Name>Sheet1</gnm:Name><gnm:Styles>{styles}</gnm:Styles>
<gnm:Cols DefaultSizePts="{size * 8}"/><gnm:Rows DefaultSizePts="{size * 1.6}"/>
</gnm:Sheet></gnm:Sheets></gnm:Workbook>"""


def _office_settings() -> str:
    items = "".join(
        f'<item oor:path="/org.openoffice.{path}"><prop oor:name="{name}" oor:op="fuse">'
        f"<value>{value}</value></prop></item>"
        for (path, name), value in _OFFICE.items()
    )
    return f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
