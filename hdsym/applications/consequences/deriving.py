"""`corollaries`: check each certificate, and hand the proved bounds to each topic."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence

from hdsym.api.arguments import check_options
from hdsym.api.certificate import Certificate, CertificateLike
from hdsym.api.comparing import Texts, decisions
from hdsym.api.proving import check
from hdsym.api.reporting import raise_unproved
from hdsym.api.timeouts import time_limited
from hdsym.applications.consequences import laplacian, markov, zaremba
from hdsym.applications.consequences.facts import gather, normal_form
from hdsym.applications.consequences.findings import CLAIM, Corollaries, Corollary, Verdict
from hdsym.checker.method import Progress
from hdsym.inputs.files import shown
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import InputError
from hdsym.model.kinds.continued_fractions import ContinuedFractions
from hdsym.model.parameter import ParameterData


@time_limited(raise_unproved)
def corollaries(
    certificates: CertificateLike | Iterable[CertificateLike],
    *,
    claim: Texts = None,
    symbols: Texts = None,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Corollaries:
    """Check the certificates, and derive what follows for M \\ L, Zaremba's conjecture and the Laplacian.

    With a `claim` such as "X + Y < 0.9", or a list of them, decide that instead. It names each dimension by its file,
    or by its entry in `symbols`, as for `table`. A certificate that is not proved is reported and not used. The other
    arguments are as for `check`.
    """
    check_options(effort, jobs, progress)
    given = (
        [certificates] if isinstance(certificates, str) or not isinstance(certificates, Iterable) else [*certificates]
    )
    if not given:
        raise InputError("there is no certificate to derive corollaries from")
    checked = []
    for number, item in enumerate(given, 1):
        file = shown(os.fspath(item)) if isinstance(item, str | os.PathLike) else f"certificate {number}"
        try:
            result = check(item, effort=effort, jobs=jobs, progress=progress)
        except InputError as error:
            raise InputError(str(error) if file in str(error) else f"{file}: {error}", error.witness) from None
        checked.append((Verdict(file, result.verdict, result.reason), result.certificate))
    return derive(checked, given, claim, symbols)


def _usable(content: object) -> CertificateData:
    if not isinstance(content, CertificateData) or content.claim == "pressure":
        raise InputError("it does not bound the dimension of one limit set")
    content.description.require_line("the theorems hold")
    if not (isinstance(content.description, ContinuedFractions) or content.description.IS_GROUP):
        raise InputError("the theorems need a system given as an alphabet or a Fuchsian group")
    return content


def derive(
    checked: Sequence[tuple[Verdict, Certificate | None]], sources: Sequence[object], claim: Texts, symbols: Texts
) -> Corollaries:
    """From the checker's verdicts, each with the very certificate that it judged."""
    verdicts = tuple(verdict for verdict, _ in checked)
    if claim:
        proved = [held._content for verdict, held in checked if held and verdict.verdict == "proved"]
        if len(proved) < len(sources):
            return Corollaries((), ("No claim was tried, since not every certificate is proved.",), verdicts)
        files = tuple(verdict.file for verdict in verdicts)
        found = decisions(claim, sources, proved, symbols)
        rows = (Corollary(each.subject, CLAIM, each.verdict, each.conclusion, None, files) for each in found)
        return Corollaries(tuple(rows), (), verdicts)
    if claim is not None or symbols is not None:
        raise InputError("the claim is empty" if claim is not None else "symbols go only with a claim")
    usable, missing, families = [], [], defaultdict(list)
    for verdict, certificate in checked:
        if verdict.verdict != "proved" or certificate is None:
            continue
        try:
            if not isinstance(content := certificate._content, ParameterData):
                usable.append((verdict.file, _usable(content)))
            elif (system := content.description).instance.IS_GROUP:
                families[normal_form(system.instance), system.letter, system.range].append((verdict.file, content))
            else:
                raise InputError("with a parameter, the theorems need a Fuchsian group")
        except InputError as reason:
            missing.append(f"{verdict.file}: {reason}.")
    facts = gather(usable)
    topics = [topic.derive(facts) for topic in (markov, zaremba, laplacian)]
    topics += map(laplacian.about_family, families.values())
    return Corollaries(
        tuple(statement for topic in topics for statement in topic.statements),
        (*missing, *(line for topic in topics for line in topic.missing)),
        verdicts,
    )
