"""Opens every kind of page in headless Chromium, and checks its content and controls.

Usage: pages.py BINARY [FOLDER]. With FOLDER, the pages and their screenshots are kept there.
"""

import json
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

FIXTURES = Path(__file__).resolve().parent.parent / "fixtures"
DAY, PLAN = FIXTURES / "monteria.json", FIXTURES / "monteria-plan.json"
EVERY_RULE = FIXTURES / "every-rule.json"
MARKUP = "</title><img src=x onerror=alert(1)><script>alert(2)</script>\"'&"
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def freshroute(*arguments: str | Path) -> None:
    ran = subprocess.run([sys.argv[1], *arguments], capture_output=True, text=True, check=False)
    assert ran.returncode in (0, 3), ran.stderr


def write_pages(folder: Path) -> None:
    day, dice = json.loads(DAY.read_text()), random.Random(1)
    day["name"] = day["customers"][0]["id"] = day["customers"][0]["name"] = day["vehicles"][0]["id"] = MARKUP
    day["customers"][0]["latest"] = "05:00"
    (folder / "markup.json").write_text(json.dumps(day))
    day = json.loads(DAY.read_text())
    day["vehicles"] = [{**day["vehicles"][n % 4], "id": f"T{n}", "capacity": 40, "back_by": None} for n in range(48)]
    day["customers"] = [
        {"id": n, "lat": dice.gauss(8.75, 0.03), "lon": dice.gauss(-75.87, 0.04), "demand": {"tomatoes": 30}}
        for n in range(1000)
    ]
    (folder / "large.json").write_text(json.dumps(day))
    freshroute("check", DAY, PLAN, "-o", folder / "plan.html")
    freshroute("replan", DAY, PLAN, FIXTURES / "monteria-delay.json", "-o", folder / "replan.html")
    freshroute("solve", FIXTURES / "annex4.json", "-o", folder / "bare.html")
    for name in ("markup", "large"):
        freshroute("solve", folder / f"{name}.json", "--iterations", "5000", "-o", folder / f"{name}.html")
    freshroute("simulate", DAY, "--plan", PLAN, "--days", "100", "--iterations", "40", "-o", folder / "days.html")
    trips = {"T1": [["hotel", "cafe"], ["clinic", "school"], ["market"]], "T2": [["canteen", "grocer", "bakery"]]}
    routes = [{"vehicle": v, "stops": [{"customer": c} for c in trip]} for v in trips for trip in trips[v]]
    (folder / "trips.json").write_text(json.dumps({"routes": routes}))
    (folder / "late.json").write_text(json.dumps({"vehicle": "T1", "now": "08:20", "served": ["hotel"]}))
    freshroute("check", EVERY_RULE, folder / "trips.json", "-o", folder / "trips.html")
    freshroute("replan", EVERY_RULE, folder / "trips.json", folder / "late.json", "-o", folder / "rest.html")
    freshroute("tradeoff", DAY, "--iterations", "1500", "-o", folder / "curve.html")
    study = ["--algorithms", "lns,genetic,pso", "--replicates", "6", "--iterations", "600", "--out", str(folder)]
    freshroute("experiment", FIXTURES / "annex1.json", FIXTURES / "ring.vrp", *study)


def count(page: Page, selector: str) -> int:
    return page.locator(selector).count()


def printed_pages(page: Page) -> list[str]:
    text = subprocess.run(["pdftotext", "-", "-"], input=page.pdf(), capture_output=True, check=True).stdout
    return text.decode().split("\f")[:-1]


def check_plan(page: Page) -> None:
    assert count(page, ".sheet tbody tr") == count(page, ".map .dot.route") == 40
    assert count(page, ".area.window") > 10 and count(page, ".freshness") > 10 and count(page, ".plot .limit") > 4
    dashes = "line => getComputedStyle(line).strokeDasharray"
    cold, dry = (page.locator(f".plot .line.{kind}").first.evaluate(dashes) for kind in ("refrigerated", "dry"))
    assert cold != dry
    assert [sheet[:2] for sheet in printed_pages(page)] == ["T1", "T2", "T3", "T4"]
    page.select_option("#pick", "r2")
    assert count(page, ".truck:visible") == 1 and count(page, ".map .dot.route:not(.faded)") == 6
    assert len(printed_pages(page)) == 1
    page.locator(".map .dot.r0").first.dispatch_event("click")
    assert page.input_value("#pick") == "r0"
    page.select_option("#pick", "")
    assert count(page, ".faded") == 0


def check_replan(page: Page) -> None:
    assert page.locator(".map figcaption").all_inner_texts() == ["Before: the old order", "After"]
    assert count(page, ".map:first-child .plot .breach") > 0 and "Moved: " in page.inner_text("main")


def check_bare(page: Page) -> None:
    assert count(page, ".map") == 0 and count(page, ".sheet tbody tr") == 5 and count(page, ".freshness") > 0


def check_markup(page: Page) -> None:
    assert count(page, "img") == 0 and count(page, "script") == 1 and MARKUP in page.title()
    assert MARKUP in page.inner_text("h1 + #breaches")


def check_large(page: Page) -> None:
    assert count(page, ".sheet tbody tr") == 1000 and count(page, ".truck[open], .label.route:visible") == 0
    page.select_option("#pick", "r3")
    assert count(page, ".truck[open]") == 1 and count(page, ".label.route:visible") == count(page, ".r3 tbody tr")


def check_days(page: Page) -> None:
    assert count(page, "figure") == 4 and count(page, ".plot .area") == 6 and count(page, ".figures tbody tr") == 4


def check_report(page: Page) -> None:
    assert count(page, ".ranking tbody tr") == count(page, ".plot .area") == 3
    assert "Mood's median test" in page.inner_text("main") and count(page, ".power tbody tr") == 2


def check_trips(page: Page) -> None:
    assert count(page, ".map .plot .depot") == 2 and count(page, ".plot .skipped") == 1
    assert "kiosk" in page.inner_text("#skipped") and count(page, "#maps .plot .break") == 1
    assert [sheet[:9] for sheet in printed_pages(page)] == ["T1 trip 1", "T1 trip 2", "T1 trip 3", "T2 · dry "]
    assert count(page, ".sheet tbody tr") == 8 + 1 and "break of 30 min" in page.inner_text("main")


def check_rest(page: Page) -> None:
    assert count(page, ".map") == 2 and count(page, ".truck") > 1


def check_curve(page: Page) -> None:
    assert count(page, ".plot .dot.plan") == count(page, ".plans tbody tr") > 3


CHECKS = [check_plan, check_replan, check_bare, check_markup, check_large, check_days, check_report]
CHECKS += [check_trips, check_rest, check_curve]

with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
    pages = Path(sys.argv[2] if len(sys.argv) > 2 else scratch).resolve()
    pages.mkdir(exist_ok=True)
    write_pages(pages)
    tab = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
    trouble: list[object] = []
    tab.on("pageerror", lambda error: trouble.append(error))
    tab.on("request", lambda request: None if request.is_navigation_request() else trouble.append(request))
    for check in CHECKS:
        stem = check.__name__.removeprefix("check_")
        tab.goto((pages / f"{stem}.html").as_uri())
        for width in (390, 1200):
            tab.set_viewport_size({"width": width, "height": 900})
            assert tab.evaluate("document.documentElement.scrollWidth") <= width, f"{stem} is too wide at {width}"
            if len(sys.argv) > 2:
                tab.screenshot(path=pages / f"{stem}-{width}.png", full_page=True)
        assert "NaN" not in tab.content()
        check(tab)
        assert not trouble, trouble
        print(f"{stem}.html: ok")
