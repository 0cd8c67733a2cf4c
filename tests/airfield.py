"""An invented job with every rule, which has only one design and can be checked by eye.

MAST --n1-- ACC --n2-- TWR        n: North
    \\        |s1       /          s: South
     s2---- HUB ----s3
"""

from linkwright import Instance, Router, Units

EDGE, CORE = Router("Edge", 2, 220, one_off_included=100), Router("Core", 4, 740, one_off_included=500)
OWNED_EDGE = Router("Edge", 2, 120, existing=True)


def airfield():
    instance = Instance(name="airfield", months_included=12, units=Units(cost="EUR"))
    instance.add_node("ACC", lon=18, lat=59, routers=[OWNED_EDGE, CORE])
    instance.add_node("HUB", lon=18, lat=58, routers=[EDGE, CORE], ports=3, availability=0.999)
    instance.add_node("MAST", lon=16, lat=59, label="Radar mast", routers=[OWNED_EDGE, CORE], transit=False)
    instance.add_node("TWR", lon=20, lat=59)
    instance.add_node("OLD", lon=20, lat=58, routers=[OWNED_EDGE])
    ends = {"n1": "ACC MAST", "n2": "ACC TWR", "s1": "ACC HUB", "s2": "HUB MAST", "s3": "HUB TWR"}
    for id, pair in ends.items():
        carrier, availability = ("North", 0.99) if id[0] == "n" else ("South", 0.98)
        instance.add_link(
            *pair.split(), id=id, cost=120, capacity=100, carrier=carrier, availability=availability
        )
    instance.add_transport("HUB", "ACC", id="mail", size=50, max_hops=1, traffic_class="office")
    voice = {"restoration": "link", "max_hops": 1, "max_detour_hops": 2, "min_availability": 0.99}
    instance.add_transport(
        "TWR", "ACC", id="voice", size=2, diverse_carriers=True, traffic_class="voice", **voice
    )
    radar = {"protection": "node", "max_hops": 2, "min_availability": 0.999, "traffic_class": "surveillance"}
    instance.add_transport("MAST", "ACC", id="radar", size=1, diverse_carriers=True, **radar)
    return instance
