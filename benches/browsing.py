"""The row `pages`: each page of `serve` once it has loaded, and again just after a fix."""

import re
import subprocess
import sys
import time
from collections.abc import Iterator
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

from inputs import Inputs
from jobs import Workspace
from measure import Stopwatch
from options import Options
from targets import Result

PATIENCE = 600
LONGEST = 1.0
# With fewer records, `serve` does not say when it has loaded.
FEWEST_ANNOUNCED = 15_000
PAGES = [
    "/",
    "/records",
    "/records?search=bridge",
    "/fields",
    "/values?field=subject/topic",
    "/values?field=identifier&split=type",
    "/value?field=abstract&missing=yes",
    "/replace?field=titleInfo&find=the&with=a",
    "/value-suggestions",
    "/suggestions",
    "/readiness?check=unlinked-headings",
    "/readiness?check=duplicates",
    "/fixes",
]


def ask(port: int, address: str, method: str = "GET") -> tuple[float, str]:
    connection, start = HTTPConnection("127.0.0.1", port, timeout=PATIENCE), time.perf_counter()
    connection.request(method, address)
    response = connection.getresponse()
    body = response.read().decode()
    connection.close()
    if response.status >= 400:
        sys.exit(f"error: {address} got the status {response.status}")
    return time.perf_counter() - start, body


def slowest(work: str, seconds: dict[str, float], migrate: float) -> Result:
    address = max(seconds, key=lambda page: seconds[page])
    measured = f"{seconds[address] / migrate:.2f} of the time of `migrate` ({seconds[address]:.2f} s, `{address}`)"
    return Result(f"`serve`, the slowest of {len(seconds)} {work}", "a second", measured, seconds[address] < LONGEST)


def results(options: Options, inputs: Inputs, stopwatch: Stopwatch) -> Iterator[Result]:
    if options.records < FEWEST_ANNOUNCED:
        sys.exit(f"error: the row pages needs --records {FEWEST_ANNOUNCED} or more")
    workspace = Workspace(inputs.file(options.records, options.records // 3), "full", stopwatch.scratch / "pages")
    migrate, ids = workspace.migrate(), list(workspace.source.records)
    stopwatch.run(migrate)
    command, start = workspace.command("serve", "--bind", "127.0.0.1:0"), time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            said = iter(process.stderr or [])
            port = urlsplit(next(said).split()[2]).port or 0
            next(line for line in said if line.startswith("Loaded"))
            load = time.perf_counter() - start
            measured = f"{load / migrate.seconds:.1f} times the time of `migrate` ({load:.0f} s)"
            yield Result("`serve`, until all pages are loaded", "none", measured, True)
            pages = [*PAGES, f"/record?id={ids[0]}"]
            reports = re.findall(r'href="(/reports/[^"]+)"', ask(port, "/reports")[1])
            yield slowest("pages", {page: ask(port, page)[0] for page in pages + reports}, migrate.seconds)
            after_fix = {}
            for record, page in zip(ids, pages, strict=False):
                added = urlencode({"id": record, "values": "new", "field": "subject/topic", "new_value": "Mills"})
                after_fix[page] = ask(port, f"/edit-value?{added}", "POST")[0] + ask(port, page)[0]
            yield slowest("pages with a fix before each", after_fix, migrate.seconds)
        finally:
            process.kill()
