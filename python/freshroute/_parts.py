"""The typed parts of a plan. Their fields are the keys of its JSON, and clock times are text such as "08:30"."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Stop:
    """One delivery. `number` is that on the driver's sheet."""

    customer: str
    name: str | None
    number: int
    lock: str | None = None
    arrives: str
    starts: str
    leaves: str
    driving_minutes: float | None
    waiting_minutes: float
    late_minutes: float
    openings: int
    opens: list[str] = field(default_factory=list)
    pickup: dict[str, float] = field(default_factory=dict)
    load: float
    loss: float
    loss_by_time: float
    loss_by_openings: float
    spoiled: bool
    products: dict[str, dict[str, Any]]
    articles: dict[str, float] = field(default_factory=dict)
    orders: list[str] = field(default_factory=list)
    address: str | None = None
    phone: str | None = None
    notes: str | None = None
    address_match: str | None = None
    details: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Trip:
    """One truck's way from its depot through some customers."""

    vehicle: str
    trip: int
    depot: str
    type: str
    refrigerated: bool
    departs: str
    returns: str
    load: float
    capacity: float
    weight: float
    compartments: list[dict[str, Any]] = field(default_factory=list)
    peak_load: float | None = None
    kilometres: float | None
    driving_minutes: float
    loss: float
    loss_by_time: float
    loss_by_openings: float
    loss_by_product: dict[str, float]
    late_minutes: float
    spoiled: int
    breaks: list[dict[str, Any]]
    has_left: bool
    locked: bool = False
    cooling_lost: bool = False
    stops: list[Stop]


@dataclass(frozen=True, kw_only=True)
class Breach:
    """A rule that a plan breaks. `lock` is one that may stand in the way of mending it."""

    kind: str
    vehicle: str | None
    trip: int | None
    customer: str | None
    lock: str | None = None
    message: str


@dataclass(frozen=True, kw_only=True)
class Price:
    """What an edit would add to a plan's figures, where its stop would be, and the breaches that would be new."""

    trip: int | None
    position: int | None
    cost: float
    loss: float
    late_minutes: float
    spoiled: int
    breaches: list[Breach]
    loss_cost: float = 0.0
