import json
import os
from pathlib import Path

import pytest
import qgis_desktop


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    if missing := qgis_desktop.missing():
        reason = f"the plugin's panel and Processing tests were left out: {', '.join(missing)} not installed"
        if os.environ.get("DUCTRUN_TEST_ALL"):
            pytest.fail(reason)
        pytest.skip(reason)
    return qgis_desktop.Profile(tmp_path_factory.mktemp("qgis"))


@pytest.fixture(scope="session")
def outcomes(profile):
    """By name, the error of each case in desktop/, or None. They share one start of QGIS, which installs the plugin."""
    record = profile.folder / "outcomes.json"
    ended = profile.desktop(Path(__file__).with_name("desktop") / "all_cases.py", DUCTRUN_OUTCOMES=str(record))
    found = json.loads(record.read_text()) if record.exists() else {}
    return found | {"ending": f"status {ended.returncode}\n{ended.stderr[-2000:]}" if ended.returncode else None}
