"""Uses `expressc serve` in headless Chromium. Set EXPRESSC to the binary."""

import os
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium")

SCHEMA = """SCHEMA yard;
ENTITY ship; built_at : dock; END_ENTITY;
ENTITY ferry SUBTYPE OF (ship); END_ENTITY;
ENTITY dock; END_ENTITY;
END_SCHEMA;
"""
# A line stops short of its box by the circle at its end.
LINE_END_REACH = 11
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])


@pytest.fixture
def project(tmp_path):
    (tmp_path / "yard.exp").write_text(SCHEMA)
    return tmp_path


@pytest.fixture
def page(browser, project):
    command = [os.environ["EXPRESSC"], "serve", "yard.exp", "--port", "0"]
    with subprocess.Popen(command, cwd=project, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            page = browser.new_page(viewport={"width": 1280, "height": 1000})
            errors = []
            page.on("pageerror", lambda error: errors.append(error))
            page.goto(f"{address}yard.schema.html#yard-page-1")
            expect(page.get_by_role("button", name="Edit figures")).to_be_visible()
            yield page
            page.close()
            assert errors == []
        finally:
            server.kill()


def box(page, name, number=1):
    return page.locator(f'#yard-page-{number} g.box[data-name="{name}"]')


def outline(page, name, number=1):
    return (
        box(page, name, number)
        .locator("rect")
        .first.evaluate("rect => { const { x, y, width, height } = rect.getBBox(); return { x, y, width, height } }")
    )


def corner(page, name, number=1):
    rect = outline(page, name, number)
    return rect["x"], rect["y"]


def middle(locator):
    rect = locator.bounding_box()
    return rect["x"] + rect["width"] / 2, rect["y"] + rect["height"] / 2


def settle(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def drag(page, name, right, down, snapping=False):
    box(page, name).scroll_into_view_if_needed()
    x, y = middle(box(page, name))
    page.mouse.move(x, y)
    page.mouse.down()
    if not snapping:
        page.keyboard.down("Alt")
    page.mouse.move(x + right, y + down, steps=4)
    page.mouse.up()
    page.keyboard.up("Alt")
    settle(page)


def press(page, keys):
    page.keyboard.press(keys)
    settle(page)


def shapes(svg):
    """Everything drawn, without links and the editor's marks."""
    drawn = {"rect", "ellipse", "circle", "line", "polyline", "path", "text"}
    elements = ElementTree.fromstring(svg).iter()
    return [(shape.tag, shape.attrib, shape.text) for shape in elements if shape.tag.split("}")[1] in drawn]


def shown(page):
    return shapes(page.locator("#yard-page-1 svg").evaluate("svg => svg.outerHTML"))


def has_line(page, name):
    rect = outline(page, name)
    lines = [attributes["points"].split() for _, attributes, _ in shown(page) if "points" in attributes]
    ends = [[float(number) for number in line[end].split(",")] for line in lines for end in (0, -1)]
    return any(
        -LINE_END_REACH <= x - rect["x"] <= rect["width"] + LINE_END_REACH
        and -LINE_END_REACH <= y - rect["y"] <= rect["height"] + LINE_END_REACH
        for x, y in ends
    )


def test_a_drag_is_drawn_undone_kept_through_an_edit_and_built(page, project):
    layout = project / "yard.layout.toml"
    automatic, (x, y) = shown(page), corner(page, "dock")

    drag(page, "dock", 200, 60)
    assert corner(page, "dock") == (x + 200, y + 60)
    assert has_line(page, "dock")
    assert layout.exists()
    moved = shown(page)

    press(page, "Control+z")
    assert shown(page) == automatic
    assert not layout.exists()
    press(page, "Control+Shift+z")
    assert shown(page) == moved

    page.evaluate("window.isOldPage = true")
    (project / "yard.exp").write_text(SCHEMA.replace("END_SCHEMA", "ENTITY crane; END_ENTITY; END_SCHEMA"))
    expect(page.locator('g.box[data-name="crane"]')).to_be_attached()
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()
    assert page.evaluate("window.isOldPage") is None
    assert corner(page, "dock") == (x + 200, y + 60)

    subprocess.run([os.environ["EXPRESSC"], "build", "yard.exp", "-o", "out"], cwd=project, check=True)
    assert shapes((project / "out/diagrams/yard/page-1.svg").read_text()) == shown(page)


def test_several_boxes_move_by_pointer_and_keys_and_a_reset_takes_them_back(page):
    names = ["ship", "ferry"]
    before = [corner(page, name) for name in names]
    page.get_by_role("button", name="Edit figures").click()
    box(page, "ship").click()
    box(page, "ferry").click(modifiers=["Shift"])
    drag(page, "ship", 300, 100)
    for key in ["ArrowRight", "ArrowRight", "Shift+ArrowDown"]:
        page.keyboard.press(key)
    expect(box(page, "ship").locator("rect")).to_have_attribute("y", f"{before[0][1] + 101:.0f}")
    settle(page)
    assert [corner(page, name) for name in names] == [(x + 320, y + 101) for x, y in before]

    page.get_by_role("button", name="Reset page 1").click()
    settle(page)
    assert [corner(page, name) for name in names] == before


def test_a_box_snaps_into_line(page):
    x, y = corner(page, "dock")
    drag(page, "dock", 250, 2, snapping=True)
    assert corner(page, "dock")[0] > x + 240
    assert corner(page, "dock")[1] == y


def test_a_box_goes_to_a_new_page_and_is_dragged_back(page):
    page.get_by_role("button", name="Edit figures").click()
    box(page, "dock").click()
    page.get_by_label("Move to page").select_option(label="New page")
    settle(page)
    expect(box(page, "dock", 2)).to_have_class("box serve-selected")
    expect(box(page, "dock")).to_have_count(0)

    first = page.locator("#yard-page-1").bounding_box()
    page.mouse.move(*middle(box(page, "dock", 2)))
    page.mouse.down()
    page.mouse.move(first["x"] + 600, first["y"] + first["height"] - 20, steps=4)
    page.mouse.up()
    settle(page)
    expect(box(page, "dock")).to_have_count(1)
    expect(page.locator("#yard-page-2")).to_have_count(0)


def test_a_box_dropped_on_another_is_warned_of(page):
    (from_x, from_y), (to_x, to_y) = middle(box(page, "dock")), middle(box(page, "ferry"))
    drag(page, "dock", to_x - from_x, to_y - from_y)
    expect(page.get_by_role("toolbar")).to_contain_text("warning")
    expect(page.locator(".serve-warning").first).to_be_attached()


def test_errors_lie_over_the_last_good_page(page, project):
    (project / "yard.exp").write_text(SCHEMA.replace(": dock;", ": dok; -- </script><b>"))
    expect(page.get_by_role("alert")).to_contain_text("-- </script><b>")
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("-- </script><b>")
    expect(box(page, "dock")).to_be_attached()
    (project / "yard.exp").write_text(SCHEMA)
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_click_follows_a_link_until_the_editor_is_on(page):
    box(page, "dock").click()
    expect(page.locator(":target")).to_contain_text("dock")
    page.get_by_role("button", name="Edit figures").click()
    box(page, "ferry").click()
    expect(page.locator(":target")).to_contain_text("dock")
    box(page, "ferry").dblclick()
    expect(page.locator(":target")).to_contain_text("ferry")
