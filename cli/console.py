"""Keeps every sign and unit readable on a console whose code page lacks it."""

import codecs
import io
import sys
import unicodedata

_PLAIN = {
    **dict.fromkeys("−–—\N{NON-BREAKING HYPHEN}", "-"),
    **dict.fromkeys("\N{LEFT SINGLE QUOTATION MARK}’", "'"),
    **dict.fromkeys("“”", '"'),
    "×": "x",
    "÷": "/",
    "±": "+/-",
    "·": "*",
    "²": "^2",
    "³": "^3",
    "°": " deg",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "∞": "infinity",
    "£": "GBP ",
    "€": "EUR ",
    "λ": "lambda",
    "μ": "micro",
    "µ": "micro",
    "Ω": "ohm",
}


def _plain(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if bare := unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode():
        return bare
    is_sign = unicodedata.category(character).startswith("S")
    return f"[{unicodedata.name(character, 'sign').lower()}]" if is_sign else "?"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def spell_out_missing_signs() -> None:
    codecs.register_error("linktarget", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="linktarget")
