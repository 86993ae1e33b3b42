"""A program that plain FORM runs to the result that is exact in d, with the procedures of form/.

Python contributes what it does in any run: the routing, the case of each set of lines, and the determinants.
"""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..algebra.explicit import NO_MASTER
from ..algebra.expression import NAME, evaluate
from ..algebra.graph import Graph, Leaf
from ..algebra.printing import Printer
from ..algebra.rational import IMAGINARY_UNIT, Rational, variable_order
from ..core.declarations import Declarations
from ..core.options import Options
from ..core.source import Source
from ..errors import InputError
from ..formlink.binary import library_folder
from ..formlink.session import FormSession
from ..reduction import drivers
from ..reduction.context import Context
from ..reduction.integrals.steps import FIRST_VECTOR
from ..reduction.integrals.tables import monomial_text
from ..reduction.kinematics import Kinematics
from ..reduction.plan import Part, parts_of
from ..reduction.writing import explicit_form
from .form import FormSpellings, expression_name

_DRIVERS_OWN = re.compile(r"([A-Z]|Part|Label|Spare|Den|Fun)[0-9]+|(pf|Value).*|rat|Kin|Layer|Pool|Labels|Unlabelled")
_DECLARATION = re.compile(r"^(?:Symbol|Vector|Indice|[CN]Function|[CN]Tensor)s? ([^;]*);", re.MULTILINE)


def emit_form(
    sources: Iterable[Source], declarations: Declarations, options: Options, session: FormSession, folder: Path
) -> None:
    """Writes reduce.frm, kinematics.h and the library into the folder."""
    context = Context(Kinematics.of(declarations), options, session)
    parts: list[Part] = []
    numbers: dict[str, list[int]] = {}
    for source in sources:
        new = parts_of(source, context)
        numbers.setdefault("sum" if options.summed else source.name, []).extend(
            range(len(parts) + 1, len(parts) + len(new) + 1)
        )
        parts += new
    spelling = _Spelling(context, parts)
    programs = [spelling.program(part) for part in parts]
    fills = [fill for number, part in enumerate(parts, 1) for fill in spelling.fills(number, part)]
    user = spelling.declarations()
    taken = {*spelling.names.taken, *(name for names in user.values() for name in names)}
    taken |= {name for name in numbers if _DRIVERS_OWN.fullmatch(name)}
    files = {
        "kinematics.h": drivers.render("kinematics.h.j2", definitions=spelling.definitions, fills=fills),
        "reduce.frm": drivers.render(
            "whole.frm.j2",
            explicit=spelling.is_explicit,
            scales=[spelling.symbol(name) for name in sorted(spelling.scales, key=variable_order)],
            counts=_largest(programs),
            user=user,
            programs=programs,
            products=[
                (spelling.symbol(name), spelling.names[name]) for name in spelling.variables if _is_no_symbol(name)
            ],
            amplitudes=[(expression_name(name, taken), own) for name, own in numbers.items()],
        ),
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in library_folder().glob("*.h"):
            shutil.copyfile(path, folder / path.name)
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write the program into {folder}: {error.strerror}") from None


class _Spelling:
    """The job's names and the values of the tables, as FORM is to see them."""

    def __init__(self, context: Context, parts: list[Part]) -> None:
        self._declarations, graph = context.kinematics.declarations, context.graph
        nodes = list(dict.fromkeys(node for part in parts for node in part.nodes()))
        self.scales = {"d", *(name for part in parts for name in part.family.variables)}
        leaves = (form.name for node in graph.reachable(nodes) if isinstance(form := graph.forms[node], Leaf))
        self.variables = sorted({*leaves, *self.scales} - {"d"}, key=variable_order)
        self._heads = sorted({master.name for part in parts for master in part.masters.values()})
        own = NAME.findall(" ".join(_DECLARATION.findall((library_folder() / "pyform.h").read_text())))
        users = [*self.variables, *self._declarations.vectors, *self._declarations.indices]
        self.names = FormSpellings(
            {*own, *self._heads, *filter(_DRIVERS_OWN.fullmatch, users), "FourDimensional"} - {"d"}
        )
        self._functions: dict[str, None] = {}
        self._commuting: dict[str, None] = {}
        self.definitions: list[str] = []
        explicit = explicit_form(graph, nodes, frozenset(self.scales - {"d"}), context.options)
        self.is_explicit = explicit is not None and (len(self.scales) <= 5 or context.options.coefficients != "auto")
        texts = map(self._ratio, explicit) if explicit is not None and self.is_explicit else self._layers(graph, nodes)
        self._values = dict(zip(nodes, texts, strict=True))

    def symbol(self, name: str) -> str:
        """`rat` takes only symbols, so products and i_ have stand-ins there."""
        return f"[{name}]" if _is_no_symbol(name) else self.names[name]

    def declarations(self) -> dict[str, list[str]]:
        return {
            "Symbols": [self.symbol(name) for name in self.variables],
            "Vectors": [self.names[name] for name in self._declarations.vectors],
            "Indices": [self.names[name] for name in self._declarations.indices],
            "CFunctions": [*self._heads, *self._commuting],
            "Functions": list(self._functions),
        }

    def program(self, part: Part) -> dict[str, Any]:
        names, job = part.names, self._declarations
        spinors = list(enumerate(names.spinors.things, 1))
        renamed = [f"K{n},{self.names[job.vectors[n - 1]]}" for n in sorted(names.basis)]
        renamed += (
            f"I{n},{self.names[job.indices[n - 1]]}" for n in sorted(names.used_indices) if n <= len(job.indices)
        )
        return part.program | {
            "lines": len(part.family.masses),
            "constant_values": [(f"C{n}", self._values[node]) for n, node in enumerate(part.constants, 1)],
            "line_numbers": ",".join(f"Den{n},Den{j + 1}" for n, j in enumerate(names.lines.things, 1)),
            "probe_numbers": [
                (f"Z{n}", f"Probe({FIRST_VECTOR + job.vectors.index(k)})") for n, k in enumerate(names.probes.things, 1)
            ],
            "function_names": [(names.digits(f), self._function("_".join(f))) for f in names.functions.things],
            "commuting_names": [
                (f"Fun{n}", self._scalar(f.pieces[0])) for n, f in enumerate(names.commuting.things, 1)
            ],
            "spin_lines": [
                (n, line, [(k, self._function(s.kind, line, s.momentum, s.mass)) for k, s in spinors if s.line == line])
                for line, n in sorted((line, n) for n, line in enumerate(names.spin_lines.things, 1))
                if not job.is_traced(line)
            ],
            "renamed": renamed,
        }

    def fills(self, number: int, part: Part) -> Iterable[tuple[str, str]]:
        for lines, tables in part.tables.items():
            place = f"{number},{sum(1 << j for j in lines)}"
            yield f"Sector({place})", tables.sector.marker
            if master := part.masters.get(lines):
                arguments = NAME.sub(lambda match: self.names[match[0]], ",".join(master.arguments))
                yield f"Master({place})", f"{master.name}({arguments})"
            for (name, indices), value in tables.known.items():
                if name not in ("d", "OverD"):
                    text = "+".join(self._values[node] + monomial_text(m) for m, node in value.items())
                    yield f"{name}({place},{','.join(map(str, indices))})", text or "0"

    def _function(self, name: str, *arguments: object) -> str:
        """One FORM name for a function together with its arguments, apart from its indices."""
        text = f"{name}({','.join(map(str, arguments))})" if arguments else name
        self._functions[_quoted(text)] = None
        return _quoted(text)

    def _scalar(self, text: str) -> str:
        """The same for a function that commutes."""
        self._commuting[_quoted(text)] = None
        return _quoted(text)

    def _ratio(self, coefficients: dict[str, str]) -> str:
        value = evaluate(coefficients.get(NO_MASTER, "0"), Rational.variable, Rational.of)
        self.scales |= Rational(value.ring, value.denominator).variables
        above, below = (value.ring.text(part) for part in (value.numerator, value.denominator))
        return f"rat(1,{self._spelt(below)})*({self._spelt(above)})"

    def _layers(self, graph: Graph, nodes: list[int]) -> list[str]:
        printer = Printer(graph, nodes, {})
        texts = [*(text for _, text in printer.definitions), *printer.texts]
        self.definitions = [re.sub(r"#(\d+)", r"Kin(\1)", self._spelt(text)) for text in texts]
        numbered = enumerate(nodes, len(printer.definitions))
        return [f"Kin({n})" if graph.flags[node] else f"({texts[n]})" for n, node in numbered]

    def _spelt(self, text: str) -> str:
        return NAME.sub(lambda match: self.symbol(match[0]), text)


def _quoted(text: str) -> str:
    return "[" + re.sub(r"[^\w(),.+*/^-]", "_", text) + "]"


def _is_no_symbol(name: str) -> bool:
    return "." in name or name == IMAGINARY_UNIT


def _largest(programs: list[dict[str, Any]]) -> dict[str, object]:
    """Counts of names that are enough for all the programs."""
    counts = {
        key: max([1, *(p[key] for p in programs)])
        for key in ("constants", "probes", "vectors", "commuting", "slots", "labels")
    }
    names = {key: sorted({n for p in programs for n in p[key]}, key=variable_order) for key in ("basis", "indices")}
    return {**counts, **names, "four_dimensional": []}
