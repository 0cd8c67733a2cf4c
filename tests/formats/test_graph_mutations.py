"""However a graph file or an SNDlib file is damaged, the outcome is an instance or our own error."""

import re
from pathlib import Path

import linkwright
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from linkwright import LinkwrightError
from linkwright.validation import validate

SAMPLES = Path(__file__).parent / "samples"
ODD_WORDS = b"""( ) [ ] < > " & # -1 0 nan inf 1e999 1e-999 1e50 \xff \x00 &#0; &#xD800;
    upgrades graphics lat id UNLIMITED <a/> utf-7 hex"""


@st.composite
def mutations(draw, original):
    pieces = re.findall(rb"[\w.\x80-\xff-]+|\s+|.", original)
    words = [i for i, piece in enumerate(pieces) if not piece.isspace()]
    numbers = [i for i in words if pieces[i][:1].isdigit()]
    replacements = st.sampled_from(ODD_WORDS.split()) | st.sampled_from(pieces) | st.binary(max_size=3)
    for _ in range(draw(st.integers(1, 3))):
        pieces[draw(st.sampled_from(words) | st.sampled_from(numbers))] = draw(replacements)
    lines = b"".join(pieces).splitlines(keepends=True)
    at = draw(st.integers(0, len(lines) - 1))
    lines[at] *= draw(st.sampled_from([1, 1, 0, 2]))
    return b"".join(lines)


def read(path):
    if path.stem == "ring":
        return linkwright.read(path, sndlib_model="U-U-M-Y-S-A-Y-P")
    (traffic := path.with_name("none.csv")).write_text("source,target,size\n")
    options = {"cost_per_km": 1, "delay_per_km": 1, "default_delay": 1, "node_names": "label"}
    return linkwright.read(path, transports=traffic, **options)


@pytest.mark.filterwarnings("ignore::linkwright.InputWarning")
@pytest.mark.parametrize("name", ["ring.txt", "ring.xml", "alps.gml", "alps.graphml"])
def test_damage_gives_an_instance_or_our_own_error(tmp_path, name):
    path = tmp_path / name

    @settings(derandomize=True, max_examples=100, deadline=None)
    @given(mutations((SAMPLES / name).read_bytes()))
    def attempt(data):
        path.write_bytes(data)
        try:
            outcome = read(path)
        except LinkwrightError as error:
            outcome = str(error)
        assert name in outcome if isinstance(outcome, str) else validate(outcome) == outcome

    attempt()
