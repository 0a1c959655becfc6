import pickle
import weakref
from collections.abc import Iterator
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import Generic, TypeVar

from rlcr.tables.limits import MB

T = TypeVar("T")
PAGE = 32  # Items on a page share their repeated values, but to read one is to load them all.


class Spool(Generic[T]):
    """A list that moves to a private temporary file as it grows: a million rows do not fit in memory."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(MB)  # noqa: SIM115 (it lasts as long as the list)
        weakref.finalize(self, self._file.close)
        self._starts = [0]  # Where each page starts in the file.
        self._last: list[T] = []  # The page that is being filled.
        self._open: tuple[int, list[T]] = (-1, [])

    def __len__(self) -> int:
        return (len(self._starts) - 1) * PAGE + len(self._last)

    def __getitem__(self, index: int) -> T:
        return self._page(index // PAGE)[index % PAGE]

    def __iter__(self) -> Iterator[T]:
        return chain.from_iterable(map(self._page, range(len(self._starts))))

    def append(self, item: T) -> None:
        self._last.append(item)
        if len(self._last) == PAGE:
            start = self._file.seek(self._starts[-1])
            self._starts.append(start + self._file.write(pickle.dumps(self._last)))
            self._last = []

    def _page(self, number: int) -> list[T]:
        if number == len(self._starts) - 1:
            return self._last
        if number != self._open[0]:
            start = self._file.seek(self._starts[number])
            page = self._file.read(self._starts[number + 1] - start)
            self._open = number, pickle.loads(page)
        return self._open[1]
