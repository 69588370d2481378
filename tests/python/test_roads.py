"""A map file in place of travel times."""

import osmium
import pytest
from osmium.osm.mutable import Node, Way

import freshroute

DAY = {
    "products": [{"id": "milk"}],
    "vehicle_types": [{"id": "van", "loss_per_hour": {"milk": 0.06}, "loss_per_opening": {"milk": 0.01}}],
    "vehicles": [{"id": "T1", "type": "van", "capacity": 10}],
    "depot": {"lat": 0, "lon": 10},
    "customers": [{"id": "cafe", "lat": 0.01, "lon": 10.01, "demand": {"milk": 2}}],
}


def test_a_day_is_planned_on_a_map_that_another_program_wrote(tmp_path):
    with osmium.SimpleWriter(tmp_path / "town.osm.pbf") as writer:
        for number, location in enumerate([(10, 0), (10.01, 0), (10.01, 0.01)], 1):
            writer.add_node(Node(id=number, location=location))
        writer.add_way(Way(id=1, nodes=[1, 2, 3], tags={"highway": "residential"}))
    plan = freshroute.solve(DAY, roads=tmp_path / "town.osm.pbf", roads_cache=tmp_path / "cache")
    assert plan.to_dict()["routes"][0]["kilometres"] == pytest.approx(4 * 1.112)
    assert len(list((tmp_path / "cache").iterdir())) == 1
    with pytest.raises(freshroute.InputError, match="other.osm.pbf: cannot be opened"):
        freshroute.load(DAY, roads=str(tmp_path / "other.osm.pbf"))
    with pytest.raises(freshroute.InputError, match="keep one"):
        freshroute.load(DAY, roads=tmp_path / "town.osm.pbf", matrix=[[0, 1], [1, 0]])
