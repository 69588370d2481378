"""While the trucks are out."""

import os
import re
import socket
import subprocess
import time
import zipfile

import pytest
from dispatcher import EAST, FIXTURES, small_day
from playwright.sync_api import expect

CONNECTED = FIXTURES / "connected"


def test_a_breakdown_is_met_and_only_the_changed_sheets_are_reprinted(planned):
    user = planned
    user.new_tab(lambda: user.choose("Print", "All drivers' sheets")).close()
    choices = user.report(user.lane("W"), "Breakdown", {"Time now": "07:20"})
    expect(user.dialog).to_contain_text("2 stops without a truck")
    expect(choices.first).to_contain_text(re.compile("Driver of E.*Loading at the depot.*add West 2"))
    user.press("Close")
    expect(user.page.get_by_role("banner")).to_contain_text("Planning")

    user.page.keyboard.press("Escape")
    user.report(user.lane("W"), "Breakdown", {"Time now": "07:20"})
    user.accept()
    user.has_route("E", ["e2", "e3", "w2", "w3"])
    expect(user.lane("W")).to_contain_text("broken down")
    expect(user.details).to_contain_text(re.compile("Whom to phone.*West 3"))
    user.details.get_by_label("Driver of E").check()
    expect(user.details).to_contain_text("1 to do")
    sheets = user.new_tab(lambda: user.choose("Print", "Only the 1 changed sheet"))
    expect(sheets).to_have_title("printed")
    expect(sheets.locator("details:not([hidden]) tr.stop .who b")).to_have_text(["West 2", "West 3"])
    expect(user.page.get_by_role("button", name="Print", exact=True)).to_be_visible()


def test_a_spare_truck_is_sent_out_and_earlier_calls_stay_listed(launch, tmp_path):
    def with_one_trip_each(day):
        day["vehicles"] = [{**truck, "type": "cold", "max_trips": 1} for truck in day["vehicles"]]

    user = launch(small_day(tmp_path, with_one_trip_each)).plan_by_hand()
    expect(user.report(user.lane("W"), "Breakdown", {"Time now": "07:20"}).first).to_contain_text("Can go out now")
    user.accept()
    expect(user.figure("Unassigned")).to_have_text("2")
    user.report(user.lane("SPARE"), "Can go out now")
    user.accept()
    user.has_route("SPARE", ["w2", "w3"])
    expect(user.details.get_by_role("heading", level=3)).to_have_text(["Can go out now: SPARE", "Breakdown: W"])


def test_the_smallest_fix_stands_beside_the_best(planned):
    user = planned
    user.hold(user.row("e1"), user.row("e2"), down=0.8)
    user.page.mouse.up()
    user.has_route("E", ["e2", "e1", "e3"])
    choices = user.report(user.lane("W"), "Delay", {"Time now": "07:01", "Minutes until it moves on": "5"})
    expect(choices.get_by_role("heading")).to_have_text(["Smallest fix", "Best plan"])
    expect(choices.first).to_contain_text("Nobody has to be phoned")
    expect(choices.last).to_contain_text("Driver of E")
    user.submit("Accept the best plan")
    user.has_route("E", ["e2", "e3", "e1"])

    late = user.report(user.lane("W"), "Delay", {"Minutes until it moves on": "300"})
    expect(late.first).to_contain_text(re.compile("min late in all.*West 3555 0132"))


def test_a_shut_shop_a_refusal_lost_cooling_and_a_new_order_are_reported(planned):
    user = planned
    user.report(user.row("w1"), "Shop shut")
    user.accept()
    expect(user.page.locator('.row[data-stop="w1"]')).to_have_text(
        [re.compile("Not delivered: shut"), re.compile("West 1")]
    )
    user.report(user.row("e2"), "Refused")
    user.accept()
    expect(user.row("e2")).to_contain_text("Not delivered: refused")
    expect(user.report(user.lane("E"), "Lost cooling").first).to_contain_text("take the temperature")
    user.accept()
    expect(user.lane("E")).to_contain_text("no cooling")

    user.press("Add an order")
    user.fill({"Name": "Latecomer", "Milk": "1"})
    user.press("Pick on the map")
    user.page.keyboard.press("ArrowUp")
    user.page.keyboard.press("Enter")
    user.press("Add")
    expect(user.page.locator(".choice").first).to_contain_text("Latecomer")
    user.accept()
    expect(user.page.locator('.lane[data-truck="W"] [data-stop="NEW1"]')).to_be_visible()
    user.report(user.row("NEW1"), "Cancelled")
    user.accept()
    expect(user.page.get_by_role("group", name="Cancelled")).to_contain_text("Latecomer")


def test_simulated_trucks_drive_a_copy_of_the_day(planned):
    user = planned
    user.press("Play this day")
    expect(user.page.get_by_role("banner")).to_contain_text("Simulated")
    user.page.get_by_label("Speed").select_option("1")
    marker = user.page.locator('.marker[data-truck="E"]')
    expect(marker).to_contain_text("°C")
    expect(marker).not_to_have_attribute("style", marker.get_attribute("style"))
    # The day is drawn anew in each second, and a slow click must outlast that.
    user.point_at(user.lane("W"))
    user.page.mouse.down()
    user.page.wait_for_timeout(1500)
    user.page.mouse.up()
    expect(user.details).to_contain_text("Edit truck")
    user.report(user.lane("E"), "Lost cooling")
    user.accept()
    user.page.get_by_label("Speed").select_option("20")
    expect(user.page.get_by_role("button", name="All trucks are back")).to_be_visible()
    user.close_the_day()
    expect(user.cells("Drops")).to_have_text(["Drops", "6", "6", "0"])
    expect(user.page.get_by_role("main")).to_contain_text(re.compile(r"without cooling.*East 3: \d+ min, on E"))
    certificate = user.new_tab(lambda: user.press("Certificate for East 3"))
    expect(certificate.locator("main")).to_contain_text(re.compile("Simulated.*Temperature record for East 3", re.S))
    user.page.goto(user.server.address)
    user.has_route("E", EAST)


@pytest.fixture
def broker():
    """Its port."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # With only a port, Mosquitto listens on loopback alone.
    path = {"PATH": os.environ["PATH"] + ":/usr/sbin"}
    with subprocess.Popen(["mosquitto", "-p", str(port)], env=path, stderr=subprocess.DEVNULL) as process:
        for _ in range(200):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        yield str(port)
        process.kill()


def launch_the_connected_day(launch, *options):
    user = launch(CONNECTED / "day.json", *options)
    for revision, (truck, stops) in enumerate((("T1", ["hotel", "school"]), ("T2", ["cafe"]))):
        move = {"do": "move", "stops": stops, "vehicle": truck, "position": 1}
        user.server.fetch("api/days/1/change", {"revision": revision, **move})
    user.has_route("T2", ["cafe"])
    return user


def status_after(binary, folder, truck, log, manifest):
    """That of a unit which has had this manifest, and has driven by this log."""
    (folder / "own.manifest").write_bytes(manifest)
    command = [binary, "track", CONNECTED / "day.json", CONNECTED / "plan.json", "--vehicle", truck]
    command += ["--positions", CONNECTED / log, "--manifest", "07:58", folder / "own.manifest"]
    subprocess.run([*command, "-o", folder / f"{truck}.status"], check=True)
    return folder / f"{truck}.status"


def test_manifests_go_out_through_a_broker_and_statuses_come_back(launch, broker, binary, tmp_path):
    def manifest(truck):
        command = ["mosquitto_sub", "-h", "127.0.0.1", "-p", broker, "-t", f"freshroute/north/{truck}/manifest"]
        return subprocess.run([*command, "-C", "1", "-N", "-W", "30"], check=True, capture_output=True).stdout

    user = launch_the_connected_day(launch, "--broker", f"mqtt://127.0.0.1:{broker}/north")
    user.choose("Send", "Send the manifests")
    expect(user.toast).to_contain_text("T1, T2")
    for truck, log in (("T1", "T1.nmea"), ("T2", "T2-first.nmea")):
        status = status_after(binary, tmp_path, truck, log, manifest(truck))
        command = ["mosquitto_pub", "-h", "127.0.0.1", "-p", broker, "-t", f"freshroute/north/{truck}/status"]
        subprocess.run([*command, "-r", "-q", "1", "-f", status], check=True)
    expect(user.row("cafe")).to_contain_text("Delivered")
    expect(user.row("hotel")).to_contain_text("Delivered")
    assert b"school" not in manifest("T2").lower()

    user.report(user.page.locator('.marker[data-truck="T1"]'), "Breakdown")
    user.accept()
    user.has_route("T2", ["school"])
    user.choose("Send", "Send the manifests")
    expect(user.toast).to_contain_text("Sent")
    assert b"school" in manifest("T2").lower()


def test_statuses_are_read_from_files(launch, binary, tmp_path):
    user = launch_the_connected_day(launch)
    manifests = zipfile.ZipFile(user.download(lambda: user.choose("Send", "as files")))
    status = status_after(binary, tmp_path, "T1", "T1.nmea", manifests.read("T1.manifest"))
    user.upload(lambda: user.choose("Send", "Read statuses"), CONNECTED / "day.json")
    expect(user.toast).to_contain_text("day.json")
    user.upload(lambda: user.choose("Send", "Read statuses"), status)
    expect(user.row("hotel")).to_contain_text("Delivered")
    user.has_route("T1", ["school"])
