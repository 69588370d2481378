"""Before the trucks leave."""

import json
import re
import zipfile

from dispatcher import EAST, WEST, Dispatcher, small_day
from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>\"'&"


def test_an_export_with_its_faults_becomes_printed_sheets(launch, tmp_path):
    fleet = small_day(tmp_path, lambda day: day.pop("customers")).rename(tmp_path / "fleet.json")
    orders = tmp_path / "export.csv"
    good = "id,name,lat,lon,milk,rice\na,Anchor,0.01,0.01,2,\nb,Bell,-0.01,0.02,3,1\nc,Crown,,,1,\n"
    orders.write_text(good.replace("2,\n", "two,\n").replace("-0.01", "north"))
    user = launch()
    expect(user.page.get_by_role("button", name="Open the day")).to_be_disabled()
    user.upload(lambda: user.press(re.compile("Drop your files")), orders, fleet)
    expect(user.page.get_by_role("listitem", name="Fleet")).to_contain_text("fleet.json")
    user.press("Open the day")
    expect(user.page.get_by_role("alert")).to_contain_text(re.compile("row 2.*two.*row 3.*north"))

    dropped = "text => { const all = new DataTransfer(); all.items.add(new File([text], 'mended.csv')); return all }"
    user.page.dispatch_event(".zone", "drop", {"dataTransfer": user.page.evaluate_handle(dropped, good)})
    expect(user.page.get_by_role("listitem", name="Orders")).to_contain_text("mended.csv")
    user.press("Open the day")
    expect(user.page.locator(".invitation")).to_contain_text(re.compile("3 stops and 3 trucks.*no position"))
    user.row("c").click()
    user.press("Place on the map")
    user.page.locator(".map").click()
    expect(user.toast).to_contain_text("Crown is on the map")
    crown = json.loads(user.server.fetch("api/days/1/document"))["visits"][2]
    assert abs(crown["point"][0] - 0.01) < 2e-4 and abs(crown["point"][1]) < 2e-4, "the middle of the map"

    user.press("Plan the day")
    expect(user.toast).to_contain_text("Every stop has a truck")
    sheets = user.new_tab(lambda: user.choose("Print", "All drivers' sheets"))
    expect(sheets).to_have_title("printed")
    assert sorted(sheets.locator("tr.stop .who b").all_text_contents()) == ["Anchor", "Bell", "Crown"]


def test_the_sample_is_watched_while_it_is_planned_and_can_be_stopped(launch):
    user = launch()
    user.press("Open the sample")
    user.press("More ways to optimise")
    user.dialog.get_by_label("Search for").select_option("10 minutes")
    user.submit("Start")
    expect(user.figure("Unassigned")).to_have_text("0")
    expect(user.page.get_by_role("button", name="Undo")).to_be_disabled()
    user.press("Stop")
    expect(user.toast).to_contain_text("Planned")
    expect(user.page.get_by_role("button", name="Undo")).to_be_enabled()
    assert user.page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == [
        1366,
        680,
    ]


def test_the_map_the_timeline_and_the_list_stay_in_step(planned):
    user, page = planned, planned.page
    user.block("e2").click()
    expect(user.row("e2")).to_have_attribute("aria-selected", "true")
    expect(user.details).to_contain_text("East 2")
    user.row("w1").click()
    user.row("w3").click(modifiers=["Shift"])
    user.row("e1").click(modifiers=["Control"])
    expect(page.locator(".block.selected")).to_have_count(4)

    # The shops span the map, but for its padding.
    box = page.locator(".map").bounding_box()
    page.mouse.click(box["x"] + box["width"] - 36, box["y"] + box["height"] / 2)
    expect(page.locator(".row.selected")).to_have_text(re.compile("East 3"))
    page.keyboard.press("Escape")
    page.keyboard.down("Shift")
    user.point_at(page.locator(".map"), 0.55, 0.3)
    page.mouse.down()
    user.point_at(page.locator(".map"), 0.99, 0.7)
    page.mouse.up()
    page.keyboard.up("Shift")
    expect(page.locator(".row.selected .name")).to_have_text(["East 1", "East 2", "East 3"])

    page.get_by_label("Search stops").fill("WÉST 555 0122")
    expect(page.locator(".row .name")).to_have_text(["West 2"])
    expect(page.locator(".block.faded")).to_have_count(5)


def test_a_drag_shows_its_price_and_the_rule_that_it_would_break(planned):
    user = planned
    expect(user.hold(user.row("w3"), user.lane("SPARE"))).to_contain_text("West 3 needs refrigeration")
    user.point_at(user.block("e2"))
    expect(user.page.locator(".drag-card")).to_contain_text("Truck60% → 80%")
    user.page.keyboard.press("Escape")
    user.page.mouse.up()
    before = float(user.figure("Cost").inner_text())

    card = user.hold(user.row("w1"), user.lane("E"))
    expect(card).to_contain_text(re.compile("Lateness0 min.*Freshness lost.*Breaks no rule"))
    price = float(card.locator("dd").first.inner_text())
    user.page.mouse.up()
    user.has_route("E", [*EAST, "w1"])
    assert price > 2 and abs(float(user.figure("Cost").inner_text()) - before - price) < 0.011


def test_stops_are_dragged_into_exact_positions_and_off_their_trucks(planned):
    user = planned
    user.hold(user.row("w1"), user.row("w2"), down=0.8)
    user.page.mouse.up()
    user.has_route("W", ["w2", "w1", "w3"])
    user.row("w2").click(modifiers=["Control"])
    user.hold(user.block("w1"), user.block("e2"), across=0.2)
    user.page.mouse.up()
    user.has_route("E", ["e1", "w1", "w2", "e2", "e3"])
    user.hold(user.row("w3"), user.page.locator("[data-unassigned]"))
    user.page.mouse.up()
    expect(user.figure("Unassigned")).to_have_text("1")

    user.hold(user.row("w3"), user.page.locator(".map"), across=0.9)
    expect(user.page.locator(".drag-card .chip")).to_have_text("E")


def test_it_all_works_from_the_keyboard(planned):
    user, keyboard = planned, planned.page.keyboard
    keyboard.press("/")
    keyboard.type("west")
    for key in ("Enter", "Alt+ArrowDown", "Alt+ArrowDown"):
        keyboard.press(key)
    user.has_route("W", ["w2", "w3", "w1"])
    keyboard.press("m")
    expect(user.dialog.get_by_role("radio", name="W", exact=True)).to_be_focused()
    for key in ("ArrowDown", "Tab", "ArrowDown", "ArrowDown"):
        keyboard.press(key)
    expect(user.dialog.locator(".price")).to_contain_text("E trip 1, position 2")
    keyboard.press("Enter")
    expect(user.page.locator('.lane[data-truck="E"] .block').nth(1)).to_have_attribute("data-stop", "w1")
    expect(user.dialog).to_have_count(0)
    keyboard.press("Delete")
    expect(user.figure("Unassigned")).to_have_text("1")
    for key in ("Control+z", "Control+z", "Control+z", "Control+z", "Control+y"):
        keyboard.press(key)
    expect(user.toast).to_contain_text("Redone")
    user.has_route("W", ["w2", "w1", "w3"])


def test_locks_hold_and_only_the_chosen_trucks_are_optimised(planned):
    user = planned
    for stop in ("w3", "e3"):
        user.hold(user.row(stop), user.row(f"{stop[0]}1"), down=0.2)
        user.page.mouse.up()
        expect(user.row(stop).locator(".mark")).to_have_text("1")
    user.lane("W").click()
    user.details.get_by_role("button", name="Optimise").click()
    expect(user.toast).to_contain_text("Every stop has a truck")
    expect(user.row("w3").locator(".mark")).not_to_have_text("1")
    user.has_route("E", ["e3", "e1", "e2"])

    user.row("e3").click()
    user.press("Lock")
    user.press("Keep the route up to here", "menuitem")
    expect(user.toast).to_contain_text("Locked")
    expect(user.details).to_contain_text("Locked")
    expect(user.hold(user.row("e3"), user.lane("W"))).to_contain_text("unlock")
    user.page.keyboard.press("Escape")
    user.page.mouse.up()
    user.page.get_by_role("banner").get_by_role("button", name="Optimise", exact=True).click()
    expect(user.toast).to_contain_text("Cost −")
    expect(user.page.locator('.lane[data-truck="E"] .block').first).to_have_attribute("data-stop", "e3")


def test_orders_trucks_and_settings_are_edited(planned):
    user = planned
    user.row("e3").click()
    user.press("Edit order")
    user.fill({"Delivery window": "09:00-08:00"})
    user.press("Save")
    expect(user.dialog.get_by_role("alert")).to_contain_text("09:00")
    user.submit("Save", {"Name": MARKUP, "Delivery window": "-07:10", "Milk": "9"})
    expect(user.row("e3").locator(".name")).to_have_text(MARKUP)
    expect(user.page.locator(".attention")).to_contain_text(re.compile("13.*is 27 min late for 07:10"))

    user.lane("E").click()
    user.press("Edit truck")
    user.submit("Save", {"Capacity": "26", "Driver": MARKUP})
    expect(user.lane("E")).to_contain_text("50% full")
    user.press("Edit truck")
    user.press("Add one like it…")
    expect(user.dialog).to_have_count(1)
    user.submit("Add", {"Id": MARKUP})
    user.press("Edit truck")
    user.submit("Not working today")
    expect(user.figure("Unassigned")).to_have_text("3")

    user.press("Add an order")
    user.submit("Add", {"Name": "Twin", "Latitude": "0", "Longitude": "0.01", "Rice": "1"})
    user.press("Settings")
    user.dialog.get_by_label("Join orders at one door").check()
    user.submit("Save", {"Name": MARKUP})
    expect(user.page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(user.page.locator(".row.open .name")).to_have_text(["East 1 + Twin", "East 2", MARKUP])
    expect(user.page.locator("img[onerror]")).to_have_count(0)


def test_an_order_of_articles_is_edited_by_its_articles(launch, tmp_path):
    articles = [
        {"name": "Butter", "product": "milk", "quantity": 2},
        {"name": "Cream", "product": "milk", "quantity": 1},
    ]
    user = launch(small_day(tmp_path, lambda day: day["customers"][1].update(articles=articles, demand=None)))
    user.row("w2").click()
    user.press("Edit order")
    user.submit("Save", {"Butter": "0", "Cream": "4"})
    expect(user.details).to_contain_text(re.compile(r"milk\s×\s4Cream\s×\s4"))


def test_the_plan_and_the_manifests_are_exported(planned):
    user = planned
    plan = json.loads(user.download(lambda: user.choose("Export", "Plan as JSON")).read_text())
    assert [[stop["customer"] for stop in route["stops"]] for route in plan["routes"] if route["stops"]] == [WEST, EAST]
    for label, inside in (("Plan as a workbook", "xl/workbook.xml"), ("Orders and trucks", "xl/workbook.xml")):
        assert inside in zipfile.ZipFile(user.download(lambda label=label: user.choose("Export", label))).namelist()
    assert "W.manifest" in zipfile.ZipFile(user.download(lambda: user.choose("Send", "as files"))).namelist()
    user.choose("Send", "Send the manifests")
    expect(user.toast).to_contain_text("--broker")


def test_nothing_is_lost_to_a_kill_and_undo_survives_it(planned, launch, tmp_path):
    planned.hold(planned.row("w1"), planned.lane("E"))
    planned.page.mouse.up()
    planned.has_route("E", [*EAST, "w1"])
    planned.server.kill()
    expect(planned.page.get_by_role("alert")).to_contain_text("The board has stopped")
    user = launch(tmp_path / "day.json")
    user.has_route("E", [*EAST, "w1"])
    user.press("Undo")
    user.has_route("W", WEST)


def test_two_tabs_follow_each_other_and_neither_overwrites_the_other(planned):
    first, second = planned, Dispatcher(planned.context, planned.server)
    for user in (first, second):
        user.row("w1").click()
        user.press("Edit order")
    first.submit("Save", {"Name": "First"})
    expect(second.row("w1")).to_contain_text("First")
    second.fill({"Name": "Second"})
    second.press("Save")
    expect(second.dialog.get_by_role("alert")).to_contain_text("another tab")
    assert json.loads(first.server.fetch("api/days/1/document"))["visits"][0]["name"] == "First"
