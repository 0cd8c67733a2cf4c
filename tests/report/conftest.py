import pytest
from designs import design
from linkwright import Instance, Protocol, Protocols, Upgrade


@pytest.fixture
def square():
    """A ring of four with a diagonal, and one link of each kind."""
    instance = Instance(name="square", protocols=Protocols(Protocol(5, 2), Protocol(3, 1)))
    for name, x, y in [("A", 0, 0), ("B", 10, 0), ("C", 10, 8), ("D", 0, 8)]:
        instance.add_node(name, x=x, y=y)
    instance.add_link("A", "B", id="south", cost=10, delay=1, capacity=10)
    instance.add_link("B", "C", id="east", cost=20, delay=1, capacity=100, existing=True, unit_cost=2)
    instance.add_link(
        "C", "D", id="north", cost=30, delay=4, capacity=1, existing=True, upgrades=[Upgrade(40, 7)]
    )
    instance.add_link("D", "A", id="west", cost=40, delay=1)
    instance.add_link("A", "C", id="diagonal", cost=99)
    instance.add_transport("A", "C", id="radar", size=4, secure=True, protection="link", max_delay=10)
    instance.add_transport("A", "B", id="voice", size=6, max_delay=8)
    instance.add_transport("D", "A", id="mail", size=9)
    return instance


@pytest.fixture
def square_design(square):
    paths = [
        ("radar", ["south", "east"]),
        ("radar", ["west", "north"]),
        ("voice", ["south"]),
        ("mail", ["west"]),
    ]
    return design(square, paths)
