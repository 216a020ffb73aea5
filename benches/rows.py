"""The rows of the benchmark: who runs beside whom, and the target."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import agreement
import browsing
import cleaning
import counting
import datastreams
import editing
import jobs
import linking
import serving
from inputs import Inputs
from jobs import Workspace
from measure import Stopwatch
from options import Options
from targets import Result, faster, smaller, within


@dataclass(frozen=True)
class Bench:
    options: Options
    inputs: Inputs
    stopwatch: Stopwatch


def folder(bench: Bench) -> Iterator[Result]:
    source = bench.inputs.folder
    types, full = jobs.convert(source), jobs.convert(source, "full")
    floor, xsltproc = jobs.tokenise(source), jobs.xsltproc(source)
    exodus = jobs.exodus(source)
    field = [types, floor, full, xsltproc, jobs.rdflib(source), exodus]
    bench.stopwatch.race(field, bench.options.repeats)
    yield faster(types, xsltproc, "xsltproc", 4)
    yield faster(types, exodus, "utk-exodus", 20)
    yield within(types, floor, "only reading and tokenising", 1.25)
    yield faster(full, xsltproc, "xsltproc is for the types", 2.5)


def file(bench: Bench) -> Iterator[Result]:
    source = bench.inputs.file(len(bench.inputs.records))
    types, full = jobs.convert(source), jobs.convert(source, "full")
    linked, xsltproc, saxon = jobs.convert(source, "linked"), jobs.xsltproc(source), jobs.saxon(source)
    morph = jobs.morph(source, bench.stopwatch.scratch)
    bench.stopwatch.race([types, full, linked, xsltproc, saxon, morph], bench.options.repeats)
    yield faster(types, xsltproc, "xsltproc", 10)
    yield faster(types, saxon, "Saxon", 1)
    yield faster(types, morph, "Morph-KGC", 40)
    yield faster(full, xsltproc, "xsltproc is for the types", 4)
    yield faster(linked, xsltproc, "xsltproc is for the types", 2.5)


def migrate(bench: Bench) -> Iterator[Result]:
    for source, times in [(bench.inputs.folder, 2.5), (bench.inputs.file(len(bench.inputs.records)), 1)]:
        ours = Workspace(source, "types", bench.stopwatch.scratch).migrate()
        xsltproc = jobs.xsltproc(source)
        xsltproc.name += ", beside `migrate`"
        bench.stopwatch.race([ours, xsltproc], bench.options.repeats)
        yield faster(ours, xsltproc, "xsltproc", times)


def reports(bench: Bench) -> Iterator[Result]:
    size, rounds = bench.options.records, bench.options.large_repeats
    source, tenth = bench.inputs.file(size), bench.inputs.file(size // 10)
    for mapping in ["types", "full"]:
        large = Workspace(source, mapping, bench.stopwatch.scratch)
        small = replace(large, source=tenth)
        migration = large.migrate()
        bench.stopwatch.race([small.migrate(), migration], 1)

        xsltproc = jobs.xsltproc(source)
        xsltproc.name += f", beside `{mapping}`"
        pairs = list(zip(small.questions().values(), large.questions().values()))
        field = [xsltproc, *(job for pair in pairs for job in pair)]
        bench.stopwatch.race(field, rounds)

        if mapping == "types":
            yield faster(migration, xsltproc, "xsltproc", 1)
        speeds = [faster(job, xsltproc, "xsltproc", 3) for _, job in pairs]
        yield worst(speeds, [job.seconds for _, job in pairs], "slowest")
        growths = [within(job, base, "a tenth of them", 10) for base, job in pairs]
        slopes = [job.seconds / base.seconds for base, job in pairs]
        yield worst(growths, slopes, "steepest")


def worst(results: list[Result], badness: list[float], word: str) -> Result:
    """One line for all reports and checks, which is met only if each of them is."""
    result = results[badness.index(max(badness))]
    met = sum(each.is_met for each in results)
    return replace(
        result,
        work=f"the {word} report or check: {result.work}",
        measured=f"{result.measured} ({met} of {len(results)} meet it)",
    )


def million(bench: Bench) -> Iterator[Result]:
    size = bench.options.huge_records
    huge, tenth = (jobs.convert(bench.inputs.file(n)) for n in [size, size // 10])
    bench.stopwatch.race([tenth, huge], bench.options.large_repeats)
    yield smaller(huge, 200)
    yield within(huge, tenth, "a tenth of them", 11)


def rocksdb(bench: Bench) -> Iterator[Result]:
    source = bench.inputs.file(bench.options.huge_records)
    scratch = bench.stopwatch.scratch
    workspace = Workspace(source, "types", scratch, "MODSGRAPH_ROCKSDB_BINARY")
    migration, export = workspace.migrate(), workspace.export()
    bench.stopwatch.race([migration], 1)
    questions = list(workspace.questions().values())
    bench.stopwatch.race([*questions, export], 1)
    yield smaller(migration, 2000)
    sizes = [job.megabytes for job in questions]
    yield worst([smaller(job, 2000) for job in questions], sizes, "largest")
    yield smaller(export, 2000)


def values(bench: Bench) -> Iterator[Result]:
    return cleaning.results(bench.options, bench.inputs, bench.stopwatch)


def edits(bench: Bench) -> Iterator[Result]:
    return editing.results(bench.options, bench.inputs, bench.stopwatch)


def queries(bench: Bench) -> Iterator[Result]:
    return serving.results(bench.options, bench.inputs, bench.stopwatch)


def pages(bench: Bench) -> Iterator[Result]:
    return browsing.results(bench.options, bench.inputs, bench.stopwatch)


def headings(bench: Bench) -> Iterator[Result]:
    """Under `linked`, with a heading of its own in each record."""
    source = bench.inputs.file(bench.options.huge_records, distinct=bench.options.huge_records)
    workspace = Workspace(source, "linked", bench.stopwatch.scratch)
    enough = agreement.at_least(len(source.records))
    convert, export = replace(jobs.convert(source, "linked"), check=enough), replace(workspace.export(), check=enough)
    migration, fields = replace(workspace.migrate(), check=lambda _: None), workspace.questions()["report fields"]
    # What `migrate` stored is checked by the export that follows it.
    bench.stopwatch.race([convert, migration, fields, export], 1)
    yield smaller(convert, 300)
    yield from (smaller(job, 2000) for job in [migration, fields, export])


def files(bench: Bench) -> Iterator[Result]:
    return datastreams.results(bench.options.huge_records, bench.stopwatch)


def authorities(bench: Bench) -> Iterator[Result]:
    return linking.results(bench.options, bench.inputs, bench.stopwatch)


def instructions(bench: Bench) -> Iterator[Result]:
    return counting.results(bench.inputs, bench.stopwatch)


BY_NAME: dict[str, Callable[[Bench], Iterator[Result]]] = {
    row.__name__: row
    for row in [
        folder,
        file,
        migrate,
        reports,
        values,
        edits,
        queries,
        pages,
        million,
        headings,
        files,
        rocksdb,
        authorities,
        instructions,
    ]
}
