import os
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias, TypedDict, final, type_check_only

_Path: TypeAlias = str | os.PathLike[str]
_Rows: TypeAlias = tuple[list[str], list[list[str | float | None]]]

__all__ = [
    "VERSION",
    "Broker",
    "Day",
    "Edit",
    "Input",
    "Manifests",
    "Plan",
    "SimulatedDays",
    "Solver",
    "TrackedDay",
    "UnitReport",
    "read",
    "run",
]

VERSION: str

@final
class Input:
    @staticmethod
    def file(path: _Path) -> Input: ...
    @staticmethod
    def message(name: str, content: bytes) -> Input: ...
    @staticmethod
    def json(name: str, value: object) -> Input: ...
    @staticmethod
    def table(name: str, rows: Sequence[Sequence[str | float | None]]) -> Input: ...
    @staticmethod
    def matrix(name: str, rows: Iterable[Sequence[float | None]]) -> Input: ...

@final
class Edit:
    @staticmethod
    def move_to(customer: str, vehicle: str, trip: int | None, position: int | None) -> Edit: ...
    @staticmethod
    def leave_out(customer: str) -> Edit: ...
    @staticmethod
    def lock(customer: str, lock: str, is_on: bool) -> Edit: ...

@type_check_only
class _Exported:
    def warnings(self) -> list[str]: ...
    def render(self, format: str) -> bytes: ...
    def save(self, path: _Path, format: str | None) -> None: ...

@final
class Day(_Exported):
    def name(self) -> str: ...
    def customers(self) -> list[str]: ...
    def vehicles(self) -> list[str]: ...
    def with_customer(self, customer: Input) -> Day: ...
    def check(self, plan: Input) -> Plan: ...

@final
class Plan(_Exported):
    def apply(self, edit: Edit) -> Plan: ...
    def price(self, edit: Edit) -> str: ...
    def against(self, earlier: Input) -> Plan: ...
    def as_input(self) -> Input: ...
    def table(self) -> _Rows: ...

@final
class SimulatedDays(_Exported):
    def plan(self) -> Plan: ...
    def verdict(self) -> str: ...
    def table(self) -> _Rows: ...

@final
class TrackedDay(_Exported):
    def certificate(self, customer: str) -> bytes: ...
    def table(self) -> _Rows: ...

@final
class UnitReport(_Exported): ...

@final
class Broker:
    def __new__(cls, url: str, password: str | None, authority: _Path | None) -> Broker: ...
    def publish(self, manifests: Manifests) -> None: ...
    def statuses(self, day: Day) -> list[Input]: ...

@final
class Manifests:
    def __new__(cls, day: Day, plan: Input, settings: Dispatching) -> Manifests: ...
    def warnings(self) -> list[str]: ...
    def all(self) -> list[tuple[str, bytes]]: ...

@type_check_only
class Dispatching(TypedDict):
    vehicles: list[str] | None
    utc_offset: str | None
    revision: int | None
    door_switch: bool

@type_check_only
class Settings(TypedDict, total=False):
    time: float | None
    iterations: int | None
    evaluations: int | None
    seed: int
    algorithm: str
    params: list[tuple[str, float]]
    threads: int | None
    min_gain: float | None
    only: list[str] | None
    on_best: Callable[[Plan], object] | None
    device: str | None
    progress: Callable[[float], object] | None

@final
class Solver:
    def __new__(cls, settings: Settings) -> Solver: ...
    def solve(self, day: Day, start: Input | None) -> Plan: ...
    def replan(self, day: Day, plan: Input, statuses: list[Input], situation: Input | None) -> Plan: ...
    def unit(self, send: Input | None, end_day: bool) -> UnitReport: ...
    def simulate(self, day: Day, settings: Simulating) -> SimulatedDays: ...
    def track(self, day: Day, plan: Input, settings: Tracking) -> TrackedDay: ...

@type_check_only
class Simulating(TypedDict):
    plan: Input | None
    days: int | None
    scenario: Input | None
    no_trouble: bool
    breakdowns: float | None
    late_orders: float | None
    replan_fleet: bool
    follow_sensors: bool
    connected: bool
    sensors: _Path | None

@type_check_only
class Tracking(TypedDict):
    vehicle: str
    positions: Input | None
    temperatures: Input | None
    sensors: list[str]
    utc_offset: str | None
    start: bool
    door_switch: bool
    corrections: list[tuple[str, str, bool]]
    manifests: list[tuple[str, Input]]

@type_check_only
class Reading(TypedDict, total=False):
    fleet: Input | None
    customers: Input | None
    rounds: Input | None
    roads: _Path | None
    roads_cache: _Path | None
    matrix: Input | None
    matrix_unit: str | None
    skip_empty_orders: bool
    skip_hidden_rows: bool
    date: str | None
    margin: float | None
    vehicles: int | None
    rounding: str
    objective: str

def read(day: Input, settings: Reading) -> Day: ...
def run(arguments: Sequence[str]) -> int: ...
