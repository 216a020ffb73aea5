"""Measures what a mapping makes of a folder of MODS records, and prints the counts as JSON.

Arguments: the modsgraph binary, and the folder. It reads the records with lxml and looks at the triples alone, so it
knows nothing of which elements modsgraph believes that it used. Dates are checked by the package `edtf`.
"""

import json
import re
import subprocess
import sys
import tempfile
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import deepcopy
from html import unescape
from pathlib import Path
from typing import Any

from edtf import is_valid_edtf
from lxml import etree

Element = Any
LEFT_OUT = {"recordInfo", "extension"}
# A coded value gives a term of its vocabulary, which need not repeat its text.
CODED = {"roleTerm", "role", "languageTerm", "typeOfResource", "nameIdentifier", "placeTerm"}
DATES = {"dateCreated", "dateIssued", "dateCaptured", "dateValid", "dateModified", "copyrightDate", "dateOther"}
TRIPLE = re.compile(r'^<([^>]*)> <([^>]*)> (<[^>]*>|".*")(\S*) \.$', re.MULTILINE)
EDTF = "^^<http://id.loc.gov/datatypes/edtf/EDTF>"
BASE = "https://example.org/objects/"


def name(element: Element) -> str:
    return str(etree.QName(element).localname)


def text(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


def letters(words: str) -> str:
    return re.sub(r"\W", "", unicodedata.normalize("NFC", words)).lower()


def records(folder: str) -> Iterator[Element]:
    for path in sorted(Path(folder).rglob("*.xml")):
        for record in etree.parse(path, etree.XMLParser(recover=True)).iter("{*}mods"):
            if not any(name(above) == "mods" for above in record.iterancestors()):
                yield record


def leaves(element: Element, path: tuple[Element, ...] = ()) -> Iterator[tuple[Element, ...]]:
    for child in element.iterchildren(etree.Element):
        if name(child) in LEFT_OUT:
            continue
        if next(child.iterchildren(etree.Element), None) is not None:
            yield from leaves(child, (*path, child))
        elif text(child):
            yield (*path, child)


def convert(binary: str, found: list[Element], mapping: str) -> list[tuple[str, str, str, str]]:
    """Subject, predicate, object, and the datatype or language of each triple. A record's id is its number."""
    with tempfile.TemporaryDirectory() as scratch:
        for number, record in enumerate(found):
            Path(scratch, f"{number}.xml").write_bytes(etree.tostring(record, with_tail=False))
        command = [binary, "convert", scratch, "--id", "path", "--mapping", mapping, "--format", "ntriples"]
        output = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    return [(s, p, json.loads(o, strict=False) if o[0] == '"' else o, tag) for s, p, o, tag in TRIPLE.findall(output)]


def is_linked(path: tuple[Element, ...]) -> bool:
    """Whether the leaf is a word of a name, subject or genre that has an IRI."""
    is_heading = {"name", "subject", "genre"} & set(map(name, path)) and name(path[-1]) not in CODED
    links = (value for element in path for key, value in element.items() if key.endswith(("valueURI", "href")))
    return bool(is_heading) and any(link.strip() for link in links)


def count_words(found: list[Element], triples: list[tuple[str, str, str, str]]) -> dict[str, Any]:
    objects = defaultdict(list)
    for subject, _, value, _ in triples:
        objects[f"<{subject}>"].append(value)
    titled = {subject for subject, predicate, _, _ in triples if predicate.endswith("/terms/title")}
    hosted = {subject for subject, predicate, _, _ in triples if predicate.endswith("/terms/isPartOf")}
    counts: Counter[str] = Counter()
    lost: Counter[str] = Counter()
    for number, record in enumerate(found):
        own = objects[f"<{BASE}{number}>"]
        said = [letters(value) for value in own + [label for value in own for label in objects.get(value, [])]]
        paths = list(leaves(record))
        for path in paths:
            if name(path[-1]) in DATES or (name(path[-1]) in CODED and path[-1].get("type") != "text"):
                continue
            # Some records have escaped HTML in their text, and its tags are no words.
            forms = [letters(form) for form in (text(path[-1]), unescape(re.sub(r"<[^<>]*>", "", text(path[-1]))))]
            is_there = name(path[-1]) == "roleTerm" or any(form in value for form in forms for value in said)
            counts.update(leaves=1, leaves_kept=is_there, linked=is_linked(path))
            counts.update(linked_kept=is_linked(path) and is_there)
            lost.update([] if is_there else ["/".join(map(name, path))])
        if any(name(path[0]) == "titleInfo" and name(path[-1]) != "nonSort" for path in paths):
            counts.update(with_title=1, titled=f"{BASE}{number}" in titled)
        if any(path[0].get("type") == "host" and name(path[-2]) == "titleInfo" for path in paths if len(path) == 3):
            counts.update(with_host=1, hosted=f"{BASE}{number}" in hosted)
    return {**counts, "lost": lost}


def count_dates(binary: str, found: list[Element]) -> dict[str, int]:
    """Each date with a digit goes into a record by itself, so that no neighbour's EDTF can pass for its own."""
    dates = [path[-1] for record in found for path in leaves(record) if name(path[-1]) in DATES]
    alone = []
    for date in (date for date in dates if re.search(r"\d", text(date))):
        record = etree.Element("{http://www.loc.gov/mods/v3}mods")
        etree.SubElement(record, "{http://www.loc.gov/mods/v3}originInfo").append(deepcopy(date))
        alone.append(record)
    read = {subject for subject, _, _, tag in convert(binary, alone, "full") if tag == EDTF}
    return {"dates": len(alone), "dates_read": len(read)}


def main(binary: str, folder: str) -> None:
    found = list(records(folder))
    full, linked = (convert(binary, found, mapping) for mapping in ("full", "linked"))
    counts = {"records": len(found), **count_words(found, full), **count_dates(binary, found)}
    for mapping, triples in (("full", full), ("linked", linked)):
        counts[f"{mapping}_triples"] = len(triples)
        counts[f"{mapping}_notes"] = sum(predicate.endswith("core#note") for _, predicate, _, _ in triples)
    written = {value for _, _, value, tag in linked if tag == EDTF}
    counts["distinct_edtf"] = len(written)
    counts["refused_edtf"] = sorted(date for date in written if not is_valid_edtf(date))
    kinds = {(predicate, value[0] == "<" and not tag and " " not in value) for _, predicate, value, tag in linked}
    counts["mixed_predicates"] = sorted(
        predicate for predicate, is_iri in kinds if is_iri and (predicate, False) in kinds
    )
    print(json.dumps(counts))


main(*sys.argv[1:])
