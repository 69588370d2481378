"""Plans refrigerated and dry trucks at the least cost, counting the freshness that food loses.

    plan = freshroute.solve("day.json", time=10)
    plan.save("plan.html")

`solve`, `check`, `replan`, `simulate`, `track`, `manifest` and `unit` do what the commands of the same names do.
"""

from freshroute._calls import Broker, check, load, manifest, replan, simulate, solve, track, unit
from freshroute._edits import Edit
from freshroute._errors import InputError, InputWarning
from freshroute._native import VERSION
from freshroute._parts import Breach, Price, Stop, Trip
from freshroute._results import Day, Interrupted, Plan, Simulation, TrackedDay, UnitReport

__version__: str = VERSION
__all__ = [
    "Breach",
    "Broker",
    "Day",
    "Edit",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Plan",
    "Price",
    "Simulation",
    "Stop",
    "TrackedDay",
    "Trip",
    "UnitReport",
    "check",
    "load",
    "manifest",
    "replan",
    "simulate",
    "solve",
    "track",
    "unit",
]
