"""Which layers are routes and manholes, and which attributes hold what: as the job says, or by their usual names."""

import fnmatch
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..calc.errors import InputError
from .drawing import Drawing, Layer
from .settings.job import Field, Job
from .settings.values import nearest

_ROUTE_WORDS = (
    r"duct(s|bank|banks)?|conduits?|cond|cndt|dbank|dbnk|raceways?|uge|ugel|kabelschutzrohr|leerrohr",
    r"routes?|runs?|pipes?|pipelines?|sewers?|sewerage|drains?|trench|alignments?|cables?|trechos",
)
_MANHOLE_WORDS = (
    r"mh|mhs|e?mhol|mhole|manholes?|hh|handholes?|hhol|vaults?|pullbox(es)?|chambers?|pits?|schacht",
    r"structures?|strc|nodes?|junctions?|nos",
)
_NOT_GEOMETRY = r"text|txt|anno|annotations?|labels?|lbl|iden|dims?|notes?|patt|hatch|prof|profile"
_OTHER_UTILITY = r"gas|ngas|water|watr|steam|stem|oil|fuel"
_NOT_ROUTE = r"elbows?|fittings?|roads?|rails?|topo|contours?|ground|zones?|border|title|bldg|curb|kerb"
_FIELD_NAMES = {
    "manhole_id": "manholeid mhid mhno mhnum mhname mh manhole name id label tag number no num code nodeid dcid ref",
    "rim": "rim rimelev rimelevation rimlevel rimel rimz coverlevel cl lidlevel groundlevel groundelev gl "
    "maaiveld cotatn",
    "invert": "invert inv invertelev invertelevation invertlevel invelev invel il",
    "invert_start": "invertstart invstart startinvert startinv invup invertup upinvert upinv usinvert usinv usil "
    "upelev frominvert invfrom startlevel",
    "invert_end": "invertend invend endinvert endinv invdn invdown invertdn invertdown downinvert dninvert dninv "
    "dsinvert dsinv dsil downelev toinvert invto endlevel",
}


@dataclass(frozen=True)
class Roles:
    """`notes` says what was guessed, and why."""

    routes: tuple[Layer, ...]
    manholes: tuple[Layer, ...]
    fittings: tuple[Layer, ...]
    notes: tuple[str, ...]


def listed(names: Sequence[str], most: int = 12) -> str:
    """Names for a message, cut short if there are many."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def _matching(layers: Sequence[Layer], pattern: str) -> list[Layer]:
    wanted = pattern.casefold()
    exact = [layer for layer in layers if layer.name.casefold() == wanted]
    return exact or [one for one in layers if not one.hidden and fnmatch.fnmatchcase(one.name.casefold(), wanted)]


def named(layers: Sequence[Layer], patterns: Sequence[str], key: str) -> list[Layer]:
    """The layers with these names or patterns, in any case. A frozen or off layer must be named in full."""
    found: dict[int, Layer] = {}
    for pattern in patterns:
        if not (matches := _matching(layers, pattern)):
            names = [layer.name for layer in layers]
            close = nearest(pattern, names)
            advice = f"did you mean {close}?" if close else f"choose from {listed(names) or 'none: it is empty'}"
            raise InputError(f"{key}: no visible layer with anything on it matches {pattern!r}: {advice}")
        found.update((id(layer), layer) for layer in matches)
    return list(found.values())


def has_word(name: str, words: str) -> bool:
    """Whether a word of a layer's name is one of these, given as a regular expression."""
    parts = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return any(re.fullmatch(words, part) for part in (*parts, "".join(parts)))


def _by_words(layers: Sequence[Layer], tiers: Sequence[str]) -> list[Layer]:
    return next((found for words in tiers if (found := [one for one in layers if has_word(one.name, words)])), [])


def _free_layers(drawing: Drawing, job: Job) -> list[Layer]:
    """The visible layers that the job has no other use for."""
    patterns = [*job.input.fittings, *job.ground.layers, *(job.input.routes or ()), *(job.input.manholes or ())]
    patterns += [name for zone in job.zones for name in zone.layers]
    patterns += [name for utility in job.utilities for name in utility.layers]
    patterns += job.design.avoid
    taken = {id(layer) for pattern in patterns for layer in _matching(drawing.layers, pattern)}
    return [layer for layer in drawing.layers if not layer.hidden and id(layer) not in taken]


def _guess_routes(free: Sequence[Layer]) -> tuple[list[Layer], str]:
    lined = [layer for layer in free if len(layer.lines)]
    for role, what in (("routes", "a pipe network"), ("alignments", "alignments, with no pipe network")):
        if found := [layer for layer in lined if layer.role == role]:
            return found, f"the file has {what}"
    unlikely = "|".join((_NOT_GEOMETRY, _OTHER_UTILITY, _NOT_ROUTE, _MANHOLE_WORDS[0], "structures?|strc"))
    if found := _by_words([layer for layer in lined if not has_word(layer.name, unlikely)], _ROUTE_WORDS):
        return found, "by name"
    only = len(lined) == 1 and not has_word(lined[0].name, "topo|contours?")
    return lined if only else [], "the only layer with lines"


def _guess_manholes(free: Sequence[Layer], routes: Sequence[Layer]) -> tuple[list[Layer], str]:
    route_ids = {id(layer) for layer in routes}
    drawn = [one for one in free if len(one.points) or (id(one) not in route_ids and len(one.areas) + len(one.lines))]
    if found := [layer for layer in drawn if layer.role == "manholes"]:
        return found, "the pipe network's structures"
    likely = [layer for layer in drawn if not has_word(layer.name, f"{_NOT_GEOMETRY}|{_OTHER_UTILITY}")]
    if found := _by_words(likely, _MANHOLE_WORDS):
        return found, "by name"
    # Unnamed points could be anything, and a wrong manhole would shorten a run into a pass. Named ones are safer.
    tagged = [layer for layer in (*routes, *likely) if len(layer.points) and _usual(layer, "rim")]
    return list({id(layer): layer for layer in tagged}.values()), "points with rim levels"


def _no_routes(drawing: Drawing) -> InputError:
    lined = [f"{one.name} (frozen or off)" if one.hidden else one.name for one in drawing.layers if len(one.lines)]
    advice = f"name it with --routes or input.routes; layers with lines: {listed(lined)}"
    return InputError(
        " ".join(("no route layer found:", advice if lined else "there are no lines in it.", *drawing.notes))
    )


def assign_roles(drawing: Drawing, job: Job) -> Roles:
    """The layers of routes, manholes and elbow marks. Raises InputError if no route layer has a line."""
    free, notes = _free_layers(drawing, job), []
    if job.input.routes is None:
        routes, why = _guess_routes(free)
        notes.append(f"Routes: {listed([layer.name for layer in routes])} (guessed: {why}; set input.routes).")
    else:
        routes = named(drawing.layers, job.input.routes, "input.routes")
    if not any(len(layer.lines) for layer in routes):
        raise _no_routes(drawing)
    if job.input.manholes is None:
        manholes, why = _guess_manholes(free, routes)
        found = f"{listed([layer.name for layer in manholes])} (guessed: {why};" if manholes else "none found ("
        notes.append(f"Manholes: {found} set input.manholes).".replace("( ", "("))
    else:
        manholes = named(drawing.layers, job.input.manholes, "input.manholes")
    fittings = named(drawing.layers, job.input.fittings, "input.fittings")
    # A pattern such as E-DUCT* also catches E-DUCT-MH and E-DUCT-ELBOW, whose lines are symbols.
    symbols = {id(layer) for layer in (*manholes, *fittings)}
    exact = {name.casefold() for name in job.input.routes or ()}
    routes = [one for one in routes if id(one) not in symbols or one.name.casefold() in exact] or routes
    hidden = [one.name for one in drawing.layers if one.hidden and len(one.lines) and one.name.casefold() not in exact]
    if hidden := [name for name in hidden if has_word(name, "|".join(_ROUTE_WORDS))]:
        notes.append(f"Left out because frozen or off: {listed(hidden)}.")
    routes.sort(key=lambda layer: not len(layer.lines))
    return Roles(tuple(routes), tuple(manholes), tuple(fittings), tuple(notes))


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _usual(layer: Layer, key: str) -> str | None:
    present = {_plain(name): name for name in layer.attributes}
    return next((present[name] for name in _FIELD_NAMES.get(key, "").split() if name in present), None)


def attribute_named(layer: Layer, name: str) -> str | None:
    """The layer's own spelling of an attribute's name."""
    return next((known for known in layer.attributes if known.casefold() == name.casefold()), None)


def require_attribute(layers: Sequence[Layer], name: str, key: str) -> None:
    """Refuses an attribute that none of the layers has."""
    if not any(attribute_named(layer, name) for layer in layers):
        known = list(dict.fromkeys(known for layer in layers for known in layer.attributes))
        close = nearest(name, known)
        advice = f"did you mean {close}?" if close else f"choose from {listed(known) or 'none'}"
        where = listed([layer.name for layer in layers]) or "any layer of that kind"
        raise InputError(f"{key}: there is no attribute {name!r} on {where}: {advice}")


def find_fields(layers: Sequence[Layer], job: Job, key: str) -> tuple[list[Field | None], list[str]]:
    """For each layer, the attribute behind a `[fields]` key; and a note of each guess. "" in the job means none."""
    given: Field | None = getattr(job.fields, key)
    if given is not None:
        if given.name:
            require_attribute(layers, given.name, f"fields.{key}")
        names = [attribute_named(layer, given.name) for layer in layers]
        return [Field(name, given.unit) if name else None for name in names], []
    found: list[Field | None] = []
    notes = []
    for layer in layers:
        if stated := layer.fields.get(key):
            found.append(Field(stated, 1.0 if key.endswith(("diameter", "wall")) else None))
        elif usual := _usual(layer, key):
            found.append(Field(usual))
            notes.append(f"fields.{key}: {usual} on {layer.name} (guessed by name).")
        else:
            found.append(None)
    return found, notes
