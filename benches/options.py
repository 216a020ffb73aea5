"""The flags and the environment of `benches/run`."""

import argparse
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
QUICK_ROWS = ["folder", "file", "migrate"]
USUAL_ROWS = [*QUICK_ROWS, "reports", "values", "edits", "queries", "pages"]
ROWS = [*USUAL_ROWS, "million", "headings", "files", "rocksdb", "authorities", "instructions"]
ENVIRONMENT = """environment:
  MODSGRAPH_TEST_DATA        the real records (default: ../shared/data), with utk/ in it
  MODSGRAPH_BENCH_CACHE      where peers and inputs are kept (default: ~/.cache/modsgraph-bench)
  MODSGRAPH_BINARY           the binary to measure, instead of building it
  MODSGRAPH_TOKENISE_BINARY  benches/tokenise.rs, likewise
  MODSGRAPH_PARSE_BINARY     benches/parse.rs, likewise
  MODSGRAPH_ROCKSDB_BINARY   a build with the rocksdb feature, for --rocksdb
  MODSGRAPH_RELEASED_BINARY  a release build of 0.2 (commit 1223ae0), for --instructions
"""


@dataclass(frozen=True)
class Options:
    rows: list[str]
    repeats: int
    large_repeats: int
    records: int
    huge_records: int
    names: int
    folder: Path


def positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return number


def parser() -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(
        prog="benches/run",
        description="Measures modsgraph beside its peers and prints Markdown tables.",
        epilog=ENVIRONMENT,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = flags.add_argument
    add("--quick", action="store_true", help="folder, file and migrate, two rounds")
    add("--million", action="store_true", help="also convert a million records")
    add("--rocksdb", action="store_true", help="also migrate a million to disk")
    add("--authorities", action="store_true", help="also index a name file and link to it")
    add("--instructions", action="store_true", help="also count instructions, beside release 0.2")
    add("--rows", nargs="+", choices=ROWS, help="only these rows")
    for flag, default, meaning in [
        ("--repeats", None, "rounds of folder, file and migrate (5)"),
        ("--large-repeats", 1, "rounds of reports and million (1)"),
        ("--records", 100_000, "records for reports, values, edits, queries and pages (100000)"),
        ("--huge-records", 1_000_000, "records for million and rocksdb (1000000)"),
        ("--names", 12_000_000, "names for authorities (12000000)"),
    ]:
        add(flag, type=positive, default=default, metavar="N", help=meaning)
    return flags


def read() -> Options:
    flags = parser()
    given = flags.parse_args()
    chosen = given.rows or (QUICK_ROWS if given.quick else USUAL_ROWS)
    rows = [row for row in ROWS if row in chosen or getattr(given, row, False)]
    data = os.environ.get("MODSGRAPH_TEST_DATA", PROJECT.parent / "shared/data")
    folder = Path(data).resolve() / "utk"

    if not folder.is_dir():
        flags.error(f"{folder} is missing; MODSGRAPH_TEST_DATA names its parent")
    if "rocksdb" in rows and not os.environ.get("MODSGRAPH_ROCKSDB_BINARY"):
        flags.error("the rocksdb row needs MODSGRAPH_ROCKSDB_BINARY")
    if "instructions" in rows and not os.environ.get("MODSGRAPH_RELEASED_BINARY"):
        flags.error("the instructions row needs MODSGRAPH_RELEASED_BINARY")
    if min(given.records, given.huge_records) < 1000:
        flags.error("the large inputs need at least 1000 records")
    for tool in ["xsltproc", "time", *(["valgrind"] if "instructions" in rows else [])]:
        if not shutil.which(tool):
            flags.error(f"{tool} is missing; Debian has it in a package of that name")

    return Options(
        rows=rows,
        repeats=given.repeats or (2 if given.quick else 5),
        large_repeats=given.large_repeats,
        records=given.records,
        huge_records=given.huge_records,
        names=given.names,
        folder=folder,
    )


if __name__ == "__main__":
    read()
