"""Group a reference's contigs into jobs, and say what each job needs."""

from collections.abc import Iterable
from typing import NamedTuple

# Each contig of a job is an argument of its command.
MAX_CONTIGS = 1000

# A first attempt asks for about twice the memory that a build takes, and for far more time.
BASE_MEGABYTES = 500
BYTES_PER_BASE = 20
BASE_MINUTES = 15
BASES_PER_MINUTE = 20_000_000
INPUT_MEGABYTES_PER_MINUTE = 200


class Batch(NamedTuple):
    """Consecutive contigs, by their lines in the output of `wdfa contigs`. Both ends count from 1."""

    first: int
    last: int
    bases: int


def parse_count(text: str) -> int:
    """A number of bases as `wdfa` takes a count, such as 50000000 or 50M."""
    factor = {"K": 10**3, "M": 10**6, "G": 10**9}.get(text[-1:].upper())
    try:
        return round(float(text[:-1]) * factor if factor else float(text))
    except ValueError:
        raise ValueError(f"batch_bases is '{text}'; expected a number such as 50M") from None


def plan_batches(contig_lines: Iterable[bytes], batch_bases: int) -> list[Batch]:
    """Small contigs share a job, since each job reads the whole of the input files."""
    batches: list[Batch] = []
    for number, line in enumerate(contig_lines, start=1):
        bases = int(line.split(b"\t")[-1])
        if batches and has_room(batches[-1], bases, batch_bases):
            batch = batches.pop()
            batches.append(Batch(batch.first, number, batch.bases + bases))
        else:
            batches.append(Batch(number, number, bases))
    return batches


def has_room(batch: Batch, bases: int, batch_bases: int) -> bool:
    contig_count = batch.last - batch.first + 1
    return contig_count < MAX_CONTIGS and batch.bases + bases <= batch_bases


def megabytes(attempt: int, *, bases: int = 0, held_megabytes: float = 0) -> int:
    """The memory for a job that builds so many bases, and holds files of so many megabytes."""
    return grown(BASE_MEGABYTES + bases * BYTES_PER_BASE / 1e6 + held_megabytes, attempt)


def minutes(attempt: int, *, bases: int = 0, input_megabytes: float = 0) -> int:
    """The time for a job that builds so many bases, and reads files of so many megabytes."""
    building = bases / BASES_PER_MINUTE
    reading = input_megabytes / INPUT_MEGABYTES_PER_MINUTE
    return grown(BASE_MINUTES + building + reading, attempt)


def grown(first_request: float, attempt: int) -> int:
    """A job that failed may have lacked memory or time, so each retry doubles both."""
    return round(first_request) << (attempt - 1)
