"""Runs each `case_` function of this folder's modules in a new project, and records how it ended."""

import importlib
import json
import os
import tempfile
import traceback
from pathlib import Path

import qgis_user as user

MODULES = ("arriving", "results", "map_layers", "settings", "editing", "proposals", "leaving")


def main():
    record, outcomes = Path(os.environ["DUCTRUN_OUTCOMES"]), {}
    user.iface.mainWindow().setGeometry(0, 0, 1400, 900)
    for module in map(importlib.import_module, MODULES):
        for name, case in vars(module).items():
            if not name.startswith("case_"):
                continue
            try:
                user.new_project()
                case(Path(tempfile.mkdtemp(dir=record.parent)))
                user.pause()
            except Exception:
                user.faults.append(traceback.format_exc())
            outcomes[f"{module.__name__}.{name.removeprefix('case_')}"] = "\n".join(user.faults) or None
            user.faults.clear()
            record.write_text(json.dumps(outcomes))
