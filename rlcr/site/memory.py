import ctypes
import gc
import sys

M_ARENA_MAX = -8  # From glibc's malloc.h.


def share_one_heap() -> None:
    """glibc reserves 64 MB of addresses for each thread, which alone would use up `ulimit -v 1048576`.

    Python runs one thread at a time, so they lose little by sharing. Call before any thread starts.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(M_ARENA_MAX, 1)


def collect_seldom() -> None:
    """Starting up and drawing a page both make many objects and little garbage."""
    gc.set_threshold(20_000)
