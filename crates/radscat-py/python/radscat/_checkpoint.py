"""The file from which a sweep resumes.

Its first line is a JSON header. Each later line is the CRC-32 of a batch, in hex, a space, and
the batch as JSON. The file only ever grows, and a line that fails its check is passed over, so
a kill in mid-write costs one batch.

The header holds the sweep's `Fingerprint`, each array as base64 of its deflated little-endian
doubles. That of version 1 holds one hash of everything, so it needs the same bits.
"""

import base64
import json
import os
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ._batch import Outcome
from ._checks import Reals
from ._fingerprint import Fingerprint, Identity

KIND = "radscat sweep"
VERSION = 2
# Every version's header starts so.
OPENING = f'{{"format": "{KIND}", "version": '.encode()
FOREIGN = "holds the results of another problem or other values; delete it or choose another"


class Checkpoint:
    def __init__(self, file: BinaryIO, identity: Identity) -> None:
        """Takes a file opened as "a+b". It is left untouched unless it belongs to this sweep."""
        self._file = file
        file.seek(0)
        first = file.read(len(OPENING))
        if not OPENING.startswith(first):
            raise ValueError(f"{file.name} is not a radscat checkpoint; choose another path")
        first += file.readline()
        header = _parsed(first)
        if header is None and not first.endswith(b"\n"):
            # The file is new, or was cut within its header and so holds no result.
            line = _header(identity.fingerprint())
            file.truncate(0)
            self._append(line)
        elif fault := _fault(header, identity):
            raise ValueError(f"{file.name} {fault}")
        elif not first.endswith(b"\n"):
            self._append(b"\n")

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


def _header(fingerprint: Fingerprint) -> bytes:
    header = {
        "format": KIND,
        "version": VERSION,
        "fingerprint": fingerprint.digest,
        "places": [_packed(array) for array in fingerprint.places],
        "profiles": [_packed(array) for array in fingerprint.profiles],
    }
    return json.dumps(header).encode() + b"\n"


def _packed(array: Reals) -> str:
    return base64.b64encode(zlib.compress(array.astype("<f8").tobytes(), 1)).decode()


def _unpacked(text: str) -> Reals:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), "<f8")


def _parsed(line: bytes) -> dict[str, Any] | None:
    try:
        return dict(json.loads(line))
    except (ValueError, RecursionError):
        return None


def _fault(header: dict[str, Any] | None, identity: Identity) -> str | None:
    damaged = "has a damaged first line; delete it or choose another"
    if header is None:
        return damaged
    version = header["version"]
    if version == 1:
        return None if header.get("fingerprint") == identity.hash_of_version_1() else FOREIGN
    if version != VERSION:
        return f"has format version {version}, but this radscat reads {VERSION}; upgrade radscat"
    try:
        places = [_unpacked(text) for text in header["places"]]
        profiles = [_unpacked(text) for text in header["profiles"]]
        stored = Fingerprint(header["fingerprint"], places, profiles)
    except (KeyError, TypeError, ValueError, zlib.error):
        return damaged
    return None if identity.fingerprint().matches(stored) else FOREIGN
