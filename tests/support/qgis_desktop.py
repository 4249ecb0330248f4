"""Runs scripts in the real QGIS desktop, with the built plugin in a profile of its own."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

SUPPORT = Path(__file__).parent
ROOT = SUPPORT.parent.parent

# With no news feed, QGIS goes to no network. The rest keeps dialogs from waiting for a click.
SETTINGS = """[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[qgis]
checkVersion=false
askToSaveProjectChanges=false
[app]
askToSaveMemoryLayers=false
"""

START = """import sys
sys.path[:0] = {paths!r}
import qgis_user
qgis_user.run_and_quit({script!r})
"""


def missing():
    """The programs that are needed and not installed."""
    return [name for name in ("qgis", "qgis_process", "xvfb-run") if not shutil.which(name)]


class Profile:
    """A fresh profile in a folder, beside the plugin's zip."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self.path, self.zip = self.folder / "profiles" / "default", self.folder / "ductrun.zip"
        (self.path / "QGIS").mkdir(parents=True)
        (self.path / "QGIS" / "QGIS3.ini").write_text(SETTINGS)
        package = [sys.executable, ROOT / "scripts" / "package_plugin.py", self.zip]
        subprocess.run(package, check=True, capture_output=True)

    def _run(self, command, timeout, **variables):
        ours = ("PYTHON", "VIRTUAL_ENV", "QGIS_", "QT_", "GDAL_", "PROJ_", "COV_")
        environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        # An active virtual environment would otherwise lend QGIS its Python.
        environment["PATH"] = os.pathsep.join([str(Path(shutil.which("qgis")).parent), environment["PATH"]])
        environment |= {"QGIS_CUSTOM_CONFIG_PATH": str(self.folder), "PYTHONDONTWRITEBYTECODE": "1", **variables}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, env=environment, cwd=self.folder, start_new_session=True, **pipes) as process:
            try:
                out, err = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                out, err = process.communicate()
        return subprocess.CompletedProcess(command, process.returncode, out, err)

    def desktop(self, script, *, timeout=600, **variables):
        """Calls the script's `main()` once the window is up. The keywords become environment variables."""
        start = self.folder / "start.py"
        start.write_text(START.format(paths=[str(SUPPORT), str(Path(script).parent)], script=str(script)))
        screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24 -dpi 96"]
        qgis = ["qgis", "--nologo", "--noversioncheck", "--profiles-path", self.folder, "--code", start]
        ours = {"DUCTRUN_ZIP": str(self.zip), "DUCTRUN_PYTHON": sys.executable}
        return self._run([*screen, *qgis], timeout, **ours, **variables)

    def process(self, *arguments):
        """Runs qgis_process with no display. Debian's wrapper script adds an option that it does not take."""
        program = shutil.which("qgis_process.bin") or "qgis_process"
        return self._run([program, *map(str, arguments)], 120, QT_QPA_PLATFORM="offscreen")
