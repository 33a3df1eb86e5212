"""Group a FASTA file's contigs into jobs, in the file's order."""

import gzip
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

MAX_CONTIGS = 1000  # Each is an argument of the command.
BYTES_PER_BASE = 20
BASE_MEGABYTES = 500


class Batch(TypedDict):
    contigs: list[str]
    bases: int
    megabytes: int


def contig_lengths(fasta: Path) -> Iterator[tuple[str, int]]:
    index = fasta.with_name(fasta.name + ".fai")
    if index.exists() and index.stat().st_mtime >= fasta.stat().st_mtime:
        for fields in map(str.split, index.read_text().splitlines()):
            yield fields[0], int(fields[1])
        return
    with fasta.open("rb") as probe:
        opener = gzip.open if probe.read(2) == b"\x1f\x8b" else open
    name: str | None = None
    length = 0
    with opener(fasta, "rt", encoding="utf-8-sig", errors="replace") as lines:
        for line in map(str.strip, lines):
            if line.startswith(">"):
                if name is not None:
                    yield name, length
                name, length = line[1:].split()[0], 0
            else:
                length += len(line)
    if name is None:
        raise ValueError(f"{fasta} has no FASTA header")
    yield name, length


def plan_batches(fasta: Path, batch_bases: int) -> list[Batch]:
    """Small contigs share a job, since each job reads the whole of the input files."""
    batches: list[Batch] = []
    for name, length in contig_lengths(fasta):
        if (
            not batches
            or batches[-1]["bases"] + length > batch_bases
            or len(batches[-1]["contigs"]) == MAX_CONTIGS
        ):
            batches.append(Batch(contigs=[], bases=0, megabytes=0))
        batch = batches[-1]
        batch["contigs"].append(name)
        batch["bases"] += length
        batch["megabytes"] = BASE_MEGABYTES + batch["bases"] * BYTES_PER_BASE // 1_000_000
    return batches


def read_plan(path: Path) -> list[Batch]:
    batches: list[Batch] = json.loads(path.read_text())
    return batches
