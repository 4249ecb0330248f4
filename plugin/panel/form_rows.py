"""Which keys of the job the Setup tab shows, and under what labels."""

from typing import NamedTuple


class Row(NamedTuple):
    """`hint` shows while the key is not set: its default, or an example. `shapes` are those of the layers to offer."""

    key: str
    label: str
    hint: str = ""
    shapes: str = ""


LAYERS = (
    Row("input.routes", "Routes", shapes="line"),
    Row("input.manholes", "Manholes", shapes="point area"),
    Row("input.fittings", "Elbow marks", shapes="point line area"),
    Row("ground.file", "Ground raster", shapes="raster"),
    Row("ground.layers", "or contours", shapes="point line area"),
)

GROUPS = {
    "Conduit": (
        Row("conduit.type", "Type"),
        Row("conduit.stick_length", "Stick length", "the conduit's own"),
        Row("conduit.rows", "Tiers", "1"),
        Row("conduit.columns", "Ducts in a tier", "1"),
    ),
    "Soil and traffic": (
        Row("soil.modulus", "Soil modulus E′", "700 psi"),
        Row("soil.embedment", "or embedment", "USCS, such as SM"),
        Row("soil.compaction", "Compaction, %", "dumped"),
        Row("soil.unit_weight", "Unit weight", "120 pcf"),
        Row("traffic.load", "Traffic", "h20"),
    ),
    "Levels and units": (
        Row("input.level", "A line's Z is its"),
        Row("input.cover", "Cover if no levels", "such as 36 in"),
        Row("input.units", "Unit of X and Y", "from the CRS or file"),
        Row("input.z_units", "Unit of levels", "as X and Y"),
        Row("ground.z_units", "Unit of ground", "its own"),
        Row("input.split", "Runs end at"),
        Row("input.snap", "Snap distance", "0.15 m"),
        Row("output.display", "Show results in", "the drawing's units"),
    ),
    "Fields": (
        Row("fields.manhole_id", "Manhole name", "Guess", "manholes"),
        Row("fields.rim", "Rim", "Guess", "manholes"),
        Row("fields.invert", "Manhole invert", "Guess", "manholes"),
        Row("fields.invert_start", "Start invert", "Guess", "routes"),
        Row("fields.invert_end", "End invert", "Guess", "routes"),
        Row("fields.conduit", "Conduit type", "None", "routes"),
    ),
    "Rules": (
        Row("rules.cover", "Cover rules", "fre"),
        Row("rules.min_cover", "Least cover", "the rules' own"),
        Row("rules.grade", "Least grade, %", "0.25"),
        Row("rules.stick_bend", "Bend per stick", "5 deg"),
        Row("rules.elbows", "Elbows"),
        Row("deflection.method", "Deflection method", "the conduit's own"),
        Row("deflection.limit", "Deflection limit, %", "the method's own"),
    ),
    "Cable to pull": (
        Row("cable.weight", "Weight of each", "such as 2.2 lb/ft"),
        Row("cable.diameter", "Diameter", "such as 1.4 in"),
        Row("cable.count", "Cables", "1"),
        Row("cable.friction", "Friction", "0.35"),
        Row("cable.conductor_size", "Conductor", "such as 500 kcmil"),
        Row("cable.metal", "Metal"),
        Row("cable.max_tension", "or allowed tension", "such as 4000 lb"),
        Row("cable.max_sidewall", "Allowed sidewall", "500 lb/ft"),
        Row("cable.min_bend_radius", "Least bend radius", "such as 18 in"),
        Row("cable.reel_length", "Reel length", "such as 1000 ft"),
    ),
    "Design": (
        Row("design.offset", "Off the sketch by", "10 ft"),
        Row("design.max_depth", "Greatest depth", "20 ft"),
        Row("design.elbows", "New elbows"),
        Row("design.avoid", "Areas to avoid", shapes="area line"),
    ),
}

REPEATED = {
    "zones": (
        "Zones",
        "zone",
        (
            Row("layers", "Layer", shapes="line area"),
            Row("width", "Width of a line", "such as 24 ft"),
            Row("traffic.load", "Traffic", "as outside"),
            Row("soil.modulus", "Soil modulus E′", "as outside"),
            Row("manholes", "New manholes"),
        ),
    ),
    "utilities": (
        "Other utilities",
        "utility",
        (
            Row("layers", "Layer", shapes="line"),
            Row("outside_diameter", "Diameter", "such as 6 in"),
            Row("clearance", "Clearance", "12 in"),
            Row("level", "Its Z is its"),
            Row("invert_start", "Start invert", "None"),
            Row("invert_end", "End invert", "None"),
            Row("depth", "or depth to its top", "such as 4 ft"),
        ),
    ),
}
"""By table: the group's title, what one of them is called, and its rows."""
