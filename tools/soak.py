"""Send mixed jobs through a private cupsd, with random faults and cancels, and audit the paper.

Every job that was not cancelled must be on the paper exactly once, or be held with a reason.
The seed fixes the jobs and the faults; where each strikes depends on the machine's timing.
"""

import argparse
import sys
import time

from rig.soak import soak


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    started = time.monotonic()

    def progress(number):
        if number % 100 == 0:
            print(f"{number} jobs after {time.monotonic() - started:.0f} s", flush=True)

    counts, problems = soak(arguments.jobs, arguments.seed, progress)
    print(", ".join(f"{count} {what}" for what, count in sorted(counts.items())))
    print("\n".join(problems) or "No job was lost or doubled, and nothing was left behind.")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
