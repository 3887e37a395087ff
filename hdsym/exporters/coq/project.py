"""A folder that `make` checks: the library, the data and the theorem."""

from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import Proof
from hdsym.exporters.coq import scope
from hdsym.exporters.coq.automaton import Automaton
from hdsym.exporters.coq.lower import LowerBound, lower_bound
from hdsym.exporters.coq.pieces import SearchSystem
from hdsym.exporters.coq.running import library_order, library_sources, requirements
from hdsym.exporters.coq.sources import data_source, main_source, remarks
from hdsym.exporters.coq.terms import wrapped
from hdsym.exporters.coq.upper import UpperBound, analytic_hulls, upper_bound
from hdsym.model.certificate import CertificateData, state_theorem
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import ONE
from hdsym.model.grammar import parse_constant
from hdsym.model.numbers import leading_place
from hdsym.version import build

_README = """\
A proof for Coq, made with hdsym {version}

{theorem}

To check it, run `make` in this folder. That needs Coq with its Interval library, and nothing of hdsym.
On Debian or Ubuntu:

    apt-get install make coq libcoq-coquelicot libcoq-interval

`make` ends with the status 0 only if Coq accepts the proof. Its last output is the list of the axioms
that the theorem uses, which all belong to Coq's standard library.

Two files say what is proved, and nothing else needs to be read:

    Main.v                  the set and the theorem
    library/Definitions.v   Hausdorff dimension, limit sets and continued fractions

library/Examples.v shows that a point has dimension 0 and that [0, 1] has dimension 1.
"""

_MAKEFILE = """\
# `make` checks the library, and then the theorem in Main.v.
# Rocq 9 may come without coqc.
COQC ?= $(if $(shell command -v coqc),coqc,rocq compile)

all: library/Examples.vo Data.vo
\t$(COQC) -Q library Hdsym Main.v

%.vo: %.v
\t$(COQC) -Q library Hdsym $<

clean:
\trm -f *.vo *.vok *.vos *.glob .*.aux .*.cache library/*.vo library/*.vok library/*.vos library/*.glob library/.*.aux

.PHONY: all clean
.DELETE_ON_ERROR:

Data.vo: library/Bounds.vo
"""


def files(certificate: CertificateData, proof: Proof, name: str, options: CheckOptions) -> dict[str, str]:
    subject = scope.subject_of(certificate, options.effort)
    if proof.lower is not None and proof.upper is not None:
        scope.DIGITS.enforce(leading_place(proof.upper - proof.lower))
    main_source(certificate, subject)  # Refuses, before any search, the formulas that Coq lacks.
    automaton = Automaton(subject)
    try:
        hulls, system = analytic_hulls(automaton), SearchSystem(automaton, options)
        lower = lower_bound(system, certificate.lower) if certificate.lower else None
        # Single cycles have every positive upper bound, and the library deduces all of them from any one.
        t = parse_constant(certificate.upper.t) if certificate.upper else None if certificate.lower else ONE
        upper = upper_bound(system, hulls, t) if t else None
    except (Failed, Undecided) as fault:
        raise scope.NotCovered(f"it needs a finer test function, and {fault}") from None
    return project_files(certificate, automaton, lower, upper)


def project_files(
    certificate: CertificateData, automaton: Automaton, lower: LowerBound | None, upper: UpperBound | None
) -> dict[str, str]:
    library = library_sources()
    theorem = " ".join([f"Theorem. {state_theorem(certificate)}", *remarks(certificate, automaton.subject)])
    rules = (
        f"library/{name}.vo:{''.join(f' library/{other}.vo' for other in requirements(library[name]))}\n"
        for name in library_order(library)
    )
    return {
        "README.txt": _README.format(version=build(), theorem=wrapped(theorem)),
        "Makefile": _MAKEFILE + "".join(rules),
        "_CoqProject": "-Q library Hdsym\n",
        **{f"library/{name}.v": text for name, text in library.items()},
        "Data.v": data_source(certificate, automaton, lower, upper),
        "Main.v": main_source(certificate, automaton.subject),
    }
