"""Days, plans, simulations and tracked days."""

from __future__ import annotations

import copy
import html
import json
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, overload

from freshroute import _inputs, _native
from freshroute._edits import Edit
from freshroute._errors import InputWarning
from freshroute._inputs import Document, Frame, Path
from freshroute._parts import Breach, Price, Stop, Trip

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")
Native = TypeVar("Native", _native.Day, _native.Plan, _native.SimulatedDays, _native.TrackedDay)


class Result(Generic[Native]):
    def __init__(self, native: Native) -> None:
        self._native: Native = native

    @property
    def warnings(self) -> list[str]:
        """What was ignored or guessed."""
        return self._native.warnings()

    def to_dict(self) -> dict[str, Any]:
        """Its JSON, as the command writes it."""
        return cast("dict[str, Any]", json.loads(self._native.render("json")))

    def save(self, path: Path, format: str | None = None) -> None:
        """Writes it in `format`, or else in the one that the extension names. No file is left half written."""
        self._native.save(path, format)

    def __deepcopy__(self, memo: object) -> Result[Native]:
        return self

    def _warn_beyond(self, earlier: Result[Any]) -> None:
        said = set(earlier.warnings)
        for sentence in self.warnings:
            if sentence not in said:
                warnings.warn(sentence, InputWarning, stacklevel=3)

    @cached_property
    def _figures(self) -> dict[str, Any]:
        return self.to_dict()


class Key(Generic[T]):
    """An attribute that is the key of the same name in the result's JSON."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, result: None, owner: type) -> Key[T]: ...
    @overload
    def __get__(self, result: Result[Any], owner: type) -> T: ...
    def __get__(self, result: Result[Any] | None, owner: type) -> Key[T] | T:
        # A copy, since a list that was changed in place would show a plan that nothing else sees.
        return self if result is None else cast("T", copy.deepcopy(result._figures.get(self.name)))

    def __set__(self, result: Result[Any], value: T) -> None:
        raise AttributeError(f"{self.name} cannot be set; change to_dict(), and check that")


Shown = TypeVar("Shown", _native.Plan, _native.SimulatedDays, _native.TrackedDay)


class Report(Result[Shown]):
    def to_dataframe(self) -> pandas.DataFrame:
        """The rows and columns of its CSV. It needs pandas."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_dataframe needs pandas; install it, or use to_dict") from error
        headings, rows = self._native.table()
        frame = pandas.DataFrame(rows, columns=headings)
        counts = [name for name in ("stop", "number", "trip", "spoiled", "priority", "day") if name in headings]
        return frame.astype({name: "Int64" if frame[name].isna().any() else "int64" for name in counts})

    def __str__(self) -> str:
        return self._native.render("table").decode()

    def _repr_html_(self) -> str:
        # In a frame of its own, the page's styles and script cannot touch the notebook.
        page = html.escape(self._native.render("html").decode())
        rights = "allow-scripts allow-modals allow-popups allow-popups-to-escape-sandbox"
        return f'<iframe srcdoc="{page}" sandbox="{rights}" style="width:100%;height:720px;border:0"></iframe>'


class Day(Result[_native.Day]):
    """A day that has been read and checked, from `load`. It can be saved as json, xlsx, postcard or lp."""

    __module__ = "freshroute"

    @property
    def name(self) -> str:
        return self._native.name()

    @property
    def customers(self) -> list[str]:
        """Their ids, in the order of a matrix after the depots."""
        return self._native.customers()

    @property
    def vehicles(self) -> list[str]:
        """Their ids."""
        return self._native.vehicles()

    def with_customer(self, customer: Mapping[str, Any]) -> Day:
        """The day with one more customer, or with new values for the one who has this "id".

        On real roads, only the legs to and from that customer are timed.
        """
        day = Day(self._native.with_customer(_inputs.document("customer", customer)))
        day._warn_beyond(self)
        return day

    def __repr__(self) -> str:
        return f"<Day {self.name!r}: {len(self.customers)} customers, {len(self.vehicles)} vehicles>"


class Plan(Report[_native.Plan]):
    """A checked plan. Each attribute is the key of that name in its JSON, and `print` shows the command's table."""

    __module__ = "freshroute"

    version = Key[int]()
    name = Key[str]()
    date = Key[str | None]()
    cost = Key[float]()
    loss_cost = Key[float]()
    driving_cost = Key[float]()
    vehicle_cost = Key[float]()
    skip_cost = Key[float]()
    change_cost = Key[float | None]()
    loss = Key[float]()
    loss_by_time = Key[float]()
    loss_by_openings = Key[float]()
    loss_by_product = Key[dict[str, float]]()
    late_minutes = Key[float]()
    spoiled = Key[int]()
    driving_minutes = Key[float]()
    kilometres = Key[float | None]()
    routes = Key[list[dict[str, Any]]]()
    unassigned = Key[list[dict[str, Any]]]()
    skipped = Key[list[dict[str, Any]]]()
    breaches = Key[list[dict[str, Any]]]()
    search = Key[dict[str, Any] | None]()
    replan = Key[dict[str, Any] | None]()
    unchanged = Key[dict[str, Any] | None]()
    changes = Key[dict[str, Any] | None]()
    whole_day = Key[dict[str, Any]]()

    @property
    def trips(self) -> list[Trip]:
        """Its `routes`, as typed objects."""
        return [Trip(**{**route, "stops": [Stop(**stop) for stop in route["stops"]]}) for route in self.routes]

    @property
    def breach_details(self) -> list[Breach]:
        """Its `breaches`, as typed objects."""
        return [Breach(**breach) for breach in self.breaches]

    def apply(self, edit: Edit) -> Plan:
        """A new plan with the edit. One that breaks a lock, or needs goods that a trip has left without, is refused."""
        plan = Plan(self._native.apply(edit._native))
        plan._warn_beyond(self)
        return plan

    def price(self, edit: Edit) -> Price:
        """What `apply` would change. It works out only the trucks concerned, so it is quick."""
        price = json.loads(self._native.price(edit._native))
        return Price(**{**price, "breaches": [Breach(**breach) for breach in price["breaches"]]})

    def against(self, earlier: Plan | Document | Frame) -> Plan:
        """The same plan, whose `changes` and `unchanged` compare it with one that it was edited from."""
        plan = Plan(self._native.against(plan_input("earlier", earlier)))
        plan._warn_beyond(self)
        return plan

    def __repr__(self) -> str:
        trips, breaches = len(self.routes), len(self.breaches)
        return f"<Plan {self.name!r}: cost {self.cost:.6g}, loss {self.loss:.6g}, {trips} trips, {breaches} breaches>"


def plan_input(name: str, plan: Plan | Document | Frame) -> _native.Input:
    return plan._native.as_input() if isinstance(plan, Plan) else _inputs.document(name, plan)


class Simulation(Report[_native.SimulatedDays]):
    """What many simulated days came to, keeping the order and re-planning."""

    __module__ = "freshroute"

    days = Key[int]()
    seed = Key[int]()
    policies = Key[dict[str, dict[str, Any]]]()
    difference = Key[dict[str, Any]]()

    @property
    def plan(self) -> Plan:
        """The morning's plan."""
        return Plan(self._native.plan())

    @property
    def verdict(self) -> str:
        """What re-planning changed, in words."""
        return self._native.verdict()

    def __repr__(self) -> str:
        return f"<Simulation of {self.days} days. {self.verdict}>"


class TrackedDay(Report[_native.TrackedDay]):
    """A truck's day as it was driven. Each attribute is the key of that name in its JSON."""

    __module__ = "freshroute"

    vehicle = Key[str]()
    deliveries = Key[list[dict[str, Any]]]()
    remaining = Key[list[str]]()
    arrivals = Key[list[dict[str, Any]]]()
    advice = Key[list[dict[str, Any]]]()
    excursions = Key[list[dict[str, Any]]]()
    out_of_range = Key[list[dict[str, Any]]]()
    failed = Key[list[dict[str, Any]]]()
    given_up = Key[list[str]]()
    last_fix = Key[dict[str, Any] | None]()
    estimates = Key[dict[str, Any]]()

    def status(self) -> bytes:
        """What the truck would tell the office after its last reading."""
        return self._native.render("status")

    def certificate(self, customer: str) -> str:
        """One customer's proof of the cold chain, as a page of HTML."""
        return self._native.certificate(str(customer)).decode()

    def __repr__(self) -> str:
        return f"<TrackedDay of {self.vehicle!r}: {len(self.deliveries)} served, {len(self.remaining)} to go>"


class UnitReport:
    """What a unit says of itself."""

    __module__ = "freshroute"

    def __init__(self, native: _native.UnitReport) -> None:
        self._native = native

    def to_dict(self) -> dict[str, Any]:
        """As `freshroute unit --format json` gives it."""
        return dict(json.loads(self._native.render("json")))

    def status(self) -> bytes:
        """What it tells the office. It must follow a manifest."""
        return self._native.render("status")

    def __repr__(self) -> str:
        return self._native.render("table").decode()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search that had a plan."""

    __module__ = "freshroute"

    def __init__(self, plan: Plan) -> None:
        super().__init__("the search was stopped; its best plan so far is this exception's .plan")
        self.plan = plan
