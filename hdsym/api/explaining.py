"""`explain`: a certificate as a proof that a reader can redo by hand."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from math import inf

from hdsym.api.arguments import Unproved, check_options, raise_unproved, time_limited
from hdsym.api.certificate import CertificateLike
from hdsym.api.reporting import entries, rendered, require_format
from hdsym.api.verifying import required_proof
from hdsym.checker.method import CheckOptions, Progress
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.report.document import Block, Table
from hdsym.report.hand.claim import NoHandProof, TooFine
from hdsym.report.hand.proof import argument, document, inlined, require_dimension
from hdsym.report.hand.words import Words, words_for
from hdsym.report.system import Proved
from hdsym.search.options import SearchOptions

FORMATS = ("text", "latex")
_SHORT_TABLE = 8  # Rows of values. To save some of these is not worth a higher degree or larger coefficients.
_MOST_COMPARED = 4


@time_limited(raise_unproved)
def explain(
    certificate: CertificateLike | Sequence[CertificateLike],
    format: str = "text",
    *,
    symbols: str | Sequence[str] | None = None,
    brief: bool = False,
    standalone: bool = False,
    label: str | None = None,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> str:
    """Check a certificate, or a list of them, and write the proofs, as "text" or "latex", in steps that can be redone.

    `brief` writes for each only a remark, with its test function and margin. `symbols`, `standalone` and `label` are as
    for `table`, and the rest as for `check`. A certificate that is not proved, or that has no short proof, raises
    InputError. Jupyter typesets the result.
    """
    require_format(format, FORMATS, standalone, label)
    options, arguments = check_options(effort, jobs, progress), []

    def check(data: CertificateData) -> Proved:
        data.description.require_line("`table` prints any proof, but one to redo by hand can be written")
        checked = _proved(data, options)
        try:
            arguments.append(_shortest(checked, options, brief))
        except NoHandProof as refusal:
            raise InputError(str(refusal)) from None  # The name of its file can be put before this.
        return checked

    sets = entries(certificate if isinstance(certificate, list | tuple) else [certificate], symbols, check)
    blocks = document(sets, arguments, brief, symbols is not None)
    return rendered(inlined(blocks) if format == "latex" else blocks, format, standalone, label)


def _proved(data: CertificateData, options: CheckOptions) -> Proved:
    return Proved(data, required_proof(data, options), options.effort)


def _shortest(checked: Proved, options: CheckOptions, is_brief: bool) -> tuple[Proved, list[Block]]:
    """The argument from the certificate's own functions, or from words as maps; with the system that it is about."""
    require_dimension(checked.certificate)
    words, found, refusals = words_for(checked), [], []
    for each in [words] * bool(words) + [None] * (checked.system.stated is None):
        try:
            used = _proved_for(each, checked.certificate, options) if each else checked
            found.append((used, argument(used, each, is_brief)))
        except NoHandProof as refusal:
            refusals.append(refusal)
    if not found:
        raise refusals[-1]
    return min(found, key=lambda pair: len(repr(pair[1])))


def _proved_for(words: Words, stated: CertificateData, options: CheckOptions) -> Proved:
    """The same bounds for the system of these words."""
    found = {side: _elementary(words, side, bound.t, options) for side, bound in stated.bounds().items()}
    bounds = {side: certificate.bounds()[side] for side, certificate in found.items()}
    layout = next(iter(found.values())).layout
    return _proved(
        CertificateData("dimension", words.system, layout, bounds.get("lower"), bounds.get("upper")), options
    )


@lru_cache(maxsize=4)
def _elementary(words: Words, side: str, t: str, options: CheckOptions) -> CertificateData:
    from hdsym.search.elementary import simplest_proofs

    with suppress(Failed, Undecided, Unproved):
        candidates = simplest_proofs(words.system, side, t, SearchOptions(options))
        best = next(iter(EasiestFirst(candidates, side, options, words)))
        if side in best.bounds() and best.bounds()[side].t == t and _proved(best, options):
            return best
    raise TooFine("no simple test function was found for its induced system")


def has_proof_by_words(candidate: CertificateData, options: CheckOptions) -> bool:
    """Raises Undecided, with the cause, if a parabolic system has none."""
    try:
        is_eligible = candidate.layout.parabolic or candidate.description.kind == "blocks"
        return bool(is_eligible and _shortest(_proved(candidate, options), options, False)[0].certificate != candidate)
    except Unproved:
        return False
    except NoHandProof as refusal:
        if candidate.layout.parabolic:
            raise Undecided(f"no elementary proof was found, as {refusal.args[0]}; leave out --elementary") from None
        return False


class EasiestFirst:
    """Elementary candidates for a bound on one side, led by the one among the first few with the shortest hand proof.

    `refusals` says, for those that have none, why. The candidates may be about `words`.
    """

    def __init__(
        self, candidates: Iterator[CertificateData], side: str, options: CheckOptions, words: Words | None = None
    ) -> None:
        self.candidates, self.side, self.options, self.words = candidates, side, options, words
        self.refusals: dict[CertificateData, str] = {}

    def __iter__(self) -> Iterator[CertificateData]:
        lengths: dict[CertificateData, float] = {}
        obstacle = None
        try:
            for candidate in self.candidates:
                bound = candidate.bounds().get(self.side)
                if candidate not in lengths:
                    lengths[candidate] = inf
                    with suppress(Unproved):
                        lengths[candidate] = self._length(candidate) if bound else inf
                # Only a function of degree 0 or 1 can do without a table.
                needs_table = bound and any(len(f.pieces[0].coefficients) > 2 for f in bound.functions)
                is_short = min(lengths.values()) <= _SHORT_TABLE * bool(needs_table)
                if is_short or not bound or len(lengths) == _MOST_COMPARED:
                    break
        except Undecided as refusal:
            obstacle = refusal
        yield from sorted(lengths, key=lengths.__getitem__)
        if obstacle:
            raise obstacle
        yield from self.candidates

    def _length(self, candidate: CertificateData) -> float:
        """The rows in its table of values. If the kind of system is at fault, no other candidate can do better."""
        try:
            checked = _proved(candidate, self.options)
            blocks = argument(checked, self.words, False) if self.words else _shortest(checked, self.options, False)[1]
        except NoHandProof as refusal:
            self.refusals[candidate] = refusal.args[0]
            return inf if isinstance(refusal, TooFine) else 0
        return sum(max(len(b.rows), _SHORT_TABLE) for b in blocks if isinstance(b, Table) and b.key == "values")
