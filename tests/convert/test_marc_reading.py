"""The same records in every form, and bad ones among them."""

import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.namespace import DCTERMS as DCT

from tests.convert.marc_support import BASE, as_xml, convert, record, texts
from tests.support import run

RECORDS = [
    record(n, "100 1# $aZola, Émile,$d1840-1902.", title=t)
    for n, t in enumerate(("Nana", "Thérèse", "Paris"), 1)
]
XML = as_xml(*RECORDS)
PIECES = [one.as_marc() for one in RECORDS]
BINARY = b"".join(PIECES)


def recoded(replacements, coding=b" "):
    """Each replacement takes as many bytes as the letter's UTF-8, so the directory holds."""
    data = b"".join(piece[:9] + coding + piece[10:] for piece in PIECES)
    for letter, replacement in replacements.items():
        data = data.replace(letter.encode(), replacement)
    return data


MARC8 = {"É": b"\xe2E", "é": b"\xe2e", "è": b"\xe1e"}
ENVELOPE = "".join(
    f"<record><header/><metadata>{line}</metadata></record>" for line in XML.splitlines()[1:-1]
)
FORMS = {
    "binary": BINARY,
    "binary with line breaks": b"\r\n".join(PIECES) + b"\r\n",
    "MARC-8": recoded(MARC8),
    "UTF-8 called MARC-8": recoded({}),
    "gzipped binary": gzip.compress(BINARY),
    "gzipped XML": gzip.compress(XML.encode()),
    "byte-order mark": "\ufeff" + XML,
    "UTF-16": XML.encode("utf-16"),
    "prefixed": XML.replace("<", "<m:").replace("<m:/", "</m:").replace("xmlns", "xmlns:m"),
    "OAI-PMH": f"<OAI-PMH><record><header status='deleted'/></record>{ENVELOPE}</OAI-PMH>",
}


def titles(result):
    return texts(result.graph, None, DCT.title)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_bytes(tmp_path, form):
    result = convert(tmp_path, FORMS[form], name="export")
    assert "Thérèse" in titles(result)
    assert result.data == convert(tmp_path, RECORDS).data
    assert not result.err


def test_a_wrong_encoding_in_the_leader_is_explained_and_can_be_overruled(tmp_path):
    data = recoded(MARC8, b"a")
    assert "--encoding" in convert(tmp_path, data, status=1).err
    assert "Thérèse" in titles(convert(tmp_path, data, "--encoding", "marc-8"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            PIECES[0] + b"00099" + PIECES[1][5:] + PIECES[2],
            f"record 2 (byte {len(PIECES[0])}) is skipped: its leader says 99 bytes",
        ),
        (PIECES[0] + b"rubbish\x1d" + PIECES[2], "does not start with a leader"),
        (PIECES[0] + PIECES[2] + PIECES[1][:-9], "the file ends in the middle"),
        (
            XML.replace("Th&#233;", "T & "),
            "record 2 (line 3) is skipped: the XML is not well-formed",
        ),
        (
            as_xml(RECORDS[0], record(2, title=""), RECORDS[2]),
            "record 2 (line 3) is skipped: it has no title",
        ),
        (
            as_xml(RECORDS[0], RECORDS[2], RECORDS[1])[:-60],
            "record 3 (line 4) is skipped: the file ends too early",
        ),
        (
            as_xml(RECORDS[0], RECORDS[2]).replace(
                "</coll", "<record><leader>00000nz  a2200000n  4500</leader></record></coll"
            ),
            "an authority record",
        ),
    ],
    ids=["length", "leader", "cut", "ampersand", "untitled", "cut XML", "authority"],
)
def test_a_bad_record_is_reported_and_the_others_kept(tmp_path, content, message):
    result = convert(tmp_path, content, status=1)
    assert message in result.err
    assert titles(result) == ["Library catalogue", "Nana", "Paris"]
    assert "2 converted, 1 skipped" in result.out


def test_a_deleted_record_is_left_out(tmp_path):
    deleted = record(9, title="Withdrawn")
    deleted.leader.record_status = "d"
    result = convert(tmp_path, [*RECORDS, deleted])
    assert "Withdrawn" not in titles(result)
    assert "marked as deleted, and left out: 1." in result.out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("<html/>", "holds no MARC record"),
        ("=LDR  00000nam", "MarcEdit"),
        ("a,b", "neither MARCXML nor"),
    ],
)
def test_other_files_are_refused(tmp_path, content, message):
    result = convert(tmp_path, content, status=1)
    assert message in result.err
    assert not result.data


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "b.ttl"], "Give --base"),
        (["--base", "books", "-o", "b.ttl"], "cannot be a base"),
        (["--base", BASE, "-o", "b.pdf"], "must end in"),
        (["--base", BASE, "-o", "b.ttl", "--report", "b.xml"], "would be lost"),
        (["--base", BASE, "-o", "b.ttl", "--encoding", "klingon"], "is unknown"),
        (["--base", BASE, "-o", "b.ttl", "--encoding", "hex"], "is unknown"),
    ],
)
def test_bad_usage(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "b.xml").write_text(XML)
    assert message in run("convert", "marc", "b.xml", *arguments, status=2).stderr


@settings(max_examples=60)
@given(st.sampled_from([PIECES[1], recoded(MARC8).split(b"\x1d")[1] + b"\x1d"]), st.data())
def test_damage_to_one_binary_record_spares_the_others(tmp_path, piece, data):
    damaged = bytearray(piece)
    for _ in range(data.draw(st.integers(1, 3))):
        damaged[data.draw(st.integers(0, len(piece) - 2))] = data.draw(st.integers(0, 255))
    result = convert(tmp_path, PIECES[0] + bytes(damaged) + PIECES[2], status=None)
    assert {"Nana", "Paris"} <= set(titles(result))
    assert result.status == ("is skipped" in result.err)


FIELDS = st.builds(
    lambda tag, parts: f"{tag} 10 " + "".join(f"${code}{text}" for code, text in parts),
    st.sampled_from(
        ["041", "100", "111", "260", "600", "648", "650", "651", "655", "710", "752", "856"]
    ),
    st.lists(
        st.tuples(
            st.sampled_from("abcdeuvxyz04"),
            st.text(st.characters(exclude_categories=["C"], exclude_characters="$"), max_size=8)
            | st.lists(
                st.sampled_from([*',.()[]?-;" ', "Printed for ", "and ", "1775", "War", "Mass."])
            ).map("".join),
        ),
        max_size=4,
    ),
)


@settings(max_examples=80)
@given(st.lists(FIELDS, min_size=4, max_size=12))
def test_any_headings_give_a_graph_that_describes_all_it_names(tmp_path, fields):
    graph = convert(tmp_path, [record(1, *fields)]).graph
    named = {o for o in graph.objects() if str(o).startswith(BASE) and not hasattr(o, "datatype")}
    assert named <= set(graph.subjects())


def test_unimarc_is_named_although_a_system_has_added_an_008(tmp_path):
    fields = "008 chi", "100 ## $a19950930d1995    m  y0chib0109    ea", "200 1# $aHedges"
    result = convert(tmp_path, [record(1), record(2, *fields, title="")], status=1)
    assert "it is UNIMARC" in result.err
