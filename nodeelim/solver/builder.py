"""The public functions `build` and `reduce`: check a request, solve it, and verify the rule."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple
from warnings import warn

import numba
import numpy as np
import scipy
from numpy.typing import ArrayLike

from nodeelim.basis.stieltjes import DegenerateError
from nodeelim.common.arrays import Points
from nodeelim.common.errors import BuildError, InputError, InputWarning
from nodeelim.common.files import PathLike
from nodeelim.common.interrupts import plain_interrupts
from nodeelim.common.limits import checked_degree
from nodeelim.common.version import VERSION
from nodeelim.domains import DomainLike, as_domain
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.exact.digits import check_digits
from nodeelim.exact.moments import local_nodes, require_checkable
from nodeelim.exact.validity import is_valid, is_well_placed
from nodeelim.rules.rule import Rule
from nodeelim.solver.checkpoint import Checkpoint
from nodeelim.solver.fallback import fall_back
from nodeelim.solver.fast.polishing import take_final_steps
from nodeelim.solver.fast.strategy import Strategy
from nodeelim.solver.finalization import finalize_rule, refined
from nodeelim.solver.memory import available_bytes, needed_bytes, require_memory
from nodeelim.solver.options import CANDIDATES, Options
from nodeelim.solver.paper import strategy as paper
from nodeelim.solver.runner import Runner
from nodeelim.solver.starts import starting_rule
from nodeelim.solver.system import MomentSystem
from nodeelim.symmetry.choice import groups_for
from nodeelim.symmetry.group import Group
from nodeelim.symmetry.subgroups import LARGEST


def build(
    domain: DomainLike,
    degree: int,
    *,
    method: str = "fast",
    seed: int = 0,
    symmetry: str = "auto",
    release: bool | None = None,
    effort: float = 1.0,
    target: int | None = None,
    criterion: str = "linearized",
    penalty: bool = True,
    candidates: int = CANDIDATES,
    digits: int | None = None,
    starts: Rule | Sequence[Rule] = (),
    checkpoint: PathLike | None = None,
    progress: Callable[[str], None] | None = None,
) -> Rule:
    """Compute a rule with few nodes, all inside the domain and with positive weights.

    Parameters
    ----------
    domain : str or dict
        A name such as "T3"; or a shape: ``{"polygon": ...}``, ``{"vertices": ...}`` or
        ``{"A": ..., "b": ...}``.
    degree : int
        The rule is exact for all polynomials of this total degree.
    method : {"fast", "paper"}
        "paper" runs Algorithms 1-3 of Slobodkins and Tausch, with two details from their program.
    seed : int
        The same seed gives the same rule on one machine with the same number of BLAS threads.
    symmetry : str
        "auto", "none", "full", "central", a group such as "C3", or cycles such as "(0 1 2)".
    release : bool, optional
        Whether to continue from the best rule without its symmetry. By default only "auto" does.
    effort : float
        How long to search for fewer nodes. 0 stops as soon as no node can be dropped.
    target : int, optional
        Stop at this many nodes. If it is out of reach, the best rule is still returned.
    criterion : {"linearized", "column-norm"}
        For "paper": how to choose the node to drop. The second is Xiao and Gimbutas's.
    penalty : bool
        For "paper": whether to take the penalty step.
    candidates : int
        For "paper": K, the number of solves that must succeed before a node is dropped.
    digits : int, optional
        Refine the result to this many digits, up to 100.
    starts : Rule or sequence of Rule
        Rules of lower dimension, from which the starting rule is formed as in the paper's
        Section 4; or a starting rule on the domain itself, of this or a nearby degree.
    checkpoint : str or Path, optional
        A file that holds the progress. The same call resumes from it.
    progress : callable, optional
        Called with a line of text after each step.

    Returns
    -------
    Rule
        It has passed a check that is independent of the solver. If elimination fails on a shape
        or a measure, the rule has up to d + 1 times the usual number of nodes, with a warning.

    Raises
    ------
    InputError
        If an argument is invalid or exceeds a limit.
    BuildError
        If no rule was found.

    Examples
    --------
    >>> nodeelim.build("triangle", 5)
    <Rule on T2, degree 5, 7 nodes>
    >>> kite = nodeelim.build({"polygon": [[0, 0], [2, 1], [0, 3], [-2, 1]]}, 3, effort=0.1)
    >>> print(kite.weights.sum().round(12))
    6.0
    """
    region = as_domain(domain)
    degree = checked_degree(degree)
    options = Options(
        method, seed, symmetry, release, effort, target, criterion, penalty, candidates
    )
    if options.method == "paper" and (options.effort != 1 or options.release):
        warn("the method paper has no search, so effort and release are not used", InputWarning, 2)
    starts = [starts] if isinstance(starts, Rule) else starts
    if not isinstance(starts, Sequence) or not all(isinstance(rule, Rule) for rule in starts):
        raise InputError("starts must be a Rule or a list of them")

    groups = _feasible_groups(region, degree, options)
    if digits is not None:
        check_digits(region, degree, region.n_opt(degree), digits)
    given = _given_starts(region, degree, starts, options)
    if region.name in given:
        groups = _select_groups_of_start(region, given[region.name], groups, options)

    request = describe_request(region, degree, options, starts)
    runner = Runner(options.seed, Checkpoint(checkpoint, request), progress)
    is_resumed = bool(runner.checkpoint.stages)
    if is_resumed and progress is not None:
        progress(f"resuming from {checkpoint}")
    try:
        with runner.one_thread(), plain_interrupts():
            try:
                solution = _solve(region, degree, options, groups, runner, given)
                provenance = _provenance(options, solution, runner, starts)
                rule = finalize_rule(region, degree, solution.points, provenance)
            except (BuildError, DegenerateError, np.linalg.LinAlgError):
                if region.shape is None:
                    raise
                unsolved = _Solution((np.empty(0), np.empty(0)), Group(region), ("none",), {})
                rule = fall_back(region, degree, _provenance(options, unsolved, runner, starts))
    except (BuildError, ArithmeticError, LookupError, ValueError) as error:
        if not is_resumed or isinstance(error, InputError):
            raise
        raise BuildError(
            f"the checkpoint {checkpoint} may be damaged, so remove it and build again. "
            f"The build that resumed from it failed: {error}"
        ) from error
    finally:
        runner.checkpoint.write()
    return rule if digits is None else refined(rule, digits)


def reduce(
    domain: DomainLike, nodes: ArrayLike, weights: ArrayLike, degree: int, **options: Any
) -> Rule:
    """Replace a positive rule by a small one that gives the same sums on polynomials.

    For a smooth weight function, multiply the weights of a fine rule by its values. The result is
    only as accurate as the given rule, so remove a singularity by a change of variables first.

    Parameters
    ----------
    domain : str or dict
        Where the nodes lie, as for `build`.
    nodes : array_like, shape (n, d)
        The nodes of the given rule.
    weights : array_like, shape (n,)
        The weights of the given rule.
    degree : int
        The sums agree for all polynomials of this total degree.
    **options
        The keyword arguments of `build`.

    Returns
    -------
    Rule
        Its weights include the weight function.

    Examples
    --------
    >>> fine = nodeelim.get("interval", 40)
    >>> small = nodeelim.reduce("interval", fine.nodes, fine.weights * fine.nodes[:, 0], 3)
    >>> small.nodes.ravel().round(4)  # the Gauss rule for the weight x
    array([0.3551, 0.8449])
    """
    measure = {"nodes": nodes, "weights": weights}
    return build({"support": domain, "measure": measure}, degree, **options)


def describe_request(
    domain: Domain, degree: int, options: Options, starts: Sequence[Rule] = ()
) -> dict[str, Any]:
    """Everything that determines a build's result. A checkpoint is resumed only if it matches."""
    inputs = _as_text([domain.shape, [rule.nodes for rule in starts]])
    digest = hashlib.sha256(inputs.encode()).hexdigest()
    return {"domain": domain.name, "degree": degree, "inputs": digest, **options.recorded()}


def _feasible_groups(domain: Domain, degree: int, options: Options) -> list[Group]:
    """The groups that `options.symmetry` selects, without those that need too much memory."""
    full = domain.equations(degree)
    plain = options.symmetry == "none" or not domain.generators
    require_memory(domain, degree, full if plain else full // LARGEST, options.method)
    require_checkable(domain, degree, domain.n_opt(degree))
    groups = groups_for(domain, degree, options.symmetry)
    sizes = [int(group.invariant_counts(degree).sum()) for group in groups]
    must_release = options.release and options.symmetry != "auto"
    require_memory(domain, degree, full if must_release else min(sizes), options.method)
    room = available_bytes()
    return [
        g for g, m in zip(groups, sizes, strict=True) if needed_bytes(domain, degree, m) <= room
    ]


def _given_starts(
    domain: Domain, degree: int, starts: Sequence[Rule], options: Options
) -> dict[str, Points]:
    """The rules of `starts` by their domains' names, in working coordinates at unit volume."""
    names = list(dict.fromkeys(part.name for part in (*domain.parts(), domain)))
    for rule in starts:
        is_on_the_domain = rule.domain == domain.name
        if is_on_the_domain and _as_text(rule.region.shape) != _as_text(domain.shape):
            raise InputError(f"{rule!r} is on another {domain.name}, so it cannot start this one")
        may_grow = is_on_the_domain and options.method == "fast"
        has_the_degree = rule.degree >= degree or may_grow
        if not (rule.domain in names and has_the_degree and is_valid(rule)):
            raise InputError(
                f"{rule!r} cannot start a build on {domain.name} at degree {degree}. A starting "
                f"rule must be valid, of that degree, and on one of: {', '.join(names)}"
            )
    return {
        rule.domain: (local_nodes(rule.region, rule.table()), rule.weights / rule.region.volume)
        for rule in starts
    }


def _as_text(value: Any) -> str:
    return json.dumps(value, default=np.ndarray.tolist)


def _select_groups_of_start(
    domain: Domain, start: Points, groups: list[Group], options: Options
) -> list[Group]:
    """The groups that leave the starting rule `start` invariant."""
    from nodeelim.symmetry.detection import keeps, own_group  # slow to import

    if not domain.generators:
        return groups
    if options.symmetry == "auto":
        return [own_group(domain, *start)]
    if kept := [group for group in groups if keeps(domain, group.generators, *start)]:
        return kept
    raise InputError(f"the starting rule does not have the symmetry {options.symmetry}")


class _Solution(NamedTuple):
    """A rule in working coordinates, and how it was found."""

    points: Points
    group: Group
    route: tuple[str, ...]  # the groups under which it was built, in turn
    log: dict[str, Any]  # of the method paper


def _solve(
    domain: Domain,
    degree: int,
    options: Options,
    groups: list[Group],
    runner: Runner,
    given: Mapping[str, Points],
) -> _Solution:
    def rule_on(part: Domain) -> Points:
        if part.name in given:
            return given[part.name]
        plain = Options(**asdict(options) | {"symmetry": "none", "effort": 0, "target": None})
        return _solve(part, degree, plain, [Group(part)], runner, {}).points

    def start(system: MomentSystem) -> Points:
        return starting_rule(system, rule_on)

    given_rule = given.get(domain.name)
    if options.method == "paper":
        system = MomentSystem(domain, degree)
        orbits, log = paper.solve(system, options, runner, lambda s: given_rule or start(s))
        return _Solution(system.expand(orbits), system.group, ("none",), log)
    if isinstance(domain, Measure) and domain.dim == 1:
        gauss = domain.starting_rule(degree, parts=())
        if is_well_placed(domain, gauss[0]):  # a measure of few nodes may have them at the ends
            return _Solution(gauss, groups[0], ("none",), {})
    run = Strategy(domain, degree, options, runner).solve(groups, given_rule or start)
    assert run.state.best is not None
    with runner.threads(run.system.equations):
        orbits = take_final_steps(run.system, run.state.best)
    return _Solution(run.system.expand(orbits), run.system.group, run.route, {})


def _provenance(
    options: Options, solution: _Solution, runner: Runner, starts: Sequence[Rule]
) -> dict[str, Any]:
    settings = asdict(options) if options.method == "paper" else options.recorded()
    work = runner.total()
    _, group, route, log = solution
    return {
        "method": settings.pop("method"),
        "seed": settings.pop("seed"),
        "options": settings,
        "symmetry": {"route": list(route), "generators": group.spec, "order": group.order},
        "starts": [{"domain": r.domain, "degree": r.degree, "nodes": len(r)} for r in starts],
        "work": {key: round(value) for key, value in asdict(work).items() if key != "dense_flops"},
        "versions": {"nodeelim": VERSION} | {m.__name__: m.__version__ for m in (np, scipy, numba)},
        **log,
    }
