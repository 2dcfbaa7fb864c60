"""Hiding what a script has typed, wherever else it turns up in a trace."""

import re
from collections.abc import Iterable, Iterator

_SHORTEST = 4  # a shorter text is part of too many innocent words and numbers


class Blotter:
    def __init__(self, typed: Iterable[str]) -> None:
        self._secrets = {form for text in typed for form in _forms(text) if len(form) >= _SHORTEST}
        self._lengths = sorted({len(secret) for secret in self._secrets})
        self._starts = {secret[:_SHORTEST] for secret in self._secrets}

    def blotted(self, text: str) -> str:
        """Dots stand for each run of characters that belong to any secret."""
        parts, hidden_until = [], -1
        for at, character in enumerate(text):
            if text[at : at + _SHORTEST] in self._starts:
                ends = [at + n for n in self._lengths if text[at : at + n] in self._secrets]
                parts += ["•••"] if ends and at > hidden_until else []
                hidden_until = max([hidden_until, *ends])
            if at >= hidden_until:
                parts.append(character)
        return "".join(parts)


def _forms(text: str) -> Iterator[str]:
    """Each field that Tab or Enter ends: as typed, and as Python and pytest would quote it."""
    for field in re.split(r"[\t\r\n\x1b]", text):
        corrected = field
        while "\b" in corrected:
            corrected = re.sub("[^\b]?\b", "", corrected, count=1)
        for plain in {field, field.strip(), corrected}:
            if len(plain) >= _SHORTEST:
                yield from (plain, repr(plain)[1:-1], plain.encode("unicode_escape").decode())
