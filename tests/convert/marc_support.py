"""Records written as lines such as `100 1# $aDefoe, Daniel`, and their conversion."""

from types import SimpleNamespace

import rdflib
from click.testing import CliRunner
from pymarc import Field, Indicators, Record, Subfield, record_to_xml
from rdflib import RDFS, SKOS
from rdflib.namespace import FOAF

from lodserver.cli.main import main

BASE = "https://example.org/books/"
B = rdflib.Namespace(BASE)
TERM = rdflib.Namespace(BASE + "term/")


def record(number, *lines, title="A tale", kind="nam"):
    """A record with these fields. `kind` is positions 05 to 07 of its leader."""
    made = Record(leader=f"00000{kind} a2200000 a 4500")
    if title:
        lines = (f"245 10 $a{title}", *lines)
    if number:
        lines = (f"001 {number}", *lines)
    for line in lines:
        if line.startswith("00"):
            made.add_field(Field(line[:3], data=line[4:]))
        else:
            subfields = [Subfield(part[0], part[1:]) for part in line.split("$")[1:]]
            made.add_field(Field(line[:3], Indicators(*line[4:6].replace("#", " ")), subfields))
    return made


def as_xml(*records):
    lines = [record_to_xml(one).decode() for one in records]
    return "\n".join(
        ['<collection xmlns="http://www.loc.gov/MARC21/slim">', *lines, "</collection>"]
    )


def convert(folder, content, *options, status=0, name="books.xml", base=BASE):
    """What `convert marc` makes of a list of records, or of a file's text or bytes."""
    if isinstance(content, list):
        content = as_xml(*content)
    if isinstance(content, str):
        content = content.encode()
    source, target = folder / name, folder / "books.nt"
    source.write_bytes(content)
    target.unlink(missing_ok=True)
    arguments = ["convert", "marc", source, "-o", target, *options]
    if base:
        arguments += ["--base", base]
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert status in (None, result.exit_code), result.output
    data = target.read_bytes() if target.exists() else b""
    graph = rdflib.Graph().parse(data=data, format="nt")
    return SimpleNamespace(
        graph=graph, data=data, out=result.stdout, err=result.stderr, status=result.exit_code
    )


def texts(graph, subject, path):
    return sorted(map(str, graph.objects(subject, path)))


def labels(graph, subject, path):
    found = set(graph.objects(subject, path))
    return sorted(
        str(
            graph.value(o, RDFS.label)
            or graph.value(o, SKOS.prefLabel)
            or graph.value(o, FOAF.name)
        )
        for o in found
    )
