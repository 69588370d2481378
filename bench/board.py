#!/usr/bin/env python3
"""How quick the board is in Chromium: the price of a drag at 500 stops, and panning the map at 2,000."""

import argparse
import json
import random
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from options import add_binary, build
from playwright.sync_api import Locator, Page, sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
STOPS_OF_A_TRUCK = 25

# From the pointer's arrival on a target to the first frame after its price is in the page.
TIME_THE_PRICES = """() => {
  window.prices = [];
  let arrived = 0;
  addEventListener("pointermove", (event) => { arrived = event.timeStamp }, true);
  new MutationObserver(([{ target }]) => {
    if (target.ariaBusy === "false") requestAnimationFrame(() => prices.push(performance.now() - arrived));
  }).observe(document.querySelector(".drag-card"), { attributeFilter: ["aria-busy"] });
}"""
# A pan of 300 frames with the pointer moving in each, and then the frames in which the map is painted again.
TIME_THE_FRAMES = """async ([x, y]) => {
  const frames = async (count, step) => {
    const times = [];
    for (let frame = 0; frame <= count; frame += 1) {
      times.push(await new Promise(requestAnimationFrame));
      step(frame);
    }
    return times.slice(1).map((time, index) => time - times[index]);
  };
  const move = (frame) => dispatchEvent(new PointerEvent("pointermove", {
    clientX: x + 200 * Math.sin(frame / 20), clientY: y + 100 * Math.sin(frame / 30) }));
  return [await frames(300, move), await frames(40, () => {})];
}"""


def write_day(path: Path, stops: int, middle: tuple[float, float]) -> None:
    """Windows, two compartments, two trips and a break, in an area of about 5 km by 2."""
    dice, (lat, lon) = random.Random(1), middle
    products = [
        {
            "id": name,
            "value": 20,
            "shelf_life": {"hours": hours, "at_celsius": celsius, "q10": 3},
            "min_celsius": celsius - 3,
            "max_celsius": celsius + 2,
        }
        for name, hours, celsius in (("ice", 4000, -20), ("milk", 240, 3))
    ]
    boxes = [
        {"id": name, "refrigerated": True, "celsius": celsius} for name, celsius in (("freezer", -20), ("chiller", 3))
    ]
    truck = {"type": "multi", "capacity": 130, "compartments": {"freezer": 50}, "cost_per_km": 1, "cost_per_hour": 30}
    truck |= {"max_trips": 2, "back_by": "17:00", "breaks": [{"minutes": 30, "after_work_minutes": 270}]}
    customers = [
        {"id": f"C{number}", "lat": lat + dice.uniform(-0.01, 0.01), "lon": lon + dice.uniform(-0.03, 0.03)}
        | {"demand": {"ice": dice.randint(0, 4), "milk": dice.randint(1, 11)}}
        | {"earliest": f"{(opens := dice.randint(6, 11)):02}:00", "latest": f"{opens + 4}:00"}
        for number in range(stops)
    ]
    day = {"start": "06:00", "service_minutes": 10, "products": products, "customers": customers}
    day |= {"vehicle_types": [{"id": "multi", "compartments": boxes}], "depot": {"lat": lat, "lon": lon}}
    day |= {"vehicles": [{"id": f"T{number}", **truck} for number in range(stops // STOPS_OF_A_TRUCK)]}
    path.write_text(json.dumps({**day, "travel": {"speed_kmh": 25}}))


def middle_of(element: Locator) -> tuple[float, float]:
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    assert box
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def plan(page: Page) -> None:
    page.get_by_role("button", name="More ways to optimise").click()
    page.get_by_label("Search for").select_option("30 seconds")
    page.get_by_role("button", name="Start").click()
    page.get_by_text("Planned.").wait_for(timeout=300_000)
    page.wait_for_timeout(2000)
    planned, left_out = (page.locator(f".row.{kind}").count() for kind in ("planned", "open"))
    if left_out > planned / 50:
        raise SystemExit(
            f"{left_out} stops have no truck, so the plan is smaller than it should be; give another point"
        )


def drag(page: Page) -> dict[str, list[float]]:
    """Ten stops, each held over five trucks and five other stops."""
    dice = random.Random(1)
    times: dict[str, list[float]] = {"price on a truck": [], "price at a position": []}
    for stop in range(10):
        page.mouse.move(*middle_of(page.locator(".row.planned").nth(stop)))
        page.mouse.down()
        page.mouse.move(*middle_of(page.locator("h1")))
        page.evaluate(TIME_THE_PRICES)
        for lane in (page.locator(".lane:has(.block)").nth(number) for number in range(1, 6)):
            blocks = lane.locator(".block")
            for own, target in zip(
                times.values(), (lane.locator(".label"), blocks.nth(dice.randrange(blocks.count()))), strict=True
            ):
                page.evaluate("prices.length = 0")
                page.mouse.move(*middle_of(target))
                page.wait_for_timeout(400)
                own.append(page.evaluate("prices.at(-1)"))
        page.keyboard.press("Escape")
        page.mouse.up()
    return times


def pan(page: Page) -> dict[str, list[float]]:
    x, y = middle_of(page.locator(".credit"))
    page.mouse.move(x, y - 15)
    page.mouse.down()
    runs = [page.evaluate(TIME_THE_FRAMES, [x, y - 15]) for _ in range(5)]
    return {
        "frame of a pan": [frame for moving, _ in runs for frame in moving],
        "painting again, at rest": [max(resting) for _, resting in runs],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--roads", nargs=3, metavar=("MAP", "LAT", "LON"), help="a map, and a point in its city")
    add_binary(parser)
    options = parser.parse_args()
    binary, roads = options.binary or build(), options.roads
    print("| what | stops | median ms | 95th percentile | slowest |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        for stops, measure in ((500, drag), (2000, pan)):
            day = Path(folder) / f"{stops}.json"
            write_day(day, stops, (float(roads[1]), float(roads[2])) if roads else (45, 7))
            command = [binary, "board", day, "--no-open", "--store", day.with_suffix(".sqlite")]
            command += ["--roads", roads[0]] if roads else []
            with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
                try:
                    assert server.stdout
                    page = browser.new_page(viewport={"width": 1366, "height": 768})
                    page.goto(server.stdout.readline())
                    plan(page)
                    for what, times in measure(page).items():
                        high = statistics.quantiles(times, n=20, method="inclusive")[-1]
                        print(f"| {what} | {stops} | {statistics.median(times):.0f} | {high:.0f} | {max(times):.0f} |")
                    page.close()
                finally:
                    server.kill()


if __name__ == "__main__":
    main()
