"""The checksums of a PDF's compressed streams, which Poppler does not look at.

It draws a page whose font or picture is corrupt with those parts missing, and says nothing.
"""

import re
import zlib

MOST_FILE_BYTES = 32 << 20
_MOST_INFLATED_BYTES = 256 << 20
_STEP = 1 << 20
_DICTIONARY_BYTES = 2000

_STREAM = re.compile(rb"(?<!end)stream\r?\n")
_FLATE_FIRST = re.compile(rb"/Filter\s*\[?\s*/FlateDecode")


def has_corrupt_stream(pdf: bytes) -> bool:
    """A stream that merely lacks its checksum passes, as do encrypted and very large ones."""
    if b"/Encrypt" in pdf:
        return False
    budget = _MOST_INFLATED_BYTES
    at = 0
    while budget > 0 and (start := _STREAM.search(pdf, at)):
        before = pdf[max(at, start.start() - _DICTIONARY_BYTES) : start.start()]
        at = pdf.find(b"endstream", start.end())
        if at < 0:
            break
        if _FLATE_FIRST.search(before.rpartition(b" obj")[2]):
            inflater = zlib.decompressobj()
            rest = pdf[start.end() : at].rstrip(b"\r\n")
            try:
                while rest and budget > 0 and not inflater.eof:
                    budget -= len(inflater.decompress(rest, _STEP))
                    rest = inflater.unconsumed_tail
            except zlib.error:
                return True
    return False
