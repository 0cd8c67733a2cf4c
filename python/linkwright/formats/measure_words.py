"""The words in which people say what their numbers measure, and how a text falls into them."""

import re
import unicodedata
from typing import NamedTuple

from linkwright.support.units import LINE_PATTERN, RATE_PATTERN

MONTHS = {"month": 1, "quarter": 3, "half-year": 6, "year": 12}
PERIOD_NOUNS = {
    noun: period
    for period, nouns in {
        "month": "month months mo mon mth mnth monat monate mois mes mese maand",
        "quarter": "quarter quarters q qtr quartal trimestre kwartaal",
        "half-year": "halfyear halbjahr semester semestre",
        "year": "year years y yr yrs a annum jahr jahre an ans année año anno jaar",
    }.items()
    for noun in nouns.split()
}
# What a row stands for. A figure for each of these is the row's own.
RECORDS = re.compile(
    r"link|circuit|line|edge|span|connection|transport|route|flow|demand|pair|module|leitung|strecke|lien"
)
SCALES = {"hundred": 1e2, "thousand": 1e3, "lakh": 1e5, "crore": 1e7, "million": 1e6, "billion": 1e9}
SCALE_LETTERS = {"k": 1e3, "K": 1e3, "m": 1e6, "M": 1e6, "mm": 1e6, "MM": 1e6}
# Beside a unit, these leave the meaning of the numbers as it is.
REMARKS = re.compile(
    r"in|en|and|und|et|of|the|if|any|each|as|at|for|on|a|value|figures?|numbers?|amount|units?|"
    r"max(imum|imal)?|min(imum)?|total|gesamt|limit|optional|required|approx(imate(ly)?)?|about|ca|circa|"
    r"est(imated?)?|rounded|fixed|flat|base|list|planned|forecast|projected|expected|current|actual|assumed|"
    r"budget(ed|ary)?|quoted?|offer(ed)?|indicative|contract(ed|ual)?|agreed|negotiated|nominal|typ(ical)?|"
    r"measured|calculated|allowed|target|sla|worst|case|peak|busy|avg|average|mean|median|percentile|"
    r"committed|guaranteed|cir|usable|available|installed|sustained|recurring|opex|blank|empty|unlimited|"
    r"costs?|prices?|fees?|charges?|rent(al)?|lease|tariff|preis|kosten|prix|rate|speed|capacity|bandwidth|"
    r"traffic|size|delay|latency|propagation|length|distance|fib(re|er)|cable|road|air|straight|great|"
    r"billed|charged|invoiced|paid|payable|only|dedicated|leased|ethernet|ip|free|spare|gps|geographic|matrix|"
    r"shared|used|all|after|discount(ed)?|sterling|calendar|circle|geodesic|luftlinie|decimal|dec|dd|dms|factor|(19|20)\d\d"
)

_TAX = r"(?:\d\d?(?:[.,]\d)? ?%~)?(?:vat|tax(?:es)?|gst|mwst|ust|tva|iva|btw)"
_SIGN = "[$¢-¥฿₠-₿]"
# The first that fits is taken. `~` is an optional gap.
_PHRASES = {
    "unit": rf"{RATE_PATTERN}|nautical~miles?|(?:us|canadian|australian) dollars?|"
    r"(?:° ?|deg(?:rees)? )(?:north|south|east|west|[nsew])|"
    rf"us \$|\$ ?us|(?:[km]?(?:us|ca|au|nz|hk|sg|mx|[cars])|"
    rf"can|cdn|mex|[km])\$|[km]?{_SIGN}|[°%]",
    "line": LINE_PATTERN,
    "net": rf"(?:ex(?:cl?|cluding|clusive~of)?|without|before|net~of|plus|\+|zzgl|ohne|exkl|hors|no)~{_TAX}|"
    rf"{_TAX}~(?:ex(?:cl?|cluded|clusive)|free)",
    "gross": rf"(?:in[ck]l?|including|inclusive~of|with|mit)~{_TAX}|{_TAX}~(?:in[ck]l?|included|inclusive)",
    "round": r"round~trip(?:~time)?|rtt|rtd|(?:two|2)~way|aller~retour|there~and~back|hin~und~zurück",
    "one": r"(?:one|1)~way|owd|einfach",
    "each": r"(?:in~)?(?:each|per|je|pro)~(?:way|direction|richtung)",
    "term": r"\d+~(?:months?|years?|yrs?)~(?:term|contract)",
    "remark": r"end~to~end|e2e|busy~hour|(?:year|fy)~\d+|p9\d|9\dth|no~limit|up~to|l(?:ayer)?~[123]|"
    r"(?:wgs|etrs|nad|ed|osgb|gda|rgf|itrf|sirgas)~\d{2,4}|epsg:?~4(?:326|258|269)|"
    r"(?:(?:in|ex)[ck]l(?:uding)?|without)~(?:set~up|install(?:ation)?)|"
    r"half~duplex|9\d(?:\.\d+)? ?%|(?:no|#)~of|(?:n ?)?[x\xd7](?= ?(?:[et][13]|stm))",
    "once": r"once|one~(?:off|time)|non~recurring|nrc|otc|set~up|install(?:ation)?|capex|up~front|"
    r"(?:connection|activation)(?=~(?:fee|charge))|"
    r"einmal(?:ige?r?|preis)",
    "month": r"monthly|mrc|p\.~m|pcm|monatliche?r?|monats(?:preis|miete)|mtl|mensuel(?:le)?s?|mensual",
    "quarter": r"quarterly|qrc|p\.~q|vierteljährlich|quartalsweise|trimestriel(?:le)?s?",
    "half-year": r"half~year(?:ly)?|semi~annual(?:ly)?|halbjährlich|semestriel(?:le)?s?",
    "year": r"yearly|annual(?:ly|i[sz]ed)?|yrc|p\.~a|jährl(?:iche?r?)?|jahres(?:preis|miete)|"
    r"annuel(?:le)?s?|anual",
    "odd": r"weekly|daily|hourly|fortnightly|bi~(?:weekly|monthly|annual(?:ly)?)|wöchentlich|täglich|"
    r"(?:bi|tri)ennial(?:ly)?",
    "billion": r"billions?|bn|mrd|milliarden",
    "million": r"millions?|millionen|mn|mio|mln|(?:[x\xd7*] ?)?1(?:[,.' ]?000){2}",
    "thousand": r"thousands?|tausend|tsd|milliers|t(?=€|eur|chf)|(?:[x\xd7*] ?)?(?:1[,.' ]?|')?000(?:'?s)?",
    "hundred": r"hundreds?|[x\xd7*] ?100",
    "lakh": r"lakhs?",
    "crore": r"crores?",
    "per": r"/|per|pro|par|je|every",
}
_WHOLE = r"(?:(?<![^\W_])|(?<=\d)(?!\d)|(?<=[^\W\d_])(?![^\W\d_])|(?<=\bt)(?=eur|chf))"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{role.replace('-', '_')}>{pattern.replace('~', '[-_. ]{0,3}')}){_WHOLE}"
        for role, pattern in _PHRASES.items()
    )
    + r"|(?P<word>[^\W\d_]+)|(?P<number>\d+)|(?P<mark>[^-\s_.,;:()\[\]\u2010-\u2015])",
    re.IGNORECASE,
)


class Token(NamedTuple):
    role: str
    """A key of `_PHRASES`, or else `word`, `number` or `mark`."""
    text: str


def normalised(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("10³", "1000").replace("10⁶", "1000000"))
    return re.sub(r"(?<=[a-z]{3})(?=[A-Z])|(?<=Per)(?=[A-Z])", " ", text.replace("\u2019", "'"))


def tokens_of(text: str) -> list[Token]:
    """Every character but spacing and punctuation is in one of them."""
    return [Token(str(match.lastgroup).replace("_", "-"), match[0]) for match in _TOKEN.finditer(text)]
