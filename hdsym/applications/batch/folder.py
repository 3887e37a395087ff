"""The output folder: where each certificate goes, and the journal from which a batch resumes."""

import hashlib
import json
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from hdsym.api.result import OF_A_MEASURE
from hdsym.applications.batch.pool import Answer
from hdsym.inputs.files import shown, write_atomically
from hdsym.inputs.manifests import Job
from hdsym.model.errors import InputError
from hdsym.version import build

JOURNAL, SUMMARY = ".hdsym-journal", "summary.csv"
_LONGEST_STEM = 100  # In bytes.
_WINDOWS_DEVICES = r"(?i)(?:con|prn|aux|nul|(?:com|lpt)[0-9¹²³])(?:\..*)?"
_KEPT_FIELDS = ("verdict", "lower", "upper", "right_digits", "corrected", "reason")


class Record(NamedTuple):
    """How a job ended."""

    file: str
    question: str  # Its digest.
    fields: dict[str, Any]
    certificate: str | None  # Its digest.
    accident: str | None
    timeout: float | None


def _digest(data: str | bytes) -> str:
    return hashlib.sha256(data.encode() if isinstance(data, str) else data).hexdigest()


def _question_digest(job: Job) -> str:
    goal, system, options = job.question
    return _digest(json.dumps([build(), goal, system and system.to_json(), options], sort_keys=True))


def file_names(jobs: Iterable[Job]) -> list[str]:
    """A path inside the folder for each job. They differ even where the file system ignores case."""
    names, taken = [], set()
    for job in jobs:
        name = job.name.encode(sys.getfilesystemencoding(), "replace").decode(sys.getfilesystemencoding())
        kept = (c if c in "_.,+=" or unicodedata.category(c)[0] in "LMN" else " " for c in name)
        stem = unicodedata.normalize("NFC", "-".join("".join(kept).split())).lstrip("-.+=,")
        if not 0 < len(stem.encode()) <= _LONGEST_STEM or re.fullmatch(_WINDOWS_DEVICES, stem):
            stem = f"job-{stem.encode()[:_LONGEST_STEM].decode(errors='ignore')}-{_digest(job.name)[:8]}"
        stem = f"{job.folder}/{stem}" if job.folder else stem
        while stem.casefold() in taken:
            stem += f"-{_digest(job.name)[:8]}"
        taken.add(stem.casefold())
        names.append(f"{stem}.json")
    return names


class Folder:
    """A certificate is written whole, and then one line is added to the journal. A kill can lose only that one job."""

    def __init__(self, path: str, files: Sequence[str], inputs: Iterable[str]) -> None:
        self.path = path
        root, read = os.path.realpath(path), set(map(os.path.realpath, inputs))
        for file in (JOURNAL, SUMMARY, *files):
            target = os.path.realpath(self.place(file))
            if not target.startswith(os.path.join(root, "")):
                raise InputError(f"{shown(self.place(file))} is a link that leads out of the folder; remove it")
            if target in read:
                raise InputError(
                    f"the batch would overwrite its input {shown(self.place(file))}; choose another folder"
                )
        folders = sorted({os.path.dirname(self.place(file)) for file in (JOURNAL, *files)})
        try:
            for folder in folders:
                os.makedirs(folder, exist_ok=True)
            self._journal = open(self.place(JOURNAL), "a+b")  # noqa: SIM115
        except OSError as error:
            cause = "it is not a folder" if isinstance(error, FileExistsError) else str(error.strerror).lower()
            raise InputError(f"cannot write to {shown(error.filename or path)}: {cause}") from None
        self._lock()
        self._records = self._read_journal()
        for folder in folders:
            for name in os.listdir(folder):
                if re.fullmatch(r"\.hdsym-[0-9a-f]{16}\.tmp", name):  # The draft of a write that was killed.
                    self.remove(os.path.relpath(os.path.join(folder, name), path))

    def place(self, file: str) -> str:
        return os.path.join(self.path, file)

    def close(self) -> None:
        self._journal.close()

    def remove(self, file: str) -> None:
        with suppress(FileNotFoundError):
            os.unlink(self.place(file))

    def finished(self, job: Job, file: str) -> Record | None:
        """The record of an earlier run, if doing the job again could only give the same."""
        record = self._records.get(file)
        if record is None or record.question != _question_digest(job) or record.accident == "crash":
            return None
        if record.accident == "timeout" and not (job.timeout and record.timeout and job.timeout <= record.timeout):
            return None
        return record if record.certificate is None or self._is_intact(record) else None

    def save(self, job: Job, file: str, answer: Answer) -> Record:
        if answer.certificate is not None:
            write_atomically(self.place(file), answer.certificate)
        elif (earlier := self._records.get(file)) and self._is_intact(earlier):
            self.remove(file)  # It answered another question.
        fields = {key: answer.fields.get(key) for key in _KEPT_FIELDS}
        fields |= {key: answer.fields[key] for key in (*OF_A_MEASURE, "crossings") if key in answer.fields}
        certificate = None if answer.certificate is None else _digest(answer.certificate)
        record = Record(file, _question_digest(job), fields, certificate, answer.accident, job.timeout)
        line = json.dumps(record)
        # The line break comes first, to end a line that a kill cut short.
        self._journal.write(f"\n{_digest(line)[:16]} {line}".encode())
        self._journal.flush()
        return record

    def _is_intact(self, record: Record) -> bool:
        with suppress(OSError), open(self.place(record.file), "rb") as file:
            return _digest(file.read()) == record.certificate
        return False

    def _lock(self) -> None:
        """The system lifts the lock when this process ends, in whatever way."""
        try:
            import fcntl

            fcntl.flock(self._journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.close()
            raise InputError(f"another batch is writing to {shown(self.path)}") from None
        except (ImportError, OSError):
            pass  # Windows, and some network disks, have no such locks.

    def _read_journal(self) -> dict[str, Record]:
        """A damaged line is passed over, so its job is done again."""
        records = {}
        self._journal.seek(0)
        for line in self._journal:
            checksum, _, text = line.rstrip().partition(b" ")
            if checksum == _digest(text)[:16].encode():
                with suppress(ValueError, TypeError):
                    record = Record(*json.loads(text))
                    records[record.file] = record
        return records
