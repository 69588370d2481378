#!/usr/bin/env python3
"""How often --roads finds a map's own addresses again, as they are mapped and as people type them."""

import argparse
import json
import math
import random
import subprocess
import tempfile
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import osmium
from options import add_binary, build
from roads import day

RIGHT_METRES = 100
SHORT = {
    "Street": "St",
    "Avenue": "Ave",
    "Road": "Rd",
    "Drive": "Dr",
    "Highway": "Hwy",
    "Boulevard": "Bd",
    "Place": "Pl",
}
SHORT |= {direction: direction[0] for direction in ("North", "South", "East", "West")}


class Address(NamedTuple):
    number: str
    street: str
    town: str


class Spot(NamedTuple):
    lat: float
    lon: float


def houses(path: Path, usual_town: str) -> dict[Address, list[Spot]]:
    found = defaultdict(list)
    for element in osmium.FileProcessor(path).with_locations().with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        if isinstance(element, osmium.osm.Node):
            points = [element.location]
        elif isinstance(element, osmium.osm.Way):
            points = [node.location for node in element.nodes if node.location.valid()]
        else:
            continue
        tags = element.tags
        if points and "addr:street" in tags:
            address = Address(tags["addr:housenumber"], tags["addr:street"], tags.get("addr:city") or usual_town)
            found[address].append(
                Spot(*(sum(getattr(point, key) for point in points) / len(points) for key in Spot._fields))
            )
    return dict(sorted(found.items()))


def as_mapped(address: Address, _: random.Random) -> str:
    return f"{address.number} {address.street}, {address.town}"


def as_typed(address: Address, dice: random.Random) -> str:
    """Abbreviated, without accents, in any case, the number on either side, and at times without its town."""
    number, street = address.number, " ".join(SHORT.get(word.capitalize(), word) for word in address.street.split())
    text = dice.choice([f"{number} {street}", f"{number}, {street}", f"{street} {number}", f"{street}, {number}"])
    text += dice.choice([f", {address.town}", f" {address.town}", ""])
    text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return dice.choice([text, text.upper(), text.lower()])


def with_a_typo(address: Address, dice: random.Random) -> str:
    """The longest word of the street's own name lacks a letter."""
    word = max(address.street.split(), key=lambda word: (word not in SHORT, len(word)))
    gap = dice.randrange(len(word))
    return as_mapped(address._replace(street=address.street.replace(word, word[:gap] + word[gap + 1 :])), dice)


STYLES: dict[str, Callable[[Address, random.Random], str]] = {
    "as mapped": as_mapped,
    "as typed": as_typed,
    "with a typo": with_a_typo,
}


def metres(one: Spot, other: Spot) -> float:
    return 111_195 * math.hypot(one.lat - other.lat, (one.lon - other.lon) * math.cos(math.radians(one.lat)))


def outcomes(binary: Path, path: Path, texts: list[str], truths: list[list[Spot]]) -> Counter[str]:
    document = day([truths[0][0]._asdict(), *({"address": text} for text in texts)])
    with tempfile.TemporaryDirectory() as cache:
        command: list[str | Path] = [
            binary,
            "convert",
            "-",
            "--roads",
            path,
            "--roads-cache",
            cache,
            "--format",
            "json",
        ]
        written = subprocess.run(command, input=json.dumps(document), capture_output=True, text=True, check=True).stdout
    tally: Counter[str] = Counter()
    for customer, truth in zip(json.loads(written)["customers"], truths, strict=True):
        if "lat" not in customer:
            tally["not placed"] += 1
        elif min(metres(Spot(customer["lat"], customer["lon"]), spot) for spot in truth) <= RIGHT_METRES:
            tally["right"] += 1
        else:
            tally["wrong, as exact" if customer["address_match"] == "house" else "wrong, as a guess"] += 1
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "maps", nargs="+", metavar="TOWN=MAP", help="a town, and an .osm.pbf file with up to 5,000 addresses"
    )
    add_binary(parser)
    arguments = parser.parse_args()
    binary, columns = arguments.binary or build(), ["right", "wrong, as a guess", "wrong, as exact", "not placed"]
    print(f"| map | addresses | written | {' | '.join(columns)} |\n|---|--:|---|{'--:|' * len(columns)}")
    for town, _, name in (given.partition("=") for given in arguments.maps):
        known = houses(Path(name), town)
        for style, write in STYLES.items():
            dice = random.Random(1)
            tally = outcomes(binary, Path(name), [write(address, dice) for address in known], list(known.values()))
            shares = " | ".join(f"{100 * tally[column] / len(known):.1f}%" for column in columns)
            print(f"| {town} | {len(known):,} | {style} | {shares} |")


if __name__ == "__main__":
    main()
