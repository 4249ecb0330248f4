"""Reports the cases in desktop/, which run inside QGIS, where there is no pytest."""

import re
from pathlib import Path

import pytest

CASES = [
    f"{path.stem}.{name}"
    for path in sorted(Path(__file__).with_name("desktop").glob("*.py"))
    for name in re.findall(r"^def case_(\w+)", path.read_text(encoding="utf-8"), re.MULTILINE)
]


@pytest.mark.qgis
@pytest.mark.parametrize("case", [*CASES, "ending"])
def test_in_the_desktop(outcomes, case):
    if error := outcomes.get(case, f"QGIS ended before this case: {outcomes['ending']}"):
        pytest.fail(error, pytrace=False)
