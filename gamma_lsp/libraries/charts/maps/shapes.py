"""Regions and their names: built in, or from a GeoJSON or TopoJSON file."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from gamma_lsp.libraries.locating import locate, path_parameter
from gamma_lsp.model.cells import cell_text, fold, number
from gamma_lsp.model.charts import Point
from gamma_lsp.model.members import Parameter
from gamma_lsp.model.problems import GammaError, quoted
from gamma_lsp.model.types import TEXT
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import File, check_readable, decode_text

MAX_BYTES = 100_000_000
MAX_CORNERS = 5_000_000
PER_DEGREE = 100
"""The built-in outlines are whole steps of this fraction of a degree."""

Polygon = list[list[Point]]
_SHORT_FORMS = {"st": "saint", "rep": "republic", "dem": "democratic", "is": "islands", "isl": "islands"}


class Region(NamedTuple):
    names: Sequence[str]
    polygons: list[Polygon]


@dataclass(frozen=True, eq=False)
class Atlas:
    regions: Sequence[Region]
    is_own: bool = False
    """Whether it is the user's."""

    @cached_property
    def _places(self) -> dict[str, int]:
        return {spelling(name): place for place, region in enumerate(self.regions) for name in region.names}

    def find(self, cell: Any) -> int | None:
        """A remark in brackets is passed over where it names the same region."""
        if cell is None or (whole := spelling(text := cell_text(cell))) in self._places:
            return None if cell is None else self._places[whole]
        name, remark = (self._places.get(spelling(part)) for part in text.partition("(")[::2])
        return name if not self.is_own and remark == name else None


def spelling(name: str) -> str:
    """What is left of a name without case, accents, punctuation, small words, word order and leading zeros."""
    words: list[str] = re.findall(r"[^\W_]+", re.sub(r"['’.]", "", fold(name)))
    if len(words) == 1:
        return words[0].lstrip("0") if words[0].isdigit() else words[0]
    if any(word.isdigit() for word in words):
        return " ".join(words)
    return " ".join(sorted(_SHORT_FORMS.get(word, word) for word in words if word not in ("the", "of", "and")))


@cache
def built_in(name: str) -> Atlas:
    def ring(steps: list[int]) -> list[Point]:
        xs, ys = (accumulate(steps[side::2]) for side in (0, 1))
        return [(x / PER_DEGREE, y / PER_DEGREE) for x, y in zip(xs, ys, strict=True)]

    entries = json.loads(files(__package__).joinpath(f"{name}.json").read_text("utf-8"))
    return Atlas([Region(names, [list(map(ring, rings)) for rings in polygons]) for names, polygons in entries])


def parameters(folder: Path) -> tuple[Parameter, ...]:
    def properties(given: Mapping[str, Any]) -> list[str]:
        return _properties(_features_in(locate(folder, str(given.get("path", "")))))

    path = path_parameter(folder, (".geojson", ".topojson", ".json"))
    return path, Parameter("property", TEXT, '"name"', None, suggest=properties)


class _Feature(NamedTuple):
    properties: Mapping[str, Any]
    polygons: list[Polygon]


def from_file(folder: Path, path: str, key: str | None) -> Atlas:
    """Shapes that share a name become one region. With no `key`, every text property names a shape."""
    found = _features_in(file := locate(folder, path))
    if key is not None and key not in _properties(found):
        message = f"The shapes of “{file.name}” have no property “{key}”."
        raise GammaError(f"{message} They have: {quoted(_properties(found)) or 'none'}.", "bad-argument", argument=1)
    regions: dict[object, Region] = {}
    for place, (properties, polygons) in enumerate(found):
        cells = [each for name, each in properties.items() if name == key or (key is None and isinstance(each, str))]
        names = [cell_text(number(each) if isinstance(each, float) else each) for each in cells]
        regions.setdefault(names[0] if key and names else place, Region(names, [])).polygons.extend(polygons)
    return Atlas(list(regions.values()), is_own=True)


def _properties(found: Sequence[_Feature]) -> list[str]:
    return list(dict.fromkeys(name for feature in found for name in feature.properties))


def _features_in(file: File) -> list[_Feature]:
    def read() -> list[_Feature]:
        check_readable(file)
        if file.path.stat().st_size > MAX_BYTES:
            raise GammaError(f"“{file.name}” is larger than the {MAX_BYTES // 10**6} MB that shapes may take.", "limit")
        try:
            found = [each for each in features(json.loads(decode_text(file.path.read_bytes()))) if each.polygons]
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
            raise GammaError(f"“{file.name}” is not GeoJSON or TopoJSON.", "unreadable-file", argument=0) from None
        if not found:
            raise GammaError(f"“{file.name}” has no areas, only points or lines.", "unreadable-file", argument=0)
        current_work().size += 100 * sum(len(ring) for each in found for rings in each.polygons for ring in rings)
        return found

    return current_work().shared(("shapes", file.path), read)


def features(document: Any) -> Iterator[_Feature]:
    """Of several layers in a TopoJSON file, the one with the most shapes."""
    arcs, corners = _arcs(document) if document["type"] == "Topology" else [], 0

    def ring(given: Any) -> list[Point]:
        nonlocal corners
        parts = [arcs[each] if each >= 0 else arcs[~each][::-1] for each in given] if arcs else [given]
        if (corners := corners + sum(map(len, parts))) > MAX_CORNERS:
            raise GammaError(f"Shapes may have {MAX_CORNERS:,} corners. Simplify them first.", "limit", argument=0)
        points = [(float(point[0]), float(point[1])) for part in parts for point in part]
        if not all(math.isfinite(x + y) for x, y in points):
            raise ValueError("not a coordinate")
        return points

    def polygons(geometry: Any) -> list[Polygon]:
        kind = geometry and geometry.get("type")
        if kind == "GeometryCollection":
            return [polygon for each in geometry["geometries"] for polygon in polygons(each)]
        given = geometry["arcs" if arcs else "coordinates"] if kind in ("Polygon", "MultiPolygon") else []
        return [list(map(ring, rings)) for rings in ([given] if kind == "Polygon" else given) if rings and rings[0]]

    if document["type"] == "Topology":
        items = max((each.get("geometries", [each]) for each in document["objects"].values()), key=len)
    else:
        items = document.get("features", [document])
    for item in items:
        current_work().check()
        properties = {**(item.get("properties") or {}), "id": (item.get("properties") or {}).get("id", item.get("id"))}
        named = {name: cell for name, cell in properties.items() if isinstance(cell, str | int | float)}
        yield _Feature(named, polygons(item.get("geometry", item)))


def _arcs(topology: Any) -> list[list[Point]]:
    if "transform" not in topology:
        return [[(point[0], point[1]) for point in arc] for arc in topology["arcs"]]
    (across, up), (left, bottom) = topology["transform"]["scale"], topology["transform"]["translate"]
    sums = (
        zip(*(accumulate([step[side] for step in arc]) for side in (0, 1)), strict=True) for arc in topology["arcs"]
    )
    return [[(x * across + left, y * up + bottom) for x, y in arc] for arc in sums]
