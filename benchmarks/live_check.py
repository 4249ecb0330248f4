"""Time the QGIS panel's live check in a large network: python benchmarks/live_check.py [RUNS]

Each time is from moving one vertex, or one manhole, until the panel's lists, banner and profile and the result layers
hold the new verdict. The map is not redrawn. It needs what the plugin's tests need.
"""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

EDITS = 30
JOB = '[input]\nfiles = ["city.gpkg"]\n[ground]\nfile = "dem.tif"\n'


def _time(name: str, user: Any, panel: Any, edit: Callable[[int], object]) -> None:
    board, times = panel.checker.board, []
    for number in range(EDITS):
        start = time.perf_counter()
        edit(number)
        while panel.checker.stale:
            user.pause()
        user.pause()
        times.append(1000 * (time.perf_counter() - start))
        if panel.checker.board is not board:
            raise RuntimeError("it fell back on a full check")
    print(f"{name}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms of {EDITS}")
    print(f"  {board.summary()}")


def main() -> None:
    """The half that runs inside QGIS."""
    import qgis_user as user

    user.iface.mapCanvas().setRenderFlag(False)
    panel, start = user.open_panel(), time.perf_counter()
    panel.workspace.open(Path(os.environ["DUCTRUN_JOB"]))
    board = user.current(panel)
    print(f"Opening the job and checking it all: {time.perf_counter() - start:.1f} s\n  {board.summary()}")
    routes, manholes = user.layer("conduit"), user.layer("manholes")

    def move(layer: Any, number: int, vertex: int, east: float, up: float) -> None:
        feature = 1 + number * layer.featureCount() // EDITS
        point = layer.getFeature(feature).geometry().vertexAt(vertex)
        point.setX(point.x() + east)
        point.setZ(point.z() + up)
        layer.moveVertexV2(point, feature, vertex)

    routes.startEditing()
    manholes.startEditing()
    _time("A vertex moved", user, panel, lambda number: move(routes, number, 4, 0.0, -0.5))
    _time("A manhole moved", user, panel, lambda number: move(manholes, number, 0, 2.0, 0.0))


def launch(runs: int) -> int:
    sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
    import jobs
    from qgis_desktop import Profile

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        jobs.city(folder, runs)
        (folder / "city.toml").write_text(JOB)
        ended = Profile(folder).desktop(Path(__file__).resolve(), DUCTRUN_JOB=str(folder / "city.toml"))
    print(ended.stdout + ended.stderr * bool(ended.returncode), end="")
    return int(ended.returncode)


if __name__ == "__main__":
    sys.exit(launch(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000))
