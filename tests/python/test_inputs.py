"""Dicts, DataFrames and arrays; errors and warnings."""

import datetime
import decimal
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import run

import freshroute

MINUTES = [[0, 10, 20], [11, 0, 12], [21, 13, 0]]


def as_read(day, **keywords):
    return freshroute.load(day, **keywords).to_dict()


@pytest.fixture
def frame():
    return pd.DataFrame({"id": ["cafe", "hotel"], "x": [10, 20], "y": 0.0, "milk": [1, 2], "latest": [None, "08:25"]})


def test_a_dataframe_is_the_sheet(day, fleet, frame):
    frames = [
        frame,
        frame.set_index("id"),
        frame.set_index("id", drop=False),
        frame.set_axis([7, 3]),
        frame.convert_dtypes(),
        frame.astype({"id": "category", "x": "float32", "milk": "uint8"}),
        frame.assign(latest=[pd.NaT, datetime.time(8, 25)]),
        frame.assign(latest=pd.to_timedelta([None, "8:25:00"])),
    ]
    for customers in frames:
        assert as_read({**fleet, "customers": customers}) == as_read(customers, fleet=fleet) == as_read(day)


def test_numbers_in_a_dataframe_stay_what_they_are(fleet, frame):
    customers = as_read(frame.assign(id=[2**60 + 1, 7], milk=[1.234, 1200]), fleet=fleet)["customers"]
    assert [(one["id"], one["demand"]["milk"]) for one in customers] == [(str(2**60 + 1), 1.234), ("7", 1200)]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_a_matrix_in_any_form(day):
    ids = ["depot", "cafe", "hotel"]
    labelled = pd.DataFrame(MINUTES, index=ids, columns=ids)
    arrays = [np.array(MINUTES), np.array(MINUTES, dtype="float32"), np.array(MINUTES).T.copy().T, np.matrix(MINUTES)]
    for matrix in [MINUTES, *arrays]:
        assert as_read({**day, "travel": {"unit": "minutes", "matrix": matrix}})["travel"]["matrix"] == MINUTES
    for matrix in [
        MINUTES,
        *arrays,
        pd.DataFrame(MINUTES),
        labelled,
        labelled.reset_index(drop=True),
        labelled.iloc[::-1, [1, 2, 0]],
    ]:
        assert as_read(day, matrix=matrix)["travel"] == {"unit": "minutes", "matrix": MINUTES}
    reply = {"code": "Ok", "durations": np.array(MINUTES) * 60}
    assert as_read(day, matrix=reply)["travel"]["matrix"][2] == [1260, 780, 0]


@pytest.mark.parametrize("closed", [np.nan, np.inf])
def test_a_leg_that_cannot_be_driven(day, closed):
    matrix = np.array(MINUTES, dtype=float)
    matrix[1, 2] = closed
    for read in as_read(day, matrix=matrix), as_read({**day, "travel": {"unit": "minutes", "matrix": matrix}}):
        assert read["travel"]["matrix"][1] == [11, 0, None]


def test_a_pivot_is_read_by_its_labels(fleet, frame):
    legs = pd.DataFrame([(a, b, MINUTES[a][b]) for a in range(3) for b in range(3) if (a, b) != (1, 2)])
    matrix = as_read(frame.assign(id=[2, 1], x=[20, 10]), fleet=fleet, matrix=legs.pivot(index=0, columns=1, values=2))
    assert matrix["travel"]["matrix"] == [[0, 20, 10], [21, 0, 13], [11, None, 0]]


def test_orders_are_joined_to_a_list_and_a_plans_dataframe_reads_back(fleet, frame):
    lines = pd.DataFrame({"id": ["hotel", "cafe", "hotel"], "product": "milk", "quantity": [1, 1, 1]})
    hours = np.array(MINUTES) / 60
    day = freshroute.load(
        lines, fleet=fleet, customers=frame, matrix=hours, matrix_unit="hours", date=datetime.date(2026, 3, 2)
    )
    assert day.to_dict()["customers"] == as_read(frame, fleet=fleet)["customers"]
    plan = freshroute.solve(day)
    assert plan.date == "2026-03-02" and plan.driving_minutes == pytest.approx(43)
    assert freshroute.check(day, plan.to_dataframe()).routes == plan.routes


def test_lists_in_cells(fleet, frame):
    for allowed in ["T1"], {"T1"}, np.array(["T1"]):
        customers = as_read(frame.assign(vehicles=[allowed, []], skip_cost=[np.inf, 2]), fleet=fleet)["customers"]
        assert [(one["vehicles"], one.get("skip_cost")) for one in customers] == [(["T1"], None), ([], 2)]


def test_narrow_floats_keep_their_decimals(day, fleet, frame):
    day["customers"][0]["demand"] = pd.Series({"milk": 0.1})
    day["customers"][1]["demand"]["milk"] = np.float32(0.1)
    assert as_read(frame.assign(milk=np.float32(0.1)), fleet=fleet) == as_read(day)
    assert as_read(day)["customers"][1]["demand"] == {"milk": 0.1}


def test_an_argument_of_the_wrong_type_is_named(day):
    with pytest.raises(TypeError, match="iterations: 'float' object"):
        freshroute.solve(day, iterations=1e4)


def test_other_types_in_a_dict(day):
    expected = as_read(day)
    day["customers"][1].update(x=np.int64(20), y=decimal.Decimal(0), latest=datetime.time(8, 25), earliest=np.nan)
    assert as_read({**day, "customers": tuple(day["customers"])}) == expected


def test_bad_input_has_the_commands_message_and_its_place(day):
    day["customers"][1]["latest"] = "8.25"
    Path("day.json").write_text(json.dumps(day))
    with pytest.raises(freshroute.InputError) as caught:
        freshroute.solve("day.json")
    assert run("solve", "day.json").stderr == f"error: {caught.value}\n"
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.key, str(error)) == ("day.json", 'customers[1] ("hotel").latest', str(caught.value))


def test_a_bad_cell_is_named(fleet, frame):
    with pytest.raises(
        freshroute.InputError, match='customers: row 3, column D \\("milk"\\): -2 is negative'
    ) as caught:
        freshroute.solve(frame.assign(milk=[1, -2]), fleet=fleet)
    assert (caught.value.line, caught.value.column) == (3, 4)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"time": -1}, "time is -1"),
        ({"time": float("nan")}, "time is NaN"),
        ({"time": 1, "iterations": 1}, "keep one"),
        ({"iterations": -1}, "iterations is -1"),
        ({"seed": 2**64}, "smaller"),
        ({"threads": 0}, "threads is 0"),
        ({"algorithm": "magic"}, "one of lns"),
        ({"params": {"magic": 1}}, "no parameter"),
        ({"rounding": "up"}, "one of file"),
        ({"vehicles": 0}, "vehicles is 0"),
        ({"matrix": np.zeros((2, 2))}, "has 2 rows; it needs 3"),
        ({"matrix": np.zeros(3)}, "not a square of numbers"),
        ({"matrix": -np.ones((3, 3))}, "negative"),
        ({"matrix": np.full((3, 3), -np.inf)}, "more than the limit"),
        ({"start_from": 7}, "start_from is of the type int"),
    ],
)
def test_bad_settings(day, keywords, words):
    with pytest.raises(freshroute.InputError, match=words):
        freshroute.solve(day, **keywords)


def test_values_that_are_not_data(day):
    with pytest.raises(freshroute.InputError, match=r"day: vehicles\[0\].id: a value of the type set"):
        freshroute.solve({**day, "vehicles": [{"id": {1}}]})
    day["name"] = day
    with pytest.raises(freshroute.InputError, match="holds itself"):
        freshroute.solve(day)
    with pytest.raises(TypeError, match="iteration"):
        freshroute.solve(day, iteration=3)


def test_warnings_are_said_once_where_the_call_is(day):
    with pytest.warns(freshroute.InputWarning, match='unknown key "colour"') as said:
        loaded = freshroute.load({**day, "service_minutes": 1, "colour": "red"})
        plan = freshroute.solve(loaded)
    assert [(str(one.message), one.filename) for one in said] == [(plan.warnings[0], __file__)]
    with pytest.warns(freshroute.InputWarning, match="situation: unknown key") as said:
        freshroute.replan(loaded, plan, {"vehicle": "T1", "now": "08:00", "served": [], "weather": "fine"})
    assert [one.filename for one in said] == [__file__]


def test_a_failed_save_is_an_os_error(day):
    with pytest.raises(OSError, match="cannot write"):
        freshroute.solve(day).save("nowhere/plan.json")


def test_neither_pandas_nor_numpy_is_needed_and_nothing_is_printed(day):
    day["service_minutes"] = 1
    script = f"""
import sys
sys.modules["pandas"] = sys.modules["numpy"] = None
import freshroute
plan = freshroute.solve({day!r}, matrix={MINUTES})
plan.save("plan.html")
try:
    plan.to_dataframe()
except ImportError as error:
    print(error)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("to_dataframe needs pandas; install it, or use to_dict\n", "")
