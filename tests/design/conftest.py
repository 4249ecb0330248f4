import pytest
from designs import Sketch


@pytest.fixture
def sketch(tmp_path):
    return Sketch(tmp_path)
