"""A checked certificate, written out as a theorem, a lemma and a proof."""

from __future__ import annotations

import textwrap

from flint import ctx

from hdsym.checker.evaluation import Unbounded
from hdsym.checker.proof import Proof, establish
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import Undecided
from hdsym.report.hand import markup
from hdsym.report.hand.claim import Claim
from hdsym.report.hand.digit_proofs import digit_proof
from hdsym.report.hand.figures import PRECISION, wrong_kind
from hdsym.report.hand.lemma import inspected_maps, lemma_text
from hdsym.report.hand.map_proofs import map_proof
from hdsym.report.hand.maps import MapFacts
from hdsym.report.hand.markup import Text, display, heading, listed, say, sentences, step
from hdsym.report.hand.states import domains_text, has_memory, omissions, states_text
from hdsym.report.hand.theorem import theorem_latex

_END = Text(" QED", r"\hfill$\square$")


def plain_proof(certificate: CertificateData, proof: Proof, effort: int) -> str:
    theorem = textwrap.fill(f"Theorem. {proof.statement}", markup.WIDTH, break_long_words=False, break_on_hyphens=False)
    return "\n\n".join([theorem, *map(markup.plain_paragraph, _paragraphs(certificate, proof, effort))]) + "\n"


def latex_proof(certificate: CertificateData, proof: Proof, effort: int) -> str:
    paragraphs = map(markup.latex_paragraph, _paragraphs(certificate, proof, effort))
    return "\n\n".join([theorem_latex(certificate).strip(), *paragraphs]) + "\n"


def _paragraphs(certificate: CertificateData, proof: Proof, effort: int) -> list[Text]:
    """`proof` is what the checker made of the certificate."""
    if certificate.claim != "dimension":
        subject = "a pressure" if certificate.claim == "pressure" else "a set that is at most countable"
        raise wrong_kind(f"it is about {subject}, and hand proofs are of bounds on a dimension")
    if certificate.layout.merge:
        raise wrong_kind("it merges maps that are listed twice")
    try:
        with ctx.workprec(PRECISION):
            claims = [
                Claim(
                    side,
                    bound,
                    establish(certificate.description, certificate.layout, side, effort),
                    [row for row, _ in proof.margins[side]],
                )
                for side, bound in certificate.bounds().items()
            ]
            return _argument(certificate, claims)
    except (Unbounded, Undecided):
        raise wrong_kind("one of its steps could not be settled with short numbers") from None


def _argument(certificate: CertificateData, claims: list[Claim]) -> list[Text]:
    system = claims[-1].system
    has_pieces = any(
        len(function.pieces) > 1 for bound in certificate.bounds().values() for function in bound.functions
    )
    has_states = has_pieces or len(system.ifs.intervals) > 1 or has_memory(claims[-1])
    is_infinite = any(tail.alphabet.threshold() is not None for tail in system.ifs.families)
    facts = None if system.ifs.by_inspection else MapFacts(certificate, system)
    maps = facts.text() if facts else inspected_maps(certificate.description, system.ifs, bool(certificate.lower))
    if len(system.ifs.intervals) > 1 and not has_memory(claims[-1]):
        maps = sentences(maps, say("The states are the intervals."))
    paragraphs = lemma_text(certificate.bounds(), has_states, has_pieces, is_infinite)
    paragraphs.append(sentences(heading("Proof of the theorem"), maps))
    for claim in claims:
        title = heading(f"The {claim.side} bound") if len(claims) > 1 else Text()
        steps = [sentences(step("The states"), states_text(claim))] if has_memory(claim) else []
        steps += [_functions(claim, facts), *(map_proof(claim, facts) if facts else digit_proof(claim))]
        conclusion = say(
            rf"Thus $\mathcal{{L}}_t f {'>' if claim.is_lower else '<'} f$, and the lemma gives "
            rf"$\dim_H X {'>' if claim.is_lower else '<'} #t$.",
            t=claim.t_text,
        )
        paragraphs += [sentences(title, steps[0]), *steps[1:-1], sentences(steps[-1], conclusion)]
    return [*paragraphs[:-1], paragraphs[-1] + _END]


def _functions(claim: Claim, facts: MapFacts | None) -> Text:
    functions, several = claim.functions, len(claim.functions) > 1
    places = [
        say(
            "$#J$" if f.domain is f.home else r"$#J \subset #I$",
            J=f.domain.name if f.domain is f.home else f.domain.definition(),
            I=f.home.name,
        )
        for f in functions
    ]
    if len({place.plain for place in places}) == 1:
        where = say("on #J", J=places[0])
    else:
        where = listed([say("$#f$ on #J", f=f.name, J=place) for f, place in zip(functions, places, strict=True)])
        where = say("with #where", where=where)
    return sentences(
        step("The test functions" if several else "The test function"),
        say("Take $t = #t$ and, #where,", t=claim.t_text, where=where),
        display(*(f.definition() for f in functions)),
        *(f.positivity() for f in functions),
        omissions(claim),
        domains_text(claim, facts),
    )
