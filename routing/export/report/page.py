"""The report of one result: one HTML file that needs no network."""

from collections.abc import Callable
from pathlib import Path

from ...result import Result
from .markup import template


def write_report(result: Result, path: Path, *, progress: Callable[[float], None] | None = None) -> None:
    path.write_text(template("report.html").render(result=result), encoding="utf-8")
    if progress:
        progress(1.0)
