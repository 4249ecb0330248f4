"""The `ductrun` command."""

import gc
import importlib
import json
import os
import sys
from collections.abc import Sequence

from ..calc.errors import InputError
from .parser import make_parser
from .terminal import plain, tolerate_encodings

UNUSABLE = 2
INTERRUPTED = 130


def _report(error: str, *, as_json: bool) -> None:
    print(f"ductrun: {plain(error)}", file=sys.stderr)
    if as_json:
        from ..routing.export.json_document import document, error_entry

        print(json.dumps(document([error_entry(None, error)])))


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status."""
    # Reading makes millions of small objects and no cycles, which the collector would search again and again.
    gc.set_threshold(200_000)
    tolerate_encodings()
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        args = make_parser().parse_args(words or ["--help"])
        status: int = importlib.import_module(f".{args.command}", __package__).run(args)
        sys.stdout.flush()
    except InputError as error:
        _report(str(error), as_json="--json" in words)
        return UNUSABLE
    except KeyboardInterrupt:
        print("ductrun: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has gone; Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return UNUSABLE
    return status
