"""Group a FASTA file's contigs into jobs, in the file's order."""

import bz2
import gzip
import io
import json
import lzma
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypedDict

MAX_CONTIGS = 1000  # Each is an argument of the command.
BYTES_PER_BASE = 20
BASE_MEGABYTES = 500


class Batch(TypedDict):
    contigs: list[str]
    bases: int
    megabytes: int


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """Open a file with its compression undone. Only zstd needs its own program."""
    with path.open("rb") as probe:
        magic = probe.read(4)
    encoding, errors = "utf-8-sig", "replace"
    if magic == b"\x28\xb5\x2f\xfd" or magic[1:] == b"\x2a\x4d\x18":
        command = ["zstd", "--decompress", "--stdout", "--long=31", "--", str(path)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as unpacker:
            assert unpacker.stdout is not None
            yield io.TextIOWrapper(unpacker.stdout, encoding=encoding, errors=errors)
        if unpacker.returncode != 0:
            raise ValueError(f"zstd cannot read {path}")
        return
    text: IO[str]
    if magic.startswith(b"\x1f\x8b"):
        text = gzip.open(path, "rt", encoding=encoding, errors=errors)
    elif magic.startswith(b"BZh"):
        text = bz2.open(path, "rt", encoding=encoding, errors=errors)
    elif magic.startswith(b"\xfd7zX"):
        text = lzma.open(path, "rt", encoding=encoding, errors=errors)
    else:
        text = path.open(encoding=encoding, errors=errors)
    with text:
        yield text


def contig_lengths(fasta: Path) -> Iterator[tuple[str, int]]:
    index = fasta.with_name(fasta.name + ".fai")
    if index.exists() and index.stat().st_mtime >= fasta.stat().st_mtime:
        for fields in map(str.split, index.read_text().splitlines()):
            yield fields[0], int(fields[1])
        return
    name: str | None = None
    length = 0
    with open_text(fasta) as lines:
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
