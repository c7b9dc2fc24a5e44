"""The file from which a sweep resumes.

Its first line is a JSON header. Each later line is the CRC-32 of a batch, in hex, a space, and
the batch as JSON. The file only ever grows, and a line that fails its check is passed over, so
a kill in mid-write costs one batch.
"""

import json
import os
import zlib
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ._batch import Outcome

KIND = "radscat sweep"
VERSION = 1
LONGEST_HEADER = 4096


class Checkpoint:
    def __init__(self, file: BinaryIO, fingerprint: str) -> None:
        """Takes a file opened as "a+b". It is left untouched unless it belongs to this sweep."""
        self._file = file
        header = {"format": KIND, "version": VERSION, "fingerprint": fingerprint}
        expected = json.dumps(header).encode() + b"\n"
        file.seek(0)
        first = file.readline(LONGEST_HEADER)
        if expected.startswith(first):
            self._append(expected[len(first) :])
            file.seek(len(expected))
        elif fault := _fault(first, fingerprint):
            raise ValueError(f"{file.name} {fault}")

    def read(self) -> Iterator[Outcome]:
        line = b"\n"
        for line in self._file:
            check, _, text = line.rstrip().partition(b" ")
            if text and check == _check(text):
                batch = json.loads(text)
                yield Outcome(batch["indices"], np.array(batch["rows"], float), {})
        if not line.endswith(b"\n"):
            self._append(b"\n")

    def write(self, outcome: Outcome) -> None:
        """Failed points are left out, so that they are tried again."""
        if outcome.indices:
            text = json.dumps({"indices": outcome.indices, "rows": outcome.rows.tolist()}).encode()
            self._append(_check(text) + b" " + text + b"\n")

    def _append(self, data: bytes) -> None:
        if data:
            self._file.seek(0, os.SEEK_END)
            self._file.write(data)
            self._file.flush()
            os.fsync(self._file.fileno())


def _check(text: bytes) -> bytes:
    return b"%08x" % zlib.crc32(text)


def _fault(first_line: bytes, fingerprint: str) -> str | None:
    try:
        header = json.loads(first_line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("format") != KIND:
        return "is not a radscat checkpoint; choose another path"
    if (version := header.get("version")) != VERSION:
        return f"has format version {version}, but this radscat reads {VERSION}; upgrade radscat"
    if header.get("fingerprint") != fingerprint:
        return "holds the results of another problem or other values; delete it or choose another"
    return None
