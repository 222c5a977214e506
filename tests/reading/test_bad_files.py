"""A file that cannot be read says why."""

import gzip
import json

import pytest

from tests.support.files import zipped


def test_a_hole_of_zero_bytes_in_a_large_file_is_an_error(project):
    half = b"some padding text,2\n" * 30_000
    project.write("t.csv", b"k,v\n" + half + b"\0" * 4096 + half)
    assert "zero bytes" in project.problems("files.t")[0]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("t.csv", b'a,b\n1,"x\n2,"y"\n', "opens on line 2"),
        ("t.csv", b"a,b\n" + b"1,some text\n" * 100_000 + b'2,"x\n3,y\n', "opens on line 100,002"),
        ("t.csv", bytes(range(256)), "binary"),
        ("t.csv", b"a,b\n" + b"1,2\n" * 20_000 + b"\0" * 99, "still being written"),
        ("t.csv", "a\né\né".encode()[:-1], "middle of a character"),
        ("t.csv", b"%PDF-1.7", "PDF"),
        ("t.xls", b"<html><table></table></html>", "web page"),
        ("t.csv.gz", gzip.compress(b"a,b\n1,2\n" * 99)[:-9], "cut off"),
        ("t.xlsx", b"PK\x03\x04 and no more", "cut off"),
        ("t.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("t.parquet", b"PAR1\x15\x04", "cut off"),
        ("t.json", b'[{"a": 1},\n{"a": ', "line 2: it ends too early"),
        ("t.jsonl", b'{"a": 1}\n{"a": 2}\n{a: 3}\n', "line 3"),
        ("t.json", b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_names_the_cause_and_recovers(project, name, content, words):
    project.write(name, content)
    assert words in project.problems("files.t.count")[0]
    project.write(name, json.dumps([{"a": 1}]) if "json" in name else gzip.compress(b"a,b\n1,2\n"))
    if name != "t.parquet":
        assert project.value("files.t.count") == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "not a workbook"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "Word document"),
        (b"Not found", "not a workbook"),
    ],
    ids=["docx", "doc", "text"],
)
def test_a_sound_file_of_another_kind_is_not_called_damaged(project, content, words):
    project.write("t.xlsx", content)
    [message] = project.problems("files.t")
    assert words in message and "damaged" not in message
