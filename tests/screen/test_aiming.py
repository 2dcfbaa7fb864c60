"""A click on a match is sent only while the match is still there."""

import pickle

import pytest
from PIL import Image, ImageOps

import autoseg
from tests.support.canvas import Canvas
from tests.support.samples import button

KEEP, DELETE, PEARS, PLUMS = map(button, ["Keep draft", "Delete all", "Pears", "Plums"])
COIN = button("$", "#c79a00", (24, 24))


@pytest.fixture
def canvas():
    return Canvas()


@pytest.fixture
def screen(canvas):
    with autoseg.Screen(device=canvas, reaction=0, timeout=0) as opened:
        opened.move_to(600, 380)
        yield opened


@pytest.mark.parametrize("kind", ["picture", "text", "any of"])
def test_what_changed_during_the_look_is_not_clicked(canvas, screen, kind, models_folder):
    targets = {"picture": KEEP, "text": autoseg.Text("Keep draft"), "any of": autoseg.AnyOf(KEEP)}
    canvas.show((KEEP, 100, 100))
    canvas.after_the_next_grab((DELETE, 100, 100))
    with pytest.raises(autoseg.ImageNotFoundError):
        screen.find_and_click(targets[kind])
    assert canvas.clicks == []


@pytest.mark.parametrize("to", [(104, 100), (160, 150), (500, 300)])
def test_what_moved_is_clicked_where_it_is_now(canvas, screen, to):
    canvas.show((KEEP, 100, 100))
    canvas.after_the_next_grab((KEEP, *to))
    match = screen.find_and_click(KEEP, offset=(3, 0), timeout=20)
    assert (match.region[:2], canvas.clicks) == (to, [match.at(3, 0)])


def test_a_sprite_that_jumps_at_every_grab_stays_clickable(canvas, screen):
    canvas.on_grab = lambda number: canvas.show((COIN, 20 + number % 2 * 500, 100))
    match = screen.find_and_click(COIN, timeout=20)
    assert canvas.clicks == [match.center] == [(32 + canvas.grabs % 2 * 500, 112)]


def test_a_row_that_another_has_replaced_is_not_clicked(canvas, screen):
    canvas.show((PEARS, 10, 10), (DELETE, 200, 10), (PLUMS, 10, 60), (DELETE, 200, 60))
    canvas.after_the_next_grab((PLUMS, 10, 10), (DELETE, 200, 10))
    with pytest.raises(autoseg.ImageNotFoundError):
        screen.find_and_click(DELETE, right_of=PEARS)
    assert canvas.clicks == []


@pytest.mark.parametrize(("becomes", "clicks"), [(DELETE, 0), (ImageOps.invert(KEEP), 1)])
def test_a_slow_move_may_highlight_its_target_but_not_meet_another(canvas, screen, becomes, clicks):
    canvas.show((KEEP, 100, 100))
    canvas.on_move = lambda *_: canvas.show((becomes, 100, 100))
    if clicks:
        screen.find_and_click(KEEP, duration=0.05)
    else:
        with pytest.raises(autoseg.ImageNotFoundError):
            screen.find_and_click(KEEP, duration=0.05)
    assert canvas.clicks == [(155, 120)] * clicks


def test_a_control_may_look_as_it_likes_under_the_pointer(canvas, screen):
    box = autoseg.Region(100, 100, *KEEP.size)
    canvas.show((KEEP, 100, 100))
    canvas.on_move = lambda *point: box.contains(point) and canvas.show((PEARS, 100, 100))
    match = screen.find_and_click(KEEP, duration=0.05)
    assert canvas.clicks == [match.center]


@pytest.mark.parametrize(
    "press",
    [
        autoseg.Screen.click,
        autoseg.Screen.double_click,
        autoseg.Screen.mouse_down,
        lambda screen, match: screen.drag_to(5, 5, start=match),
    ],
)
def test_a_match_that_has_gone_is_not_pressed_nor_is_its_twin(canvas, screen, press):
    canvas.show((KEEP, 100, 100), (KEEP, 100, 150))
    match = screen.find(KEEP)
    canvas.show((DELETE, 100, 100), (KEEP, 100, 150))
    with pytest.warns(UserWarning, match="was not clicked"):
        press(screen, match)
    assert canvas.clicks == []


def test_each_of_many_matches_is_checked_and_followed(canvas, screen):
    places = [(x, y) for y in range(10, 300, 40) for x in range(10, 500, 40)]
    canvas.show(*((COIN, *place) for place in places))
    matches = screen.find_all(COIN)
    assert len(matches) == len(places) > 100
    canvas.show(*((COIN, x + 3, y) for x, y in places[:2]))
    with pytest.warns(UserWarning, match="was not clicked"):
        for match in matches[0], matches[1], matches[-1]:
            screen.click(match)
    assert canvas.clicks == [(25, 22), (65, 22)]


def test_a_match_that_the_script_has_used_is_a_place(canvas, screen):
    canvas.show((KEEP, 100, 100), (PEARS, 300, 100))
    clicked, hovered = screen.find_each([KEEP, PEARS])
    screen.click(clicked)
    screen.move_to(hovered)
    canvas.show()
    for match in hovered, clicked:
        screen.click(match)
    assert canvas.clicks == [clicked.center, hovered.center, clicked.center]


def test_a_match_from_elsewhere_is_a_place(canvas, screen):
    canvas.show((KEEP, 100, 100))
    match, located = screen.find(KEEP), autoseg.locate(KEEP, Image.fromarray(canvas.pixels))
    canvas.show()
    for place in located, pickle.loads(pickle.dumps(match)), match.region:
        screen.click(place)
    assert canvas.clicks == [match.center] * 3
