import signal

import pytest
from hypothesis import HealthCheck, settings
from linkwright import Instance, Protocol, Protocols

# The same examples on every run. `pytest --hypothesis-profile=thorough` draws many more, and new ones.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2000)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_as_on_a_terminal():
    """A job in the background starts with SIGINT ignored, and would pass that on to its processes."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def triangle():
    """Small enough to check by eye. The optimum is 94: L1 and L2 (50), radar 12 + 12, weather 12 + 8."""
    instance = Instance(
        name="triangle",
        protocols=Protocols(secure=Protocol(cost=12, delay=2), insecure=Protocol(cost=8, delay=1)),
        max_total_delay=40,
    )
    instance.add_link("VIE", "MUC", cost=30, delay=4, capacity=10)
    instance.add_link("MUC", "ZRH", cost=20, delay=3, capacity=10, protocol="secure")
    instance.add_link("VIE", "ZRH", cost=45, delay=6, protocol="insecure")
    instance.add_transport("VIE", "ZRH", size=6, secure=True, max_delay=12, id="radar")
    instance.add_transport("ZRH", "VIE", size=3, id="weather")
    return instance
