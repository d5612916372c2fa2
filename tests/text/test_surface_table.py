import re

import pytest

from examples import TORUS
from strebel import RibbonGraph
from strebel.text.numbers import parse_lengths
from strebel.text.surface_table import read_surfaces

CLEAN = "name,word,lengths\nMöbius,1 2 3 1 2 3,0.5 3 6\n"


def read(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "mine.csv").write_bytes(text.encode(encoding))
    return read_surfaces(tmp_path / "mine.csv", **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(tmp_path, encoding, newline):
    entries = read(tmp_path, CLEAN.replace("\n", newline), encoding)
    assert entries == [("Möbius", TORUS, [0.5, 3, 6])]


def test_a_table_that_is_not_unicode_gets_a_note(tmp_path, capsys):
    (tmp_path / "mine.csv").write_bytes(CLEAN.encode() + b"caf\xe9,a b a b,1 1\n")
    assert read_surfaces(tmp_path / "mine.csv")[1].name == "café"
    assert "is not Unicode, so it is read as cp1252" in capsys.readouterr().err


def test_another_code_page(tmp_path):
    (entry,) = read(tmp_path, CLEAN.replace("Möbius", "тор"), "cp1251", code_page="cp1251")
    assert entry.name == "тор"


@pytest.mark.parametrize(
    "text",
    [
        "Name;WORD;Lengths\nt;1 2 3 1 2 3;0,5 3 6\n",
        "name\tword\tlengths\nt\t1,2,3,1,2,3\t0.5,3,6",
        'My surfaces, 2026\n\nname, word, lengths\n,,\nt, "[1, 2, 3, 1, 2, 3]", "(1/2, 3, 6)"\n\n',
        "name,word,lengths\nt,[1,2,3,1,2,3],[0.5,3,6]\n",
        "name,word,lengths\nt,1 2 3 1 2 3,0.5,3,6\n",
        "name;word;lengths;;\nt;1 2 3 1 2 3;0,5;3;6\n",
        'sep=;\nlengths;remark;word;name\n"0,5; 3; 6";a (thin one;123123;t\n',
        "name,word,lengths\n# a remark, with a comma\nt,1 2 3 -1 -2 -3,½ 3 6e0\n",
        ",name,word,lengths\n0,t,1 2 3 1 2 3,0.5:3:6\n",
    ],
)
def test_tables_as_people_type_them(tmp_path, text):
    assert read(tmp_path, text) == [("t", TORUS, [0.5, 3, 6])]


@pytest.mark.parametrize("word", ["a b c a b c", "abcABC", "['a', 'b', 'c', 'a', 'b', 'c']"])
def test_letters_as_labels(word):
    assert RibbonGraph.from_word(word).word == tuple("abcabc")


def test_case_tells_labels_apart_when_it_must():
    assert RibbonGraph.from_word("a A b a A b").edge_count == 3


@pytest.mark.parametrize(
    ("lengths", "cause"),
    [
        ("1,3 6", "one length or two"),
        ("200 200 1,100", "write 1100 or 1.100"),
        ("1.100 0,5 2", "mix points and commas"),
        ("1 2 x", "'x' is not a number"),
        ("1 2 1/0", "'1/0' is not a number"),
        ("1 2 1e-400", "too small"),
    ],
)
def test_ambiguous_lengths_are_refused(lengths, cause):
    with pytest.raises(ValueError, match=cause):
        parse_lengths(lengths, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title\n" + CLEAN + "\nbad,1 2 3 1 2,1 1 1\n", "row 5 (bad): label 3 occurs once"),
        (CLEAN + "short,1 2 3 1 2 3,1 1\n", "row 3 (short): the graph has 3 edges"),
        (CLEAN + "t,1,2,3,1,2,3,1,3,6\n", "row 3: it has more cells than the header"),
        (CLEAN + "t,1 2 3 1 2 3\n", "row 3: the column 'lengths' is empty"),
        ("name,word,word,lengths\n", "two columns are 'word'"),
        ("name,word,lengths\n", "no surfaces"),
        ("t,1 2 3 1 2 3,1 1 1\n", "no header"),
        ("PK\x03\x04", "save it as CSV"),
    ],
)
def test_a_bad_table_names_the_row_and_the_cause(tmp_path, text, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read(tmp_path, text)
