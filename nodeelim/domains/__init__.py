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
    "interval": "c1",
    "triangle": "t2",
    "tetrahedron": "t3",
    "pentatope": "t4",
    "square": "c2",
    "cube": "c3",
    "prism": "t2xc1",
    "disk": "b2",
    "ball": "b3",
}


def as_domain(spec: DomainLike) -> Domain:
    """The domain for a name such as "T2xC1", or for a shape such as {"vertices": ...}."""
    if isinstance(spec, Domain):
        return spec
    if isinstance(spec, str):
        return _named(spec.strip())
    if not isinstance(spec, Mapping):
        raise InputError(f"a domain is a name or a shape, not {type(spec).__name__}")
    if "measure" in spec:
        from nodeelim.domains.measure import Measure

        return Measure(as_domain(spec.get("support", "")), spec["measure"])
    from nodeelim.domains.shapes import read_shape

    return read_shape(spec)


@cache
def _named(name: str) -> Domain:
    text = "x".join(ALIASES.get(part, part) for part in name.lower().split("x"))
    if text == "pyramid":
        return Pyramid()
    if not re.fullmatch(r"b[1-9]\d{0,8}|[tc][1-9]\d{0,8}(x[tc][1-9]\d{0,8})*", text):
        raise InputError(
            f"unknown domain {name[:60]!r}; use T<d>, C<d>, a product such as T2xC1, B<d>, "
            f"pyramid, {', '.join(ALIASES)}, or a shape"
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
