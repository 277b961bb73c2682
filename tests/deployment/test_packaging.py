import re
import shlex
import zipfile

from tests.designs import ROOT


def test_the_wheel_works_from_an_empty_folder(installation, tmp_path):
    root = shlex.quote(str(ROOT))
    installation.run(f"cd {root} && python -m hatchling build -t wheel -d {tmp_path}")
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    installation.environment["PYTHONPATH"] = str(tmp_path / "installed")
    where = "from linktarget.formats import bundled; print(bundled.bundled_folder('templates'))"
    assert installation.shell(where).startswith(str(tmp_path))

    design = "installed/linktarget/formats/files/examples/north-sea-link.yaml"
    assert "92.86%" in installation.run(f"linktarget calc {design}")
    installation.serve("--demo", from_nothing=True)
    assets = re.findall(r'"(/static/[^"]+)"', installation.get("/").text)
    assert {installation.get(path).status_code for path in assets} == {200}
    assert "Counting equipment" in installation.get("/help/analysts/model/").text
    assert installation.get("/api/v1/register/1/workbook").content.startswith(b"PK")
