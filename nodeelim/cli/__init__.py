"""The command line.

The exit status is 0 on success, 1 if a check fails or a target is missed, 2 for bad usage or input,
and 3 if the audited results were made by other code.
"""

import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

from nodeelim.cli import commands
from nodeelim.cli.arguments import make_parser
from nodeelim.common.errors import BuildError, NodeElimError
from nodeelim.common.interrupts import plain_interrupts
from nodeelim.common.launch import defer_garbage_collection


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if argv is None:
        defer_garbage_collection()
    arguments = make_parser().parse_args(argv)
    try:
        with warnings.catch_warnings(), plain_interrupts():
            warnings.showwarning = lambda message, *_: commands.log(f"nodeelim: note: {message}")
            status: int = getattr(commands, f"run_{arguments.command}")(arguments)
        sys.stdout.flush()
        return status
    except NodeElimError as error:
        commands.log(f"nodeelim: {error}")
        return 1 if isinstance(error, BuildError) else 2
    except MemoryError:
        commands.log("nodeelim: out of memory")
        return 2
    except KeyboardInterrupt:
        advice = "; the same command resumes" if arguments.command == "build" else ""
        commands.log(f"nodeelim: interrupted{advice}")
        return 128 + signal.SIGINT
    except BrokenPipeError:  # a program such as `head` has closed the pipe
        _discard_output()
        return 0
    except OSError as error:  # such as a full disk behind standard output
        commands.log(f"nodeelim: {error.filename or 'standard output'}: {error.strerror or error}")
        _discard_output()
        return 2


def _discard_output() -> None:
    """Redirect standard output to the null device, or Python's final flush would fail again."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
