"""Text and keys on every system, as a real window received them."""

import string


def test_text_after_a_click(stage, screen):
    text = f"{string.ascii_letters} {string.digits} {string.punctuation} Zoë ß Привет 東京"
    screen.click(200, 200)
    screen.write(text)
    assert stage.text(len(text)) == text


def test_named_keys_and_a_hotkey(stage, screen):
    screen.click(200, 200)
    screen.press(["left", "f5", "enter"])
    screen.hotkey("shift", "a")
    keys = [event["key"] for event in stage.received("key", 5)]
    assert keys == ["Left", "F5", "Return", "Shift_L", "A"]
