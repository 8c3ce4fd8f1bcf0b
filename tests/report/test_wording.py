import base64
import re
from xml.etree import ElementTree

import pytest

from seisrel.report import wording


@pytest.mark.parametrize(
    ("p", "text"), [(0, "0"), (3e-5, "3.0e-5"), (0.0042, "0.0042"), (0.25, "0.250"), (0.99997, "0.999970")]
)
def test_a_probability_never_rounds_to_0_or_1(p, text):
    assert wording.probability(p) == text


def test_no_exceedance_is_worded_as_a_bound():
    cells = wording.estimate_cells({"pf": 0, "pf_low": 0, "pf_high": 3e-5, "beta": 4.01, "beta_is": "lower bound"})
    assert (cells["Pf"], cells["β"]) == ("< 3.0e-5", "> 4.01")


def test_users_names_stay_text(project, cli):
    name = "=1+1 <script>[bold]$x^$ 远场"
    project.study(('name = "far"', f'name = "{name}"'))
    status, printed, _ = cli("run", "study.toml", "--samples", "1", "--out", "out")
    assert status == 0 and name in printed
    assert f",'{name}," in (project.folder / "out/suites.csv").read_text(encoding="utf-8")
    page = (project.folder / "out/report.html").read_text(encoding="utf-8")
    assert "<script>" not in page and "&lt;script&gt;[bold]$x^$ 远场" in page
    figure = ElementTree.fromstring(base64.b64decode(re.search(r'base64,([^"]+)', page)[1]))
    assert name in [element.text for element in figure.iter()]
