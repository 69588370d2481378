"""Each call gives what the command gives."""

import copy
import html
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from conftest import printed_json, run

import freshroute

DAY, PLAN, DELAY = (f"fixtures/monteria{name}.json" for name in ("", "-plan", "-delay"))


def timeless(plan):
    return {**plan, "search": {**plan["search"], "seconds": None}}


@pytest.mark.parametrize(
    ("day", "keywords", "words"),
    [
        (DAY, {}, ""),
        ("fixtures/every-rule.json", {"iterations": 300, "seed": 9}, "--iterations 300 --seed 9"),
        ("fixtures/cold-trucks.json", {"iterations": 300}, "--iterations 300"),
        (DAY, {"iterations": 300, "start_from": PLAN}, f"--iterations 300 --start-from {PLAN}"),
        (DAY, {"start_from": PLAN, "min_gain": 50}, f"--start-from {PLAN} --min-gain 50"),
        (
            DAY,
            {"iterations": 99, "algorithm": "genetic", "params": {"population": 12}},
            "--iterations 99 --algorithm genetic --param population=12",
        ),
        (
            "fixtures/solomon-30.txt",
            {"iterations": 99, "objective": "distance", "rounding": "truncate1", "vehicles": 9},
            "--iterations 99 --objective distance --rounding truncate1 --vehicles 9",
        ),
    ],
)
def test_solve(day, keywords, words):
    plan = freshroute.solve(day, **keywords)
    assert timeless(plan.to_dict()) == timeless(printed_json("solve", day, *words.split()))


def test_cold_trucks():
    day = json.loads(Path("fixtures/cold-trucks.json").read_text())
    plan = freshroute.solve(day, iterations=300)
    stops = {stop.customer: stop for trip in plan.trips for stop in trip.stops}
    assert (stops["market"].opens, stops["market"].pickup) == (["freezer", "chiller"], {"cage": 4})
    assert [own["id"] for own in plan.trips[0].compartments] == ["freezer", "chiller"]
    day["customers"][0]["usual_vehicle"] = "T2"
    assert freshroute.check(day, plan).change_cost == plan.change_cost + 6
    assert freshroute.check(day, plan, rounds=plan).change_cost == 0


def test_a_team_of_threads(fleet):
    customers = [{"id": n, "x": n * 7 % 31, "y": n * 11 % 37, "demand": {"milk": 1}} for n in range(90)]
    fleet["service_minutes"] = 1
    day = {**fleet, "customers": customers, "vehicles": [{"id": n, "type": "van", "capacity": 30} for n in range(4)]}
    Path("day.json").write_text(json.dumps(day))
    for keywords, words in [({}, []), ({"threads": 3}, ["--threads", 3])]:
        expected = printed_json("solve", "day.json", "--iterations", 2000, *words)
        assert timeless(freshroute.solve(day, iterations=2000, **keywords).to_dict()) == timeless(expected)


def test_check_takes_a_plan_in_any_form():
    plan = freshroute.check(DAY, Path(PLAN))
    assert plan.to_dict() == printed_json("check", DAY, PLAN)
    assert freshroute.check(DAY, plan).to_dict() == freshroute.check(DAY, plan.to_dict()).to_dict() == plan.to_dict()


def test_replans_chain():
    rest = freshroute.replan(DAY, PLAN, DELAY)
    assert timeless(rest.to_dict()) == timeless(printed_json("replan", DAY, PLAN, DELAY))
    assert rest.replan["changed"] and rest.unchanged["late_minutes"] > rest.late_minutes == 0
    again = freshroute.replan(DAY, rest, json.loads(Path(DELAY).read_text()))
    assert not again.replan["changed"]
    assert not freshroute.replan(DAY, PLAN, {"vehicle": "T1", "now": "06:30", "served": []}, min_gain=100).breaches


def test_simulate():
    days = freshroute.simulate(DAY, PLAN, days=20, seed=3)
    assert days.to_dict() == printed_json("simulate", DAY, "--plan", PLAN, "--days", 20, "--seed", 3)
    assert days.to_dataframe().query("policy == 'keep'")["loss"].mean() == pytest.approx(days.policies["keep"]["loss"])
    calm = freshroute.simulate(DAY, PLAN, no_trouble=True)
    assert calm.days == 1 and calm.policies["keep"]["loss"] == pytest.approx(calm.plan.loss)


def test_the_fleet_is_replanned_and_simulated():
    broken = {"now": "07:30", "trucks": [{"vehicle": "T1", "served": 3, "events": [{"breakdown": {}}]}]}
    rest = freshroute.replan(DAY, PLAN, broken)
    assert freshroute.replan(DAY, rest, {"now": "07:45", "trucks": []}).replan["trucks"][0]["broke_down"] == "07:30"
    days = freshroute.simulate(DAY, PLAN, days=5, breakdowns=0.5, late_orders=0.1, replan_fleet=True, margin=5)
    flags = ["--days", 5, "--breakdowns", 0.5, "--late-orders", 0.1, "--replan-fleet", "--margin", 5]
    assert days.to_dict() == printed_json("simulate", DAY, "--plan", PLAN, *flags)


def test_a_simulated_drive_is_tracked_from_files_and_from_a_dataframe():
    cold = "fixtures/monteria-cold.json"
    days = freshroute.simulate(cold, PLAN, days=1, follow_sensors=True, sensors="logs")
    assert "sensors" in days.policies
    driven = freshroute.track(cold, PLAN, "T1", "logs/T1.nmea", "logs/T1.csv")
    logs = ["--positions", "logs/T1.nmea", "--temperatures", "logs/T1.csv"]
    assert driven.to_dict() == printed_json("track", cold, PLAN, "--vehicle", "T1", *logs)
    assert set(driven.to_dataframe()["customer"]) == {delivery["customer"] for delivery in driven.deliveries}
    again = freshroute.track(cold, PLAN, "T1", "logs/T1.nmea", pd.read_csv("logs/T1.csv"))
    assert again.deliveries == driven.deliveries
    last = driven.deliveries[-1]
    assert "Temperature record for" in driven.certificate(last["customer"])
    denied = freshroute.track(cold, PLAN, "T1", "logs/T1.nmea", "logs/T1.csv", not_served={last["customer"]: "13:00"})
    assert last["customer"] in denied.remaining


def test_manifests_go_out_and_statuses_come_back():
    day, plan = "fixtures/connected/day.json", "fixtures/connected/plan.json"
    sent = freshroute.manifest(day, plan, revision=7)
    assert (list(sent), sent["T1"]) == (["T1", "T2"], Path("fixtures/formats/v1.manifest").read_bytes())
    driven = freshroute.track(day, plan, "T1", "fixtures/connected/T1.nmea", manifests={"08:00": sent["T1"]})
    assert driven.status() == Path("fixtures/formats/v1.status").read_bytes()
    broken = {"trucks": [{"vehicle": "T1", "events": [{"breakdown": {}}]}]}
    rest = freshroute.replan(day, plan, broken, statuses=driven.status())
    assert [(trip.vehicle, trip.stops[-1].customer) for trip in rest.trips][-1] == ("T2", "school")
    with pytest.raises(freshroute.InputError, match="no news"):
        freshroute.replan(day, plan)
    with pytest.raises(freshroute.InputError, match="mqtts://"):
        freshroute.Broker("localhost")
    with pytest.raises(ConnectionError):
        freshroute.unit("true", send=sent["T1"])


def test_every_key_of_a_plan_is_an_attribute():
    plan = freshroute.replan(DAY, PLAN, DELAY)
    for key, value in plan.to_dict().items():
        assert getattr(plan, key) == value
    with pytest.raises(AttributeError):
        plan.cost = 0
    plan.routes[0]["stops"].clear()
    assert copy.deepcopy(plan).routes == plan.to_dict()["routes"]


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "html", "geojson", "gpx", "sol", "postcard", "txt"])
def test_save(extension):
    freshroute.check(DAY, PLAN).save(f"ours.{extension}")
    run("check", DAY, PLAN, "-o", f"theirs.{extension}", check=True)
    assert Path(f"ours.{extension}").read_bytes() == Path(f"theirs.{extension}").read_bytes()


def test_a_dataframe_has_the_csvs_columns_and_keeps_text(day):
    day["customers"][0]["id"], day["customers"][1]["id"] = "007", "=1+1"
    day["customers"].append({"id": "giant", "x": 1, "y": 1, "demand": {"milk": 99}})
    plan = freshroute.solve(day)
    plan.save("plan.csv")
    frame = plan.to_dataframe()
    assert list(frame.columns) == list(pd.read_csv("plan.csv").columns)
    assert list(frame["customer"]) == ["007", "=1+1", "giant"]
    assert list(frame["stop"].dropna()) == [1, 2] and frame["starts"][0] == "08:10"
    assert frame["loss"].sum() == pytest.approx(plan.loss)


def test_a_notebook_gets_the_page_in_a_frame(day):
    day["name"] = '"><script>alert(1)</script>'
    plan = freshroute.solve(day)
    plan.save("plan.html")
    [page] = re.fullmatch(r'<iframe srcdoc="([^"<]*)"[^<]*</iframe>', plan._repr_html_()).groups()
    assert html.unescape(page) == Path("plan.html").read_text()


def test_the_command_keeps_its_exit_statuses(day):
    day["customers"][0]["demand"]["milk"] = 99
    assert run("solve", "-", input=json.dumps(day)).returncode == 3
    assert [run(*words).returncode for words in (["--help"], ["solve", "nowhere"], ["solve"])] == [0, 1, 2]
    assert run("--version").stdout == f"freshroute {freshroute.__version__}\n"
