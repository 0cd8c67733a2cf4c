"""Gives transports the limits and safeguards that the options state for all of them."""

from typing import Any

from linkwright.instance import Amount
from linkwright.planning.options import Planning
from linkwright.validation.field_types import conform


def apply_options(transports: list[dict[str, Any]], planning: Planning) -> set[str]:
    """What a transport states itself stays. Returns the options that had an effect.

    This comes before validation, since a transport's diverse carriers may rest on the protection given here.
    """
    protects = planning.protect_from is not None or planning.protect_against is not None
    effective = set()

    def fill(transport: dict[str, Any], field: str) -> None:
        if (value := getattr(planning, field)) is not None and transport.get(field) is None:
            transport[field] = value
            effective.add(field)

    for transport in transports:
        if planning.secure and not transport.get("secure"):
            transport["secure"] = True
            effective.add("secure")
        if protects and not _is_safeguarded(transport):
            # If only the size is at fault, one warning will do.
            effective.add("protect_against")
            if _size(transport) >= (planning.protect_from or 0):
                transport["protection"] = planning.protect_against or "link"
                effective.add("protect_from")
        if planning.survive and not _is_safeguarded(transport):
            transport["restoration"] = planning.survive
            effective.add("survive")
        fill(transport, "max_delay")
        fill(transport, "max_hops")
        if _has(transport, "restoration"):
            fill(transport, "max_detour_delay")
        if _is_safeguarded(transport):
            fill(transport, "diverse_carriers")
    return effective


def _has(transport: dict[str, Any], safeguard: str) -> bool:
    return transport.get(safeguard) not in (None, "none")


def _is_safeguarded(transport: dict[str, Any]) -> bool:
    return _has(transport, "protection") or _has(transport, "restoration")


def _size(transport: dict[str, Any]) -> float:
    """A faulty one is left for the validation to report."""
    size = transport.get("size")
    return size if isinstance(size, int | float) else conform(size, Amount, lambda *_: None) or 0
