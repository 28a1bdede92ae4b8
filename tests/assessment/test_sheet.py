"""The calculation sheet, read as a checking engineer would read it."""

import re
from functools import cache
from html.parser import HTMLParser
from math import cos, exp, log, pi, radians, sin

import pytest
from explorer_screen import Screen

import tunnelkit as tk
from tunnelkit import design
from tunnelkit.assessment.sheet import calculation_sheet
from tunnelkit.explorers.topics.support import PROJECT

NAME = '<script>alert("x")</script> & $a^b$ 隧道'


class Sheet(HTMLParser):
    """`rows` has the cells of every table row, and `text` all the words."""

    def __init__(self, page):
        super().__init__()
        self.page, self.text, self.rows, self.tags, self._in_cell = page, "", [], [], False
        self.feed(page.replace("<sup>", "^(").replace("</sup>", ")"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self._in_cell = True
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._in_cell = False

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self.rows[-1][-1] += data

    def row(self, label, index=0):
        return [row[1:] for row in self.rows if row[0] == label][index]

    def symbols(self):
        """The value of each, in MPa and metres."""
        sizes = {"GPa": 1e3, "mm": 1e-3, "kN/m³": 1e-3, "cm²": 1e-4}
        cells = [(row[1], *row[2].split(), "") for row in self.rows if len(row) == 4 and row[2]]
        return {
            symbol: float(number) * sizes.get(unit, 1)
            for symbol, number, unit, *_ in cells
            if symbol and number[0].isdigit()
        }

    def formula(self, start):
        return re.search(rf"^{re.escape(start)}(.*?)(, w.*)?$", self.text, re.M)[1]


def by_hand(formula, symbols):
    """Works out a formula just as it is printed."""
    signs = {"πd²": "π*d**2*", "·": "*", "−": "-", "²": "**2", "^": "**"}
    for printed, python in signs.items():
        formula = formula.replace(printed, python)
    formula = re.sub(r"(?<![\w.])([\d.]+)(?=[^\W\d])", r"\1*", formula)  # 2ν is 2*ν
    return eval(formula, {"exp": exp, "π": pi}, symbols)


@cache
def of_project(**values):
    name, content = Screen("support", PROJECT, **values).save("Calculation sheet")
    return name, Sheet(content.decode())


def test_it_needs_no_other_file_and_a_name_stays_text():
    file_name, sheet = of_project(name=NAME)
    assert file_name == "script_alert_x_script_a_b_隧道.html"
    assert sheet.text.count(NAME) == 2 and "script" not in sheet.tags
    assert re.findall(r'(?:src|href)="(\w+)|url\(|@import', sheet.page) == ["data"]
    assert f"tunnelkit {tk.__version__}" in sheet.text


def test_derived_values_and_the_supports_follow_from_their_printed_formulas():
    _, sheet = of_project(name=NAME)
    known = sheet.symbols()
    known |= {"ri": known["r0"] - known["t"], "Sr": known["S"]}
    labels = ["Rock mass modulus", *(f"Hoek-Brown {name}" for name in ("mb", "s", "a"))]
    rows = [*map(sheet.row, labels), sheet.row("Capacity", 1), sheet.row("Stiffness", 1)]
    for _, value, formula in [*rows, sheet.row("Stiffness", 0)]:
        found = by_hand(formula.partition(", with")[0], known)
        assert found == pytest.approx(float(value.split()[0]), rel=5e-4), formula


def test_ground_curve_start_and_loads_follow_from_their_printed_formulas():
    _, sheet = of_project(name=NAME)
    known = sheet.symbols()
    for label in ("At the final pressure", "No support"):
        pcr, p, radius, moved = map(float, sheet.row(label))
        known |= {"pcr": pcr, "p": p, "β": 1, "ρ": radius / known["r0"]}
        strength = known["σci"] * (known["mb"] * pcr / known["σci"] + known["s"]) ** known["a"]
        assert 2 * pcr + strength == pytest.approx(2 * known["p0"], rel=1e-3)
        assert by_hand(sheet.formula("ln ρ = "), known) == pytest.approx(log(known["ρ"]), 2e-3)
        known["W"] = by_hand(sheet.formula("W = "), known)
        assert 5000 * by_hand(sheet.formula("u/r0 = "), known) == pytest.approx(moved, 2e-3)

    distance, share, start, _ = map(float, sheet.row("1. Bolts"))
    profile = "1 − " + sheet.formula("1 − ")
    assert by_hand(profile, {"X": distance, "P": known["ρ"]}) == pytest.approx(share, 1e-3)
    assert share * moved == pytest.approx(start, 1e-3)
    for index, name in enumerate(("1. Bolts", "2. Ring")):
        start, end, load, capacity, factor = map(float, sheet.row(name, -1)[:5])
        stiffness = float(sheet.row("Stiffness", index)[1].split()[0])
        assert stiffness * (end - start) / 1000 == pytest.approx(load, 5e-3)
        assert capacity / load == pytest.approx(factor, 2e-3)


@pytest.mark.parametrize(
    ("values", "ring"), [({"kind": "none"}, "2. Ring"), ({"name": NAME}, "2. Ring")], ids=["1", "2"]
)
def test_closure_on_the_last_support_follows_from_the_printed_face_aware_formula(values, ring):
    _, sheet = of_project(**values)
    place = next(index for index, row in enumerate(sheet.rows) if row[0] == "η")
    names = ("η", "k", "b", "n", "q", "eq", "ep", "yq", "yp", "closure")
    known = dict(zip(names, map(float, sheet.rows[place + 1]), strict=True))
    formula = re.sub(r"([ey])\(([pq])\)", r"\1\2", sheet.formula("Δu = "))
    assert by_hand(formula, known) == pytest.approx(known["closure"], 5e-3)
    stiffness, load = float(sheet.row("Stiffness", -1)[1].split()[0]), float(sheet.row(ring, -1)[2])
    assert stiffness * known["closure"] / 1000 == pytest.approx(load, 2e-3)


def test_brittle_mohr_coulomb_rock_with_no_support_follows_from_its_printed_formulas():
    strengths = {"peak": tk.MohrCoulomb(2, 35), "residual": tk.MohrCoulomb(0.5, 28)}
    rock = tk.Rock(**strengths, modulus=3000, residual_modulus=1500, poisson=0.25)
    sheet = Sheet(calculation_sheet(design.equilibrium(rock, tk.Tunnel(4, 12), warn=False)))
    pcr, p, radius, moved = map(float, sheet.row("No support"))
    slope, intercept = map(
        float, re.search(r"constants: ξ = (\S+) and Y = (\S+)", sheet.text).groups()
    )
    friction = radians(28)
    assert intercept == pytest.approx(cos(friction) / (1 - sin(friction)), 1e-3)
    known = sheet.symbols() | {"pcr": pcr, "p": p, "β": 1, "ρ": radius / 4, "ξ": slope}
    known |= {"ln": log, "fr": lambda stress: (slope - 1) * stress + intercept}
    assert by_hand(sheet.formula("ln ρ = "), known) == pytest.approx(log(radius / 4), 2e-3)
    known["W"] = by_hand(sheet.formula("W = "), known)
    assert 4000 * by_hand(sheet.formula("u/r0 = "), known) == pytest.approx(moved, 2e-3)
    assert "This case has no support" in sheet.text and "Vlachopoulos" not in sheet.text


def test_it_has_the_verdict_and_every_warning_of_the_screen_and_the_linings_forces():
    screen = Screen("support", PROJECT, lateral_ratio=0.6, gsi=25, length=2, thickness_2=0.01)
    sheet = Sheet(screen.save("Calculation sheet")[1].decode())
    assert len(screen.frame["notes"]) > 3
    for note in screen.frame["notes"]:
        assert note.partition(": check it")[0].rstrip(".") in sheet.text
    assert all(words in sheet.text for words in list(screen.frame["verdict"].values())[1:])
    assert sheet.row("Factor of safety") == [
        screen.numbers[label] for label in ("Factor of safety", "Classical factor")
    ]
    assert len(sheet.row("Slipping")) == 5 and "Einstein and Schwartz (1979)" in sheet.text


def test_each_input_is_marked_as_given_derived_default_or_not_used():
    rock = tk.Rock(peak=tk.criterion("UST", 1, 30), modulus=2000, poisson=0.25)
    given = {"diameter": 10, "stress": 8, "depth": 300, "cohesion": 1, "friction": 30}
    given |= {"modulus": 2000, "poisson": 0.25, "required_factor": 2.5}
    ring = design.Ring(thickness=0.2, strength=35, modulus=15_000, released=0.8)
    result = design.equilibrium(rock, tk.Tunnel(5, 8), ring, warn=False)
    sheet = Sheet(calculation_sheet(result, given=given, warnings=["water table is left out"]))
    labels = ("Tunnel diameter", "Tunnel radius", "Depth", "Dilation angle")
    origins = [sheet.row(label)[-1] for label in labels]
    assert origins == ["Given", "diameter / 2", "Given, and not used", "Default"]
    assert "the 2.5 required" in sheet.text and "Water table is left out." in sheet.text
    assert "Classical" not in sheet.text  # a start that is given needs no profile


def test_a_supports_value_that_was_typed_is_never_called_a_default():
    rock = tk.Rock(peak=tk.MohrCoulomb(1, 30), modulus=2000, poisson=0.25)
    ring = design.Ring(thickness=0.2, strength=30, modulus=33_000, poisson=0.2, distance=3)
    result = design.equilibrium(rock, tk.Tunnel(5, 8), ring, warn=False)
    origins = []
    for given in ({"ring_poisson": 0.2}, {"ring_thickness": 0.2}, {}):
        sheet = Sheet(calculation_sheet(result, given=given))
        origins.append(sheet.row("Poisson's ratio", -1)[-1])
    assert origins == ["Given", "Default", "Given, or the default"]
    assert "Ring: C30/37" in sheet.text and sheet.row("Other pressure on the wall")
