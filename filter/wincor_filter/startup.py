"""Getting a filter going quickly. Most jobs take less time to convert than Python takes to load."""

import gc
import importlib
import os
import signal

_LARGEST_BAND_BYTES = 16 << 20


def tune_process() -> None:
    # Linear algebra is never used, and starting its threads delays every job.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, so frequent collections find nothing.
    gc.set_threshold(100_000)
    # Once glibc has seen a block this large freed, it keeps smaller ones for use again, instead
    # of returning every band to the kernel and faulting it back in.
    bytes(_LARGEST_BAND_BYTES)


def import_meanwhile(module: str) -> None:
    """Load a module while the caller waits for other programs. A later import waits for it."""
    import threading

    # The thread inherits this mask, which leaves a cancel to the main thread.
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    threading.Thread(target=importlib.import_module, args=[module]).start()
    signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
