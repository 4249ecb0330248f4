import configparser
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import ductrun

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    out = tmp_path_factory.mktemp("zip") / "plugin.zip"
    script = [sys.executable, ROOT / "scripts" / "package_plugin.py", out]
    subprocess.run([*script, "--homepage", "https://example.org/a%20b"], check=True)
    with zipfile.ZipFile(out) as archive:
        yield archive


def test_the_zip_is_what_the_plugin_manager_takes(built):
    names = built.namelist()
    assert {name.split("/")[0] for name in names} == {"ductrun"}
    assert not [name for name in names if name.endswith((".so", ".pyd", ".dll", ".exe", ".pyc")) or "/." in name]
    assert Path(built.filename).stat().st_size < 25e6
    metadata = configparser.ConfigParser()
    metadata.read_string(built.read("ductrun/metadata.txt").decode())
    general = metadata["general"]
    assert (general["version"], general["homepage"]) == (ductrun.__version__, "https://example.org/a%20b")
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert {f"ductrun/{name}" for name in (general["icon"], "LICENSE", "sample_routes/street.dxf")} <= set(names)


def test_the_bundled_libraries_have_licences_and_need_only_numpy(built, tmp_path):
    built.extractall(tmp_path)
    folders = sorted((tmp_path / "ductrun" / "plugin" / "bundled").iterdir())
    assert [folder.name for folder in folders if not list(folder.glob("LICEN*"))] == []
    for name in ("numpy", "numpy.libs"):
        if (installed := Path(pytest.importorskip("numpy").__file__).parents[1] / name).exists():
            (tmp_path / name).symlink_to(installed)
    code = f"import sys; sys.path += {list(map(str, [tmp_path, *folders]))}; import ezdxf, jinja2, openpyxl, tomli_w"
    subprocess.run([sys.executable, "-I", "-S", "-c", f"{code}; ezdxf.new().saveas('a.dxf')"], cwd=tmp_path, check=True)
    assert "ENTITIES" in (tmp_path / "a.dxf").read_text()


def test_an_old_python_is_told_so(monkeypatch, capsys):
    monkeypatch.setattr(sys, "version_info", (3, 9, 5))
    ductrun.classFactory(None).initProcessing()
    assert "needs Python 3.11" in capsys.readouterr().err
