"""`check`, and the one place that chooses the checker for each type of certificate."""

from contextlib import suppress

from hdsym.api.arguments import Unproved, check_options, constant_of, method_named, time_limited
from hdsym.api.certificate import Certificate, CertificateLike, Content, certificate_of
from hdsym.api.result import Result, result_of, unproved
from hdsym.checker.method import CheckOptions, Progress
from hdsym.checker.proof import Proof, verify
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.measure import MeasureData
from hdsym.model.parameter import ParameterData
from hdsym.model.spectrum import SpectrumData
from hdsym.search.log import log


def undecided_result(accident: Undecided, _: object) -> Result:
    return unproved(accident)


@time_limited(undecided_result)
def check(
    certificate: CertificateLike,
    *,
    at: object = None,
    method: str | None = None,
    referee: bool = False,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Prove the statement of a certificate, or of a file that holds one, from that alone.

    The `method` is "nodes" or "derivative", and by default the latter if the certificate carries polynomials p̂_j.
    `effort` multiplies the budgets after which the verdict is "undecided". `jobs` processes share long work, and
    `progress(stage, done, total)` hears of it. After `timeout` seconds the verdict is "undecided". With `referee`, the
    second, independent checker judges in place of the first. Unusable input raises InputError. If the system has a
    parameter, `at` asks for the bounds at one value of it.
    """
    certificate = certificate_of(certificate)
    if at is not None:
        from hdsym.checker.parameter.proof import value_in

        value_in(certificate._content, constant_of(at))  # Before the work.
    if not referee:
        result = verdict_on(certificate, method_named(method), check_options(effort, jobs, progress))
    elif (method or "nodes", effort, jobs) != ("nodes", 1, 1):
        raise InputError("the referee takes no method, effort or jobs")
    else:
        from hdsym.api.refereeing import referee_verdict

        result = referee_verdict(certificate)
    return result.at(at) if result and at is not None else result


def verdict_on(certificate: Certificate, method: str | None, options: CheckOptions) -> Result:
    log("checking a certificate of %d bytes", len(str(certificate)))
    options.progress("checking", 0, 1)
    try:
        result = result_of(_proof_of(certificate._content, options, method), certificate)
    except (Failed, Undecided) as refusal:
        result = unproved(refusal)
    log("the checker says: %s", result.verdict + (f": {result.reason}" if result.reason else ""))
    return result


def required_proof(content: Content, options: CheckOptions, method: str | None = "nodes") -> Proof:
    """For a function that has no use for a certificate which is not proved."""
    try:
        return _proof_of(content, options, method_named(method))
    except (Failed, Undecided) as refusal:
        raise Unproved(refusal) from None


def _proof_of(content: Content, options: CheckOptions, method: str | None) -> Proof:
    """With no method, it bounds from carried polynomials where there are some, and if they decide."""
    if isinstance(content, SpectrumData):
        from hdsym.checker.spectrum import verify_spectrum

        return verify_spectrum(content, options, method or "nodes")
    if isinstance(content, MeasureData):
        from hdsym.checker.measure import verify_measure

        return verify_measure(content, options, method or "nodes")
    if isinstance(content, ParameterData):
        from hdsym.checker.parameter.proof import verify_parameter

        if method == "derivative":
            content.description.refuse("the option `method derivative` is")
        return verify_parameter(content, options)
    if method is None and content.carried():
        with suppress(Undecided):
            return verify(content, options, "derivative")
    return verify(content, options, method or "nodes")
