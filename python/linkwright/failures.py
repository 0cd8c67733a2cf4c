"""What a design loses in a failure: the public names of the analysis."""

from linkwright.analysis.failures import (
    CarrierFailure,
    LinkFailure,
    NodeFailure,
    RiskFailure,
    analyse_carrier_failures,
    analyse_failures,
    analyse_node_failures,
    analyse_risk_failures,
    link_failures,
    require_design_of,
)

__all__ = [
    "CarrierFailure",
    "LinkFailure",
    "NodeFailure",
    "RiskFailure",
    "analyse_carrier_failures",
    "analyse_failures",
    "analyse_node_failures",
    "analyse_risk_failures",
    "link_failures",
    "require_design_of",
]
