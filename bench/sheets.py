#!/usr/bin/env python3
"""Time and memory for sheets at the edge of their limits, under a cap on the address space.

Usage: sheets.py BINARY [CAP_IN_MIB]
"""

import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BINARY = Path(sys.argv[1]).resolve()
CAP = int(sys.argv[2] if len(sys.argv) > 2 else 1024) << 20
CUSTOMERS, PRODUCTS, LINES = 5000, 1000, 249_000


def write_inputs(folder: Path) -> None:
    dice, ids = random.Random(1), [f"p{number}" for number in range(PRODUCTS)]
    rates = dict.fromkeys(ids, 0.001)
    fleet = {
        "products": [{"id": product, "volume": 0.001} for product in ids],
        "vehicle_types": [{"id": "van", "loss_per_hour": rates, "loss_per_opening": rates}],
        "vehicles": [{"id": f"T{number}", "type": "van", "capacity": 300} for number in range(100)],
        "depot": {"lat": 8.7, "lon": -75.8},
        "travel": {"speed_kmh": 30},
    }
    (folder / "fleet.json").write_text(json.dumps(fleet))
    places = [f"c{n},{dice.gauss(8.7, 0.05):.5f},{dice.gauss(-75.8, 0.05):.5f}" for n in range(CUSTOMERS)]
    for name, share in ("full", 1.0), ("sparse", 0.6):
        with (folder / f"{name}.csv").open("w") as sheet:
            print("id,lat,lon", *ids, sep=",", file=sheet)
            for place in places:
                print(place, *(dice.randint(1, 9) if dice.random() < share else "" for _ in ids), sep=",", file=sheet)
    with (folder / "lines.csv").open("w") as sheet:
        print("id,lat,lon,product,quantity", file=sheet)
        for line in range(LINES):
            print(places[line % CUSTOMERS], dice.choice(ids), dice.randint(1, 9), sep=",", file=sheet)


def measure(folder: Path, line: str) -> None:
    began = time.monotonic()
    process = subprocess.Popen(
        [BINARY, *line.split()],
        cwd=folder,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    said = process.stderr.read() if process.stderr else ""
    _, status, usage = os.wait4(process.pid, 0)
    written = folder / line.split()[-1]
    result = f"{written.stat().st_size / 1e6:.0f} MB" if status == 0 else f"failed: {said[:90].strip()}"
    print(f"| `{line}` | {time.monotonic() - began:.1f} | {usage.ru_maxrss / 1024:.0f} | {result} |", flush=True)


with tempfile.TemporaryDirectory() as scratch:
    here = Path(scratch)
    write_inputs(here)
    print("| command | seconds | peak MiB | file |\n|---|--:|--:|--:|")
    solve = "--fleet fleet.json --iterations 100 --threads 1 -o"
    for extension in "json", "csv", "xlsx", "html", "postcard":
        measure(here, f"solve full.csv {solve} plan.{extension}")
    measure(here, "check full.csv plan.csv --fleet fleet.json -o plan.sol")
    measure(here, "check full.csv plan.xlsx --fleet fleet.json -o plan.sol")
    measure(here, f"solve lines.csv {solve} plan.json")
    measure(here, "convert sparse.csv --fleet fleet.json -o day.xlsx")
    measure(here, "solve day.xlsx --iterations 100 --threads 1 -o plan.sol")
