"""Commands and flags."""

import re
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction

from nodeelim.catalog.store import ANY, SYMMETRIES
from nodeelim.common.version import VERSION
from nodeelim.rules.cells import CELLS
from nodeelim.rules.formats import FORMATS
from nodeelim.rules.spaces import SPACES
from nodeelim.solver.options import CANDIDATES, CRITERIA, METHODS

DOMAIN_HELP = "T<d>, C<d>, a product such as T2xC1, B<d>, pyramid, or a name such as triangle"
CELL_HELP = f"reference cell: {', '.join(CELLS)}"


def make_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="nodeelim", description="Cubature rules by node elimination.")
    parser.add_argument("--version", action="version", version=f"nodeelim {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    _add_build(command("build", "compute a rule"))

    get = command("get", "write a precomputed rule of at least the given degree")
    get.add_argument("domain", help=DOMAIN_HELP)
    get.add_argument(
        "degree",
        type=_parse_degrees,
        help="a degree, or a range such as 1-20 to write several rules as C, Fortran or Python",
    )
    _add_output(get)

    listing = command("list", "list the degrees and node counts in the catalogue")
    listing.add_argument("domain", nargs="?", help="show this domain in detail")

    verify = command("verify", "check a rule in a JSON, npz, CSV or plain text file")
    _add_table(verify)
    verify.add_argument(
        "--degree", type=int, help="the claimed degree; fail if the rule does not reach it"
    )
    verify.add_argument("--digits", type=int, help="fail if fewer digits are correct")

    prove = command("prove", "prove that an exact rule exists close to the one in a file")
    _add_table(prove)
    prove.add_argument("--degree", type=int, help="default: the claimed or the measured degree")

    plot = command("plot", "draw the nodes of a rule file, or of a rule in the catalogue")
    plot.add_argument("rule", help="a JSON rule file, or a domain")
    plot.add_argument("degree", type=int, nargs="?", help="the degree, if a domain is given")
    plot.add_argument("-o", "--output", help="png, pdf or svg (default: <domain>-<degree>.png)")

    for reader in (get, listing, plot):
        reader.add_argument(
            "--symmetry",
            choices=SYMMETRIES,
            default=ANY,
            help="full: only rules with every symmetry of the domain",
        )

    for reader in (get, plot):
        reader.add_argument(
            "--space",
            choices=SPACES,
            help="total degree, or the degree on each factor as in finite element codes "
            "(default: element for quadrilateral, hexahedron, prism and pyramid, else total)",
        )

    audit = command("audit", "check the results of a workflow run; exit 3 if other code made them")
    audit.add_argument(
        "results", nargs="?", default="results", help="the folder with manifest.json"
    )
    audit.add_argument("--skip-proofs", action="store_true", help="do not repeat the proofs")
    audit.add_argument(
        "--replay",
        type=int,
        metavar="N",
        help="repeat one node elimination from each of N randomly chosen intermediate rules",
    )
    audit.add_argument(
        "--seed", type=int, help="random seed for --replay (default: a new one, which is printed)"
    )
    return parser


def _parse_degrees(text: str) -> int | range:
    if re.fullmatch(r"\s*[+-]?\d{1,9}\s*", text):
        return int(text)
    match = re.fullmatch(r"(\d{1,9})-(\d{1,9})", text)
    if match is None or int(match[1]) > int(match[2]):
        raise ArgumentTypeError(
            f"expected a whole number or an increasing range such as 1-20, not {text!r:.40}"
        )
    return range(int(match[1]), int(match[2]) + 1)


def _add_build(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("domain", help=f"{DOMAIN_HELP}; or a file with a shape")
    add("degree", type=int, help="the total degree")
    add("--method", choices=METHODS, default="fast", help="paper: Algorithms 1-3 (default fast)")
    add("--seed", type=int, default=0, help="random seed (default 0)")
    add("--target", type=int, metavar="NODES", help="stop at this count; exit 1 if it is missed")
    add(
        "--effort",
        type=float,
        default=1.0,
        help="relative search time (default 1); at 0, stop when no node can be removed",
    )
    add(
        "--symmetry",
        default="auto",
        help="auto (default), none, full, central, a group such as C3, or cycles such as '(0 1 2)'",
    )
    add(
        "--release",
        action=BooleanOptionalAction,
        help="afterwards, continue with less symmetry (default: only with --symmetry auto)",
    )
    add("--checkpoint", metavar="FILE", help="where to save progress (default: beside the output)")
    add("-q", "--quiet", action="store_true", help="show no progress")
    _add_output(parser)
    add = parser.add_argument_group("options of --method paper").add_argument
    add("--criterion", choices=CRITERIA, default="linearized", help="how to rank nodes for removal")
    add("--penalty", action=BooleanOptionalAction, default=True, help="use the penalty step")
    add(
        "--candidates",
        type=int,
        default=CANDIDATES,
        metavar="K",
        help=f"keep the best of K successful eliminations in each step (default {CANDIDATES})",
    )


def _add_output(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add(
        "--format",
        choices=FORMATS,
        help="default: from the output's extension, else json, or txt with --cell",
    )
    add("--cell", help=f"{CELL_HELP} (default: paper, whose triangle is 0 <= y <= x <= 1)")
    add("--name", help="identifier in C and Fortran output, in place of one like nodeelim_t3_p5")
    add(
        "--digits", type=int, metavar="N", help="refine beyond double precision, to N <= 100 digits"
    )


def _add_table(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", help="the rule")
    add("weights", nargs="?", help="a file of weights, if the first file has only the nodes")
    add("--json", action="store_true", help="print the report as JSON")
    add("--domain", help="a domain name, or a file with a shape or measure (default: inferred)")
    add("--weight", choices=("first", "last"), help="the column of the weights")
    add("--coordinates", choices=("cartesian", "barycentric"), help="the type of the coordinates")
    add("--cell", help=CELL_HELP)
