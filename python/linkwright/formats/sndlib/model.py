"""The eight letters that say which problem an SNDlib network stands for."""

import re
from dataclasses import dataclass

from linkwright.errors import InputError, UnsupportedError
from linkwright.support.text import listing
from linkwright.validation.messages import quote

DEFAULT_MODEL = "U-U-M-N-S-A-N-N"

# For each place: what it decides, the meaning of each letter, and the letters that can be solved.
_PLACES = [
    ("demands", {"U": "undirected demands", "D": "directed demands"}, "UD"),
    ("links", {"U": "undirected links", "B": "bidirected links", "D": "directed links"}, "UBD"),
    (
        "capacity",
        {
            "E": "at most one module a link",
            "M": "any number of each module",
            "S": "any number of the smallest module",
            "L": "linear capacity",
        },
        "EMSL",
    ),
    ("setup costs", {"Y": "setup costs counted", "N": "setup costs ignored"}, "YN"),
    ("routing", {"S": "single paths", "C": "continuous split routing", "I": "integer split routing"}, "S"),
    ("paths", {"A": "any path", "E": "routing on the listed paths only"}, "A"),
    ("hop limits", {"Y": "hop limits obeyed", "N": "hop limits ignored"}, "YN"),
    (
        "survivability",
        {"N": "no protection", "P": "1+1 protection", "S": "shared protection", "U": "rerouting on failure"},
        "NPS",
    ),
]


@dataclass(frozen=True)
class Model:
    summary: str
    directed: bool
    duplex: bool
    capacity: str
    setup_costs: bool
    hop_limits: bool
    protected: bool
    restored: bool


def parse_model(text: str | None) -> Model:
    text = DEFAULT_MODEL if text is None else text
    letters = re.sub(r"[-\s]", "", text).upper() if isinstance(text, str) else ""
    if len(letters) != len(_PLACES):
        raise InputError(f"an SNDlib model is eight letters such as {DEFAULT_MODEL}, not {quote(text)}")
    name = "-".join(letters)
    unknown, refused, meanings = [], [], []
    for place, (letter, (topic, known, supported)) in enumerate(zip(letters, _PLACES, strict=True), 1):
        if letter not in known:
            choices = listing(list(known))
            unknown.append(
                f"SNDlib model {quote(name)}: the letters for place {place}, {topic}, are {choices}"
            )
        elif letter not in supported:
            refused.append(f"{known[letter]} ({letter} in place {place}; use {' or '.join(supported)})")
        else:
            meanings.append(known[letter])
    if unknown:
        raise InputError(unknown)
    if letters[:2] in ("UD", "UB"):
        # SNDlib defines neither: a demand without a direction does not say which way it loads a link.
        refused.insert(0, f"{meanings[0]} on {meanings[1]} (begin with U-U or D-{letters[1]})")
    if refused:
        raise UnsupportedError(f"SNDlib model {name}: Linkwright does not support {listing(refused)}")
    return Model(
        summary=f"SNDlib model {name}: {', '.join(meanings[1:])}.",
        directed=letters[1] == "D",
        duplex=letters[1] == "B",
        capacity=letters[2],
        setup_costs=letters[3] == "Y",
        hop_limits=letters[6] == "Y",
        protected=letters[7] == "P",
        restored=letters[7] == "S",
    )
