"""The theorem in words. It is trusted: a reader believes this sentence, not the JSON."""

from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.notation import Notation, constant_text
from hdsym.model.numbers import rational_text


def describe_set(description: Description) -> str:
    return description.phrase(Notation())


def state_subject(certificate: CertificateData, notation: Notation) -> str:
    """The sentences that define X, and P if the claim is about it."""
    description = certificate.description
    text = f"Let {notation.math('X')} be {description.phrase(notation)}."
    if certificate.claim == "pressure":
        text += f" Let {notation.math('P')} be the pressure function of {description.pressure_phrase(notation)}."
        if description.restricts_words:  # The pressure of the maps alone would be larger.
            text += f" Only the words admissible for {notation.math('X')} count in {notation.math('P')}."
    return text


def bound_texts(certificate: CertificateData) -> dict[str, str]:
    """The bounds by side."""
    return {
        side: constant_text(bound.t) if bound.pressure is None else rational_text(bound.pressure)
        for side, bound in certificate.bounds().items()
    }


def state_theorem(certificate: CertificateData, empty: bool = False, abridged: bool = False) -> str:
    """The statement that a certificate makes. `empty` says that no infinite word is admissible."""
    subject = state_subject(certificate, Notation(abridged))
    if certificate.claim == "countable":
        return f"{subject} Then X is {'empty' if empty else 'finite or countable'}, and dim_H X = 0."
    quantity, values = "dim_H X", bound_texts(certificate)
    if certificate.claim == "pressure":
        quantity = f"P({constant_text(next(iter(certificate.bounds().values())).t)})"
    if certificate.says_pressure_is_zero():
        return f"{subject} Then {quantity} = 0."
    if "upper" not in values:
        claim = f"{quantity} > {values['lower']}"
    else:
        claim = " < ".join(filter(None, [values.get("lower"), quantity, values["upper"]]))
    return f"{subject} Then {claim}.{certificate.description.further_conclusion(Notation())}"
