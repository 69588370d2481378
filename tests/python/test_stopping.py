"""The GIL, progress and Ctrl-C. Each search here would run for ever if it were not stopped."""

import os
import signal
import subprocess
import threading

import pytest
from conftest import COMMAND

import freshroute

DAY, PLAN = "fixtures/monteria.json", "fixtures/monteria-plan.json"
FOR_EVER = 2**62


@pytest.fixture(autouse=True)
def hears_ctrl_c():
    """A job that a shell starts in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def press_ctrl_c_soon():
    """From a Python thread, which can only run if the search has released the GIL."""
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()


def test_ctrl_c_stops_a_search_and_keeps_its_plan():
    with pytest.raises(KeyboardInterrupt) as caught:
        freshroute.solve(DAY, iterations=FOR_EVER, progress=pressing_once())
    plan = caught.value.plan
    assert plan.search["interrupted"] and not plan.unassigned
    assert not freshroute.solve(DAY, iterations=10).search["interrupted"]


def pressing_once():
    presses = iter([press_ctrl_c_soon])
    return lambda _: next(presses, lambda: None)()


def test_ctrl_c_stops_a_simulation():
    with pytest.raises(KeyboardInterrupt):
        freshroute.simulate(DAY, PLAN, iterations=FOR_EVER, progress=pressing_once())


def test_progress_may_stop_the_search():
    def impatient(share):
        assert 0 <= share < 1
        raise TimeoutError

    with pytest.raises(TimeoutError):
        freshroute.solve(DAY, iterations=FOR_EVER, progress=impatient)


def test_ctrl_c_ends_the_command_while_it_waits_for_input():
    os.mkfifo("day.json")
    with subprocess.Popen([COMMAND, "solve", "day.json"], stderr=subprocess.PIPE) as command, open("day.json", "w"):
        command.send_signal(signal.SIGINT)
        assert (command.wait(60), command.stderr.read()) == (-signal.SIGINT, b"")
