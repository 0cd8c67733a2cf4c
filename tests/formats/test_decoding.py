import pytest
from linkwright import InputWarning
from linkwright.formats import decoding
from linkwright.formats.decoding import decode, read_bytes
from samples import refusal, saved


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_option(encoding):
    assert decode("from,to\nZürich,Łódź\n".encode(encoding), "a.csv") == "from,to\nZürich,Łódź\n"


@pytest.mark.parametrize(
    ("names", "page"),
    [
        ("Zürich", "cp1252"),
        ("Köln,Gießen,Düsseldorf,München", "cp1252"),
        ("Genève,Besançon,Orléans,Nîmes,Évry", "cp1252"),
        ("Tromsø,Århus,Malmö,Umeå,Ærø", "cp1252"),
        ("A Coruña,São Paulo,Málaga,12 €", "cp1252"),
        ("Łódź,Kraków,Poznań,Wrocław,Gdańsk,Białystok", "cp1250"),
        ("Москва,Казань,Новосибирск,Пермь", "cp1251"),
        ("東京,大阪,名古屋,さいたま", "cp932"),
    ],
)
def test_a_code_page_is_guessed_aloud(names, page):
    text = f"from,to\n{names}\n"
    with pytest.warns(InputWarning, match=f"a.csv is not UTF-8 and was read as {page}"):
        assert decode(text.encode(page), "a.csv") == text


def test_a_wrong_guess_shows_in_its_warning():
    with pytest.warns(InputWarning, match="gives 'Plzeò', 'Pøerov'. If that is wrong"):
        decode("Plzeň,Přerov".encode("cp1250"), "a.csv")


def test_a_named_encoding_is_obeyed_unless_the_file_is_marked():
    assert decode("Győr".encode("cp1250"), "a.csv", "cp1250") == "Győr"
    assert decode("Győr".encode("utf-16"), "a.csv", "cp1250") == "Győr"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("Zürich,Köln\n".encode() + b"Gen\xe8ve", None, "line 2: a character is not UTF-8"),
        (b"\x89PNG\0\0\xff\x01\x02\x03\x04\x05", None, "not a text file"),
        (b"a\xff", "utf-8", "byte 2: this is not valid utf-8"),
        (b"a", "klingon", "unknown encoding 'klingon'"),
    ],
)
def test_what_cannot_be_decoded(data, encoding, message):
    assert message in refusal(decode, data, "a.csv", encoding)


def test_missing_and_oversized_files(tmp_path, monkeypatch):
    assert "a.csv: cannot be read: no such file" in refusal(read_bytes, tmp_path / "a.csv")
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 2**20)
    assert len(read_bytes(saved(tmp_path / "a.csv", bytes(2**20)))) == 2**20
    assert "larger than the limit of 1 MiB" in refusal(
        read_bytes, saved(tmp_path / "a.csv", bytes(2**20 + 1))
    )
