"""What editors, PDFs, FORM and Mathematica do to characters, undone. Line numbers are kept."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from ..notations.feyncalc_wrappers import WRAPPERS

NAME = re.compile(r"N[0-9]+_\?|[^\W\d]\w*")
"""A name, or one of FORM's summed indices such as `N1_?`."""

GREEK = re.compile(
    r"(?:mu|nu|rho?|ro|si|sig|sigma|al|alpha|be|beta|ga|gamma|de|delta|ka|kappa|la|lam|lambda|tau|[μµνρσαβγδκλτ])_?[0-9]*"
)
"""The names that people give to Lorentz indices."""

_LOOK_ALIKES = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-"),
    **dict.fromkeys("\u00a0\u202f\u205f\u3000\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a", " "),
    **dict.fromkeys("\ufeff\u200b\u2060", ""),
    **dict.fromkeys("\u00d7\u2217", "*"),
    **dict.fromkeys("\u201c\u201d\u201e", '"'),
    **dict.fromkeys("\u2018\u2019", "'"),
    "\u02c6": "^",
}
_PROJECTOR = r"\bg?[67]_|\bChiralityProjector\[|\b(?:GAD?|DiracGamma|DiracMatrix)\[(?:[^][]{0,200},)?\s*[67]\s*[],]"
_GAP = re.compile(r"[-+*,]")
_SEPARATORS = str.maketrans({**dict.fromkeys(")]{}+-*/^.,>", " "), "[": "("})
_SPACE_BEFORE_BRACKET = re.compile(r"\s(?<=\w\s)\s*+(?=[(\[])")
_OPERATORS = {"+": "plus", "-": "minus", "*": "times", "/": "over", "^": "to", ".": "dot"}
_POSTFIX = re.compile(r"//\s*+(\w++)(?=\s*+(?://|[]),;}]|\Z))")
_PREFIX = re.compile(r"\b(\w++)\s*+@(?!@)")
_FORTRAN_EXPONENT = re.compile(r"[dD](?<=[0-9.].)[-+]?[0-9]")
_FORTRAN_NUMBER = re.compile(r"(?<![\w.])([0-9]++\.?[0-9]*+|\.[0-9]++)[dD]([-+]?[0-9]++)(?![\w.])")
_DUMMY_INDEX = re.compile(r"(?<![\w$])\$(AL|MU)\b")  # FeynCalc's $AL$123 and $MU[1]
_DOLLAR_IN_NAME = re.compile(r"(?<=\w)\$(?=\w)")  # Mathematica's names have it where FORM's would have _
SUBSCRIPT = re.compile(r"\bSubscript\[\s*(\w+)\s*,\s*(\w+)\s*\]")
_ARGUMENT = r"(?:[^][,>]|\[(?:[^][]|\[[^][]{0,200}\]){0,200}\]){1,500}"
_POLARISATION = re.compile(
    rf"\bPolarization(?P<vector>Vector)?\[(?P<momentum>{_ARGUMENT})(?:,(?P<second>{_ARGUMENT}))?"
    r"(?:,\s*Transversality\s*->\s*(?P<transverse>True|False)\s*)?\]"
)
_SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"


def plain(text: str) -> str:
    """Replace look-alikes of signs, spaces and quotes, and superscripts, by ASCII."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text).translate(str.maketrans(_LOOK_ALIKES))
    lowered = str.maketrans(_SUPERSCRIPTS, "-0123456789")
    return re.sub(f"[{_SUPERSCRIPTS}]+", lambda run: f"^({run[0].translate(lowered)})", text)


def is_mathematica(text: str) -> bool:
    """Whether an expression calls a function with square brackets, which FORM never does."""
    return "[" in text and re.search(r"(?<=\w)\s*+\[", text) is not None


def is_chiral(text: str) -> bool:
    """Whether an expression holds a chiral projector, in either notation."""
    return any(mark in text for mark in ("6_", "7_", "[")) and bool(re.search(_PROJECTOR, text))


def names_in(text: str) -> set[str]:
    """All the names in a text of any length."""
    return set(NAME.findall(" ".join(_words(text))))


def called_names(text: str) -> set[str]:
    """The names that stand before an opening bracket, in a text of any length."""
    if _SPACE_BEFORE_BRACKET.search(text):
        text = _SPACE_BEFORE_BRACKET.sub("", text)
    return {word[:-1] for word in _words(text, "(") if word.endswith("(") and NAME.fullmatch(word[:-1])}


def _words(text: str, for_opening: str = "") -> set[str]:
    """The distinct parts between operators, brackets and spaces. `for_opening` is kept in place of ( and [."""
    words, start = set(), 0
    while start < len(text):
        gap = _GAP.search(text, start + 2**20)
        end = gap.end() if gap else len(text)
        block = text[start:end].translate(_SEPARATORS).replace("(", for_opening + " ")
        words.update(block.split())
        start = end
    return words


def plain_name(call: str) -> str:
    """The name that stands for a call where that is used as a symbol: MN_1 for MN(1), f_a_plus_b for f(a+b)."""
    grouped = re.sub(r"(?<!\w)\(([^()]*)\)", r" open \1 close ", call)
    return "_".join(_OPERATORS.get(word, word) for word in re.findall(r"[^\W_]+|[-+*/^.]", grouped))


def expression_text(text: str, mathematica: bool | None = None) -> str:
    """An expression as the parser takes it: without continuation marks, comments or closing semicolon, and with
    names for subscripts and polarisation vectors. `mathematica` is None where the brackets tell the notation.
    """
    text = decoded(text)
    if "//" in text:
        text = _POSTFIX.sub(_without_wrapper, text)
    if "@" in text:
        text = _PREFIX.sub(_without_wrapper, text)
    if not mathematica and _FORTRAN_EXPONENT.search(text) and not is_mathematica(text):
        text = _FORTRAN_NUMBER.sub(r"\1e\2", text)
    if "$" in text and (mathematica or is_mathematica(text)):
        text = text.replace("$LeviCivitaSign", "(-1)")  # FeynCalc's default, which its Eps is read with
        text = _DOLLAR_IN_NAME.sub("_", _DUMMY_INDEX.sub(r" \1", text))
    if "Subscript" in text:
        text = SUBSCRIPT.sub(r"\1_\2 ", text)
    if "Polarization" in text:
        text = _POLARISATION.sub(_polarisation_text, text)
    return text.rstrip().removesuffix(";").rstrip()


def decoded(text: str) -> str:
    """Plain, and without continuation marks, Mathematica's escapes and its comments."""
    text = plain(text)
    if "\\" in text:
        text = re.sub(r"(?:\\[ \t]*+\r?\n[ \t]*+\w*+){1,10000}", _joined, text)
        text = re.sub(r"\\\[([A-Za-z]+)\]", _named_character, text)
    if "(*" in text:
        text = re.sub(r"\(\*(?:(?!\(\*|\*\)).){0,10000}\*\)", _blanked, text, flags=re.DOTALL)
    return text


class Polarisation(NamedTuple):
    """FeynCalc's `Polarization[k, I]` is the vector pol_k, and its conjugate `Polarization[k, -I]` is polc_k."""

    momentum: str
    is_conjugate: bool
    is_transverse: bool

    @property
    def name(self) -> str:
        momentum = self.momentum if self.momentum.isidentifier() else plain_name(self.momentum.replace("[", "("))
        return f"polc_{momentum}" if self.is_conjugate else f"pol_{momentum}"


def polarisations(text: str) -> set[Polarisation]:
    """Those in a decoded text."""
    return set(filter(None, map(_polarisation, _POLARISATION.finditer(SUBSCRIPT.sub(r"\1_\2 ", text)))))


def _polarisation(call: re.Match[str]) -> Polarisation | None:
    """None for arguments that are not understood. The call then stays, and is refused where it stands."""
    second = "".join((call["second"] or "I").split())
    if not call["vector"] and second not in ("I", "-I", "Complex[0,1]", "Complex[0,-1]"):
        return None
    if call["vector"] and not call["second"]:
        return None
    is_conjugate = not call["vector"] and "-" in second
    return Polarisation(call["momentum"].strip(), is_conjugate, call["transverse"] == "True")


def _polarisation_text(call: re.Match[str]) -> str:
    vector = _polarisation(call)
    if vector is None:
        return call[0]
    text = f"FV[{vector.name}, {call['second'].strip()}]" if call["vector"] else f"{vector.name} "
    return text + "\n" * call[0].count("\n")


def _without_wrapper(applied: re.Match[str]) -> str:
    """`// FCI` and `FCI@` change no value, whatever they are applied to. Other functions stay, and are refused."""
    return _blanked(applied) if applied[1] in WRAPPERS else applied[0]


def _blanked(match: re.Match[str]) -> str:
    return re.sub(".", " ", match[0])


def _joined(continued: re.Match[str]) -> str:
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
