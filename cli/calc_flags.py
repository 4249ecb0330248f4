"""The flags of `calc` and `catalog`, apart from the commands so that `--help` need not load them."""

import argparse


def add_calc_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cover", metavar="DEPTH", help="from the ground to the top of the conduit, such as 3ft")
    parser.add_argument(
        "--table", metavar="FILE", help="a CSV or .xlsx file: one cross-section a row, under `cover` and job keys"
    )
    parser.add_argument("--compare", action="store_true", help="show every method that applies, side by side")
    parser.add_argument("--strict", action="store_true", help="also exit with 1 on warn and not_checked")


def add_catalog_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="WORD", help="list the conduits that match, such as: pvc 4")
