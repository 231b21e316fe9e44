"""The commands. Modules that are slow to import are loaded only by the commands that need them."""

import hashlib
import json
import os
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import nodeelim
from nodeelim import catalog
from nodeelim.catalog.best_known import published_counts
from nodeelim.catalog.store import ANY, Entry, Store
from nodeelim.cli.output import Output
from nodeelim.common.errors import InputError, MissingRuleError
from nodeelim.common.files import check_writable
from nodeelim.domains import as_domain
from nodeelim.domains.base import Domain
from nodeelim.rules.rule import Rule, route
from nodeelim.rules.spaces import ELEMENT, get_default_space
from nodeelim.solver.options import Options
from nodeelim.symmetry.lower_bounds import lower_bound

SECONDS_BETWEEN_REPORTS = 2.0


def log(text: str) -> None:
    """Print to standard error, since standard output may carry a rule."""
    print(text, file=sys.stderr, flush=True)


def run_build(arguments: Namespace) -> int:
    domain = _read_domain(arguments.domain)
    if domain.shape is not None and not arguments.quiet:
        log(f"read a {domain.name} of volume {domain.volume:.6g}; computing its moments")
    settings = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    options = Options(**settings)
    output = Output(arguments, domain)
    checkpoint = arguments.checkpoint or _default_checkpoint(arguments, domain, options)
    rule = nodeelim.build(
        domain,
        arguments.degree,
        digits=arguments.digits,
        checkpoint=checkpoint,
        progress=None if arguments.quiet else _make_progress_printer(),
        **settings,
    )
    output.write_rule(rule)
    if checkpoint is not None:
        Path(checkpoint).unlink(missing_ok=True)
    if not arguments.quiet:
        log(f"{rule.domain} degree {rule.degree}: {len(rule)} nodes, {_describe_method(rule)}")
        _note_omissions(output, rule)
    if options.target is not None and len(rule) > options.target:
        log(
            f"nodeelim: the target {options.target} was not reached; the rule has {len(rule)} nodes"
        )
        return 1
    return 0


def run_get(arguments: Namespace) -> int:
    is_family = isinstance(arguments.degree, range)
    domain = _read_domain(arguments.domain)
    if domain.shape is not None:
        raise MissingRuleError("the catalogue has no rules for shapes; use nodeelim build")
    output = Output(arguments, domain, is_family)
    request = {"symmetry": arguments.symmetry, "space": arguments.space}
    if is_family:
        rules = catalog.get_family(arguments.domain, arguments.degree, **request)
    else:
        rules = [catalog.get(arguments.domain, arguments.degree, **request)]
    if arguments.digits is not None:
        rules = [nodeelim.refine(rule, arguments.digits) for rule in rules]
    if is_family:
        output.write_family(rules)
    else:
        output.write_rule(rules[0])
    for rule in filter(catalog.lacks_proof, rules):
        log(
            f"nodeelim: note: the rule of degree {rule.degree} on {rule.domain} is not proved: it "
            "passes the numerical checks, but the existence of an exact rule near it was not shown"
        )
    _note_omissions(output, rules[0])
    return 0


def _note_omissions(output: Output, rule: Rule) -> None:
    for text in output.list_omissions(rule):
        log(f"nodeelim: note: {text}")


def run_list(arguments: Namespace) -> int:
    store = Store()
    held = store.held(arguments.symmetry)
    if arguments.domain is None:
        print("domain   degree:nodes")
        for name, entries in held.items():
            print(f"{name:<8} {' '.join(f'{entry.degree}:{entry.nodes}' for entry in entries)}")
        return 0
    domain = as_domain(catalog.get_catalog_name(arguments.domain))
    if domain.name == "C1":
        print("On the interval, get returns the n-point Gauss-Legendre rule, of degree 2n - 1.")
        return 0
    if domain.name not in held:
        raise MissingRuleError(
            f"the catalogue has nothing on {domain.name}; it has {', '.join(held)}"
        )
    if get_default_space(arguments.domain) == ELEMENT:
        log(f"nodeelim: note: get {arguments.domain} needs --space total for these rules")
    print("degree  nodes  n_opt  best known  lower bound  made by")
    for entry in held[domain.name]:
        print(_format_entry(domain, entry, arguments.symmetry))
    return 0


def _format_entry(domain: Domain, entry: Entry, symmetry: str) -> str:
    known = published_counts(symmetry).get((domain.name, entry.degree))
    best = known.best_known if known else "-"
    bound = lower_bound(domain, entry.degree)
    counts = f"{entry.nodes:>6} {domain.n_opt(entry.degree):>6} {best:>11} {bound:>12}"
    remarks = [f"method {entry.method}, imposed symmetry {entry.route}"]
    if entry.is_minimal(entry.degree):
        remarks.append("minimal")
    if not entry.proved:
        remarks.append("not proved")
    return f"{entry.degree:>6} {counts}  {'; '.join(remarks)}"


def run_verify(arguments: Namespace) -> int:
    report = nodeelim.verify(
        arguments.file, digits=arguments.digits, **_get_layout_flags(arguments)
    )
    print(json.dumps(report.as_dict(), indent=1) if arguments.json else report)
    return 0 if report.ok else 1


def run_prove(arguments: Namespace) -> int:
    proof = nodeelim.prove(arguments.file, **_get_layout_flags(arguments))
    print(json.dumps(proof.as_dict(), indent=1) if arguments.json else proof)
    return 0 if proof.proved else 1


def _get_layout_flags(arguments: Namespace) -> dict[str, Any]:
    names = "degree", "weights", "weight", "coordinates", "cell"
    domain = None if arguments.domain is None else _read_domain(arguments.domain)
    return {"domain": domain} | {name: getattr(arguments, name) for name in names}


def run_plot(arguments: Namespace) -> int:
    from nodeelim.plotting import plot, save_figure

    source = arguments.rule
    degree = arguments.degree
    if degree is not None:
        rule = catalog.get(source, degree, symmetry=arguments.symmetry, space=arguments.space)
    elif not _is_path(source):
        raise InputError(f"{source} is no file; after a domain, give a degree, as in: plot T2 5")
    elif arguments.symmetry == ANY and arguments.space is None:
        rule = nodeelim.load(source)
    else:
        raise InputError(
            "--symmetry and --space select from the catalogue, so they need a domain and degree"
        )
    output = arguments.output or f"{rule.domain}-{rule.degree}.png"
    save_figure(plot(rule), output)
    log(f"wrote {output}")
    return 0


def run_audit(arguments: Namespace) -> int:
    try:
        from nodeelim.replication.audit import audit
    except ModuleNotFoundError as error:
        raise InputError(
            f"the audit needs {error.name}; install nodeelim with the extra [workflow]"
        ) from error

    ledger = audit(
        Path(arguments.results),
        repeat_proofs=not arguments.skip_proofs,
        progress=_make_progress_printer(),
        replay=arguments.replay,
        seed=arguments.seed,
    )
    print(ledger)
    return ledger.status


def _is_path(text: str) -> bool:
    """Whether an argument is meant as a file: one exists by that name, or it has an extension."""
    return os.path.exists(text) or bool(Path(text).suffix)


def _read_domain(text: str) -> Domain:
    """The domain with this name, or else the one in the shape file or rule file at this path."""
    try:
        return as_domain(text)
    except InputError:
        if not _is_path(text):
            raise
    from nodeelim.readers.shape_files import read_shape_file

    return read_shape_file(text)


def _default_checkpoint(arguments: Namespace, domain: Domain, options: Options) -> Path | None:
    """A path that is named after the request, so that different builds do not share a file."""
    from nodeelim.solver.builder import describe_request

    request = json.dumps(describe_request(domain, arguments.degree, options))
    name = f"{domain.name}-{arguments.degree}.{hashlib.sha256(request.encode()).hexdigest()[:8]}"
    output = Path(arguments.output or "-")
    folder = output.parent if output.is_file() or not output.exists() else Path()
    try:
        check_writable(folder / f"{name}.checkpoint")
    except InputError:
        log("nodeelim: this folder is not writable, so there is no checkpoint; see --checkpoint")
        return None
    return folder / f"{name}.checkpoint"


def _make_progress_printer() -> Callable[[str], None]:
    started = last = time.monotonic()

    def report(text: str) -> None:
        nonlocal last
        if text.startswith("resuming") or time.monotonic() - last > SECONDS_BETWEEN_REPORTS:
            last = time.monotonic()
            log(f"[{last - started:4.0f} s] {text}")

    return report


def _describe_method(rule: Rule) -> str:
    return f"method {rule.provenance['method']}, imposed symmetry {route(rule)}"
