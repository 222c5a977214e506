"""Encodings and archives."""

import pytest

from gamma_lsp.features.completion import complete_at
from tests.support.files import as_xlsx, zipped
from tests.support.project import fixed


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łódź", "Gdańsk", "Wrocław"]),
        ("cp1250", ["Plzeň", "České Budějovice", "Třebíč"]),
        ("cp1251", ["Москва", "Нижний Новгород", "Екатеринбург"]),
        ("cp1254", ["İstanbul", "Muğla", "Şanlıurfa"]),
        ("cp932", ["東京都", "さいたま市", "大阪府"]),
        ("cp1252", ["Köln", "São Paulo", "Málaga", "Zürich"]),
        ("cp850", ["Köln", "München", "Gießen"]),
    ],
)
def test_legacy_code_pages_are_read_and_flagged(project, encoding, names):
    project.write("t.csv", ("town,n\n" + "".join(f"{name},1\n" for name in names)).encode(encoding))
    assert project.value("files.t.map(fun r -> r.town)") == names
    assert "encoding=" in project.problems("files.t", "warning")[0]


def test_the_files_of_an_archive_are_its_members(project):
    files = {"data/prices.csv": "k,v\na,1\nb,3\n", "Metadata.xlsx": as_xlsx([["name"], ["x"]]), "__MACOSX/._a.csv": "x"}
    project.write("t.zip", zipped(files))
    assert {item.label.strip("'") for item in project.at(complete_at, "files.t.").items} == set(list(files)[:2])
    assert project.value("files.t.'data/prices.csv'.count") == project.value("files.t.prices.count") == 2
    assert project.value('table.load("t.zip", file="Metadata.xlsx")') == [["name"], ["x"]]
    offered = project.at(complete_at, 'table.load("t.zip", file="$0")').items
    assert [item.label for item in offered] == ["data/prices.csv", "Metadata.xlsx"]
    assert 'table.load("t.zip", file="data/prices.csv")' in fixed(project, "files.t")
    assert "“data/prices.csv”" in project.problems('table.load("t.zip", file="data/price.csv")')[0]


def test_settings_in_a_legacy_encoding_get_plain_words(project):
    project.write("gamma.toml", '# Données\n[sources]\nmedals = "medals.csv"\n'.encode("cp1252"))
    message = " ".join(project.problems("medals"))
    assert "UTF-8" in message and "codec" not in message
