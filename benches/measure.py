"""Runs commands in turn, and keeps the best time and the highest memory of each."""

import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Job:
    """A command, and what has been measured of it."""

    name: str
    command: Sequence[str | Path]
    # Given the file that holds standard output; says what is wrong with it, if anything.
    check: Callable[[Path], str | None]
    prepare: Callable[[], None] | None = None
    folder: Path | None = None
    exit_codes: tuple[int, ...] = (0,)

    seconds: float = math.inf
    cpu_seconds: float = math.inf
    megabytes: float = 0


class Stopwatch:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.jobs: list[Job] = []
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("MODSGRAPH_")}

    def race(self, jobs: Sequence[Job], rounds: int) -> None:
        """Each round runs every job once, so that a slow spell falls on all alike."""
        self.jobs += jobs
        for number in range(1, rounds + 1):
            for job in jobs:
                seconds = self.run(job)
                progress = f"[{number}/{rounds}] {job.name}: {seconds:.3f} s"
                print(progress, file=sys.stderr)

    def run(self, job: Job) -> float:
        if job.prepare:
            job.prepare()
        output, usage = self.scratch / "output", self.scratch / "usage"
        # A child of this process would start with our own peak memory as its own.
        timed = ["time", "--quiet", "--format=%U %S %M", f"--output={usage}"]
        with output.open("wb") as file:
            start = time.perf_counter()
            result = subprocess.run(
                [*timed, *job.command],
                cwd=job.folder or self.scratch,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=subprocess.PIPE,
                check=False,
            )
            seconds = time.perf_counter() - start

        if result.returncode not in job.exit_codes:
            said = result.stderr.decode(errors="replace")[-2000:]
            sys.exit(f"error: {job.name} exited with {result.returncode}\n{said}")
        # A check may run a command of its own.
        user, system, kibibytes = map(float, usage.read_text().split())
        if fault := job.check(output):
            sys.exit(f"error: the output of {job.name} is wrong: {fault}")

        job.megabytes = max(job.megabytes, kibibytes * 1024 / 1e6)
        if seconds < job.seconds:
            job.seconds, job.cpu_seconds = seconds, user + system
        return seconds
