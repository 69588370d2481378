"""Checks the LP export: HiGHS must find the loss that freshroute finds. Usage: milp.py BINARY"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy

FIXTURES = Path(__file__).resolve().parent.parent / "fixtures"


def freshroute(*arguments: str | Path) -> bytes:
    return subprocess.run([sys.argv[1], *arguments], check=True, stdout=subprocess.PIPE).stdout


def check(instance: Path, model: Path) -> None:
    freshroute("convert", instance, "-o", model)
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    assert solver.readModel(str(model)) == highspy.HighsStatus.kOk
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    proven, found = solver.getObjectiveValue(), json.loads(freshroute("solve", instance, "--format", "json"))["loss"]
    print(f"{instance.name}: HiGHS {proven:.5f}, freshroute {found:.5f}")
    assert math.isclose(proven, found, rel_tol=1e-6)


with tempfile.TemporaryDirectory() as scratch:
    case_one = Path(scratch, "case1.json")
    freshroute("generate", FIXTURES / "solomon-30.txt", "--case", "1", "--customers", "7", "-o", case_one)
    for path in (FIXTURES / "annex4.json", case_one):
        check(path, Path(scratch, "model.lp"))
