"""A result in the terminal: the runs, the findings worst first, the assumptions, the verdict."""

from collections import defaultdict

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..routing.checks.registry import TITLES
from ..routing.findings import PASS, STATUSES, Finding
from ..routing.network.runs import run_id
from ..routing.result import Result
from ..routing.roles import listed
from ..routing.wording import STATUS_WORDS, columns, counted, run_counts, run_name, stations_of
from .terminal import STATUS_STYLES, plain

_MOST_RUNS = 20
_MOST_FINDINGS = 15
_MOST_ASSUMPTIONS = 60
_MARKS = {"pass": "  ", "warn": " !", "not_checked": " ?", "fail": " x"}


def status_text(status: str) -> Text:
    return Text(STATUS_WORDS[status], STATUS_STYLES[status])


def _grid(*widths: int | None) -> Table:
    grid = Table.grid(padding=(0, 1))
    for width in widths:
        grid.add_column(width=width, overflow="fold")
    return grid


def _print_runs(console: Console, result: Result, *, everything: bool) -> None:
    count, shown = len(result.run_status), columns(result)
    runs = np.arange(count)
    if count > _MOST_RUNS and not everything:
        in_findings = np.full(count, len(result.findings))
        for place, finding in reversed(list(enumerate(result.findings[: 100 * _MOST_RUNS]))):
            if finding.run is not None:
                in_findings[finding.run] = place
        runs = np.lexsort((in_findings, -result.run_status))[:_MOST_RUNS]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1 if console.width >= 110 else 0))
    for heading in ("Run", "From", "To"):
        table.add_column(heading, overflow="fold")
    for column in shown:
        table.add_column(
            f"{column.heading[:4] + '.' if console.width < 100 and len(column.heading) > 6 else column.heading}  ",
            justify="right",
            no_wrap=True,
        )
    table.add_column("Status", no_wrap=True)
    for run in runs.tolist():
        statuses = [STATUSES[result.statuses[column.check][run]] for column in shown]
        cells = [
            Text(
                column.text(result, run) + _MARKS[status].replace(" ", "\u00a0"),
                "" if status == "pass" else STATUS_STYLES[status],
            )
            for column, status in zip(shown, statuses, strict=True)
        ]
        table.add_row(
            run_id(run), *map(plain, result.site.runs.names[run]), *cells, status_text(STATUSES[result.run_status[run]])
        )
    console.print(table)
    legend = "x fails, ! warns, ? not checked. " if result.run_status.max() > PASS else ""
    rest = f"The worst {len(runs)} of {count:,} runs; --all lists every one." if len(runs) < count else ""
    if legend or rest:
        console.print(f"{legend}{rest}".strip(), style="dim")


def _print_counts(console: Console, result: Result) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    table.add_column("Runs by check")
    for status in reversed(STATUSES):
        table.add_column(status_text(status), justify="right")
    for check, statuses in result.statuses.items():
        counts = np.bincount(statuses, minlength=len(STATUSES))[::-1]
        table.add_row(TITLES[check], *(f"{count:,}" if count else "" for count in counts))
    console.print()
    console.print(table)


def _grouped(findings: tuple[Finding, ...], *, everything: bool) -> list[list[Finding]]:
    """Findings that say the same of many runs, such as "no levels", make one entry."""
    groups = defaultdict(list)
    for place, finding in enumerate(findings):
        alone = everything or finding.status == "fail"
        groups[place if alone else (finding.check, finding.message, finding.remedy)].append(finding)
    return [part for group in groups.values() for part in ([group] if len(group) > 3 else [[one] for one in group])]


def _shortlist(groups: list[list[Finding]]) -> list[list[Finding]]:
    """The worst of every kind, so that one common fault cannot hide the others."""
    seen: dict[tuple[str, str], int] = defaultdict(int)
    turns = []
    for group in groups:
        seen[group[0].check, group[0].status] += 1
        turns.append(seen[group[0].check, group[0].status])
    return [groups[place] for place in sorted(np.argsort(turns, kind="stable")[: max(_MOST_FINDINGS, len(seen))])]


def _where(result: Result, group: list[Finding]) -> str:
    runs = [run_id(run) for run in sorted({finding.run for finding in group if finding.run is not None})]
    if len(group) > 1:
        return f"{counted(len(group), 'place')}, on {listed(runs, 6)}"
    run = group[0].run
    return "" if run is None else f"{run_name(result, run)}, {stations_of(group[0], result.site.display)}"


def _print_findings(console: Console, result: Result, *, everything: bool) -> None:
    groups = _grouped(result.findings, everything=everything)
    groups = groups if everything else _shortlist(groups)
    grid = _grid(max(len(STATUS_WORDS[group[0].status]) for group in groups) + 1, None)
    for group in groups:
        first = group[0]
        text = Text.assemble(
            (TITLES[first.check], "bold"), "  ", plain(_where(result, group)), "\n", plain(first.message)
        )
        if first.remedy:
            text.append(f"\nRemedy: {plain(first.remedy)}", "italic")
        grid.add_row(status_text(first.status), text)
    console.print("\nFindings, worst first", style="bold")
    console.print(grid)
    if left := len(result.findings) - sum(map(len, groups)):
        console.print(f"And {left:,} more; --all lists them, and --out DIR writes a report.", style="dim")


def print_notes(console: Console, heading: str, notes: "list[str] | tuple[str, ...]") -> None:
    grid = _grid(1, None)
    for note in notes:
        grid.add_row("-", plain(note))
    console.print(f"\n{heading}", style="bold")
    console.print(grid)


def print_result(console: Console, result: Result, *, everything: bool = False) -> None:
    """With `everything`, a long result is not cut short."""
    console.print(plain(result.path), style="bold", end="\n\n", soft_wrap=True)
    _print_runs(console, result, everything=everything)
    if len(result.run_status) > _MOST_RUNS:
        _print_counts(console, result)
    if result.findings:
        _print_findings(console, result, everything=everything)
    notes = result.assumptions
    if len(notes) > _MOST_ASSUMPTIONS and not everything:
        half = _MOST_ASSUMPTIONS // 2
        notes = (*notes[:half], f"({len(notes) - 2 * half:,} more, which --all lists)", *notes[-half:])
    print_notes(console, "Assumptions", notes)
    verdict = Text(STATUS_WORDS[result.status].upper(), STATUS_STYLES[result.status])
    console.print(Text.assemble("\n", verdict, f"  {run_counts(result)}; {counted(len(result.findings), 'finding')}."))
