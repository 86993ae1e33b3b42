"""Statements of a Mathematica file that are neither amplitudes nor definitions: skipped if harmless, else refused."""

from __future__ import annotations

import re

from ..fault import Fault, brief
from .blocks import first_words
from .mathematica_syntax import SYMBOL, MathematicaStatement, head_of_call

_PACKAGE = r"(?:HighEnergyPhysics`)?(?:FeynCalc|FeynArts|FeynHelpers|FormCalc|LoopTools|X)`"
_LOADING = re.compile(rf'\s*+(?:<<\s*+"?{_PACKAGE}"?|(?:Needs|Get)\[\s*+"{_PACKAGE}"\s*+\]|"[^"]*+"|Null)\s*+')
_OUTPUT = frozenset({"Print", "Echo", "Put", "PutAppend", "Save", "Export", "SetDirectory", "FCCheckVersion"})
_PUT = re.compile(rf'\s*+{SYMBOL}\s*+>>>?\s*+[\w"./ -]++\s*+')
_SIDE_EFFECT = re.compile(r"=|\+\+|--|<<|\b(?:Set|Unset|Clear|FCClear|Get|Needs|ToExpression|AppendTo|AddTo)")
_HARMLESS_SETTINGS = frozenset(
    {
        *("$LoadAddOns", "$LoadFeynArts", "$LoadTARCER", "$LoadPhi", "$FeynCalcStartupMessages", "$FCAdvice"),
        *("$FAVerbose", "$VeryVerbose", "$HistoryLength", "$RecursionLimit", "$IterationLimit"),
    }
)
_DEFAULTS = {"$LeviCivitaSign": "-1", "$BreitMaison": "False", "$Larin": "False", "$LimitTo4": "False"}
_ADVICE = {
    "Get": "list the other file under the job's `files`, or copy its definitions here",
    "FCSetDiracGammaScheme": "remove it, and choose the scheme with the job's key `gamma5`",
}
_LET_MATHEMATICA = "remove it, or let Mathematica run it and save the finished amplitudes with Put"

VALUE_HEAD = re.compile(
    r"S?FAD|FeynAmpDenominator|PaVe|PV[A-D]|Scalar[A-D]0|D?[A-F][0-9]+i?|[A-F]get|(?:FV|SP|MT|GA|GS|LC)D?|Pair|Eps"
    r"|Dirac(?:Trace|Gamma|Sigma|Slash|Matrix)|Spinor\w*|Momentum|LorentzIndex|ScalarProduct|FourVector|MetricTensor"
    r"|Polarization\w*|T[Rr]|FC[IE]|Times|Plus|Dot|Total|Rational|Complex|List|(?:FV|SP|MT|GA|GS)E"
)
"""Heads of what is plainly an expression, and not a command."""

_SUSPECT_START = re.compile(r"\s*+(?:<|Get|Import)")
_LOOP = re.compile(r"FAD\[|FeynAmpDenominator\[|PaVe\[|\b[A-F][0-9]+i?\[")


def is_skipped(statement: MathematicaStatement) -> bool:
    """Whether it can change no value: loading FeynCalc, output, or a setting for messages."""
    text = statement.text
    if not statement.targets:
        if _LOADING.fullmatch(text) or _PUT.fullmatch(text):
            return True
        return head_of_call(text) in _OUTPUT and not _SIDE_EFFECT.search(text, text.index("["))
    if not any(target.startswith("$") for target in statement.targets):
        return False
    for target in statement.targets:
        if target not in _HARMLESS_SETTINGS and _DEFAULTS.get(target) != text.strip():
            raise Fault(f"the setting {brief(target)} is not read, and could change the values; remove it")
    return not _SIDE_EFFECT.search(text)


def refuse_command(statement: MathematicaStatement, is_alone: bool) -> None:
    """Raises Fault for what would otherwise pass for an amplitude without a loop, as `SetOptions[...]` would.

    If a call is all that the file holds, it may be the user's own propagator, and is the amplitude.
    """
    text = statement.text
    if statement.targets and not _SUSPECT_START.match(text) and "=" not in text:
        return  # an ordinary assignment
    words = first_words(text)
    if words.startswith("<|"):
        raise Fault("an association is not read; save a list of amplitudes, or a result of ours as text or JSON")
    head = "Get" if words.startswith("<<") else head_of_call(text)
    is_unknown_call = head and not VALUE_HEAD.fullmatch(head) and not _LOOP.search(text)
    could_be_propagator = is_alone and not re.search('->|"', text)
    if is_unknown_call and not statement.targets and not could_be_propagator:
        raise Fault(f"the statement {words} is not run; {_ADVICE.get(head, _LET_MATHEMATICA)}")
    if head in ("Get", "Import"):
        raise Fault(f"{words} is not run; {_ADVICE['Get']}")
    if "=" in text:
        raise Fault(f"{words} is not run: only `name = ...` and `name[...] = ...` assign; {_LET_MATHEMATICA}")
