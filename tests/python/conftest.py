"""These tests run against the installed package; `.ci/wheel` installs it first."""

import json
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COMMAND = Path(sysconfig.get_path("scripts")) / "freshroute"


def run(*words, **options):
    return subprocess.run([COMMAND, *map(str, words)], capture_output=True, text=True, **options)


def printed_json(*words):
    return json.loads(run(*words, "--format", "json").stdout)


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """A folder that has only the fixtures."""
    (tmp_path / "fixtures").symlink_to(ROOT / "fixtures")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fleet():
    return {
        "start": "08:00",
        "products": [{"id": "milk"}],
        "vehicle_types": [{"id": "van", "loss_per_hour": {"milk": 0.06}, "loss_per_opening": {"milk": 0.01}}],
        "vehicles": [{"id": "T1", "type": "van", "capacity": 10}],
        "depot": {"x": 0, "y": 0},
        "travel": {"speed_kmh": 60},
    }


@pytest.fixture
def day(fleet):
    customers = [
        {"id": "cafe", "x": 10, "y": 0, "demand": {"milk": 1}},
        {"id": "hotel", "x": 20, "y": 0, "demand": {"milk": 2}, "latest": "08:25"},
    ]
    return {**fleet, "customers": customers}
