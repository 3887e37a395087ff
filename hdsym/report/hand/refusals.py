"""Why a valid certificate gets no hand proof."""

from hdsym.model.errors import InputError


class NoHandProof(InputError):
    """The certificate is valid, but no short argument was found for it."""

    reason: str
    is_too_fine: bool


def too_fine(reason: str) -> NoHandProof:
    advice = (
        "; for a proof by hand, choose a bound farther from the dimension "
        "and run `hdsym prove SYSTEM --above T --elementary` (or --below)"
    )
    return _refusal("too fine for a hand proof", reason, advice, True)


def wrong_kind(reason: str) -> NoHandProof:
    return _refusal("has no hand proof", reason, ", and `hdsym referee` checks it a second time", False)


def _refusal(fault: str, reason: str, advice: str, is_too_fine: bool) -> NoHandProof:
    error = NoHandProof(
        f"this certificate is valid, but {fault}: {reason}. `hdsym table` prints it as an appendix{advice}"
    )
    error.reason, error.is_too_fine = reason, is_too_fine
    return error
