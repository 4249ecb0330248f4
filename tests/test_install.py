"""Installed outside the checkout, the package is whole."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_checks_a_sample_and_writes_every_export(tmp_path, source):
    clone, site = tmp_path / "duct-run", tmp_path / "site"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "build", "out", "*.egg-info", "__pycache__"))
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-P", "-m", "build", "--no-isolation"], cwd=clone, check=True, capture_output=True
        )
        target = str(next((clone / "dist").glob("*.whl")))
    elif shutil.which("git"):
        for words in (
            ["init", "-q"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "copy"],
        ):
            subprocess.run(["git", *words], cwd=clone, check=True)
        target = f"git+{clone.as_uri()}"
    else:
        pytest.skip("git is not installed, so the install from a git URL was left out")
    install = ["pip", "install", "-q", "--no-deps", "--no-build-isolation", "--target", str(site), target]
    subprocess.run([sys.executable, "-m", *install], cwd=tmp_path, check=True)

    # The checkout's editable install would otherwise supply any module that the copy lacks.
    code = (
        "import sys; sys.meta_path[:] = [one for one in sys.meta_path if 'editable' not in repr(one).lower()];"
        "from ductrun.cli import main, check, design, inspect, calc, catalog; import ductrun.routing.read.landxml;"
        f"assert main.__file__.startswith({str(site)!r}); sys.exit(main.main())"
    )
    words = ["check", str(clone / "sample_routes" / "street.toml"), "--json", "--out", "out"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(
        [sys.executable, "-c", code, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 1, done.stderr
    assert len(json.loads(done.stdout)["files"][0]["runs"]) == 6
    assert {path.suffix for path in (tmp_path / "out").rglob("*.*")} >= {".dxf", ".gpkg", ".html", ".csv", ".json"}
    assert {path.name for path in site.iterdir() if not path.name.endswith("-info")} <= {"ductrun", "bin", "Scripts"}
