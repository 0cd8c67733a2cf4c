"""The report as a reader meets it: in Chromium, with a real pointer and real keys."""

import itertools
import math
import shlex

import pytest
from airfield import airfield
from browser import CHROMIUM, Browser
from designs import design, no_design
from linkwright import Instance, Module, Progress, Protocols, Units, Upgrade, solve, write_report
from linkwright.result import Cause, Changes, Diagnosis, LimitPrice

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed (Debian: `chromium`)")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report, and afterwards holds it to having raised no error and loaded nothing else."""
    path = tmp_path / "report.html"

    def show(instance, result, fragment=""):
        write_report(instance, result, path)
        browser.open(path, fragment)
        return browser

    yield show
    assert browser.errors() == []
    assert {sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")} == {path.as_uri()}


@pytest.fixture
def page(show, square, square_design):
    return show(square, square_design)


def lit(page, style):
    """The ids of the links drawn in a style of highlight."""
    return page.evaluate(f"""[...document.querySelectorAll("[data-link]")]
        .filter(link => document.querySelector("#lit-links .{style}")?.getAttribute("d")
            .includes(link.getAttribute("d")))
        .map(link => link.textContent.split(":")[0]).sort()""")


def span(page):
    """The distance on screen between the first two nodes."""
    return page.centre("[data-node='1']")[0] - page.centre("[data-node='0']")[0]


def test_choosing_a_transport_lights_both_its_routes(page):
    page.click("#transports [href='#transport-0']")
    assert (lit(page, "first"), lit(page, "second")) == (["east", "south"], ["north", "west"])
    assert page.texts("#inspector h3") == ["First route, delay 6", "Second route, delay 9"]
    assert page.texts("#inspector li span")[:2] == ["to B, secure", "to C, secure"]
    page.press("Escape")
    assert lit(page, "first") == []


def test_choosing_a_link_on_the_map_shows_what_its_failure_cuts_off(page):
    page.click("[data-link='0']")
    assert page.texts("#inspector :is(h2, h3, li a)") == [
        "link south",
        "Cut off if it fails (1)",
        "voice",
        "Stay up on their other route (1)",
        "radar",
    ]
    assert "10 of 10 (100%)" in page.texts("#inspector dd")
    assert (lit(page, "failed"), lit(page, "second")) == (["south"], ["north", "west"])


def test_the_address_holds_the_choice(show, square, square_design):
    page = show(square, square_design, "#link-4")
    assert "No route uses this link." in page.texts("#inspector p")
    page.click("[data-node='3']")
    assert page.texts("#inspector li a") == ["radar", "north", "west", "mail"]
    page.evaluate("new Promise(done => { addEventListener('popstate', () => done()); history.back(); })")
    assert page.texts("#inspector h2") == ["link diagonal"]


def test_pan_and_zoom_by_pointer(page):
    whole = span(page)
    page.click("#zoom-in")
    assert span(page) == pytest.approx(2 * whole, abs=1)
    before, (x, y) = page.centre("[data-node='0']"), page.centre("#map")
    page.mouse("mousePressed", x, y, clickCount=1)
    page.mouse("mouseMoved", x + 50, y - 30, buttons=1)
    page.mouse("mouseReleased", x + 50, y - 30, clickCount=1)
    assert page.centre("[data-node='0']") == pytest.approx([before[0] + 50, before[1] - 30], abs=1)
    assert page.texts("#inspector h2") == [], "a drag that ends on a link does not choose it"
    page.evaluate("window.turned = new Promise(done => addEventListener('wheel', () => done())); 0")
    page.mouse("mouseWheel", x, y, button="none", deltaX=0, deltaY=-100)
    page.evaluate("turned")
    assert span(page) > 2.2 * whole
    page.click("#zoom-reset")
    assert span(page) == pytest.approx(whole, abs=1)


def test_the_keyboard_is_enough(page):
    whole = span(page)
    page.press("Tab", "+")
    assert span(page) == pytest.approx(2 * whole, abs=1)
    before = page.centre("[data-node='0']")[0]
    page.press("ArrowRight")
    assert page.centre("[data-node='0']")[0] < before - 20
    page.press("0", *4 * ["Tab"], *"MAI", "Enter")
    assert lit(page, "first") == ["west"]
    page.press(*4 * ["Tab"], "Enter")
    assert page.evaluate("document.activeElement.textContent") == "link west"


def test_tables_sort_and_search(page):
    assert page.texts("#links tbody th") == ["south", "north", "east", "west"]
    page.click("#links thead th:nth-child(6) button")
    assert page.texts("#links tbody td:nth-child(6)") == ["13", "10", "4", "4"]
    page.click("#transports thead th:nth-child(8) button")
    assert page.texts("#transports tbody td:nth-child(8)") == ["6", "1", "\N{EN DASH}"]
    page.press("Enter")
    assert page.texts("#transports tbody td:nth-child(8)") == ["1", "6", "\N{EN DASH}"]
    page.click("#links input")
    page.press(*"Build we")
    assert page.texts("#links tbody th") == ["west"]
    page.press("z")
    assert page.texts("#links [role=status]") == ["Nothing matches"]


def test_costs_history_changes_and_prices(show, square, square_design):
    square_design.history = [Progress(0.1, "start", 120, 10), Progress(0.5, "search", 91, 45.5)]
    square_design.changes = Changes(["west"], ["gone"], [], [], [], ["mail"])
    square_design.limit_prices = [
        LimitPrice("max_total_delay", None, 9, 0.5),
        LimitPrice("capacity", "south", 10, 2),
    ]
    page = show(square, square_design)
    assert list(zip(page.texts("#costs th"), page.texts("#costs th + td"), strict=True)) == [
        ("New links", "50"),
        ("Upgrades of existing links", "7"),
        ("Secure hops", "20"),
        ("Insecure hops", "6"),
        ("Traffic, by size", "8"),
        ("Total", "91"),
    ]
    assert len(page.texts(".plot polyline")) == 2
    assert page.texts("#changes dd") == ["west", "gone", "mail"]
    assert page.texts("#changes a") == ["west", "mail"]
    assert page.texts("#prices td:nth-child(2)") == ["all transports", "south"]
    assert "Estimates" in page.texts("#prices .note")[0]


def test_failures_of_risks_and_nodes_and_what_could_be_rerouted(show, square, square_design):
    square.links[0].risks = square.links[4].risks = ["duct"]
    square.transports[1].max_delay = None
    page = show(square, square_design)
    assert page.texts("#failures tbody th") == ["west", "duct", "south"]
    assert page.texts("#failures tbody td:nth-child(6)") == ["0", "6", "6"]
    page.click("#failures [href='#risk-0']")
    assert (lit(page, "failed"), lit(page, "second")) == (["south"], ["north", "west"])
    assert "at least 6 could be rerouted" in page.texts("#inspector p.note")[0]
    assert page.texts("#inspector li a") == ["voice", "radar", "south", "diagonal"]


def test_a_failure_shows_its_detours_and_their_loads(show):
    instance = Instance()
    for ends in ("AB", "BC", "CA"):
        instance.add_link(*ends, cost=1, capacity=10, id=ends)
    instance.add_transport("A", "B", size=4, restoration="node", max_delay=0, id="voice")
    page = show(instance, solve(instance), "#link-0")
    assert lit(page, "second") == ["BC", "CA"]
    assert "Its failure cuts off no transport." in page.texts("#inspector p.note")
    assert any("A → C → B" in text for text in page.texts("#inspector li"))
    assert sum("4 of 10" in text for text in page.texts("#inspector li")) == 2


def test_duplex_loads_modules_and_the_utilisation_limit(show):
    instance = Instance(max_utilisation=0.8)
    instance.add_link("A", "B", cost=5, capacity=0, unit_cost=1, duplex=True, modules=[Module(50, 10)])
    instance.add_transport("A", "B", size=76)
    instance.add_transport("B", "A", size=30)
    page = show(instance, solve(instance), "#link-0")
    assert {"76 of 100 (95% of the 80 allowed)", "76 to B, 30 to A", "50 for 10"} <= {
        *page.texts("#inspector dd")
    }
    assert page.texts("#costs th + td") == ["25", "106", "131"]
    assert page.texts("#links .tight") == ["95%"]
    assert "90% of the utilisation limit or more" in page.texts("figcaption")[0]


def test_an_infeasible_run_shows_its_diagnosis(show, square):
    cause = Cause("cut", "Too much traffic leaves A.", "Widen south.", ["voice"], ["south"])
    page = show(square, no_design(square, diagnosis=Diagnosis([cause])))
    assert page.texts("#diagnosis li :is(p, dd)") == [cause.message, cause.cure, "voice", "south"]
    assert page.texts("#costs, #links, #transports, .tiles") == []
    page.click("#diagnosis a")
    assert sorted(page.texts("#lit-nodes text")) == ["A", "B"]


def test_the_closest_routing_is_marked_as_no_design(show, square, square_design):
    diagnosis = Diagnosis([], square_design.routes, [Cause("capacity", "South is overloaded.", "")])
    page = show(square, no_design(square, "unknown", diagnosis=diagnosis), "#transport-1")
    assert lit(page, "first") == ["south"]
    for place in ("#diagnosis h3", "#transports h2", "#inspector p.note"):
        assert "not a design" in page.texts(place)[0]


def test_users_text_stays_text(show):
    text = "</script></title><img src=x>\"'&amp;{{ 7 }}<!--"
    instance = Instance(name=text, description=text)
    instance.add_link(text, "B", cost=1, id=text, risks=[text], duplex=True)
    instance.add_transport(text, "B", size=1, id=text)
    extras = {"method": text, "changes": Changes([text], [], [], [], [], [])}
    page = show(instance, design(instance, [(text, [text])], **extras), "#link-0")
    names = page.texts("h1, .description, #changes a, tbody a, #inspector li a")
    assert sorted(names) == 10 * [text]
    assert page.evaluate("document.images.length") == 0


def test_a_thousand_nodes_on_screen_and_in_print(show):
    instance, paths = Instance(), []
    for i in range(1000):
        instance.add_node(f"site {i}", x=i % 40, y=i // 40)
    for i in range(0, 1000, 2):
        link = instance.add_link(f"site {i}", f"site {i + 1}", cost=1)
        paths.append((instance.add_transport(link.source, link.target, size=1).id, [link.id]))
    page = show(instance, design(instance, paths))

    def labels():
        boxes = page.evaluate("""[...document.querySelectorAll(".labels text")]
            .map(text => text.getBoundingClientRect()).filter(box => box.width)
            .map(box => [box.left, box.right, box.top + 2, box.bottom - 2])""")
        for a, b in itertools.combinations(boxes, 2):
            assert a[1] <= b[0] or b[1] <= a[0] or a[3] <= b[2] or b[3] <= a[2]
        return len(boxes)

    assert 30 < labels() < 100
    page.press("Tab", "+", "+", "+")
    assert labels() == 1000
    assert len(page.texts("#links tbody tr")) == 12
    page.click("#links .paging button")
    assert page.texts("#links [role=status]") == ["212 of 500 shown"]
    page.call("Emulation.setEmulatedMedia", media="print")
    assert len(page.texts("#links tbody tr")) == 500
    assert page.texts("input, .zoom, .paging") == []


def test_the_first_screen_holds_the_cost_the_orders_and_the_whole_map(browser, show, square, square_design):
    square.description = "A long story.\n" * 30
    square.units, square.nodes[3].label = Units("EUR", "ms", "Mbit/s"), "<b>Depot"
    browser.resize(1366, 800)
    try:
        page = show(square, square_design)
        bottoms = page.evaluate("""[...document.querySelectorAll(".tiles, #map, figcaption, #orders")]
            .map(part => part.getBoundingClientRect().bottom)""")
    finally:
        browser.resize(1400, 1000)
    assert len(bottoms) == 4
    assert max(bottoms) <= 800
    assert page.texts(".tiles strong")[0].endswith(" EUR")
    assert page.texts("#orders .action") == ["build", "build", "upgrade", "keep"]
    assert page.texts("#orders a")[0] == "<b>Depot \N{EN DASH} A"
    page.click("#orders a")
    assert (page.texts("#inspector h2"), page.texts("#orders")) == (["link west"], [])


def test_security_is_not_spoken_of_where_the_instance_does_not(show, square):
    square.protocols, square.transports[0].secure = Protocols(), False
    for fragment in ("#link-0", "#transport-0"):
        assert (
            "secure" not in show(square, solve(square), fragment).evaluate("document.body.innerText").lower()
        )


@pytest.fixture
def contracts():
    """Two sites in one town, and two links between the same pair."""
    instance = Instance(name="contracts", months_included=12, units=Units("EUR", "ms", "Mbit/s"))
    for name, lon, lat in [("Ashford tower", 0, 50), ("Ashford radar", 0.001, 50), ("Elmsworth", 5, 52)]:
        instance.add_node(name, lon=lon, lat=lat)
    far, near = ("Ashford tower", "Elmsworth"), ("Ashford tower", "Ashford radar")
    instance.add_link(*far, id="contract-of-2019", cost=0, existing=True, keep_cost=120_000, cancel_cost=900)
    instance.add_link(*far, id="offer-of-the-north", cost=14_400, one_off_included=2400, carrier="North")
    instance.add_link(*near, id="it's spare", cost=24, capacity=10, upgrades=[Upgrade(100, 150, 30)])
    instance.add_transport(*far, size=5, max_delay=9)
    return instance


def test_the_first_screen_has_the_saving_and_tells_links_and_sites_apart(show, contracts):
    page = show(contracts, solve(contracts))
    assert "Saving104,700 EURover 12 months" in page.texts(".tiles .card")
    assert page.texts(".orders tbody .note:not(.figure *)") == ["offer-of-the-north", "contract-of-2019"]
    assert math.dist(page.centre("[data-node='0']"), page.centre("[data-node='1']")) > 15


def test_an_unused_link_shows_its_offers_and_how_to_ask_why_not(show, contracts):
    page = show(contracts, solve(contracts), "#link-2")
    assert page.texts("#inspector li")[1] == "100 Mbit/s10 EUR a month, 30 EUR once: 150 EUR"
    command = shlex.split(page.texts("#inspector code")[0])
    assert command[-3:] == ["--start", "design.json", "--require=it's spare"]


def test_tables_are_whole_on_a_phone(show, contracts):
    first = solve(contracts)
    contracts.links[2].required = True
    page = show(contracts, solve(contracts, start=first))
    page.resize(360, 740)
    parts = "[...document.querySelectorAll('html, .scroll, .panel')]"
    cut_off = page.evaluate(f"{parts}.filter(e => e.scrollWidth > e.clientWidth).map(e => e.className)")
    page.resize(1400, 1000)
    assert cut_off == []


def test_sites_show_their_rules_and_routers(show):
    page = show(airfield(), solve(airfield()), "#node-2")
    assert page.texts("#inspector dd") == ["MAST", "no", "2", "Edge, to keep", "2", "120 EUR"]
    assert "May not relay" in page.texts("figcaption")[0]
    assert page.evaluate("document.querySelector(\"[data-node='2'] path\") !== null")
    page.press("Escape")
    assert page.texts("#orders .orders:last-of-type .carrier") == ["Core", "Edge > Core", "Edge", "Edge"]
    assert page.texts("#costs :is(th, td:nth-child(2))") == [
        "New links",
        "600",
        "Routers",
        "1,600",
        "Total",
        "2,200",
    ]


def test_classes_availability_and_the_failure_of_a_carrier(show):
    page = show(airfield(), solve(airfield()))
    assert page.texts("#classes tbody th") == ["surveillance", "voice", "office"]
    figures = ["99.9%", "99.959%", "3.3", "214", "n1 (213), s1 (103), s2 (103)"]
    assert page.texts("#availability tbody tr:first-child td")[2:] == figures
    page.click("#availability [href='#transport-2']")
    assert {"surveillance", "99.959%", "214 minutes a year (3.3 nines)"} <= set(page.texts("#inspector dd"))
    assert page.texts("#inspector li span")[0] == "213 minutes a year"
    page.click("#failures [href='#carrier-1']")
    assert page.texts("#inspector :is(h2, h3)")[:2] == ["carrier South", "Cut off if it fails (1): office"]
    assert lit(page, "failed") == ["s1", "s2", "s3"]
