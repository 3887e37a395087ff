"""The theorem in words. It is trusted: a reader believes this sentence, not the JSON."""

from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.formula import number
from hdsym.model.grammar import parse_constant
from hdsym.model.notation import Notation
from hdsym.model.numbers import decimal_places, fixed_text


def describe_set(description: Description) -> str:
    return description.phrase(Notation())


def state_subject(certificate: CertificateData, notation: Notation) -> str:
    """The sentences that define X, and P if the claim is about it."""
    description = certificate.description
    text = f"Let {notation.math('X')} be {description.phrase(notation)}."
    if certificate.claim == "pressure":
        text += f" Let {notation.math('P')} be the pressure function of {description.pressure_phrase(notation)}."
    return text


def bound_texts(certificate: CertificateData) -> dict[str, str]:
    """The bounds by side, from their parsed form. Two decimals get the same number of places."""
    bounds = {
        side: parse_constant(bound.t) if bound.pressure is None else number(bound.pressure)
        for side, bound in certificate.bounds().items()
    }
    values = {side: bound.value for side, bound in bounds.items() if bound.value is not None}
    places = [count for value in values.values() if (count := decimal_places(value)) is not None]
    if len(places) == 2:
        return {side: fixed_text(value, max(places)) for side, value in values.items()}
    return {side: str(bound) for side, bound in bounds.items()}


def state_theorem(certificate: CertificateData, empty: bool = False, abridged: bool = False) -> str:
    """The statement that a certificate makes. `empty` says that no infinite word is admissible."""
    subject = state_subject(certificate, Notation(abridged))
    if certificate.claim == "countable":
        return f"{subject} Then X is {'empty' if empty else 'finite or countable'}, and dim_H X = 0."
    quantity, values = "dim_H X", bound_texts(certificate)
    if certificate.claim == "pressure":
        quantity = f"P({parse_constant(next(iter(certificate.bounds().values())).t)})"
    if "upper" not in values:
        return f"{subject} Then {quantity} > {values['lower']}."
    return f"{subject} Then {' < '.join(filter(None, [values.get('lower'), quantity, values['upper']]))}."
