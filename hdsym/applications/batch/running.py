"""A batch from end to end."""

from collections.abc import Callable
from contextlib import closing

from hdsym.applications.batch.folder import SUMMARY, Folder, Record, file_names
from hdsym.applications.batch.pool import Answers
from hdsym.applications.batch.summary import summary_text
from hdsym.checker.method import Progress
from hdsym.inputs.files import shown, write_atomically
from hdsym.inputs.manifests import Job, Manifest
from hdsym.search.log import log


def complete_batch(
    manifest: Manifest, path: str, answer: Callable[[list[Job]], Answers], progress: Progress
) -> tuple[list[Record], int]:
    """Have `answer` do the jobs that the folder lacks. The summary exists only while it describes the folder.

    Gives the record of each job, and how many of them come from an earlier run.
    """
    jobs, files = manifest.jobs, file_names(manifest.jobs)
    with closing(Folder(path, files, manifest.files)) as folder:
        records = {index: record for index, record in enumerate(map(folder.finished, jobs, files)) if record}
        missing = [index for index in range(len(jobs)) if index not in records]
        progress("jobs", len(records), len(jobs))
        try:
            with closing(answer([jobs[index] for index in missing])) as answers:
                for position, reply in answers if missing else ():  # A finished batch needs no cluster.
                    folder.remove(SUMMARY)
                    index = missing[position]
                    records[index] = folder.save(jobs[index], files[index], reply)
                    log("job %r: %s", jobs[index].label, reply.fields["verdict"])
                    progress("jobs", len(records), len(jobs))
        except KeyboardInterrupt:
            raise KeyboardInterrupt(
                f"{len(records):,} of {len(jobs):,} jobs are saved in {shown(path)}. "
                f"Run the same command again to do the rest and to write {SUMMARY}."
            ) from None
        ordered = [records[index] for index in range(len(jobs))]
        write_atomically(folder.place(SUMMARY), summary_text(jobs, ordered))
        return ordered, len(jobs) - len(missing)
