"""A file as numbered lines, whatever its compression, encoding and line ends."""

from __future__ import annotations

import codecs
import importlib
import io
import itertools
import os
import re
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from .messages import Fault, Messages

PADDING = " \t\r\n\u00a0\u200b\ufeff"
BYTE_ORDER_MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
                    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
                    (codecs.BOM_UTF8, "utf-8")]
# Imported when needed, since a Python may be built without them.
COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh[1-9]1AY": "bz2", b"\xfd7zXZ": "lzma"}
DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([-\w]+)""")
UNDECODED = re.compile("[\udc80-\udcff]")
HEAD_BYTES = 1 << 16
PROGRESS_BYTES = 1 << 18


class TextFile:
    def __init__(self, path: str, encoding: str | None, skip: int, messages: Messages) -> None:
        self.path = path
        self.skip = skip
        self.messages = messages
        if stat.S_ISFIFO(os.stat(path).st_mode):
            raise Fault("a pipe can't be read twice: save it as a file")
        with self.opened() as (_, data):
            self.start: bytes = data.read(HEAD_BYTES)
        marked = next((name for mark, name in BYTE_ORDER_MARKS if self.start.startswith(mark)), "")
        declared = DECLARED_ENCODING.match(self.start)
        self.encoding = marked or encoding or (declared[1].decode() if declared else "utf-8")
        name = re.sub(r"\.(gz|bz2|xz)$", "", os.path.basename(path).lower())
        self.extension = os.path.splitext(name)[1]

    @contextmanager
    def opened(self) -> Iterator[tuple[BinaryIO, BinaryIO]]:
        """The file itself, and its bytes once decompressed."""
        with open(self.path, "rb") as file:
            module = next((importlib.import_module(name) for mark, name in COMPRESSIONS.items()
                           if re.match(mark, file.peek())), None)
            damage: type[Exception] = getattr(module, "LZMAError", zlib.error)
            try:
                yield file, module.open(file) if module else file
            except (EOFError, damage) as error:
                raise Fault(f"it can't be decompressed: {error}") from None

    def head(self) -> str:
        """The first lines, for telling the format.  They need not be well encoded."""
        text = self.start.decode(self.encoding, "replace").lstrip("\ufeff")
        return "\n".join(re.split(r"\r\n?|\n", text)[self.skip:])

    def lines(self) -> Iterator[tuple[int, str]]:
        """With any line end made a line feed."""
        with self.opened() as (file, data):
            size = max(os.fstat(file.fileno()).st_size, 1)
            text = io.TextIOWrapper(data, self.encoding, errors="surrogateescape")
            unreported = 0
            for number, line in itertools.islice(enumerate(text, 1), self.skip, None):
                if "\0" in line or (not line.isascii() and UNDECODED.search(line)):
                    raise Fault(f"line {number} is not {self.encoding} text: unless the file is "
                                "binary, name its encoding, as in --encoding cp1252 or --encoding "
                                "utf-16-le")
                unreported += len(line)
                if unreported > PROGRESS_BYTES:
                    unreported = 0
                    self.messages.progress(file.tell() / size)
                yield number, line.lstrip("\ufeff")

    def words(self, comments: str) -> Iterator[tuple[int, list[str]]]:
        """Each line that is neither blank nor a comment, split at spaces."""
        for number, line in self.lines():
            words = line.rstrip("\x1a").split()
            if words and words[0][0] not in comments:
                yield number, words
