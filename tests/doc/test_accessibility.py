"""Holds the site against axe-core, in both colour schemes. Set EXPRESSC to the binary."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

REPOSITORY = Path(__file__).parents[2]
SCHEMAS = REPOSITORY / "schemas"
AXE = REPOSITORY / ".ci/js/node_modules/axe-core/axe.min.js"
CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(CHROMIUM is None or not AXE.exists(), reason="needs chromium and axe-core")

OLD = "SCHEMA s; ENTITY kiln; fuel : STRING; END_ENTITY; ENTITY gone; END_ENTITY; END_SCHEMA;"
NEW = """SCHEMA s; ENTITY kiln; heat : REAL; END_ENTITY; ENTITY shelf; on : lost; END_ENTITY; END_SCHEMA;
(*"s.kiln" An oven, with #marks# and stem:[a/b]. See <<express:s.shelf>> and https://example.org[this].

NOTE: It is hot.

.Sizes
|===
|Name |Size

|small |1
|===
*)"""


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """The index, a module, and a page with prose, an error and marked changes."""
    folder = tmp_path_factory.mktemp("site")
    doc = [os.environ["EXPRESSC"], "doc"]
    subprocess.run([*doc, SCHEMAS / "modules", "-I", SCHEMAS / "outlines", "-o", folder / "a"], check=True)
    (folder / "old.exp").write_text(OLD)
    (folder / "s.exp").write_text(NEW)
    subprocess.run([*doc, "s.exp", "--since", "old.exp", "--keep-going", "-o", "b"], cwd=folder, check=False)
    return [folder / name for name in ["a/index.html", "a/time_interval.module.html", "b/s.schema.html"]]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        yield browser
        browser.close()


@pytest.mark.parametrize("scheme, width", [("light", 1400), ("dark", 1400), ("dark", 360)])
def test_axe_finds_nothing_serious(pages, browser, scheme, width):
    page = browser.new_page(offline=True, color_scheme=scheme, viewport={"width": width, "height": 900})
    for path in pages:
        page.goto(path.as_uri())
        page.add_script_tag(path=AXE)
        results = page.evaluate("axe.run({ resultTypes: ['violations'] })")
        serious = [found for found in results["violations"] if found["impact"] in ("serious", "critical")]
        assert len(results["passes"]) > 10
        assert [(path.name, found["id"], found["nodes"][0]["html"]) for found in serious] == []


def test_the_first_key_reaches_a_link_that_skips_the_contents(pages, browser):
    page = browser.new_page(offline=True)
    page.goto(pages[1].as_uri())
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the text")).to_be_in_viewport()
    page.keyboard.press("Enter")
    expect(page.locator("article")).to_be_focused()


def test_figures_take_the_colours_of_the_dark_scheme(pages, browser):
    page = browser.new_page(offline=True, color_scheme="dark")
    page.goto(pages[1].as_uri())
    paper, ink = page.evaluate(
        "(({ backgroundColor, color }) => [backgroundColor, color])(getComputedStyle(document.body))"
    )
    assert paper != "rgb(255, 255, 255)"
    box = page.locator("g.box[data-kind=entity]").first
    expect(box.locator("rect").first).to_have_css("fill", paper)
    expect(box.locator("rect").first).to_have_css("stroke", ink)
    expect(box.locator("text").first).to_have_css("fill", ink)
