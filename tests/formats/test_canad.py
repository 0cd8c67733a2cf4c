import pytest
from linkwright import Link, Transport, read
from samples import refusal, saved

TEXT = "MULTIGEN.DAT:\n 3 2 1\n 1 2 4 100 2500 1 1\n 2 3 5 120 300 1 2\n 1 3 17\n"


@pytest.mark.parametrize("text", [TEXT, TEXT.replace("\n", "\r\n\r\n"), TEXT.partition("\n")[2] + "\x1a"])
def test_arcs_and_commodities(tmp_path, text):
    instance = read(saved(tmp_path / "c1.dow", text))
    assert (instance.name, instance.directed) == ("c1", True)
    assert [node.id for node in instance.nodes] == ["1", "2", "3"]
    assert instance.links[1] == Link("L2", "2", "3", cost=300, unit_cost=5, capacity=120)
    assert instance.transports == [Transport("T1", "1", "3", 17)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 3 2 1", " 3 1000000000 1", "line 2: 1,000,000,000 arcs are more than the limit"),
        (" 3 2 1", " 3 900000 1", "promises 900,000 arcs and 1 commodities, but only 3 lines follow"),
        (" 3 2 1", " 3 2 0", "line 5: the file goes on"),
        (" 3 2 1", " 3 2", "expected the counts"),
        (" 2 3 5", " 2 4 5", "line 4, target: unknown node '4'"),
        ("120", "-120", "line 4, capacity: must not be negative"),
        ("17", "nan", "line 5, size: must be a finite number"),
        ("300 1 2", "", "line 4: expected 7 numbers"),
    ],
)
def test_faults_are_named(tmp_path, old, new, message):
    assert message in refusal(read, saved(tmp_path / "c1.dow", TEXT.replace(old, new)))
