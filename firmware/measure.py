#!/usr/bin/env python3
"""Measures the firmware in the emulator, prints Markdown, and fails where a size, stack or step is over its budget.

With DATA, a folder of instances with a best-known.csv, it also measures the quality of re-plans on its one-truck files.
"""

import argparse
import csv
import json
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
KIB = 1024
# Under `-icount shift=0`.
INSTRUCTIONS_A_MICROSECOND = 1000
Json = dict[str, Any]


def output(*command: str | Path) -> str:
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if ran.returncode not in (0, 3):
        raise SystemExit(ran.stderr)
    return ran.stdout


class Unit:
    def __init__(self, variant: str, scratch: Path) -> None:
        self.elf, self.scratch = output(ROOT / "firmware/build", variant).splitlines()[-1], scratch
        text, data, bss = map(int, output("arm-none-eabi-size", self.elf).splitlines()[1].split()[:3])
        self.flash, self.static_ram, self.stack = text + data, data + bss, 0
        self.longest_steps: dict[str, int] = {}

    def run(self, command: str, documents: list[Json], *options: str) -> Json:
        paths = [self.scratch / f"{index}.json" for index in range(len(documents))]
        for path, document in zip(paths, documents, strict=True):
            path.write_text(json.dumps(document))
        device = ["--device", shlex.join([str(ROOT / "firmware/qemu"), self.elf]), "--format", "json"]
        plan: Json = json.loads(output("cargo", "run", "--quiet", "--", command, *paths, *options, *device))
        algorithm, work = plan["search"]["algorithm"], plan["search"]["device"]
        self.stack = max(self.stack, work["stack_bytes"])
        step = work["longest_step_microseconds"] * INSTRUCTIONS_A_MICROSECOND
        self.longest_steps[algorithm] = max(self.longest_steps.get(algorithm, 0), step)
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


def exercise(unit: Unit, algorithms: list[str], fleet: int) -> None:
    events: list[Json] = [{"closed_leg": {"from": str(n), "to": str(n + 1)}} for n in range(23)]
    events.append({"cooling_lost": {"as_type": "b"}})
    for algorithm in algorithms:
        options = ["--algorithm", algorithm, "--time", "0.06", *(["--param", "ngen=20"] if algorithm == "n2" else [])]
        for rules in (False, True):
            unit.run("solve", [fullest_day(fleet, rules)], *options)
            unit.replan(fullest_day(1, rules), 1, *options, events=events if rules else None)


def quality(unit: Unit, data: Path) -> None:
    with (data / "best-known.csv").open(newline="") as file:
        best_known = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    print("\n| instance | million instructions | iterations | mean gap % | worst gap % | runs with anyone late |")
    print("|---|--:|--:|--:|--:|--:|")
    for path in sorted(data.rglob("truck-*-40.json")):
        day = json.loads(path.read_text())
        millions = 100 if any("latest" in customer for customer in day["customers"]) else 20
        plans = [unit.replan(day, seed, "--time", str(millions / 1000)) for seed in range(1, 11)]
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
        small, full = Unit("replan", Path(scratch)), Unit("full", Path(scratch))
        exercise(small, ["lns"], 1)
        exercise(full, ALGORITHMS, 8)
        rows = [
            ("re-planning build: flash, bytes", small.flash, 48 * KIB),
            ("re-planning build: RAM with the peak stack, bytes", small.static_ram + small.stack, 32 * KIB),
            ("re-planning build: peak stack, bytes", small.stack, 4 * KIB),
            ("re-planning build: longest step, instructions", small.longest_steps["lns"], 1_000_000),
            ("full build: flash, bytes", full.flash, 128 * KIB),
            ("full build: static RAM, bytes", full.static_ram, 112 * KIB),
            ("full build: peak stack, bytes", full.stack, 4 * KIB),
        ]
        rows += [
            (f"longest step of `{name}`, instructions", full.longest_steps[name], 1_000_000) for name in ALGORITHMS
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
