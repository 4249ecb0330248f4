"""`ductrun check`."""

import argparse
import json
import sys
from pathlib import Path

from ..calc.errors import InputError
from ..routing.export.json_document import document, error_entry
from ..routing.export.json_result import file_entry
from ..routing.read.job_file import read_job
from ..routing.read.source import check_source, open_source
from .options import settings_from
from .summary import print_result
from .terminal import console, plain


def run(args: argparse.Namespace) -> int:
    job, settings = read_job(Path(args.job)) if args.job else None, settings_from(args)
    entries, exit_status = [], 0
    for name in args.inputs:
        try:
            result = check_source(open_source(Path(name), job=job, settings=settings))
        except InputError as error:
            print(f"ductrun: {plain(error)}", file=sys.stderr)
            entries.append(error_entry(name, str(error)))
            exit_status = 2
            continue
        if args.json:
            entries.append(file_entry(result))
        else:
            print_result(console(), result, everything=args.all)
        exit_status = max(exit_status, result.status == "fail" or (args.strict and result.status != "pass"))
    if args.json:
        print(json.dumps(document(entries)))
    return int(exit_status)
