"""`corollaries`: check each certificate, and hand the proved bounds to each topic."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from hdsym.api.arguments import check_options, raise_unproved, time_limited
from hdsym.api.certificate import CertificateLike, about, name_of
from hdsym.api.comparing import Texts, decisions
from hdsym.api.result import Result
from hdsym.api.verifying import check
from hdsym.applications.consequences import laplacian, markov, zaremba
from hdsym.applications.consequences.facts import Fact, normal_form
from hdsym.applications.consequences.findings import CLAIM, Corollaries, Corollary, Verdict
from hdsym.checker.method import Progress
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
        with about(file := name_of(item, number)):
            checked.append((file, check(item, effort=effort, jobs=jobs, progress=progress)))
    return derive(checked, given, claim, symbols)


def derive(
    checked: Sequence[tuple[str, Result]], sources: Sequence[object], claim: Texts, symbols: Texts
) -> Corollaries:
    """From the results of `check`, each with the name of its file."""
    verdicts = tuple(Verdict(file, result.verdict, result.reason) for file, result in checked)
    proved = [(file, result._proved) for file, result in checked if result]
    if claim:
        if len(proved) < len(sources):
            return Corollaries((), ("No claim was tried, since not every certificate is proved.",), verdicts)
        files = tuple(file for file, _ in proved)
        found = decisions(claim, sources, [content for _, content in proved], symbols)
        rows = (Corollary(each.subject, CLAIM, each.verdict, each.conclusion, None, files) for each in found)
        return Corollaries(tuple(rows), (), verdicts)
    if claim is not None or symbols is not None:
        raise InputError("the claim is empty" if claim is not None else "symbols go only with a claim")
    sets, families, lacking = defaultdict(list), defaultdict(list), []
    for file, content in proved:
        try:
            if isinstance(content, ParameterData):
                if not (system := content.description).instance.IS_GROUP:
                    raise InputError("with a parameter, the theorems need a Fuchsian group")
                families[normal_form(system.instance), system.letter, system.range].append((file, content))
                continue
            if not isinstance(content, CertificateData) or content.claim == "pressure":
                raise InputError("it does not bound the dimension of one limit set")
            content.description.require_line("the theorems hold")
            if not (isinstance(content.description, ContinuedFractions) or content.description.IS_GROUP):
                raise InputError("the theorems need a system given as an alphabet or a Fuchsian group")
            sets[normal_form(content.description)].append((file, content))
        except InputError as reason:
            lacking.append(f"{file}: {reason}.")
    facts = {normal: Fact(certificates) for normal, certificates in sets.items()}
    # A topic gives its statements, and as text what it lacks for more.
    findings = [*lacking, *markov.derive(facts), *zaremba.derive(facts), *laplacian.derive(facts, families.values())]
    statements = tuple(each for each in findings if isinstance(each, Corollary))
    return Corollaries(statements, tuple(each for each in findings if isinstance(each, str)), verdicts)
