"""Run ductrun or its tests from a fresh clone. It sets up .venv on first use, and needs only Python 3.11 or later.

python scripts/start.py sample         check the sample street, and write its report to out/
python scripts/start.py test [ARGS]    run the tests; ARGS go to pytest
python scripts/start.py plugin OUT.zip build the QGIS plugin
python scripts/start.py COMMAND ...    any ductrun command, such as: check plan.dxf
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(*, dev: bool) -> None:
    """Installs again only when pyproject.toml has changed, or the clone has moved."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamps = [VENV / "installed-dev", *([] if dev else [VENV / "installed"])]
    if PYTHON.exists() and any(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print(f"Installing into {VENV}; this takes a minute or two, once.", file=sys.stderr, flush=True)
    if not PYTHON.exists() and subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        shutil.rmtree(VENV, ignore_errors=True)
        sys.exit("Could not make a virtual environment. On Debian and Ubuntu, install python3-venv.")
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.call([*install, ".[dev]" if dev else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("Could not install ductrun's dependencies: see pip's message above.")
    stamps[-1].write_text(wanted)


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an older Python meets first)
        sys.exit("ductrun needs Python 3.11 or later.")
    if not words:
        print(__doc__)
        return 0
    set_up(dev=words[0] == "test")
    if words[0] == "test":
        return subprocess.call(
            [str(PYTHON), "-P", "-m", "pytest", "-n", "auto", "--dist", "loadfile", *words[1:]], cwd=ROOT
        )
    if words[0] == "plugin":
        return subprocess.call([str(PYTHON), str(ROOT / "scripts" / "package_plugin.py"), *words[1:]])
    ductrun = [str(PYTHON), "-P", "-m", "ductrun"]
    if words[0] != "sample":
        return subprocess.call([*ductrun, *words])
    command = ["check", "sample_routes/street.toml", "--out", "out", *words[1:]]
    print("$ ductrun", *command, flush=True)
    status = subprocess.call([*ductrun, *command], cwd=ROOT)
    # The sample has faults on purpose, so ductrun's status 1, "a check fails", is the right outcome.
    return 0 if status == 1 else status or 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
