"""RDF as people have it gives the triples of a clean file, or a message that names the cause."""

import bz2
import codecs
import gzip
import io
import json
import lzma
import select
import socket
import zipfile

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.compare import isomorphic

from lodserver.convert.loading import load
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.reading import options as limits
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Literal, triples_of
from lodserver.rdf.writing import ntriples
from tests.support import EX, PREFIXES, client_of, run

TURTLE = PREFIXES + ''':a a skos:Concept ; skos:prefLabel "Café crème"@fr, "Größe"@de ;
    skos:notation "007"^^xsd:int ; skos:broader :b ;
    skos:note [ rdf:value """two
lines & <more>"""@en-US ] .
:b a skos:Concept ; skos:prefLabel "B"@en .
'''  # fmt: skip
CLEAN = rdflib.Graph().parse(data=TURTLE)
NT = "".join(sorted(CLEAN.serialize(format="nt").splitlines(keepends=True)))
XML = CLEAN.serialize(format="xml")
SYNTAXES = {
    "ttl": TURTLE,
    "rdf": XML,
    "nt": NT,
    "nq": NT.replace(" .\n", f" <{EX}graph> .\n"),
    "trig": TURTLE.replace(":a a", ":graph { :a a") + "}",
    "jsonld": CLEAN.serialize(format="json-ld"),
    "n3": TURTLE.replace("skos:broader :b ;", "").replace(":b a", ":b is skos:broader of :a ; a"),
}


class Warnings(Progress, list):
    def warn(self, message):
        self.append(message)


def read(folder, content, name="terms.ttl", **options):
    if content is not None:
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return load([folder / name], ReadOptions(**options), warnings := Warnings()).graph, warnings


def assert_clean(folder, content, name="terms.ttl", warning=None, **options):
    graph, warnings = read(folder, content, name, **options)
    assert isomorphic(rdflib.Graph().parse(data="".join(ntriples.write(graph.items()))), CLEAN)
    assert [warning in text for text in warnings] == ([True] if warning else [])


def refusal(folder, content, name="terms.ttl", **options):
    with pytest.raises(InputError) as error:
        read(folder, content, name, **options)
    assert name in str(error.value)
    return str(error.value)


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items() if isinstance(members, dict) else members:
            archive.writestr(name, content)
    return stream.getvalue()


def rdf_xml(body, doctype=""):
    return f'{doctype}<rdf:RDF xmlns:rdf="{rdflib.RDF}" xmlns:v="{EX}">\n{body}\n</rdf:RDF>'


def described(value, doctype=""):
    return rdf_xml(
        f'<rdf:Description rdf:about="{EX}a"><v:p>{value}</v:p></rdf:Description>', doctype
    )


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize(
    "name", ["t.{}", "t", "T.{}", "t.owl", "t.xml", "t.skos", "t.txt", "t.csv"]
)
def test_every_syntax_under_any_name(tmp_path, syntax, name):
    # What N3 has beyond Turtle is read only under its own ending.
    text = TURTLE if syntax == "n3" and "{}" not in name else SYNTAXES[syntax]
    name = name.format(syntax)
    assert_clean(tmp_path, text, name.upper() if name[0] == "T" else name)


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_byte_order_marks_utf16_and_crlf(tmp_path, syntax, encoding):
    assert_clean(tmp_path, SYNTAXES[syntax].replace("\n", "\r\n").encode(encoding), f"t.{syntax}")


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"in/t.rdf": data, "__MACOSX/._t.rdf": "x"}), lambda data: zipped({"t.rdf.gz": gzip.compress(data)})],
)  # fmt: skip
def test_packed_files(tmp_path, pack):
    assert_clean(tmp_path, packed := pack(XML.encode()), "download")
    assert "damaged or cut short" in refusal(tmp_path, packed[:-30])


def test_a_folder_is_read_whole_and_names_what_it_leaves_out(tmp_path):
    (folder := tmp_path / "export" / "deep").mkdir(parents=True)
    (folder / "a.TTL").write_text(TURTLE.partition(":b a")[0])
    (folder.parent / "b.ttl.gz").write_bytes(gzip.compress(f"{PREFIXES}:b a{TURTLE.partition(':b a')[2]}".encode()))  # fmt: skip
    (folder / "README.md").write_text("Hello")
    assert_clean(tmp_path, None, "export", warning="left out deep/README.md")


def test_blank_nodes_of_two_files_stay_apart(tmp_path):
    graph, _ = read(tmp_path, zipped({f"{n}.nt": f'_:x <{EX}p> "{n}" .' for n in "ab"}), "t.zip")
    assert len(graph) == 2


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_zip_members_of_one_name_are_all_read(tmp_path):
    graph, _ = read(tmp_path, zipped([("t.nt", f'<{EX}{n}> <{EX}p> "x" .') for n in "ab"]), "t.zip")
    assert set(graph) == {EX + "a", EX + "b"}


def test_zip_member_names_lead_nowhere(tmp_path):
    (folder := tmp_path / "a" / "b").mkdir(parents=True)
    members = {"../../up.ttl": TURTLE, f"{tmp_path}/absolute.ttl": NT}
    (folder / "t.zip").write_bytes(zipped(members))
    run("publish", folder / "t.zip", "--site", folder / "site", "--dataset", "voc")
    assert not list(tmp_path.rglob("*.ttl"))
    assert "Größe" in client_of(folder / "site").get("/v/version/latest/a/about.ttl").text


def test_standard_input_and_a_configuration_with_a_byte_order_mark(tmp_path):
    (tmp_path / "lodserver.toml").write_bytes(
        codecs.BOM_UTF8 + b'base_url = "https://id.example"\r\n'
    )
    result = run("publish", "-", "--site", tmp_path, stdin=gzip.compress(XML.encode()))
    assert "2 concepts" in result.stdout
    assert "https://id.example/v" in result.stdout


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "windows-1252", "UTF-16", "macintosh"])
def test_declared_encodings_after_blank_lines(tmp_path, encoding):
    assert_clean(tmp_path, ("\n \n" + XML.replace("utf-8", encoding)).encode(encoding))


def test_a_wrong_declaration_gives_way_to_utf8(tmp_path):
    assert_clean(tmp_path, XML.replace("utf-8", "ISO-8859-1"), warning="but is UTF-8")
    for name in ("klingon", "hex"):
        assert f"encoding {name} is unknown" in refusal(tmp_path, XML.replace("utf-8", name))


@pytest.mark.parametrize("text", [TURTLE, XML])
def test_undeclared_western_text_is_read_with_a_warning(tmp_path, text):
    assert_clean(tmp_path, text.encode("cp1252"), warning="read as Windows-1252")
    assert "--encoding" in refusal(tmp_path, text.encode("cp1252"), strict=True)


@pytest.mark.parametrize(
    ("label", "encoding"),
    [('"Экономика"', "cp1251"), ('"Řeč"@cs', "cp1250"), ('"Łódź książka"', "cp1250"), ('"Größe"', "macroman"), ('"Bäume"', "cp850"), ('"経済学"', "shift_jis")],
)  # fmt: skip
def test_other_code_pages_must_be_named(tmp_path, label, encoding):
    content = f"\n<{EX}a> <{EX}p> {label} .".encode(encoding)
    assert "line 2: the byte" in refusal(tmp_path, content)
    graph, _ = read(tmp_path, content, encoding=encoding)
    assert graph[EX + "a"][EX + "p"][0].value == label.split('"')[1]


def test_dtd_entities(tmp_path):
    doctype = "<!DOCTYPE rdf:RDF [<!ENTITY host \"http://example.org\"><!ENTITY v '&host;/v/'>]>"
    assert_clean(tmp_path, XML.replace(EX, "&v;").replace("?>", "?>" + doctype))


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_slips_are_repaired_and_counted_or_refused(tmp_path, syntax):
    name, text = f"t.{syntax}", SYNTAXES[syntax].replace("en-US", "en_US")
    assert_clean(tmp_path, text, name, warning="repaired 1 language tag")
    assert "'en_us' is not valid" in refusal(tmp_path, text, name, strict=True).lower()
    text = SYNTAXES[syntax].replace(EX, EX + "my terms/")
    graph, warnings = read(tmp_path, text, name)
    assert graph[EX + "my%20terms/a"][str(rdflib.SKOS.broader)] == [EX + "my%20terms/b"]
    assert "repaired" in warnings[0]
    assert "leave out --strict" in refusal(tmp_path, text, name, strict=True)


def test_repairs_leave_text_and_comments_alone(tmp_path):
    graph, warnings = read(
        tmp_path, f'# <a b>\n<{EX}a b> <{EX}p> "<c d> \\"e\\"@f_g"@en_GB, "h"@de_AT .'
    )
    assert graph[EX + "a%20b"][EX + "p"][0] == Literal('<c d> "e"@f_g', "en-GB")
    assert "repaired 2 language tags, first on line 2" in warnings[1]


@pytest.mark.parametrize(
    "document",
    [
        {
            "@context": {"id": "@id", "p": {"@id": EX + "p"}},
            "id": EX + "a b",
            "p": {"id": EX + "c d"},
        },
        {"@context": {"p": {"@id": EX + "p", "@type": "@id"}}, "@id": EX + "a b", "p": EX + "c d"},
        {"@context": {"v": EX}, "@id": "v:a b", "v:p": {"@id": "v:c d"}},
    ],
)
def test_jsonld_loses_no_statement_over_a_space(tmp_path, document):
    graph, warnings = read(tmp_path, json.dumps(document))
    assert list(triples_of(graph.items())) == [(EX + "a%20b", EX + "p", EX + "c%20d")]
    assert "repaired 2 IRIs" in warnings[0]


def test_jsonld_loses_no_label_over_a_language_map(tmp_path):
    context = {"p": {"@id": EX + "p", "@container": "@language"}}
    document = json.dumps({"@context": context, "@id": EX + "a", "p": {"en_US": "x", "de": "y"}})
    graph, _ = read(tmp_path, document)
    assert set(graph[EX + "a"][EX + "p"]) == {Literal("x", "en-US"), Literal("y", "de")}
    assert "'not a tag'" in refusal(tmp_path, document.replace("en_US", "not a tag"))


def test_jsonld_keys_outside_the_context_are_named(tmp_path):
    document = json.dumps({"@id": EX + "a", EX + "p": "x", "label": "y"})
    graph, warnings = read(tmp_path, document)
    assert graph == {EX + "a": {EX + "p": [Literal("x")]}}
    assert "left out 'label'" in warnings[0]
    assert "'label' is not in the @context" in refusal(tmp_path, document, strict=True)


def test_n3_formulas_are_not_taken_for_facts(tmp_path):
    for namespace in (None, EX):
        assert "N3 rules" in refusal(
            tmp_path, PREFIXES + ":a :p { :b :p 1 } .", "t.n3", namespace=namespace
        )


def test_the_corners_of_rdfxml_read_as_in_another_parser(tmp_path):
    text = rdf_xml(
        f"""<v:A rdf:about="{EX}a" xml:lang="en" v:o="x">
        <v:p> a <![CDATA[<b>&x;]]><!-- &c; --> d&#13; </v:p><v:q xml:lang="">x</v:q><v:r> </v:r><v:t/>
        <v:u rdf:parseType="Collection"><v:B rdf:about="{EX}b"/></v:u>
        <v:w rdf:parseType="Resource"><rdf:li>one</rdf:li></v:w></v:A>""",
        "<!DOCTYPE rdf:RDF []>",
    )
    ours = rdflib.Graph().parse(data="".join(ntriples.write(read(tmp_path, text)[0].items())))
    assert isomorphic(ours, rdflib.Graph().parse(data=text, format="xml"))


def test_a_jsonld_key_given_twice_is_refused(tmp_path):
    assert "twice" in refusal(tmp_path, f'{{"@id": "{EX}a", "{EX}p": "x", "{EX}p": "y"}}')


@pytest.mark.parametrize(
    "text",
    [f"<a> <{EX}p> <b> .", rdf_xml('<rdf:Description rdf:about="a"><v:p rdf:resource="b"/></rdf:Description>'), json.dumps({"@id": "a", EX + "p": {"@id": "b"}})],
)  # fmt: skip
@pytest.mark.parametrize("name", ["t", "t.n3"])
def test_relative_iris_ask_for_a_namespace(tmp_path, text, name):
    assert "--namespace" in refusal(tmp_path, text, name)
    assert read(tmp_path, text, name, namespace=EX[:-1])[0] == {EX + "a": {EX + "p": [EX + "b"]}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("\ufeff \r\n", "the file is empty"),
        (gzip.compress(b"", mtime=0), "the file is empty"),
        (PREFIXES, "holds no triples"),
        ("\n<!DOCTYPE html>\n<html><title>404</title>", "HTML page"),
        ("<html><body>Log in", "HTML page"),
        ("<h1>Not Found</h1>\n<p>The page is gone.</p>", "HTML page"),
        ('{"error": "not found"}', "holds no triples"),
        ('<collection xmlns="http://www.loc.gov/MARC21/slim"/>', "convert marc"),
        (b"%PDF-1.4\n\0\0\xff", "not a text file"),
        (XML[:-12], "ends too early"),
        (TURTLE.replace(":b a", ":b b"), "line 15: syntax error"),
        (TURTLE.replace("skos:broader :b ;", "skos:broader :b!skos:x ;"), "line 12: syntax error"),
        (rdf_xml(f'\n<rdf:Description rdf:about="{EX}a" rdf:nodeID="b"/>'), "line 3: syntax error"),
        ('{\n"@id": }', "line 2: the JSON is not valid"),
        ("<< " * 20_000, "nest deeper"),
        (PREFIXES + "{ ?a :p ?b } => { ?b :p ?a } .", "N3 rules"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_not_rdf_is_named(tmp_path, content, message):
    assert message in refusal(tmp_path, content, "t.n3" if message == "N3 rules" else "t.ttl")


@pytest.fixture
def listener():
    """The URL of a loopback socket, to which nothing may have connected when the test ends."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/x"
        assert not select.select([server], [], [], 0)[0]


@pytest.mark.parametrize(
    "doctype",
    ['<!DOCTYPE r [<!ENTITY e SYSTEM "{}">]>', '<!DOCTYPE r [<!ENTITY % p SYSTEM "{}"> %p;]>', '<!DOCTYPE r SYSTEM "{}">'],
)  # fmt: skip
def test_external_entities_are_never_read(tmp_path, listener, doctype):
    (other := tmp_path / "other.dtd").write_text('<!ENTITY e "private">')
    in_attribute = rdf_xml(f'<rdf:Description rdf:about="{EX}a&e;" v:p="x"/>', doctype)
    for place in (listener, other.as_uri()):
        for text in (described("&e;", doctype), in_attribute):
            message = refusal(tmp_path, text.format(place))
            assert "entity" in message
            assert "private" not in message


def test_an_unused_external_dtd_and_imports_are_not_fetched(tmp_path, listener):
    assert_clean(tmp_path, XML.replace("?>", f'?><!DOCTYPE rdf:RDF SYSTEM "{listener}">'))
    graph, _ = read(tmp_path, f"{PREFIXES} : owl:imports <{listener}> .")
    assert list(graph) == [EX]


@pytest.mark.parametrize(
    "shape",
    [lambda url: url, lambda url: [{}, url], lambda url: {"@version": 1.1, "@import": url}, lambda url: {"p": {"@id": EX + "p", "@context": url}}],
)  # fmt: skip
def test_remote_contexts_come_only_from_named_files(tmp_path, listener, shape):
    (context := tmp_path / "context.json").write_text(json.dumps({"@context": {"p": EX + "p"}}))
    for url in (listener, context.as_uri(), "context.json"):
        document = json.dumps({"@context": shape(url), "@id": EX + "a", "p": "x"})
        assert f"--context {url}=FILE" in refusal(tmp_path, document)
        graph, _ = read(tmp_path, document, contexts={url: context})
        assert graph == {EX + "a": {EX + "p": [Literal("x")]}}


def entities(names, first="ha"):
    lines = [f'<!ENTITY e{n} "{f"&e{n - 1};" * 10 if n else first}">' for n in names]
    return f"<!DOCTYPE r [{''.join(lines)}]>"


@pytest.mark.parametrize(
    "content",
    [
        described("&e9;", entities(range(10))),
        described("&e9;", entities(range(9, -1, -1))),
        described("&e9;", entities(range(9, -1, -1), first="")),
        described("&e0;" * 5000, entities([0], "x" * 9000)),
        rdf_xml(f'<v:A v:p="{"&e0;" * 5000}"/>', entities([0], "x" * 9000)),
        rdf_xml("<v:A><v:p>" * 5000 + "</v:p></v:A>" * 5000),
        PREFIXES + ":a :p " + "[ :p " * 5000 + "1" + "]" * 5000 + ".",
        PREFIXES + ":a :p " + "(" * 5000 + ")" * 5000 + ".",
        json.dumps({"@context": {f"t{n}": f"t{n + 1}:x/" for n in range(30_000)}, "t0": 1}),
        f'{{"{EX}p":' * 5000 + "1" + "}" * 5000,
        f'{{"{EX}p":' * 300 + "1" + "}" * 300,
    ],
    ids=range(11),
)
def test_expansion_and_nesting_have_limits(tmp_path, content):
    assert "the limit of" in refusal(tmp_path, content, "t.n3")


def test_nesting_up_to_the_limit_is_read(tmp_path):
    depth = limits.MAX_NESTING - 1
    for text in (
        f"[ <{EX}p> " * depth + "1" + "]" * depth + ".",
        f'{{"{EX}p":' * depth + "1" + "}" * depth,
    ):
        assert len(read(tmp_path, text)[0]) == depth


def test_unpacking_has_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_ALLOWANCE", 1000)
    spaces = b" " * 3_000_000
    for content in (gzip.compress(spaces), bz2.compress(spaces), zipped({"t.ttl": spaces})):
        assert "unpacks to more than the limit" in refusal(tmp_path, content)
    content = TURTLE.encode()
    for _ in range(4):
        content = gzip.compress(content)
    assert "compressed more than 3 times" in refusal(tmp_path, content)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(list(SYNTAXES)), st.integers(0, 999), st.integers(0, 30), st.binary(max_size=3)
)
def test_a_damaged_file_gives_triples_or_a_message(tmp_path_factory, syntax, place, cut, inserted):
    content = SYNTAXES[syntax].encode()
    start = len(content) * place // 1000
    try:
        graph, _ = read(
            tmp_path_factory.getbasetemp(),
            content[:start] + inserted + content[start + cut :],
            "damaged",
        )
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert graph


def test_zip_files_that_cannot_be_read(tmp_path, monkeypatch):
    pictures = zipped({"a.png": "x", "b.png": "x"})
    assert "holds no file ending in" in refusal(tmp_path, pictures, "terms.zip")
    locked = bytearray(zipped({"terms.ttl": TURTLE}))
    locked[locked.index(b"PK\x01\x02") + 8] |= 1  # The flag that says "encrypted".
    assert "needs a password" in refusal(tmp_path, bytes(locked), "terms.zip")
    monkeypatch.setattr(limits, "MAX_ZIP_MEMBERS", 1)
    assert "Unpack it first" in refusal(
        tmp_path, zipped({"a.ttl": TURTLE, "b.ttl": TURTLE}), "terms.zip"
    )
