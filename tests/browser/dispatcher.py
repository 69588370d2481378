"""What a dispatcher does and sees, by the words on the screen."""

import json
import re
from pathlib import Path

from playwright.sync_api import expect

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
WEST, EAST = ["w1", "w2", "w3"], ["e1", "e2", "e3"]


def small_day(folder, change=None):
    """Three shops in a row on each side of the depot, 1.1 km apart. SPARE has no cooling, and w1 needs none."""
    life = {"hours": 240, "at_celsius": 3, "q10": 3}
    shops = [
        {"id": f"{side[0]}{step}", "name": f"{side.title()} {step}", "phone": f"555 01{step}{sign % 3}"}
        | {"lat": 0, "lon": sign * step / 100, "demand": {"milk": 2}, "latest": "12:00"}
        for side, sign in (("west", -1), ("east", 1))
        for step in (1, 2, 3)
    ]
    shops[0]["demand"] = {"rice": 2}
    truck = {"type": "cold", "capacity": 10, "cost_per_km": 1, "max_trips": 3, "departs_by": "07:00"}
    day = {
        "name": "Small day",
        "date": "2026-03-02",
        "utc_offset": "+00:00",
        "start": "07:00",
        "outside_celsius": 25,
        "service_minutes": 10,
        "products": [
            {"id": "milk", "needs_refrigeration": True, "value": 20, "shelf_life": life, "max_celsius": 5},
            {"id": "rice", "shelf_life": {**life, "hours": 9000}},
        ],
        "vehicle_types": [{"id": "cold", "refrigerated": True, "celsius": 3}, {"id": "dry"}],
        "vehicles": [
            {**truck, "id": "W"},
            {**truck, "id": "E"},
            {**truck, "id": "SPARE", "type": "dry", "fixed_cost": 50},
        ],
        "depot": {"lat": 0, "lon": 0},
        "travel": {"speed_kmh": 12},
        "customers": shops,
    }
    if change:
        change(day)
    (folder / "day.json").write_text(json.dumps(day))
    return folder / "day.json"


class Dispatcher:
    def __init__(self, context, server):
        self.context, self.server, self.page = context, server, context.new_page()
        self.page.goto(server.address)
        self.dialog, self.toast = self.page.get_by_role("dialog"), self.page.locator(".toast")
        self.details = self.page.get_by_role("complementary", name="Details")

    def plan_by_hand(self):
        for revision, (truck, stops) in enumerate((("W", WEST), ("E", EAST))):
            move = {"do": "move", "stops": stops, "vehicle": truck, "position": 1}
            self.server.fetch("api/days/1/change", {"revision": revision, **move})
        self.has_route("E", EAST)
        return self

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=isinstance(name, str)).last.click()

    def choose(self, menu, item):
        self.page.get_by_role("banner").get_by_role("button", name=menu).click()
        self.page.get_by_role("menuitem", name=item).click()

    def fill(self, fields):
        for label, value in fields.items():
            self.dialog.get_by_label(label, exact=True).fill(value)

    def submit(self, name, fields=None):
        self.fill(fields or {})
        self.press(name)
        expect(self.dialog).to_have_count(0)

    def upload(self, control, *paths):
        with self.page.expect_file_chooser() as chooser:
            control()
        chooser.value.set_files(paths)

    def download(self, control):
        with self.page.expect_download() as download:
            control()
        return download.value.path()

    def new_tab(self, control):
        with self.context.expect_page() as opened:
            control()
        opened.value.wait_for_load_state()
        return opened.value

    def row(self, stop):
        return self.page.locator(f'.row[data-stop="{stop}"]').last

    def block(self, stop):
        return self.page.locator(f'.block[data-stop="{stop}"]').last

    def lane(self, truck):
        return self.page.locator(f'.lane[data-truck="{truck}"] .label')

    def figure(self, name):
        return self.page.locator(".summary dl > div", has=self.page.locator("dt", has_text=name)).locator("dd")

    def has_route(self, truck, stops):
        """Those that are to come, in the list and on the timeline."""
        for place in (f'[role=group][aria-label="{truck}"] .planned', f'.lane[data-truck="{truck}"] .planned'):
            shown = self.page.locator(place)
            expect(shown).to_have_count(len(stops))
            for index, stop in enumerate(stops):
                expect(shown.nth(index)).to_have_attribute("data-stop", stop)

    def point_at(self, target, across=0.5, down=0.5):
        target.scroll_into_view_if_needed()
        box = target.bounding_box()
        self.page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=3)

    def hold(self, source, target, across=0.5, down=0.5):
        """Drags without letting go. Returns the card with the price."""
        self.point_at(source)
        self.page.mouse.down()
        self.point_at(target, across, down)
        return self.page.locator('.drag-card[aria-busy="false"]')

    def report(self, subject, what, fields=None):
        """Returns the choices."""
        subject.click()
        self.details.get_by_role("button", name=what, exact=True).click()
        self.fill(fields or {})
        self.press("Find a fix")
        choices = self.page.locator(".choice")
        expect(choices.first).to_be_visible()
        return choices

    def accept(self):
        self.dialog.get_by_role("button", name=re.compile("^Accept")).first.click()
        expect(self.dialog).to_have_count(0)

    def close_the_day(self):
        self.press("Close day")
        self.submit("Close the day")

    def cells(self, heading):
        return self.page.get_by_role("row").filter(has_text=heading).first.get_by_role("cell")
