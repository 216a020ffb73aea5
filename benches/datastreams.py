"""The memory of `report files`, on Fedora objects that it makes itself."""

import csv
import hashlib
from collections.abc import Iterator
from pathlib import Path

from jobs import binary
from measure import Job, Stopwatch
from targets import Result, smaller

from package import inline

# With its MODS, each object has ten datastreams.
FILES = ["OBJ", "JP2", "JPG", "TN", "OCR", "HOCR", "TECHMD", "PDF", "PREVIEW"]


def foxml(pid: str) -> str:
    def managed(name: str) -> str:
        digest = hashlib.md5(f"{pid}{name}".encode()).hexdigest()
        return f"""<datastream ID="{name}" STATE="A" CONTROL_GROUP="M">
<datastreamVersion ID="{name}.0" CREATED="2015-06-01T12:00:00Z" MIMETYPE="image/jpeg" SIZE="{int(digest[:5], 16)}">
<contentDigest TYPE="MD5" DIGEST="{digest}"/>
<contentLocation TYPE="INTERNAL_ID" REF="{pid}+{name}+{name}.0"/></datastreamVersion></datastream>"""

    mods = inline("MODS", '<mods xmlns="http://www.loc.gov/mods/v3"><typeOfResource>text</typeOfResource></mods>')
    files = "".join(map(managed, FILES))
    return f'<digitalObject xmlns="info:fedora/fedora-system:def/foxml#" PID="{pid}">{mods}{files}</digitalObject>\n'


def results(datastreams: int, stopwatch: Stopwatch) -> Iterator[Result]:
    objects, source = datastreams // 10, stopwatch.scratch / "objects.xml"
    with source.open("w", encoding="utf-8") as file:
        file.write("<objects>")
        file.writelines(foxml(f"maps:{number}") for number in range(objects))
        file.write("</objects>")

    def check(output: Path) -> str | None:
        with output.open(encoding="utf-8-sig") as file:
            listed = len({(row["id"], row["datastream"]) for row in csv.DictReader(file)})
        return None if listed == 10 * objects else f"{listed} datastreams of {10 * objects}"

    program: list[str | Path] = [binary("MODSGRAPH_BINARY"), "--workspace", stopwatch.scratch / "objects"]
    # What `migrate` stored is checked by the report that follows it.
    migration = Job(f"`migrate`, {10 * objects:,} datastreams", [*program, "migrate", source], lambda _: None)
    report = Job(
        f"`report files`, {10 * objects:,} datastreams", [*program, "report", "files", "--format", "csv"], check
    )
    stopwatch.race([migration, report], 1)
    yield smaller(report, 300)
