"""The index page of a batch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .markup import template


@dataclass(frozen=True)
class IndexEntry:
    """One input. `counts` is its runs by status; `report` is the path of its report from the index, not yet quoted."""

    path: str
    status: str
    error: str | None
    counts: Mapping[str, int]
    findings: int
    report: str | None


def index_page(entries: Sequence[IndexEntry]) -> str:
    return template("index.html").render(entries=entries)
