"""Measure what the backend adds between small jobs, and what it uses while it waits."""

import contextlib
import itertools
import os
import resource
import statistics
import time

from rig import streams
from rig.backend import Backend, deliver
from rig.scheduler import Scheduler
from wincor_emulator import Fault, Printer, PtyServer, TcpServer

JOBS = 21
IDLE_SECONDS = 10
ROWS = 20_000
SMALL = streams.receipt(streams.text(3))
LINKS = {"serial": PtyServer, "tcp": TcpServer}


def between_jobs(cupsd, link):
    """From cut to cut, with the jobs already spooled and no filter: cupsd's share is included."""
    cuts = []
    (file := cupsd.folder / "job").write_bytes(SMALL)
    with LINKS[link](
        Printer("th230"), on_receipt=lambda _: cuts.append(time.monotonic())
    ) as server:
        cupsd.add_queue(link, "th230", server.uri)
        cupsd.run("cupsdisable", link)
        jobs = [cupsd.submit(link, file, raw="true") for _ in range(JOBS)]
        cupsd.run("cupsenable", link)
        server.wait_until(lambda printer: len(printer.paper.cuts) == JOBS, 120)
        cupsd.wait(jobs[-1])
    gaps = [later - earlier for earlier, later in itertools.pairwise(cuts)]
    return f"median {statistics.median(gaps):.3f} s, longest {max(gaps):.3f} s"


def while_waiting(link, what):
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(LINKS[link](Printer("th230")))
        if what == "printer":
            server.unplug()
        else:
            server.inject(Fault.PAPER_OUT, at_byte=200)
        backend = stack.enter_context(Backend(server.uri, SMALL))
        backend.shows("offline-report" if what == "printer" else "media-empty-error")
        before = backend.processor_seconds
        time.sleep(IDLE_SECONDS)
        return f"{100 * (backend.processor_seconds - before) / IDLE_SECONDS:.1f} % of a processor"


def throughput(link):
    job = streams.receipt(streams.picture("th230", ROWS))
    with LINKS[link](Printer("th230")) as server:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        deliver(server.uri, job)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    extra = 100 * (server.printer.received / len(job) - 1)
    return f"{ROWS / seconds:,.0f} rows a processor second, {extra:.2f} % more bytes"


def main():
    with Scheduler() as cupsd:
        os.environ["CUPS_STATEDIR"] = cupsd.environ["CUPS_STATEDIR"]
        for link in LINKS:
            print(f"{link}, between small jobs: {between_jobs(cupsd, link)}")
            for what in ("paper", "printer"):
                print(f"{link}, waiting for the {what}: {while_waiting(link, what)}")
            print(f"{link}, a long picture: {throughput(link)}")
    print(f"load average: {os.getloadavg()[0]:.1f} on {os.cpu_count()} processors")


if __name__ == "__main__":
    main()
