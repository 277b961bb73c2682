import subprocess
from xml.sax.saxutils import escape

import pytest

from tests.needs import program

MODULE = (
    '<?xml version="1.0" encoding="UTF-8"?><script:module script:name="Module1" '
    'xmlns:script="http://openoffice.org/2000/script" script:language="StarBasic">'
    "Sub Main\n{}\nEnd Sub</script:module>"
)


class LibreOffice:
    def __init__(self, folder):
        self.folder = folder
        self.soffice = program("soffice", "libreoffice")
        self.run("--terminate_after_init")

    def run(self, *arguments):
        profile = f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"
        command = [self.soffice, profile, "--headless", *map(str, arguments)]
        subprocess.run(command, check=True, capture_output=True, timeout=600)

    def resave(self, contents):
        """Each workbook as LibreOffice saves it, in one run."""
        paths = [self.folder / f"{number}.xlsx" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
            (self.folder / "saved" / path.name).unlink(missing_ok=True)
        self.run("--convert-to", "xlsx", "--outdir", self.folder / "saved", *paths)
        return [(self.folder / "saved" / path.name).read_bytes() for path in paths]

    def drive(self, jobs):
        """Runs lines of Basic on each workbook, whose second sheet is `sheet`.

        Returns the numbers that they print to #1, and the workbooks as saved afterwards.
        """
        report = self.folder / "report.txt"
        lines = [
            f'Open "{report.as_uri()}" For Output As #1',
            "Dim args(0) As New com.sun.star.beans.PropertyValue",
            'args(0).Name = "Hidden" : args(0).Value = True',
        ]
        paths = [self.folder / f"driven-{number}.xlsx" for number in range(len(jobs))]
        for path, (content, steps) in zip(paths, jobs, strict=True):
            path.write_bytes(content)
            lines += [
                f'book = StarDesktop.loadComponentFromURL("{path.as_uri()}", "_blank", 0, args())',
                "sheet = book.Sheets.getByIndex(1)",
                *steps,
                "book.store() : book.close(True)",
            ]
        module = self.folder / "profile/user/basic/Standard/Module1.xba"
        module.write_text(MODULE.format(escape("\n".join([*lines, "Close #1"]))))
        self.run("macro:///Standard.Module1.Main")
        return list(map(float, report.read_text().split())), [p.read_bytes() for p in paths]


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    return LibreOffice(tmp_path_factory.mktemp("libreoffice"))
