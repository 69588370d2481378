#!/usr/bin/env python3
"""Measures the firmware in the emulator, prints Markdown, and fails where a size, stack or step is over its budget.

With DATA, a folder of instances with a best-known.csv, it also measures the quality of re-plans on its one-truck files.
"""

import argparse
import csv
import functools
import json
import math
import os
import random
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
ALGORITHMS = ["lns", "genetic", "pso", "chromatic", "n1", "n2"]
THESIS_ON_A_WORKING_DAY = "thesis"
KIB = 1024
# What the linker script gives to statics and the stack.
LINKED_RAM = 128 * KIB
# Under `-icount shift=0`.
INSTRUCTIONS_A_MICROSECOND = 1000
# The emulated serial line is slow, so a day is fed as one fix in so many seconds.
FIX_SECONDS = 10
COLD_FLEET_STOPS = 48
Json = dict[str, Any]


def output(*command: str | Path) -> str:
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if ran.returncode not in (0, 3):
        raise SystemExit(ran.stderr)
    return ran.stdout


@functools.cache
def binary() -> str:
    return output(ROOT / "tests/binary").strip()


def freshroute(*arguments: str | Path) -> str:
    return output(binary(), *arguments)


class Unit:
    def __init__(self, variant: str, scratch: Path) -> None:
        self.elf, self.scratch = output(ROOT / "firmware/build", variant).splitlines()[-1], scratch
        text, data, bss = map(int, output("arm-none-eabi-size", self.elf).splitlines()[1].split()[:3])
        self.flash, self.static_ram, self.stack = text + data, data + bss, 0
        self.longest_steps: dict[str, int] = {}

    def note_stack(self, peak: int) -> None:
        if self.static_ram + peak >= LINKED_RAM:
            raise SystemExit(f"the stack of {self.elf} has run into its statics")
        self.stack = max(self.stack, peak)

    def run(self, command: str, documents: list[Json], *options: str) -> Json:
        paths = [self.scratch / f"{index}.json" for index in range(len(documents))]
        for path, document in zip(paths, documents, strict=True):
            path.write_text(json.dumps(document))
        device = ["--device", shlex.join([str(ROOT / "firmware/qemu"), self.elf]), "--format", "json"]
        plan: Json = json.loads(freshroute(command, *paths, *options, *device))
        algorithm, work = plan["search"]["algorithm"], plan["search"]["device"]
        self.note_stack(work["stack_bytes"])
        step = work["longest_step_microseconds"] * INSTRUCTIONS_A_MICROSECOND
        kind = algorithm if algorithm == "lns" or "depots" not in documents[0] else THESIS_ON_A_WORKING_DAY
        self.longest_steps[kind] = max(self.longest_steps.get(kind, 0), step)
        return plan

    def replan(self, day: Json, seed: int, *options: str, events: list[Json] | None = None) -> Json:
        """Reorders all stops of a day, from a shuffled order."""
        stops, vehicle = [{"customer": customer["id"]} for customer in day["customers"]], day["vehicles"][0]["id"]
        random.Random(seed).shuffle(stops)
        situation = {"vehicle": vehicle, "now": day.get("start", "00:00"), "served": [], "events": events}
        documents = [day, {"routes": [{"vehicle": vehicle, "stops": stops}]}, situation]
        return self.run("replan", documents, "--seed", str(seed), *options)


def fullest_day(vehicles: int, rules: bool) -> Json:
    """64 stops on a tight fleet; with rules, windows that cannot all be met and eight products that spoil."""
    dice, products = random.Random(vehicles), [f"p{number}" for number in range(8)]

    def rates() -> dict[str, float]:
        return {product: dice.uniform(0.001, 0.01) for product in products}

    def customer(number: int) -> Json:
        opens = dice.randrange(16 // vehicles + 1)
        window = {"earliest": f"{opens}:00", "latest": f"{opens + 3}:00"} if rules else {}
        place = {"x": dice.uniform(-9, 9), "y": dice.uniform(-9, 9)}
        return {"id": str(number), "service_minutes": 5, "demand": dict.fromkeys(products, 1), **place, **window}

    return {
        "products": [{"id": product, "max_loss": 0.7 if rules else None} for product in products],
        "vehicle_types": [{"id": kind, "loss_per_hour": rates(), "loss_per_opening": rates()} for kind in "ab"],
        "vehicles": [{"id": n, "type": "ab"[n % 2], "capacity": 512 / vehicles + 8} for n in range(vehicles)],
        "depot": {"x": 0, "y": 0},
        "customers": [customer(number) for number in range(64)],
        "travel": {"speed_kmh": 40},
    }


def working_day(vehicles: int, thesis: bool = False) -> Json:
    """The fullest day with every rule of a working day; for the thesis's algorithms, with those that they obey."""
    day, dice = fullest_day(vehicles, True), random.Random(vehicles)
    depots = [{"id": "a", **day.pop("depot")}, {"id": "b", "x": 5, "y": 5}]
    day.update(depots=depots, max_late_minutes=240)
    for product in day["products"]:
        product["weight"] = 2
    breaks = [{"minutes": 15, "earliest": f"{hour}:00", "latest": f"{hour + 1}:30"} for hour in (1, 3, 5, 7)]
    for vehicle in day["vehicles"]:
        vehicle.update(fixed_cost=5, cost_per_km=0.1, cost_per_hour=1, departs_by="02:00", max_hours=20, breaks=breaks)
        vehicle.update(depot="ab"[vehicle["id"] % 2], returns=vehicle["id"] != 1, max_weight=2 * vehicle["capacity"])
        vehicle.update({} if thesis else {"max_trips": 3, "reload_minutes": 10})
    for number, customer in enumerate(day["customers"]):
        opens = int(customer.pop("earliest").split(":")[0])
        del customer["latest"]
        customer["windows"] = [
            {"earliest": f"{opens + 2 * n}:00", "latest": f"{opens + 2 * n + 1}:30"} for n in range(3)
        ]
        customer.update(priority=1 + number % 3, ready="00:10", vehicles=["a"] if number % 9 == 0 else None)
        customer["skip_cost"] = None if thesis or number % 5 else 20
    places = depots + day["customers"]
    lengths = [[math.hypot(a["x"] - b["x"], a["y"] - b["y"]) for b in places] for a in places]
    minutes = [[length * dice.uniform(1, 2) for length in row] for row in lengths]
    day["travel"] = {"unit": "minutes", "matrix": minutes, "kilometres": lengths}
    return day


def cold_day(vehicles: int) -> Json:
    """The working day with the cold truck's rules too. A fleet has fewer stops, for lack of RAM."""
    day = working_day(vehicles)
    rush = [{"from": f"{hour}:00", "to": f"{hour}:40", "factor": 1.1 + hour % 3 / 4} for hour in range(24)]
    day.update(usual_vehicle_cost=1, traffic=[{"id": name, "periods": rush} for name in "abcd"])
    for number, product in enumerate(day["products"]):
        product.update(min_celsius=10 * (number % 3), max_celsius=10 * (number % 3))
    for kind in day["vehicle_types"]:
        rates = {key: kind.pop(key) for key in ("loss_per_hour", "loss_per_opening")}
        kind["compartments"] = [{"id": str(door), "celsius": 10 * door, **rates} for door in range(3)]
    day["vehicle_types"].append({"id": "warm", "celsius": 30, **rates})
    rests = [{"minutes": 30, "after_work_minutes": 200}, {"minutes": 45, "after_driving_minutes": 150}]
    for vehicle in day["vehicles"]:
        vehicle.update(breaks=vehicle["breaks"][:2] + rests, time_factor=1.1, max_stops=64, paid_hours=6)
        vehicle.update(overtime_after_hours=8, overtime_cost_per_hour=1, compartments={"0": vehicle["capacity"] / 2})
    stops = 64 if vehicles == 1 else COLD_FLEET_STOPS
    del day["customers"][stops:]
    for number, customer in enumerate(day["customers"]):
        customer.update(pickup={"p0": number % 9}, traffic="abcd"[number % 4], usual_vehicle=number % vehicles)
    for key in ("matrix", "kilometres"):
        day["travel"][key] = [row[: stops + 2] for row in day["travel"][key][: stops + 2]]
    return day


def exercise(unit: Unit, algorithms: list[str], fleet: int, working: bool) -> None:
    events: list[Json] = [{"closed_leg": {"from": str(n), "to": str(n + 1)}} for n in range(23)]
    events.append({"cooling_lost": {"as_type": "b"}})
    for algorithm in algorithms:
        options = ["--algorithm", algorithm, *(["--param", "ngen=20"] if algorithm == "n2" else []), "--time"]
        for rules in (False, True):
            unit.run("solve", [fullest_day(fleet, rules)], *options, "0.06")
            unit.replan(fullest_day(1, rules), 1, *options, "0.06", events=events if rules else None)
        if working:
            # Short cycles, so that their restarts are measured too.
            options[:0] = ["--param", "cycle=1"] if algorithm == "lns" else []
            for vehicles in {1, fleet} if algorithm == "lns" else {fleet}:
                unit.run("solve", [working_day(vehicles, algorithm != "lns")], *options, "0.2")
            unit.replan(working_day(1, algorithm != "lns"), 1, *options, "0.2", events=events)
    if working:
        # Without limits of loss, the scheduler may try more.
        day = working_day(1)
        day["products"] = [{**product, "max_loss": None} for product in day["products"]]
        unit.replan(day, 1, "--time", "0.2", events=events)


def exercise_cold(unit: Unit, fleet: int) -> None:
    unit.run("solve", [cold_day(fleet)], "--param", "cycle=1", "--time", "0.2")
    if fleet == 1:
        events: list[Json] = [{"closed_leg": {"from": str(n), "to": str(n + 1)}} for n in range(23)]
        events.append({"cooling_lost": {"as_type": "warm", "compartment": "0"}})
        unit.replan(cold_day(1), 1, "--time", "0.2", events=events)


def track(unit: Unit, day: Json) -> int:
    """Has the unit follow a simulated drive by its receiver's line. Returns the instructions of its longest fix."""
    for place in day.get("depots", [day.get("depot")]) + day["customers"]:
        place.update(lat=place.pop("y") / 111, lon=place.pop("x") / 111)
    for number, product in enumerate(day["products"]):
        product["shelf_life"] = {"hours": 100, "at_celsius": 4, "q10": 2 + number}
    day.update(utc_offset="+00:00", max_late_minutes=None)
    folder = Path(tempfile.mkdtemp(dir=unit.scratch))
    day_file, plan_file, drive = folder / "day.json", folder / "plan.json", folder / "0.nmea"
    day_file.write_text(json.dumps(day))
    freshroute("solve", day_file, "--iterations", "100", "-o", plan_file)
    freshroute("simulate", day_file, "--plan", plan_file, "--days", "1", "--sensors", folder)
    for name in ("host.in", "host.out", "receiver.in", "receiver.out"):
        os.mkfifo(folder / name)
    with (folder / "host.in").open("r+b", 0) as to_unit, (folder / "host.out").open("r+b", 0) as from_unit:
        command = [str(ROOT / "firmware/qemu"), unit.elf, "-serial", f"pipe:{folder}/receiver"]
        with subprocess.Popen(command, stdin=to_unit, stdout=from_unit, stderr=subprocess.DEVNULL) as emulator:
            line = f"cd {shlex.quote(str(folder))}; cat host.out & cat >host.in"
            tracking: list[str | Path] = [
                "track",
                day_file,
                plan_file,
                "--vehicle",
                "0",
                "--format",
                "json",
                "--device",
                line,
            ]
            try:
                freshroute(*tracking, "--start")
                # A pipe holds 64 KiB, so all of the drive has been read once these empty lines are written.
                sentences = drive.read_bytes().splitlines(keepends=True)[::FIX_SECONDS]
                (folder / "receiver.in").write_bytes(b"".join(sentences) + b"\n" * 66 * KIB)
                result = json.loads(freshroute(*tracking))
            finally:
                emulator.kill()
    if len(result["deliveries"]) < 32:
        raise SystemExit(f"the unit recognised only {len(result['deliveries'])} stops")
    unit.note_stack(result["device"]["stack_bytes"])
    return int(result["device"]["longest_reading_microseconds"]) * INSTRUCTIONS_A_MICROSECOND


def quality(unit: Unit, data: Path) -> None:
    with (data / "best-known.csv").open(newline="") as file:
        best_known = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    print("\n| instance | million instructions | iterations | mean gap % | worst gap % | runs with anyone late |")
    print("|---|--:|--:|--:|--:|--:|")
    for path in sorted(data.rglob("truck-*-40.json")):
        day = json.loads(path.read_text())
        millions = 40 if any("latest" in customer for customer in day["customers"]) else 10
        plans = [unit.replan(day, seed, "--min-gain", "0", "--time", str(millions / 1000)) for seed in range(1, 11)]
        gaps = [100 * (plan["loss"] / best_known[path.stem] - 1) for plan in plans]
        iterations = statistics.median(plan["search"]["iterations"] for plan in plans)
        late = sum(plan["late_minutes"] > 0 for plan in plans)
        print(
            f"| {path.stem} | {millions} | {iterations:.0f} | {statistics.mean(gaps):.3f} | {max(gaps):.3f} | {late} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, metavar="DATA")
    data = parser.parse_args().data
    with tempfile.TemporaryDirectory() as scratch:
        small, truck, full = (Unit(variant, Path(scratch)) for variant in ("replan", "truck", "full"))
        exercise(small, ["lns"], 1, working=False)
        exercise(truck, ["lns"], 1, working=True)
        exercise(full, ALGORITHMS, 8, working=True)
        fix = track(truck, working_day(1))
        cold_truck, cold_full = (Unit(variant, Path(scratch)) for variant in ("truck", "full"))
        exercise_cold(cold_truck, 1)
        exercise_cold(cold_full, 8)
        cold_fix = track(cold_truck, cold_day(1))
        rows = [
            ("re-planning build: flash, bytes", small.flash, 56 * KIB),
            ("re-planning build: RAM with the peak stack, bytes", small.static_ram + small.stack, 32 * KIB),
            ("re-planning build: peak stack, bytes", small.stack, 4 * KIB),
            ("re-planning build: longest step, instructions", small.longest_steps["lns"], 1_000_000),
            ("truck build: flash, bytes", truck.flash, 368 * KIB),
            ("truck build: RAM with the peak stack, bytes", truck.static_ram + truck.stack, 92 * KIB),
            ("truck build: peak stack, bytes", truck.stack, 7 * KIB),
            ("truck build: longest step, instructions", truck.longest_steps["lns"], 1_000_000),
            ("truck build: longest time for one satellite fix, without a save or a re-plan, instructions", fix, 70_000),
            ("full build: flash, bytes", full.flash, 448 * KIB),
            ("full build: RAM with the peak stack, bytes", full.static_ram + full.stack, 192 * KIB),
            ("full build: peak stack, bytes", full.stack, 6 * KIB),
        ]
        rows += [
            (f"longest step of `{name}`, instructions", full.longest_steps[name], 1_000_000) for name in ALGORITHMS
        ]
        step = full.longest_steps[THESIS_ON_A_WORKING_DAY]
        rows.append(("longest step of the thesis's five on a working day, instructions", step, 5_000_000))
        cold_step = max(unit.longest_steps["lns"] for unit in (cold_truck, cold_full))
        rows += [
            ("cold truck: RAM of the truck build, bytes", cold_truck.static_ram + cold_truck.stack, 92 * KIB),
            ("cold truck: peak stack, bytes", max(cold_truck.stack, cold_full.stack), 8 * KIB),
            ("cold truck: longest step, instructions", cold_step, 6_000_000),
            ("cold truck: longest time for one satellite fix, instructions", cold_fix, 160_000),
        ]
        print("| | measured | budget |\n|---|--:|--:|")
        for name, measured, budget in rows:
            print(f"| {name} | {measured:,} | {budget:,} |", flush=True)
        if data:
            quality(small, data.resolve())
    if over := [name for name, measured, budget in rows if not 0 < measured <= budget]:
        sys.exit("over budget: " + "; ".join(over))


if __name__ == "__main__":
    main()
