"""What editors, PDFs, FORM and Mathematica do to characters, undone. Line numbers are kept."""

from __future__ import annotations

import re
import unicodedata

_LOOK_ALIKES = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-"),
    **dict.fromkeys("\u00a0\u202f\u205f\u3000\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a", " "),
    **dict.fromkeys("\ufeff\u200b\u2060", ""),
    **dict.fromkeys("\u00d7\u2217", "*"),
    **dict.fromkeys("\u201c\u201d\u201e", '"'),
    **dict.fromkeys("\u2018\u2019", "'"),
    "\u02c6": "^",
}
_SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"


def replace_look_alikes(text: str) -> str:
    """Replace look-alikes of signs, spaces and quotes, and superscripts, by ASCII."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text).translate(str.maketrans(_LOOK_ALIKES))
    lowered = str.maketrans(_SUPERSCRIPTS, "-0123456789")
    return re.sub(f"[{_SUPERSCRIPTS}]+", lambda run: f"^({run[0].translate(lowered)})", text)


def decoded(text: str) -> str:
    """The text made `plain`, and without continuation marks, Mathematica's escapes and its comments."""
    text = replace_look_alikes(text)
    if "\\" in text:
        text = re.sub(r"(?:\\[ \t]*+\r?\n[ \t]*+\w*+){1,10000}", _rejoined, text)
        text = re.sub(r"\\\[([A-Za-z]+)\]", _named_character, text)
    if "(*" in text:
        text = re.sub(r"\(\*(?:(?!\(\*|\*\)).){0,10000}\*\)", blanked, text, flags=re.DOTALL)
    return text


def blanked(match: re.Match[str]) -> str:
    """Spaces in place of the match, so that what follows keeps its line and column."""
    return re.sub(".", " ", match[0])


def _rejoined(continued: re.Match[str]) -> str:
    """A word that was broken over several lines, whole, and followed by the line ends that were in it."""
    return re.sub(r"[\\\s]", "", continued[0]) + "\n" * continued[0].count("\n")


def _named_character(escape: re.Match[str]) -> str:
    """Mathematica's `\\[Mu]` as μ. Others become a name, as `ScriptL`."""
    name = escape[1]
    if name in ("Pi", "ImaginaryI"):
        return name.removeprefix("Imaginary")
    case = "CAPITAL" if name.startswith("Capital") else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {name.removeprefix('Capital').replace('Lambda', 'Lamda')}")
    except KeyError:
        return name if name.startswith(("Curly", "Script", "Gothic", "DoubleStruck")) else escape[0]
