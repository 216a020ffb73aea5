"""The row `edits`: rules by id, a pattern and `report duplicates` beside `migrate`, and how sheets grow with rows."""

import shutil
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import agreement
from cleaning import report
from inputs import Inputs, heading
from jobs import Workspace
from measure import Job, Stopwatch
from options import Options
from targets import Result, within

OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def fix(workspace: Workspace, name: str, path: Path, mended: int) -> Job:
    """Each round starts from a copy of the workspace. With nothing to mend, the sheet must be refused."""
    copy = replace(workspace, scratch=workspace.scratch / "edited")

    def prepare() -> None:
        shutil.rmtree(copy.path, ignore_errors=True)
        shutil.copytree(workspace.path, copy.path)

    def check(output: Path) -> str | None:
        Stopwatch(output.parent).run(report(copy, "values", "--field", "subject/topic", "--format", "csv"))
        found = len(agreement.lines(output, ",Mended "))
        return None if found == mended else f"{found} values were mended"

    command = copy.command("fix", "apply", path)
    return Job(workspace.title(f"fix apply of {name}"), command, check, prepare, exit_codes=(0 if mended else 2,))


def by_id(workspace: Workspace, rows: int, old: str = "") -> Job:
    """With `old`, no row matches."""
    path = workspace.scratch / f"by-id-{rows}{old}.csv"
    ids = enumerate(islice(workspace.source.records, rows))
    lines = (f"{id_},subject/topic,{old}{heading(number)},Mended {number}\n" for number, id_ in ids)
    path.write_text("id,field,value,new_value\n" + "".join(lines))
    return fix(workspace, f"{rows:,} rows by id{' that match nothing' if old else ''}", path, 0 if old else rows)


def by_pattern(workspace: Workspace) -> Job:
    path = workspace.scratch / "pattern.csv"
    path.write_text("field,pattern,new_value\nsubject/topic,^Heading (\\w{12})$,Mended $1\n")
    return fix(workspace, "a pattern that every record matches", path, len(workspace.source.records))


def made_dates(workspace: Workspace, rows: int) -> Job:
    """A workbook whose cells of `value` are dates that no record has."""

    def text(words: str) -> str:
        return f'<table:table-cell office:value-type="string"><text:p>{words}</text:p></table:table-cell>'

    def row(number: int) -> str:
        day = f"{2100 + number // 300}-{number // 25 % 12 + 1:02}-{number % 25 + 2:02}"
        date = f'<table:table-cell office:value-type="date" office:date-value="{day}"/>'
        return text("subject/topic") + date + text("Mended")

    cells = [text("field") + text("value") + text("new_value"), *map(row, range(rows))]
    table = "".join(f"<table:table-row>{each}</table:table-row>" for each in cells)
    names = " ".join(f'xmlns:{prefix}="{OFFICE}:{prefix}:1.0"' for prefix in ["office", "table", "text"])
    body = f'<office:spreadsheet><table:table table:name="Rules">{table}</table:table></office:spreadsheet>'
    path = workspace.scratch / f"dates-{rows}.ods"
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        content = f"<office:document-content {names}><office:body>{body}</office:body></office:document-content>"
        book.writestr("content.xml", content)
    return fix(workspace, f"{rows:,} cells that became dates", path, 0)


def results(options: Options, inputs: Inputs, stopwatch: Stopwatch) -> Iterator[Result]:
    size = options.records
    workspace = Workspace(inputs.file(size, distinct=size), "types", stopwatch.scratch)
    migration, duplicates = workspace.migrate(), report(workspace, "duplicates", "--format", "csv")
    pairs = [
        (by_id(workspace, size // 10), by_id(workspace, size)),
        (by_id(workspace, size // 10, "No"), by_id(workspace, size, "No")),
        (made_dates(workspace, size // 250), made_dates(workspace, size // 25)),
    ]
    pattern = by_pattern(workspace)
    stopwatch.race([migration, pattern, duplicates, *(job for pair in pairs for job in pair)], options.large_repeats)
    yield from (within(job, migration, "`migrate`", 2) for job in [pairs[0][1], pattern, duplicates])
    yield from (within(many, few, "a tenth of the rows", 12) for few, many in pairs)
