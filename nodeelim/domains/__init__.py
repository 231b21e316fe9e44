"""Domains, and the names and descriptions that select them."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_DIMENSION
from nodeelim.domains.ball import Ball
from nodeelim.domains.base import Domain
from nodeelim.domains.product import Product
from nodeelim.domains.pyramid import Pyramid

DomainLike = str | Mapping[str, Any] | Domain

ALIASES = {
    "c1": ("interval", "line", "segment", "edge"),
    "t2": ("triangle", "tri"),
    "t3": ("tetrahedron", "tet", "tetra"),
    "t4": ("pentatope",),
    "c2": ("square", "quadrilateral", "quadrangle", "quad"),
    "c3": ("cube", "hexahedron", "hex", "hexa", "brick"),
    "c4": ("tesseract",),
    "t2xc1": ("prism", "wedge", "pri"),
    "pyramid": ("pyramid", "pyr"),
    "b2": ("disk", "disc"),
    "b3": ("ball",),
}
_MEANINGS = {alias: name for name, aliases in ALIASES.items() for alias in aliases}
_ALIAS = re.compile("|".join(sorted(_MEANINGS, key=len, reverse=True)))


def as_domain(spec: DomainLike, as_given: bool = False) -> Domain:
    """The domain for a name such as "T2xC1", or for a shape such as {"vertices": ...}.

    Vertices that outline a non-convex polygon are refused as ambiguous, unless `as_given` is set.
    It is set for the shape in a rule file, where vertices always mean their convex hull.
    """
    if isinstance(spec, Domain):
        return spec
    if isinstance(spec, str):
        return _named(spec.strip())
    spec = getattr(spec, "__geo_interface__", spec)  # such as a polygon of shapely
    if not isinstance(spec, Mapping):
        raise InputError(f"a domain is a name or a shape, not {type(spec).__name__}")
    if "measure" in spec:
        from nodeelim.domains.measure import Measure

        if unknown := set(spec) - {"support", "measure"}:
            raise InputError(f"a measure has no key {unknown.pop()!r:.40}; put it in its support")
        return Measure(as_domain(spec.get("support", ""), as_given), spec["measure"])
    from nodeelim.domains.shapes import read_shape

    return read_shape(spec, as_given)


@cache
def _named(name: str) -> Domain:
    text = _ALIAS.sub(lambda match: _MEANINGS[match[0]], name.lower())
    if text == "pyramid":
        return Pyramid()
    if not re.fullmatch(r"b[1-9]\d{0,8}|[tc][1-9]\d{0,8}(x[tc][1-9]\d{0,8})*", text):
        raise InputError(
            f"unknown domain {name[:60]!r}; use T<d>, C<d>, a product such as T2xC1, B<d>, "
            f"{', '.join(aliases[0] for aliases in ALIASES.values())}, or a shape"
        )
    parts = [(part[0], int(part[1:])) for part in text.split("x")]
    dim = sum(size for _, size in parts)
    if dim > MAX_DIMENSION:
        raise InputError(f"{name[:60]} has dimension {dim}; the limit is {MAX_DIMENSION}")
    if parts[0][0] == "b":
        return Ball(dim)
    return Product(
        tuple(f for kind, size in parts for f in ([size] if kind == "t" else [1] * size))
    )
