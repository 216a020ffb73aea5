"""Counts instructions with callgrind, beside release 0.2. Unlike times, the counts are the same on a busy machine."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import agreement
from inputs import Input, Inputs
from jobs import binary
from measure import Stopwatch
from targets import Result

RECORDS = 1000
COMPARED = r"(/terms/|dcterms:)(title|type)\b"
OURS, RELEASED = "MODSGRAPH_BINARY", "MODSGRAPH_RELEASED_BINARY"


@dataclass(frozen=True)
class Work:
    name: str
    arguments: str
    # Of the released binary's instructions.
    most: float
    starts_afresh: bool = True


WORKS = [
    Work("`convert`", "convert --format ntriples", 0.8),
    Work("`convert --mapping full`", "convert --mapping full --format ntriples", 0.5),
    Work("The same as Turtle", "convert --mapping full", 0.5),
    Work("`convert --mapping linked`", "convert --mapping linked --format ntriples", 0.5),
    Work("`migrate --mapping full`", "migrate --mapping full", 0.6),
    Work("The same again, with nothing changed", "migrate --mapping full", 0.25, starts_afresh=False),
]


def count(variable: str, work: Work, source: Input, stopwatch: Stopwatch) -> tuple[int, set[str]]:
    """The instructions, and the titles and types that were written or that the workspace then exports."""
    output = stopwatch.scratch / "output"
    workspace = stopwatch.scratch / f"{variable}-{source.path.stem}"
    if work.starts_afresh:
        shutil.rmtree(workspace, ignore_errors=True)
    program: list[str | Path] = [binary(variable), "--workspace", workspace, "--threads", "1", "--quiet"]

    def run(*command: str | Path) -> str:
        with output.open("wb") as file:
            done = subprocess.run(command, env=stopwatch.environment, stdout=file, stderr=subprocess.PIPE, check=False)
        if done.returncode:
            sys.exit(f"error: {work.name} exited with {done.returncode}\n{done.stderr.decode()}")
        return done.stderr.decode()

    profile = f"--callgrind-out-file={stopwatch.scratch / 'callgrind.out'}"
    said = run("valgrind", "--tool=callgrind", profile, *program, *work.arguments.split(), source.path)
    if work.arguments.startswith("migrate"):
        run(*program, "export", "--format", "ntriples")
    # The other predicates have been corrected since 0.2, and so have the IRIs of related items.
    kept = {
        line.rstrip(" ;.") for line in agreement.lines(output) if re.search(COMPARED, line) and "/related/" not in line
    }
    return int(re.findall(r"Collected : (\d+)", said)[-1]), kept


def results(inputs: Inputs, stopwatch: Stopwatch) -> Iterator[Result]:
    # One record stands for the cost of starting.
    many, one = inputs.file(RECORDS), inputs.file(1)
    for work in WORKS:
        (ours, our_lines), (theirs, their_lines) = (count(each, work, many, stopwatch) for each in [OURS, RELEASED])
        if fault := agreement.difference(their_lines, our_lines) if our_lines else "it has no title or type":
            sys.exit(f"error: the output of {work.name} is not that of the release: {fault}")
        ours -= count(OURS, work, one, stopwatch)[0]
        theirs -= count(RELEASED, work, one, stopwatch)[0]
        measured = f"{ours / theirs:.2f} ({ours / 1e6:.0f} million, and {theirs / 1e6:.0f} in 0.2)"
        yield Result(
            work.name, f"at most {work.most:g} of the instructions of 0.2", measured, ours <= work.most * theirs
        )
