#!/usr/bin/env python3
"""Time and memory of --roads on a generated region, or its agreement with a table that OSRM made. Linux only."""

import argparse
import itertools
import json
import os
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import osmium
from options import add_binary, build
from osmium.osm.mutable import Node, Relation, Way

# A block is about 100 m square at this latitude.
NORTH, EAST, LAT, LON = 0.0009, 0.00127, 45.0, 7.0
CITY_SIDE, TOWN_SIDE, TOWNS_A_ROW, NODES = 448, 60, 9, 10_000_000
REGION_SIDE = TOWNS_A_ROW * 300


def address(x: float, y: float) -> dict[str, str]:
    return {"addr:housenumber": str(int(abs(x))), "addr:street": f"Row{int(abs(y))} Street"}


class Region:
    """A city of 200,000 junctions in the middle of 80 towns, which main roads link. Houses make up its other nodes."""

    def __init__(self, writer: osmium.SimpleWriter) -> None:
        self.writer, self.dice, self.nodes = writer, random.Random(1), 0
        self.ways: list[tuple[list[int], dict[str, str]]] = []
        self.bans: list[tuple[int, int, int]] = []

    def node(self, x: float, y: float, tags: dict[str, str] | None = None) -> int:
        self.nodes += 1
        self.writer.add_node(Node(id=self.nodes, location=(LON + x * EAST, LAT + y * NORTH), tags=tags or {}))
        return self.nodes

    def way(self, nodes: list[int], **tags: str) -> int:
        self.ways.append((nodes, tags))
        return len(self.ways)

    def town(self, west: int, south: int, side: int) -> list[int]:
        """Returns its gates. A third of its streets are one-way, and main crossings have signals and some a ban."""
        dice, span = self.dice, range(side)

        def junction(x: int, y: int) -> int:
            signals = {"highway": "traffic_signals"} if x % 8 == y % 8 == 0 else None
            return self.node(west + x + dice.uniform(-0.15, 0.15), south + y + dice.uniform(-0.15, 0.15), signals)

        grid = {(x, y): junction(x, y) for y in span for x in span}
        arriving: dict[tuple[int, int], int] = {}
        for east, line, start in itertools.product((1, 0), span, range(0, side - 1, 8)):
            cells = [(step, line) if east else (line, step) for step in range(start, min(start + 9, side))]
            nodes = [grid[cells[0]]]
            for x, y in cells[1:]:
                nodes += [self.node(west + x - east * back, south + y - (1 - east) * back) for back in (0.66, 0.33)]
                nodes.append(grid[x, y])
            kind = "primary" if line % 32 == 0 else "tertiary" if line % 8 == 0 else "residential"
            one_way = dice.choice(["yes", "-1", "no", "no", "no", "no"]) if kind == "residential" else "no"
            way = self.way(nodes, highway=kind, oneway=one_way)
            if east:
                arriving[cells[-1]] = way
            elif line % 8 == 0 and cells[0] in arriving and dice.random() < 0.3:
                self.bans.append((arriving[cells[0]], grid[cells[0]], way))
        self.node(west + side / 2, south + side / 2, {"place": "town", "name": f"Town {west}/{south}"})
        middle = side // 64 * 32
        return [grid[0, middle], grid[middle, 0], grid[side - 1, middle], grid[middle, side - 1]]

    def write(self) -> None:
        gates = {}
        for column, row in itertools.product(range(TOWNS_A_ROW), repeat=2):
            side = CITY_SIDE if column == row == TOWNS_A_ROW // 2 else TOWN_SIDE
            gates[column, row] = self.town(300 * column + 150 - side // 2, 300 * row + 150 - side // 2, side)
        for (column, row), own in gates.items():
            for way, other in enumerate([(column + 1, row), (column, row + 1)]):
                if other in gates:
                    self.way([own[way + 2], gates[other][way]], highway="trunk")
        while self.nodes < NODES:
            x, y = (self.dice.gauss(REGION_SIDE / 2, REGION_SIDE / 6) for _ in range(2))
            corners = [self.node(x + right, y + up) for right, up in [(0, 0), (0.1, 0), (0.1, 0.1), (0, 0.1)]]
            self.way([*corners, corners[0]], building="house", **address(x, y))
        for number, (nodes, tags) in enumerate(self.ways, 1):
            self.writer.add_way(Way(id=number, nodes=nodes, tags=tags))
        for number, (source, via, target) in enumerate(self.bans, 1):
            members = [("w", source, "from"), ("n", via, "via"), ("w", target, "to")]
            tags = {"type": "restriction", "restriction": "no_left_turn"}
            self.writer.add_relation(Relation(id=number, members=members, tags=tags))


def day(places: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        "products": [{"id": "p"}],
        "vehicle_types": [{"id": "truck", "loss_per_hour": {"p": 0.02}, "loss_per_opening": {"p": 0.002}}],
        "vehicles": [{"id": number, "type": "truck", "capacity": 30} for number in range(len(places) // 25 + 1)],
        "service_minutes": 5,
        "depot": places[0],
        "customers": [{"id": number, "demand": {"p": 1}, **place} for number, place in enumerate(places[1:])],
    }


def in_the_city(count: int, by_address: bool, seed: int) -> Iterator[dict[str, Any]]:
    dice = random.Random(seed)
    for number in range(count):
        x, y = (REGION_SIDE / 2 + dice.uniform(-0.49, 0.49) * CITY_SIDE for _ in range(2))
        if by_address and number > 0:
            yield {"address": " ".join(address(x, y).values())}
        else:
            # Addresses are read around the depot, which stays where it is from day to day.
            x, y = (REGION_SIDE / 2, REGION_SIDE / 2) if by_address else (x, y)
            yield {"lat": LAT + y * NORTH, "lon": LON + x * EAST}


def convert(binary: Path, roads: Path, places: list[dict[str, Any]], folder: Path) -> tuple[float, float]:
    """Writes roads.json, and returns the seconds and the peak megabytes."""
    (folder / "day.json").write_text(json.dumps(day(places)))
    began = time.perf_counter()
    command: list[str | Path] = [
        binary,
        "convert",
        "day.json",
        "--roads",
        roads,
        "--roads-cache",
        ".",
        "-o",
        "roads.json",
    ]
    child = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise SystemExit("convert failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1000


def measure(binary: Path, region: Path) -> None:
    print("| run | places | s | peak MB |\n|---|--:|--:|--:|")
    runs = [("first", 1000), ("another day", 1000), ("another day", 100), ("another day", 10)]
    runs += [("first by address", 100), ("another day by address", 100)]
    rounds = []
    for seed in range(5):
        with tempfile.TemporaryDirectory() as folder:
            days = (
                list(in_the_city(count, "address" in name, 10 * seed + number))
                for number, (name, count) in enumerate(runs)
            )
            rounds.append([convert(binary, region, places, Path(folder)) for places in days])
    for (name, count), figures in zip(runs, zip(*rounds, strict=True), strict=True):
        seconds, megabytes = zip(*figures, strict=True)
        print(f"| {name} | {count} | {statistics.median(seconds):.1f} | {max(megabytes):.0f} |")


def compare(binary: Path, roads: Path, reference: Path) -> None:
    theirs = json.loads(reference.read_text())
    with tempfile.TemporaryDirectory() as folder:
        convert(binary, roads, theirs["places"], Path(folder))
        ours = json.loads((Path(folder) / "roads.json").read_text())["travel"]
    legs = zip(
        *map(itertools.chain.from_iterable, [theirs["metres"], theirs["seconds"], ours["kilometres"], ours["matrix"]]),
        strict=True,
    )
    long = [leg for leg in legs if (leg[0] or 0) > 500]
    near = sum(
        kilometres is not None and abs(1000 * kilometres / metres - 1) <= 0.15 for metres, _, kilometres, _ in long
    )
    ratio = statistics.median((own or float("inf")) / seconds for _, seconds, _, own in long)
    print(f"{100 * near / len(long):.1f}% of {len(long)} legs over 500 m are within 15% of their distance.")
    print(f"The median time is {ratio:.2f} of theirs.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path, help="an .osm.pbf file; the region is written there if there is none")
    parser.add_argument("--against", type=Path, help='JSON with "places", and the matrices "seconds" and "metres"')
    add_binary(parser)
    arguments = parser.parse_args()
    binary, roads = arguments.binary or build(), arguments.map.resolve()
    if arguments.against:
        compare(binary, roads, arguments.against)
    elif roads.exists():
        measure(binary, roads)
    else:
        with osmium.SimpleWriter(roads) as writer:
            Region(writer).write()
        # A child starts with its parent's memory, which would count as its own.
        os.execv(__file__, [__file__, str(roads), "--binary", str(binary)])


if __name__ == "__main__":
    main()
