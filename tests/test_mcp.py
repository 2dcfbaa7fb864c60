"""`autoseg mcp` as a process of its own, driven by the official client."""

import asyncio
import base64
import io
import os
import re
import sys

import pytest
from PIL import Image

import autoseg
from tests.support.samples import PROGRAMS, ROOT, button
from tests.support.user import push
from tests.support.vnc_servers import tigervnc
from tests.support.x_servers import need, running

mcp = pytest.importorskip("mcp")
SAVE = button("Save")


class Agent:
    def __init__(self, client):
        self.client = client

    async def __call__(self, tool, fails=False, **arguments):
        result = await self.client.call_tool(tool, arguments)
        assert result.is_error == fails, result.content[0].text
        self.content = result.content
        return result.content[0].text


def talk(conversation, folder, *flags, **options):
    """Returns the server's log. The client passes on only the variables that it is given."""
    names = "DISPLAY", "AUTOSEG_MODELS", "AUTOSEG_CACHE_DIR"
    variables = {name: os.environ[name] for name in names if name in os.environ}
    server = mcp.StdioServerParameters(
        command=sys.executable,
        args=["-m", "autoseg", "mcp", *flags],
        env=variables | {"PYTHONPATH": str(ROOT)},
        cwd=folder,
    )

    async def run():
        transport = mcp.stdio_client(server, errlog=log)
        async with mcp.Client(transport, **options) as client:
            await conversation(Agent(client))

    with (file := folder / "log").open("w") as log:
        asyncio.run(run())
    return file.read_text("utf-8")


@pytest.mark.x11
@pytest.mark.parametrize("is_remote", [False, True], ids=["X11", "VNC"])
def test_a_whole_task_in_a_real_program(tmp_path, models_folder, monkeypatch, is_remote):
    """zenity's form prints what was entered."""
    need("zenity")

    async def conversation(call):
        await call("wait", text="Surname", timeout=30)
        labels = await call("read_text")
        assert labels.index("'Name' at (") < labels.index("'Surname' at (") < labels.index("'OK'")
        await call("fill", label="Name", text="Zoë")
        await call("press", keys="tab")
        await call("type", text="wrong")
        await call("press", keys="ctrl+a")
        await call("type", text="O'Neil $5")
        assert "'Cancel' at" in await call("click", text="Cancal", timeout=0, fails=True)
        x, y = map(int, re.search(r"'OK' at \((\d+), (\d+)\)", labels).groups())
        await call("click", **{"x": x, "y": y} if is_remote else {"text": "OK"})
        assert "gone" in await call("wait", text="Surname", gone=True)

    with tigervnc() as server:
        monkeypatch.setenv("DISPLAY", server.display)
        form = "zenity", "--forms", "--add-entry=Name", "--add-entry=Surname", "--text="
        with (
            (output := tmp_path / "output").open("w") as file,
            running(*form, stdout=file) as zenity,
        ):
            autoseg.Screen(display=server.display).move_to(640, 400)
            talk(conversation, tmp_path, "--display", server.url if is_remote else server.display)
            assert zenity.wait(30) == 0
    assert output.read_text("utf-8") == "Zoë|O'Neil $5\n"


@pytest.mark.x11
def test_check_boxes_and_lists(tmp_path, models_folder):
    async def conversation(call):
        assert (await call("set_checked", label="Express", timeout=30)).endswith(", checked")
        assert (await call("find", text="Refund")).endswith(", disabled")
        assert "'Parcel 131' at" in await call("scroll_to", text="Parcel 131", at="Parcel 100")

    program = "/usr/bin/python3", PROGRAMS / "qt_parcels.py"
    with autoseg.VirtualDisplay((1000, 760), window_manager="openbox"), autoseg.launch(program):
        talk(conversation, tmp_path)


@pytest.mark.x11
def test_templates_places_and_the_guards(stage, tmp_path):
    stage.show("save", SAVE, 300, 200)
    (folder := tmp_path / "pictures").mkdir()
    SAVE.save(folder / "save.png")
    SAVE.save(tmp_path / "secret.png")
    (folder / "link.png").symlink_to(tmp_path / "secret.png")
    (folder / "notes.png").write_text("hunter22")

    async def conversation(call):
        assert "at (355, 220)" in await call("click", template="save.png")
        await call("click", x=10, y=20)
        await call("type", text="hunter22")
        for name in "../secret.png", "link.png", str(tmp_path / "secret.png"):
            assert "outside the folder" in await call("click", template=name, fails=True)
        assert "save.png" in await call("find", template="secret.png", fails=True)
        assert "hunter22" not in await call("find", template="notes.png", fails=True)
        assert "outside the region" in await call(
            "find", template="save.png", region=[0, 0, 250, 99]
        )
        assert "no argument 'buton'" in await call("click", x=1, y=9, buton="right", fails=True)
        for arguments in {}, {"x": 5}, {"x": 5, "y": 5, "template": "save.png"}:
            assert "give either" in await call("click", **arguments, fails=True)
        assert "outside the desktop" in await call("click", x=9999, y=5, fails=True)
        push(0, 0)
        assert "stopped" in await call("click", template="save.png", fails=True)

    log = talk(conversation, tmp_path, "--templates", "pictures", mode="legacy")
    assert stage.clicks(2) == [(355, 220), (10, 20)]
    assert "type(text=•••)" in log and "hunter22" not in log


@pytest.mark.x11
def test_read_only_offers_no_input_and_a_shrunk_screenshot(tmp_path):
    async def conversation(call):
        tools = (await call.client.list_tools()).tools
        assert {each.name for each in tools} == {"read_text", "find", "wait", "screenshot"}
        assert all(each.annotations.read_only_hint for each in tools)
        await call("click", x=5, y=5, fails=True)
        for region, size, way in (
            (None, (1280, 720), "0 + u * 2,"),
            ([8, 9, 50, 20], (200, 80), "8 + u * 0.25"),
        ):
            assert way in await call("screenshot", region=region)
            assert Image.open(io.BytesIO(base64.b64decode(call.content[1].data))).size == size

    with autoseg.VirtualDisplay((2560, 1440)):
        talk(conversation, tmp_path, "--read-only")


def test_a_wait_is_capped(tmp_path):
    from autoseg._mcp.templates import Templates
    from autoseg._mcp.tools import Acting

    SAVE.save(tmp_path / "save.png")
    with autoseg.Screen(device=(replay := autoseg.Replay([button("Open")]))) as screen:
        tools = Acting(screen, Templates(str(tmp_path)))
        with pytest.raises(autoseg.ImageNotFoundError, match="within 30 s"):
            tools.wait(template="save.png", timeout=1e9)
        for keys in "+", "ctrl++", "ctrl + page down":
            tools.press(keys)
    pressed = [name for _, name, down in replay.actions if down]
    assert pressed == ["+", "ctrl", "+", "ctrl", "pagedown"]
