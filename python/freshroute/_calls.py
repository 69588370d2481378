"""The package's functions."""

from __future__ import annotations

import datetime
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, TypeVar, cast

from freshroute import _inputs, _native
from freshroute._errors import InputError, InputWarning
from freshroute._inputs import Document, Frame, Matrix, Path
from freshroute._results import Day, Interrupted, Plan, Simulation, TrackedDay, UnitReport, plan_input

if TYPE_CHECKING:
    from typing_extensions import Unpack

DayLike: TypeAlias = Day | Document | Frame
PlanLike: TypeAlias = Plan | Document | Frame
Message: TypeAlias = Path | bytes
Progress: TypeAlias = Callable[[float], object]
Native = TypeVar("Native", _native.Plan, _native.SimulatedDays, _native.TrackedDay, _native.Manifests)


class Reading(TypedDict, total=False):
    """The keywords of `load`, which every other function takes too."""

    fleet: Document | None
    customers: Document | Frame | None
    rounds: PlanLike | None
    roads: Path | None
    roads_cache: Path | None
    matrix: Matrix | None
    matrix_unit: str | None
    skip_empty_orders: bool
    skip_hidden_rows: bool
    date: str | datetime.date | None
    margin: float | None
    vehicles: int | None
    rounding: str
    objective: str


class Broker:
    """An MQTT broker, which keeps each truck's last manifest and status.

    url: mqtts://LOGIN@HOST[:PORT]/FLEET, or mqtt:// without TLS.
    ca: the PEM certificate of the authority that signed the broker's; by default, the system's authorities.
    """

    __module__ = "freshroute"

    def __init__(self, url: str, password: str | None = None, ca: Path | None = None) -> None:
        self._native = _native.Broker(url, password, ca)


def load(day: Document | Frame, **reading: Unpack[Reading]) -> Day:
    """Reads a day once, for many calls.

    day: a path, a dict of the instance JSON, or a DataFrame of orders. The dict's "customers" may be a DataFrame.
    fleet: for a sheet or DataFrame of orders, the rest of the day.
    customers: a standing list of customers, to which the orders are joined by id.
    rounds: an earlier plan, whose trucks are the customers' usual ones.
    roads: an OpenStreetMap .osm.pbf file, or the URL of your own OSRM or Valhalla.
    matrix: road times in `matrix_unit`, by default minutes, with the depots first; or a routing server's reply.
    roads_cache, skip_empty_orders, skip_hidden_rows, date, margin, vehicles, rounding, objective: as in the command.
    """
    return Day(_day(day, reading))


def solve(
    day: DayLike,
    time: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    *,
    evaluations: int | None = None,
    start_from: PlanLike | None = None,
    min_gain: float | None = None,
    only: str | Sequence[str] | None = None,
    algorithm: str = "lns",
    params: Mapping[str, float] | None = None,
    threads: int | None = None,
    device: str | None = None,
    progress: Progress | None = None,
    on_best: Callable[[Plan], object] | None = None,
    **reading: Unpack[Reading],
) -> Plan:
    """Plans a day. One that cannot be done cleanly still gets its best plan, which has `breaches`.

    time, iterations: the budget, in seconds for the whole call or in iterations. The default suits the day's size.
    evaluations: a budget for the thesis's algorithms, in solutions scored.
    start_from: a plan to improve; the result is never worse.
    min_gain: that plan changes only where it must, unless more saves this percentage of the cost; 0 by default.
    only: the trucks of that plan that may change; by default, all.
    device: a shell command that is a unit's serial line, to search there.
    progress: called now and then with the share of the work that is done.
    on_best: called now and then with the best plan so far.
    reading: the keywords of `load`.
    """
    settings = _native_settings(time, iterations, seed, algorithm, params)
    settings = {**settings, "min_gain": min_gain, "threads": threads, "device": device, "progress": progress}
    settings = {**settings, "evaluations": evaluations, "only": _ids(only)}
    settings["on_best"] = None if on_best is None else lambda best: on_best(Plan(best))
    solver = _native.Solver(settings)
    loaded, start = _day(day, reading), None if start_from is None else plan_input("start_from", start_from)
    # A large map must not use up the search's time.
    solver = _native.Solver(settings) if reading.get("roads") else solver
    return Plan(_run(loaded, lambda: solver.solve(loaded, start)))


def check(day: DayLike, plan: PlanLike, **reading: Unpack[Reading]) -> Plan:
    """Works out a plan's times, losses and breaches. Only its routes, locks and day so far are read."""
    loaded = _day(day, reading)
    return Plan(_run(loaded, lambda: loaded.check(plan_input("plan", plan))))


def replan(
    day: DayLike,
    plan: PlanLike,
    situation: Document | None = None,
    time: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    *,
    statuses: Message | Sequence[Message] = (),
    broker: Broker | None = None,
    min_gain: float | None = None,
    only: str | Sequence[str] | None = None,
    algorithm: str = "lns",
    params: Mapping[str, float] | None = None,
    device: str | None = None,
    **reading: Unpack[Reading],
) -> Plan:
    """Plans the rest of the day anew: that of the fleet where the situation has "trucks", and else that of one truck.

    plan: the morning's plan, or the last re-plan.
    situation: where the trucks stand, and what has happened.
    statuses, broker: the trucks' own statuses, or where to get them. The situation then needs only what no unit knows.
    min_gain: also change what saves this percentage of the cost, and not only breaches; 0 gives the best plan.
    only: the trucks that may change; by default, all.
    """
    settings = _native_settings(time, iterations, seed, algorithm, params)
    settings = {**settings, "min_gain": min_gain, "only": _ids(only), "device": device}
    solver = _native.Solver(settings)
    loaded, before = _day(day, reading), plan_input("plan", plan)
    now = None if situation is None else _inputs.document("situation", situation)
    given = statuses if isinstance(statuses, Sequence) and not isinstance(statuses, str | bytes) else [statuses]
    heard = [_inputs.message(f"statuses[{index}]", status) for index, status in enumerate(given)]
    heard += broker._native.statuses(loaded) if broker else []
    if now is None and not heard:
        raise InputError("there is no news; give situation=, statuses= or broker=")
    solver = _native.Solver(settings) if reading.get("roads") or broker else solver
    return Plan(_run(loaded, lambda: solver.replan(loaded, before, heard, now)))


def manifest(
    day: DayLike,
    plan: PlanLike,
    vehicle: str | Sequence[str] | None = None,
    *,
    broker: Broker | None = None,
    door_switch: bool = False,
    utc_offset: str | None = None,
    revision: int | None = None,
    **reading: Unpack[Reading],
) -> dict[str, bytes]:
    """Writes each truck's day for its unit, by the truck's id.

    plan: the morning's plan, or a re-plan.
    vehicle: the trucks; by default, all.
    broker: where to publish them too.
    """
    loaded, given = _day(day, reading), plan_input("plan", plan)
    what: _native.Dispatching = {
        "vehicles": _ids(vehicle),
        "utc_offset": utc_offset,
        "revision": revision,
        "door_switch": door_switch,
    }
    manifests = _run(loaded, lambda: _native.Manifests(loaded, given, what))
    if broker:
        broker._native.publish(manifests)
    return dict(manifests.all())


def unit(device: str, *, send: Message | None = None, end_day: bool = False) -> UnitReport:
    """Asks a unit about itself.

    device: a shell command that is the unit's serial line.
    send: a manifest to hand it first.
    end_day: before that, has it forget its day and its records.
    """
    report = _native.Solver({"device": device}).unit(None if send is None else _inputs.message("send", send), end_day)
    for sentence in report.warnings():
        warnings.warn(sentence, InputWarning, stacklevel=2)
    return UnitReport(report)


def simulate(
    day: DayLike,
    plan: PlanLike | None = None,
    days: int | None = None,
    seed: int = 1,
    *,
    scenario: Document | None = None,
    no_trouble: bool = False,
    breakdowns: float | None = None,
    late_orders: float | None = None,
    replan_fleet: bool = False,
    follow_sensors: bool = False,
    connected: bool = False,
    sensors: Path | None = None,
    iterations: int | None = None,
    min_gain: float | None = None,
    threads: int | None = None,
    device: str | None = None,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> Simulation:
    """Drives a plan through many random days, once keeping its order and once re-planning after each stop.

    plan: the morning's plan; by default the day is solved first.
    days: by default up to 1,000, until the means are precise; or one where nothing is random.
    scenario: other amounts of trouble, or a list of incidents to replay.
    breakdowns, late_orders: the chance of each, for a truck and for a stop.
    replan_fleet: adds a third policy, in which a dispatcher also re-plans the whole fleet.
    follow_sensors: adds a policy in which each truck does what its tracker advises, from simulated sensors.
    connected: adds the whole loop of units and office, and the policies to compare it with; 100 days by default.
    sensors: a folder for each truck's positions and temperatures of the first day.
    iterations: of each truck's re-plan.
    """
    settings: _native.Settings = {"iterations": iterations, "seed": seed, "min_gain": min_gain, "threads": threads}
    solver = _native.Solver({**settings, "device": device, "progress": progress})
    loaded = _day(day, reading)
    what: _native.Simulating = {
        "plan": None if plan is None else plan_input("plan", plan),
        "days": days,
        "scenario": None if scenario is None else _inputs.document("scenario", scenario),
        "no_trouble": no_trouble,
        "breakdowns": breakdowns,
        "late_orders": late_orders,
        "replan_fleet": replan_fleet,
        "follow_sensors": follow_sensors,
        "connected": connected,
        "sensors": sensors,
    }
    return Simulation(_run(loaded, lambda: solver.simulate(loaded, what)))


def track(
    day: DayLike,
    plan: PlanLike,
    vehicle: str,
    positions: Path | Frame | None = None,
    temperatures: Path | Frame | None = None,
    *,
    sensor: str | Sequence[str] = (),
    utc_offset: str | None = None,
    served: Mapping[str, str] | None = None,
    not_served: Mapping[str, str] | None = None,
    manifests: Mapping[str, Message] | None = None,
    door_switch: bool = False,
    start: bool = False,
    seed: int = 1,
    device: str | None = None,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> TrackedDay:
    """Follows one truck's day through its recorded positions, door and temperatures.

    plan: the morning's plan, or a re-plan.
    positions: NMEA 0183, GPX, or a sheet with time, lat and lon.
    temperatures: a sheet with time, celsius and perhaps door.
    sensor: where a log holds several devices or columns of temperatures, the truck's; or one name for each log.
    served, not_served: the driver's corrections, each a customer's id with the time of day.
    manifests: those that reach the truck, each under its time of day.
    start: gives the unit at `device` its day. Without this or a recording, the unit's own records are read.
    """
    solver = _native.Solver({"seed": seed, "device": device, "progress": progress})
    loaded, morning = _day(day, reading), plan_input("plan", plan)
    said = ((not_served or {}, False), (served or {}, True))
    what: _native.Tracking = {
        "vehicle": str(vehicle),
        "positions": None if positions is None else _inputs.document("positions", positions),
        "temperatures": None if temperatures is None else _inputs.document("temperatures", temperatures),
        "sensors": _ids(sensor) or [],
        "utc_offset": utc_offset,
        "start": start,
        "door_switch": door_switch,
        "corrections": [(str(stop), str(at), is_served) for times, is_served in said for stop, at in times.items()],
        "manifests": [(str(at), _inputs.message(f"manifests[{at!r}]", one)) for at, one in (manifests or {}).items()],
    }
    return TrackedDay(_run(loaded, lambda: solver.track(loaded, morning, what)))


def _native_settings(
    time: float | None, iterations: int | None, seed: int, algorithm: str, params: Mapping[str, float] | None
) -> _native.Settings:
    pairs = list((params or {}).items())
    return {"time": time, "iterations": iterations, "seed": seed, "algorithm": algorithm, "params": pairs}


def _ids(ids: str | Sequence[str] | None) -> list[str] | None:
    return None if ids is None else [ids] if isinstance(ids, str) else [str(one) for one in ids]


def _day(day: Any, reading: Reading) -> _native.Day:
    for keyword in reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {keyword!r}")
    if isinstance(day, Day):
        for keyword in reading:
            raise InputError(f"the day is loaded already; give {keyword}= to load")
        return day._native
    name, fleet, standing = "day", reading.get("fleet"), reading.get("customers")
    if isinstance(day, Mapping) and fleet is not None:
        raise InputError("a dict is a whole day; leave out fleet=, or give the customers as a DataFrame", "day")
    settings = cast("_native.Reading", dict(reading))
    settings["fleet"] = None if fleet is None else _inputs.document("fleet", fleet)
    if isinstance(day, Mapping) and _inputs.is_frame(day.get("customers")):
        settings["fleet"] = _inputs.document("day", {key: value for key, value in day.items() if key != "customers"})
        day = day["customers"]
    if _inputs.is_frame(day):
        name = "customers" if standing is None else "orders"
    settings["customers"] = None if standing is None else _inputs.document("customers", standing)
    earlier = reading.get("rounds")
    settings["rounds"] = None if earlier is None else plan_input("rounds", earlier)
    settings["matrix"] = None if reading.get("matrix") is None else _inputs.matrix(reading["matrix"])
    settings["date"] = None if reading.get("date") is None else str(reading["date"])
    try:
        loaded = _native.read(_inputs.document(name, day), settings)
    except InputError as error:
        _warn(error.warnings)
        raise
    _warn(loaded.warnings())
    return loaded


def _run(day: _native.Day, work: Callable[[], Native]) -> Native:
    """Says the warnings that are not the day's, which were said when it was read."""
    said = len(day.warnings())
    try:
        result = work()
    except InputError as error:
        _warn(error.warnings[said:])
        raise
    except KeyboardInterrupt as interrupt:
        if best := getattr(interrupt, "_best_so_far", None):
            raise Interrupted(Plan(best)) from interrupt
        raise
    _warn(result.warnings()[said:])
    return result


def _warn(sentences: Sequence[str]) -> None:
    for sentence in sentences:
        # Past this function, `_day` or `_run`, and the public one, to its caller.
        warnings.warn(sentence, InputWarning, stacklevel=4)
