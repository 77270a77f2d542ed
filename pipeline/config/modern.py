"""Present-day equipment. Reaches and loss budgets follow vendors' sheets; every price is our own assumption."""

from typing import Any

NOTE = (
    "This is the modern catalogue. Every price in it, of ports, equipment, cables and shelters, is our planning "
    "assumption and no quotation: put your own in their place."
)
_TECHNOLOGIES = [
    {"name": "10G", "gbps_per_strand": 10, "port_cost": 600, "loss_db": 23},
    {"name": "100G", "gbps_per_strand": 100, "port_cost": 5_000, "loss_db": 24},
    {"name": "400G", "gbps_per_strand": 400, "port_cost": 14_000, "loss_db": 25},
]
_CHASSIS = {"10G": 8_000, "100G": 20_000, "400G": 45_000}  # by the denser technology that it handles
_CABLES = {24: 2.0, 48: 2.6, 96: 3.8, 144: 5.0, 288: 8.5, 432: 12.0}


def modern_settings() -> dict[str, Any]:
    """Give the settings that differ from the thesis's."""
    equipment = [
        {"from": incoming, "to": outgoing, "cost": max(one, other), "delay": int("10G" in (incoming, outgoing))}
        for incoming, one in _CHASSIS.items()
        for outgoing, other in _CHASSIS.items()
    ]
    return {
        "design": {"reach_km": 65},
        "costs": {"remote_shelter": 100_000},
        "technologies": _TECHNOLOGIES,
        "equipment": equipment,
        "cables": [{"strands": strands, "cost_per_m": cost} for strands, cost in _CABLES.items()],
    }
