"""Outputs appear whole or not at all, and never in place of an input."""

import os
import subprocess
import sys

import pytest
from plans import SAMPLES

from ductrun import InputError
from ductrun.routing.export.atomic import replacing, write_text


def test_an_interrupt_keeps_the_older_file_and_leaves_nothing_else(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


@pytest.mark.parametrize("name", ["plan.shp", "plan.dbf", "PLAN.SHP", "soft", "hard", "beside/plan.shp"])
def test_an_input_is_refused_under_any_name(tmp_path, name):
    plan = tmp_path / "plan.shp"
    for path in (plan, plan.with_suffix(".dbf")):
        path.write_text("theirs")
    (tmp_path / "soft").symlink_to(plan)
    (tmp_path / "beside").symlink_to(tmp_path)
    os.link(plan, tmp_path / "hard")
    with pytest.raises(InputError, match="it is an input"):
        write_text(tmp_path / name, "ours", inputs=[plan])
    assert plan.read_text() == plan.with_suffix(".dbf").read_text() == "theirs"


def test_a_file_has_ordinary_permissions(tmp_path):
    (tmp_path / "plain").write_text("")
    write_text(tmp_path / "new" / "ours", "é")
    assert (tmp_path / "new" / "ours").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_files_that_outgrow_the_disk_are_reported_and_leave_nothing(tmp_path):
    resource = pytest.importorskip("resource")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "ductrun", "check", SAMPLES / "street.toml", "--out", tmp_path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert all(": cannot be written (" in line for line in done.stderr.splitlines()), done.stderr
    names = {path.name for path in tmp_path.iterdir()}
    for ending in ("html", "dxf", "gpkg"):
        assert f"street.ductrun.{ending}" in done.stderr and f"street.ductrun.{ending}" not in names
    assert "street.ductrun.runs.csv" in names and not any(name.startswith(".") for name in names)
