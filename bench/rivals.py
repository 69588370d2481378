#!/usr/bin/env python3
"""Plans one least-distance VRPLIB file with PyVRP or VROOM, for `race.py`. Prints the plan in VRPLIB's form.

Standard input has the same day as `freshroute convert` writes it, which is where VROOM's model comes from.
"""

import argparse
import json
import math
import sys
from datetime import timedelta
from typing import Any

Json = dict[str, Any]
# By vehicle. Nodes count from 0 with the depots first, and a depot inside a route is a reload.
Routes = dict[int, list[int]]

CANNOT_MODEL = 4
PYVRP_ROUNDINGS = {"nearest": "round", "file": "round", "truncate1": "dimacs", "exact": "exact"}
# VROOM works in whole numbers: so many for each unit of the file.
VROOM_STEPS = {"nearest": 1, "file": 1, "truncate1": 10, "exact": 100}


def by_pyvrp(path: str, rounding: str, seconds: float, seed: int) -> Routes:
    import pyvrp

    data = pyvrp.read(path, PYVRP_ROUNDINGS[rounding])
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed, collect_stats=False).best
    # Its reader names a type after the vehicles that are of it.
    free = [[int(number) for number in kind.name.split(",")] for kind in data.vehicle_types()]
    return {
        free[route.vehicle_type()].pop(0): [
            stop.idx + (data.num_depots if stop.is_client() else 0) for stop in list(route.schedule())[1:-1]
        ]
        for route in best.routes()
    }


def minutes(clock: str) -> float:
    return sum(float(part) * 60.0 ** (1 - place) for place, part in enumerate(clock.split(":")))


def by_vroom(day: Json, rounding: str, seconds: float) -> Routes:
    import numpy
    import vroom

    vehicles, customers, steps = day["vehicles"], day["customers"], VROOM_STEPS[rounding]
    if any(key in one for one in vehicles + customers for key in ("max_hours", "max_trips", "skip_cost", "depot")):
        sys.exit(CANNOT_MODEL)

    def window(one: Json, opens: str, closes: str) -> Any:
        if closes not in one:
            return vroom.TimeWindow()
        return vroom.TimeWindow(*(round(steps * minutes(one.get(key, "0:00"))) for key in (opens, closes)))

    if "matrix" in day["travel"]:
        legs = day["travel"]["matrix"]
    else:
        points = [(place["x"], place["y"]) for place in [day["depot"], *customers]]
        legs = [[math.dist(a, b) for b in points] for a in points]
    model, dearest = vroom.Input(), max(vehicle["cost_per_km"] for vehicle in vehicles)
    model.set_durations_matrix("car", numpy.ceil(steps * numpy.array(legs) - 1e-6).astype(numpy.uint32))
    for number, vehicle in enumerate(vehicles):
        fixed, per_hour = steps * vehicle.get("fixed_cost", 0) / dearest, 3600 * vehicle["cost_per_km"] / dearest
        terms = {"time_window": window(vehicle, "departs", "back_by"), "capacity": [round(vehicle["capacity"])]}
        model.add_vehicle(vroom.Vehicle(number, 0, 0, costs=vroom.VehicleCosts(round(fixed), round(per_hour)), **terms))
    for node, customer in enumerate(customers, start=1):
        service, load = round(steps * customer["service_minutes"]), round(sum(customer["demand"].values()))
        windows = [window(customer, "earliest", "latest")]
        model.add_job(vroom.Job(node, node, default_service=service, delivery=[load], time_windows=windows))
    # A higher level shares the time among more starts, which pays only once each has enough.
    pace = seconds * (300 / len(customers)) ** 2
    level = 0 if pace < 8 else 1 if pace < 40 else 5
    solution = model.solve(exploration_level=level, nb_threads=1, timeout=timedelta(seconds=seconds)).to_dict()
    return {
        route["vehicle"]: [step["id"] for step in route["steps"] if step["type"] == "job"]
        for route in solution["routes"]
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", choices=["pyvrp", "vroom"])
    parser.add_argument("file")
    parser.add_argument("rounding", choices=list(PYVRP_ROUNDINGS))
    parser.add_argument("seconds", type=float)
    parser.add_argument("seed", type=int)
    given = parser.parse_args()
    if given.solver == "pyvrp":
        routes = by_pyvrp(given.file, given.rounding, given.seconds, given.seed)
    else:
        routes = by_vroom(json.load(sys.stdin), given.rounding, given.seconds)
    for vehicle in range(max(routes, default=0) + 1):
        print(f"Route #{vehicle + 1}:", *routes.get(vehicle, []))


if __name__ == "__main__":
    main()
