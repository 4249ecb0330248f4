"""Corners, drawn arcs, networks and the centreline."""

import numpy as np
import pytest
import shapely
from designs import LEAST_RADIUS, closed, elbows, manholes, radii, strays, traced
from plans import FT, turtle

from ductrun import Conflict, InputError


def bent(sketch, *legs):
    rows = turtle(*legs)
    sketch.line(*rows).ground(east=300, north=200)
    return [row[:2] for row in rows]


def test_a_gentle_corner_becomes_an_arc_with_bend_to_spare(sketch):
    points = bent(sketch, 80, ("turn", 20), 80)
    design = sketch.design()
    assert radii(design) == pytest.approx(1.25 * LEAST_RADIUS)
    assert strays(design, points) == pytest.approx(1.25 * LEAST_RADIUS * (1 - np.cos(np.radians(10))), abs=0.03)
    assert not elbows(design)
    assert not manholes(design, "new")
    assert [change.kind for change in design.changes] == ["profile", "arc"]


@pytest.mark.parametrize(("offset", "marked"), [("20 m", [90]), ("21 m", [])])
def test_a_right_angle_is_an_arc_only_where_the_offset_allows(sketch, offset, marked):
    """The least radius strays 69.85 m × (1 − cos 45°) = 20.46 m from the legs."""
    bent(sketch, 85, ("turn", 90), 85)
    assert elbows(sketch.design(design__offset=offset)) == marked


@pytest.mark.parametrize(
    "settings",
    [
        {"design.elbows": False},
        {"rules.elbow_angles": [30]},
        {"cable": {"weight": "1 lb/ft", "diameter": "1 in", "max_tension": "5000 lb", "min_bend_radius": "4 ft"}},
    ],
)
def test_a_corner_that_can_have_no_elbow_gets_a_manhole(sketch, settings):
    bent(sketch, 40, ("turn", 90), 40)
    design = sketch.design(**settings)
    assert manholes(design, "new") == {"MH-3": pytest.approx((40, 0))}
    assert design.result.figures["total_angle_deg"].max() < 1


def test_a_corner_that_can_have_nothing_is_a_conflict(sketch):
    bent(sketch, 40, ("turn", 90), 40)
    with pytest.raises(Conflict, match=r"0\+040: a corner of 90°.*design.elbows is false") as raised:
        sketch.box("CLOSED", 30, -10, 50, 10).design(design__elbows=False, zones=[closed()])
    assert (raised.value.x, raised.value.y) == pytest.approx((40, 0))


@pytest.mark.parametrize(("drawn", "built"), [(120, 120), (LEAST_RADIUS, LEAST_RADIUS), (40, 1.25 * LEAST_RADIUS)])
def test_a_drawn_arc_is_kept_if_sticks_can_make_it(sketch, drawn, built):
    bent(sketch, 40, ("arc", drawn, 30), 40)
    design = sketch.design()
    assert radii(design) == pytest.approx(built)
    assert sum(change.kind == "arc" for change in design.changes) == (drawn != built)


def test_a_marked_sweep_keeps_its_radius(sketch):
    bent(sketch, 40, ("arc", 25 * FT, 90), 40)
    sketch.space.add_point(turtle(40, ("arc", 25 * FT, 45))[-1][:2], dxfattribs={"layer": "ELBOW"})
    design = sketch.design(input__fittings=["ELBOW"])
    assert radii(design) == pytest.approx(25 * FT)
    assert elbows(design) == [90]


def test_a_freehand_line_is_straightened(sketch):
    x = np.arange(0, 201, 4.0)
    points = np.column_stack([x, np.random.default_rng(1).uniform(-0.7, 0.7, len(x))])
    design = sketch.line(*points.tolist()).ground().design()
    assert not elbows(design)
    assert not manholes(design, "new")
    assert strays(design, points) < 10 * FT
    assert "plan" in {change.kind for change in design.changes}


def test_a_branch_and_loose_ends_get_manholes_with_unused_names(sketch):
    sketch.line((0, 0), (200, 0), manholes=False).line((100, 0), (100, 30), manholes=False)
    design = sketch.manhole(0, 0, ID="mh-2").manhole(300, 0, ID="MH-3").ground().design()
    assert manholes(design, "existing") == {"mh-2": (0, 0)}
    assert sorted(manholes(design, "new").values()) == [(100, 0), (100, 30), (200, 0)]
    assert set(manholes(design, "new")) == {"MH-1", "MH-4", "MH-5"}
    assert (design.result.status, len(design.runs)) == ("pass", 3)
    assert any("left out: MH-3" in line for line in design.assumptions)


def test_a_line_that_stops_at_a_wall_is_carried_to_the_centre(sketch):
    sketch.line((1, 0.4), (99, 0.4), manholes=False).manhole(0, 0, 1.2).manhole(100, 0, 1.2)
    (trace,) = traced(sketch.ground().design())
    assert trace[[0, -1], :2] == pytest.approx(np.array([[0, 0], [100, 0]]))


def test_an_arc_does_not_cut_into_an_area_to_avoid(sketch):
    bent(sketch, 80, ("turn", 30), 80)
    assert elbows(sketch.box("YARD", 70, 1.5, 79, 9).design(design__avoid=["YARD"])) == [30]


def test_a_sketch_through_an_area_to_avoid_is_a_conflict(sketch):
    sketch.line((0, 0), (100, 0)).box("YARD", 40, -5, 60, 5).ground()
    with pytest.raises(Conflict, match="area to avoid") as raised:
        sketch.design(design__avoid=["YARD"], design__avoid_margin="1 m")
    assert (raised.value.start, raised.value.end) == pytest.approx((39, 61))


def between(sketch, **more):
    return sketch.design(design__avoid=["BLDG"], design__start=[0, 0], design__end="200,0", **more)


def test_a_centreline_takes_the_short_side_with_few_bends(sketch):
    design = between(sketch.box("BLDG", 95, -30, 105, 10).box("BLDG", 0, 30, 200, 35).ground())
    line = shapely.LineString(np.vstack(traced(design))[:, :2])
    assert line.distance(shapely.box(95, -30, 105, 10)) >= 3 * FT
    assert line.length < 1.02 * (2 * np.hypot(95, 10) + 10)
    assert line.bounds[1] > -1e-9
    assert not elbows(design)
    assert manholes(design) == {"MH-1": pytest.approx((0, 0)), "MH-2": pytest.approx((200, 0))}


def test_a_centreline_stays_on_known_ground(sketch):
    design = between(sketch.box("BLDG", 95, -25, 105, 10).ground(north=10))
    assert np.vstack(traced(design))[:, 1].min() < -25


def test_a_centreline_gets_through_a_narrow_gate(sketch):
    for box in ((-20, -20, -18, 20), (-20, 18, 20, 20), (-20, -20, 20, -18), (18, -20, 20, 8), (18, 11, 20, 20)):
        sketch.box("BLDG", *box)
    line = shapely.LineString(np.vstack(traced(between(sketch.ground())))[:, :2])
    assert line.intersects(shapely.LineString([(19, 8), (19, 11)]))
    with pytest.raises(Conflict, match="leave no way"):
        between(sketch, design__avoid_margin="2 m")


def test_points_that_cannot_be_used(sketch):
    sketch.box("BLDG", 190, -5, 210, 5).ground()
    with pytest.raises(Conflict, match=r"design\.end is within"):
        between(sketch)
    with pytest.raises(InputError, match="two different points"):
        sketch.design(design__start=[0, 0])
