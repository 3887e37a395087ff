"""Prove certs/manifest.toml again, and write the generated parts of certs/README.md and docs/paper.md."""

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, partial
from itertools import groupby
from pathlib import Path

import hdsym
from hdsym.applications.audit import Audit, judge
from hdsym.applications.batch.folder import file_names
from hdsym.applications.batch.pool import answer_locally
from hdsym.applications.batch.running import complete_batch
from hdsym.cli import progress
from hdsym.cli.flags import usable_cores
from hdsym.inputs.claims import read_claim
from hdsym.inputs.files import write_atomically
from hdsym.inputs.manifests import Job, read_manifest
from hdsym.model.numbers import decimal_places, fixed_text, leading_place, rational_text, round_down, round_up
from hdsym.model.parameter import ParameterData

CERTS = Path(__file__).resolve().parent
INDEX, PAPER = CERTS / "README.md", CERTS.parent / "docs" / "paper.md"
HEADINGS = {
    "markov-lagrange": "The Markov and Lagrange spectra",
    "zaremba": "Zaremba theory",
    "infinite": "Infinite alphabets",
    "schottky": "Schottky groups",
    "other": "Other systems",
    "hensley": "The table of Hensley's examples",
    "jenkinson": "The table of Jenkinson's examples",
    "elementary": "Elementary bounds",
    "examples": "Beyond the paper",
    "measures": "Measures",
    "parameter": "Systems with a parameter",
}
_SHOWN_PLACES = 40
Check = Callable[[Path], hdsym.Result]


@cache
def listed() -> dict[str, Job]:
    """The manifest's jobs, by the paths of their certificates."""
    jobs = read_manifest(CERTS / "manifest.toml").jobs
    return dict(zip(file_names(jobs), jobs, strict=True))


def rebuild() -> None:
    """The batch runs in a new folder, so that nothing is resumed and no journal is left."""
    with tempfile.TemporaryDirectory() as folder, progress.progress_line("rebuild"):
        answer = partial(answer_locally, processes=usable_cores())
        records, _ = complete_batch(read_manifest(CERTS / "manifest.toml"), folder, answer, progress.report)
        for record in (record for record in records if record.certificate is None):
            sys.exit(f"{record.file}: {record.fields['verdict']}: {record.fields['reason']}")
        for name in {job.folder for job in listed().values()}:
            os.makedirs(CERTS / name, exist_ok=True)
            for path in (CERTS / name).glob("*.json"):
                if path.relative_to(CERTS).as_posix() not in listed():
                    path.unlink()
        for file in listed():
            write_atomically(CERTS / file, Path(folder, file).read_bytes())


def proved(file: str, check: Check) -> hdsym.Result:
    """The checker's word on a file, which must be about the system that the manifest names."""
    result = check(CERTS / file)
    if not (result and result.certificate and result.certificate.system._description == listed()[file].question.system):
        sys.exit(f"{file} is not a proof about the system of its job; rebuild the certificates")
    return result


def audits(check: Check) -> dict[str, Audit]:
    return {
        file: judge(proved(file, check), read_claim(job.question.options["claim"]))
        for file, job in listed().items()
        if job.question.goal == "claim"
    }


def _table(heads: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [heads := list(heads), ["---"] * len(heads), *rows]
    return "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)


def _link(file: str, base: str, name: str | None = None) -> str:
    return f"[{name or Path(file).stem}]({base}{file})"


def _abridged(text: str) -> str:
    return re.sub(
        rf"(\.[0-9]{{10}})([0-9]{{{_SHOWN_PLACES},}})([0-9]{{10}})", lambda m: f"{m[1]}[{len(m[2])} digits]{m[3]}", text
    )


def _enclosure(result: hdsym.Result) -> str:
    """The exact bounds, with the digits that they share written once."""
    if result.crossings:
        return str(result.theorem).rpartition(" Then ")[2].removesuffix(".").replace("dim_H X_a", "dim")
    if result.certificate and isinstance(content := result.certificate._content, ParameterData):
        width = max(each.upper.t[0] - each.lower.t[0] for each in content.subranges if each.lower and each.upper)
        return f"p < dim < q <= p + {rational_text(width, scientific=True)}"
    if result.lower is None or result.upper is None:
        return str(result.theorem).rpartition(" Then ")[2].removesuffix(".").replace("dim_H X", "dim")
    places = max(decimal_places(result.lower) or 0, decimal_places(result.upper) or 0)
    low, high = fixed_text(round_down(result.lower, places), places), fixed_text(round_up(result.upper, places), places)
    shared = os.path.commonprefix([low, high])
    return f"{_abridged(shared)}({low[len(shared) :]}, {high[len(shared) :]})"


def _system(job: Job) -> str:
    system = job.question.system
    keys = system.to_json() if system else {}
    if job.question.goal == "measure" or "parameter" in keys:
        return job.note
    if "alphabet" in keys:
        words = ", ".join(word.replace(" ", "") for word in keys.get("forbid", ()))
        return f"`{keys['alphabet']}`" + f" without {words}" * bool(words)
    if "circles" in keys:
        return "three circles"
    if "generators" in keys:
        return ", ".join(f"`{matrix}`".replace("'", "") for matrix in keys["generators"])
    if "maps" in keys:
        return ", ".join(
            f"`{each}`" if isinstance(each, str) else f"`{each['map']}` for n in `{each['n']}`" for each in keys["maps"]
        )
    return ", ".join(f"{key} `{value}`" for key, value in keys.items())


def _sections(files: Iterable[str], table: Callable[[list[str]], str]) -> str:
    groups = groupby(files, lambda file: listed()[file].folder)
    return "\n\n".join(f"### {HEADINGS[folder]}\n\n{table(list(members))}" for folder, members in groups)


def _index(check: Check) -> dict[str, str]:
    def table(files: list[str]) -> str:
        rows = [
            (f"[{file}]({file})", _system(listed()[file]), f"`{_enclosure(proved(file, check))}`") for file in files
        ]
        return _table(("File", "System", "Proved"), rows)

    return {"index": _sections(listed(), table)}


def _miss(answer: Audit, job: Job) -> str:
    """A lower bound on the distance from the printed range to the dimension."""
    claim = read_claim(job.question.options["claim"])
    if not (claim.low and claim.high and answer.lower and answer.upper):
        return ""
    gap = max(answer.lower - Fraction(claim.high.text), Fraction(claim.low.text) - answer.upper)
    return rational_text(round_down(gap, leading_place(gap)), scientific=True)


def _paper(check: Check) -> dict[str, str]:
    answers = audits(check)
    holding, missing = ([f for f, answer in answers.items() if answer.verdict == v] for v in ("proved", "failed"))
    if undecided := answers.keys() - {*holding, *missing}:
        sys.exit(f"the certificates do not decide {', '.join(sorted(undecided))}")

    def is_placed(file: str) -> bool:
        """Whether the claims of its folder come from several places of the paper."""
        return len({listed()[other].note for other in answers if listed()[other].folder == listed()[file].folder}) > 1

    def source(file: str, name: str | None = None) -> str:
        return _link(file, "../certs/", name) + f": {listed()[file].note}" * is_placed(file)

    def printed(file: str) -> str:
        return f"`{_abridged(listed()[file].question.options['claim'])}`"

    def table(files: list[str]) -> str:
        rows = [(source(file), printed(file), f"`{_enclosure(answers[file])}`") for file in files]
        return _table(("Certificate", "Printed", "Proved"), rows)

    def correction(file: str) -> tuple[object, ...]:
        answer, name = answers[file], file.removesuffix(".json")
        gap = _miss(answer, listed()[file])
        return source(file, name), printed(file), f"`{answer.corrected}`", gap, answer.right_digits

    functions = {path.name: check(path).verdict for path in sorted((CERTS / "printed").glob("*.toml"))}
    failing = [name for name, verdict in functions.items() if verdict == "failed"]
    return {
        "tally": f"Of the paper's {len(answers)} printed ranges, {len(holding)} are proved to hold the dimension, "
        f"and {len(missing)} are proved to miss it.",
        "claims": _sections(holding, table),
        "corrections": _table(
            ("Certificate", "Printed", "Corrected", "Misses by at least", "Right digits"), map(correction, missing)
        ),
        "functions": f"Of these, {list(functions.values()).count('proved')} satisfy their inequality, and "
        f"{len(failing)} do not:\n\n" + "\n".join(f"- {_link(f'printed/{name}', '../certs/')}" for name in failing),
    }


def pages(check: Check) -> dict[Path, str]:
    """Each page as it should be. Text outside `<!-- generated: NAME -->` and `<!-- end -->` is kept."""
    texts = {}
    for path, blocks in ((INDEX, _index(check)), (PAPER, _paper(check))):
        text = path.read_text(encoding="utf-8")
        for name, block in blocks.items():
            before, opening, rest = text.partition(f"<!-- generated: {name} -->")
            _, closing, after = rest.partition("<!-- end -->")
            if not closing:
                sys.exit(f"{path.name} has lost the markers of its generated part {name!r}")
            text = f"{before}{opening}\n\n{block}\n\n{closing}{after}"
        texts[path] = text
    return texts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", action="store_true", help="keep the certificates, and only write the two pages")
    if not parser.parse_args().pages:
        rebuild()
    for path, text in pages(cache(partial(hdsym.check, jobs=usable_cores()))).items():
        write_atomically(path, text)
    print(f"Checked {len(listed())} certificates, and wrote certs/README.md and docs/paper.md.")


if __name__ == "__main__":
    main()
