"""`hdsym batch`."""

import json
import os
from collections import Counter
from functools import partial

from hdsym.applications.batch.cluster import answer_on_cluster, require_cluster
from hdsym.applications.batch.folder import SUMMARY
from hdsym.applications.batch.pool import answer_locally
from hdsym.applications.batch.running import complete_batch
from hdsym.cli import flags, progress
from hdsym.cli.flags import Parser, add_number, add_timeout
from hdsym.cli.running import exit_code, failure, note, show
from hdsym.inputs.claims import read_claim
from hdsym.inputs.files import shown
from hdsym.inputs.manifests import Job, read_manifest
from hdsym.model.errors import EXIT_CODES, InputError

_LISTED = 20


def run_batch(parser: Parser) -> int:
    what = 'a TOML or JSON file, such as job = ["1,2", "1..5"], or a CSV file with headings such as system,claim'
    parser.add_argument("manifest", metavar="MANIFEST", help=what)
    parser.add_output("for the certificates and summary.csv; resumes there", required=True, metavar="FOLDER")
    where = parser.add_mutually_exclusive_group()
    add_number(where, "--jobs", "local processes (default: the usable cores)", 1)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster that has this scheduler")
    add_timeout(parser, "for each job whose manifest gives it no timeout")
    parser.add_json()
    parser.add_verbose()
    given = parser.parse(
        "hdsym batch sweep.toml -o results",
        "hdsym batch claims.csv -o audited",
        "hdsym batch sweep.toml -o results --jobs 8 --timeout 600",
        "hdsym batch sweep.toml -o results --scheduler tcp://HOST:PORT",
    )
    if not given.output:
        raise InputError("-o takes the name of a folder")
    if given.scheduler is None:
        answer = partial(answer_locally, processes=given.jobs or flags.usable_cores())
    else:
        require_cluster(given.scheduler)
        answer = partial(answer_on_cluster, address=given.scheduler, tell=note)
    try:
        manifest = read_manifest(given.manifest)
    except InputError as error:
        return show(failure(error), as_json=given.json, file=given.manifest)
    jobs = [job._replace(timeout=job.timeout or given.timeout) for job in manifest.jobs]
    records, kept = complete_batch(manifest._replace(jobs=jobs), given.output, answer, progress.report)
    if given.json:
        for job, record in zip(jobs, records, strict=True):
            goal, _, options = job.question
            fields = record.fields | ({"claim": str(read_claim(options[goal]))} if goal == "claim" else {})
            print(json.dumps({"name": job.label, **fields, "certificate": record.certificate and record.file}))
    else:
        _print_text(jobs, [record.fields for record in records], kept, os.path.join(given.output, SUMMARY))
    return exit_code(record.fields["verdict"] for record in records)


def _print_text(jobs: list[Job], ends: list[dict[str, str]], kept: int, summary: str) -> None:
    unproved = [(job, end) for job, end in zip(jobs, ends, strict=True) if end["verdict"] != "proved"]
    for job, end in unproved[:_LISTED]:
        print(f"{shown(job.label)}: {end['verdict']}: {end['reason']}")
    if len(unproved) > _LISTED:
        print(f"... and {len(unproved) - _LISTED:,} more.")
    counts = Counter(end["verdict"] for end in ends)
    tally = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in EXIT_CODES if counts[verdict])
    earlier = f" ({kept:,} from an earlier run)" if kept else ""
    print(f"{len(jobs):,} job{'s' * (len(jobs) != 1)}{earlier}: {tally}. The summary is {shown(summary)}.")
