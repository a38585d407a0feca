"""Runs the code in the manual's pages."""
import re
import subprocess
import sys

import pytest

from shapes import ROOT


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)


def output_of(code):
    return subprocess.check_output([sys.executable, "-W", "error::UserWarning", "-c", code],
                                   cwd=ROOT, text=True)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/mitsuba.md",
                                  "docs/shader.md", "docs/pieces.md"])
def test_python_prints_what_its_comments_say(page):
    code = "".join(blocks(page, "python"))
    assert output_of(code).splitlines() == re.findall(r"# prints (.*)", code) != []


def test_the_xml_loads():
    (xml,) = blocks("docs/mitsuba.md", "xml")
    assert "CevianField" in output_of(
        "import mitsuba as mi, cevian.mitsuba; mi.set_variant('scalar_rgb');"
        f"cevian.mitsuba.load_plugins(); print(mi.load_string({xml!r}))")
