"""Uses `expressc serve` in headless Chromium. Set EXPRESSC to the binary."""

import os
import shutil
import subprocess

import pytest
from figure_editor import Editor, middle, served, shapes
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium")

SCHEMA = """SCHEMA lib; ENTITY firm; END_ENTITY; END_SCHEMA;
SCHEMA yard; USE FROM lib;
ENTITY ship; name : STRING; flag : STRING; owner : firm; insurer : firm; built_at : dock; END_ENTITY;
ENTITY ferry SUBTYPE OF (ship); END_ENTITY;
ENTITY dock; END_ENTITY;
END_SCHEMA;
"""
LAYOUT = """version = 1
[yard.ship]
page = 1
at = [100, 100]
size = [100, 220]
"attribute name" = "100,20 200,20"
"attribute flag" = "100,50 200,50"
"attribute owner" = { path = "100,90 200,90", box = [200, 76, 100, 56] }
"attribute insurer" = { path = "100,118 200,118", box = [200, 76, 100, 56] }
"attribute built_at" = "100,160 450,160 450,300"
"subtype ferry" = "50,220 50,300"
[yard.ferry]
page = 1
at = [100, 400]
size = [100, 40]
[yard.dock]
page = 1
at = [500, 400]
size = [100, 40]
"""

expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture
def project(tmp_path):
    (tmp_path / "yard.exp").write_text(SCHEMA)
    (tmp_path / "yard.layout.toml").write_text(LAYOUT)
    expressc(tmp_path, "layout", "yard.exp")
    return tmp_path


@pytest.fixture
def site(browser, project):
    with served(browser, project, "yard.exp") as (page, address):
        page.goto(f"{address}yard.schema.html")
        yield page


@pytest.fixture
def editor(site):
    site.get_by_role("link", name="Edit figures").click()
    return Editor(site)


def expressc(project, *arguments):
    subprocess.run([os.environ["EXPRESSC"], *arguments], cwd=project, check=True, capture_output=True)


def built(project, number=1):
    expressc(project, "build", "yard.exp", "-o", "out")
    return (project / f"out/diagrams/yard/page-{number}.svg").read_text()


def save_schema(editor, project, text, new_box):
    (project / "yard.exp").write_text(text)
    expect(editor.page.locator(f'#figure g.box[data-name="{new_box}"]')).to_be_attached()
    editor.settle()


# Each of these makes one change with the mouse, and returns a test of its effect.


def move_a_box(editor):
    editor.drag(middle(editor.rect("dock")), 100, 60)
    return lambda: editor.rect("dock") == (600, 460, 100, 40) and editor.points("built_at")[-1][0] > 590


def drag_a_label(editor):
    x, y = editor.label("built_at")
    editor.drag((x, y), 90, 20)
    return lambda: editor.label("built_at") == (x + 90, y + 20)


def drag_a_segment(editor):
    editor.drag((480, 260), 0, 30)
    return lambda: editor.points("built_at") == [(200, 290), (550, 290), (550, 393)]


def drag_a_segment_past_a_corner(editor):
    editor.drag((230, 120), 0, -70)
    return lambda: editor.points("name") == [(170, 100), (170, 50), (293, 50)] and editor.rects("STRING")[0][1] == 40


def drag_a_bend(editor):
    editor.click((480, 260))
    editor.drag(editor.grip("bend 1"), 30, 40)
    return lambda: editor.points("built_at") == [(200, 300), (580, 300), (580, 393)]


def drag_an_end_to_another_side(editor):
    editor.click((480, 260))
    editor.drag(editor.grip("end"), -50, 25)
    return lambda: editor.points("built_at")[-1] == (493, 425)


def resize_a_box(editor):
    editor.select(editor.rect("dock"))
    editor.drag(editor.grip("bottom right corner"), 60, 30)
    return lambda: editor.rect("dock") == (500, 400, 160, 70)


def fit_a_box_to_its_lines(editor):
    editor.select(editor.rect("ship"))
    editor.run("Fit box")
    return lambda: editor.rect("ship") == (100, 106, 100, 168) and len(editor.points("name")) == 2


def align_boxes(editor):
    editor.select(editor.rect("dock"), editor.rect("lib.firm"))
    editor.run("Align right")
    return lambda: editor.rect("lib.firm")[:2] == (500, 176) and editor.rect("dock")[:2] == (500, 400)


def distribute_boxes(editor):
    editor.select(editor.rect("ferry"), editor.rect("dock"), editor.rects("STRING")[0])
    editor.run("Distribute across")
    return lambda: editor.rects("STRING")[0][0] == 308


def join_ends(editor):
    editor.drag_to((440, 105), (370, 155))
    editor.run("Join")
    return lambda: editor.rects("STRING") == [(300, 110, 84, 50)] and editor.points("flag") == [(200, 150), (293, 150)]


def part_ends(editor):
    editor.select(editor.rect("lib.firm"))
    editor.run("Part")
    return lambda: len(editor.rects("lib.firm")) == 2


def swap_a_line_for_a_reference(editor):
    editor.click((480, 260))
    editor.run("Use a reference")
    return lambda: len(editor.rects("1,1")) == 2


@pytest.mark.parametrize(
    "change",
    [
        move_a_box,
        drag_a_label,
        drag_a_segment,
        drag_a_segment_past_a_corner,
        drag_a_bend,
        drag_an_end_to_another_side,
        resize_a_box,
        fit_a_box_to_its_lines,
        align_boxes,
        distribute_boxes,
        join_ends,
        part_ends,
        swap_a_line_for_a_reference,
    ],
)
def test_a_change_is_undone_redone_built_and_outlives_an_edit(editor, project, change):
    layout = project / "yard.layout.toml"
    before, saved = editor.shown(), layout.read_text()
    has_its_effect = change(editor)
    assert has_its_effect()
    expect(editor.page.locator("#warnings")).to_be_hidden()
    after = editor.shown()
    assert after != before

    editor.run("Undo")
    assert (editor.shown(), layout.read_text()) == (before, saved)
    editor.run("Redo")
    assert editor.shown() == after == shapes(built(project))

    save_schema(editor, project, SCHEMA.replace("ENTITY dock;", "ENTITY crane; END_ENTITY; ENTITY dock;"), "crane")
    assert has_its_effect()
    assert editor.shown() == shapes(built(project))


def test_a_reference_becomes_a_line_again(editor, project):
    swap_a_line_for_a_reference(editor)
    referenced = editor.shown()
    editor.select(editor.rects("1,1")[0])
    editor.run("Use a line")
    assert editor.rects("1,1") == []
    assert editor.shown() == shapes(built(project))
    editor.run("Undo")
    assert editor.shown() == referenced


def test_a_line_that_was_set_follows_its_box_until_it_is_released(editor):
    drag_a_segment(editor)
    editor.drag(middle(editor.rect("dock")), 100, 150)
    assert editor.points("built_at") == [(200, 290), (650, 290), (650, 543)]
    editor.click((480, 290))
    expect(editor.page.locator("#selected")).to_contain_text("set by hand")
    editor.run("Release")
    expect(editor.page.locator("#selected")).not_to_contain_text("set by hand")


def test_pages_are_added_filled_titled_and_reordered(editor, project):
    editor.run("Add page")
    assert editor.figures()[1:] == ["Page 1 ship, ferry, dock", "Page 2 empty"]
    editor.page.get_by_label("Title of this page").fill("Docks & <quays>")
    editor.press("Enter")

    editor.page.locator("[data-figure=page-1]").click()
    editor.settle()
    editor.page.mouse.move(*editor.in_window(middle(editor.rect("dock"))))
    editor.page.mouse.down()
    editor.page.locator("[data-figure=page-2]").hover()
    editor.page.mouse.up()
    editor.settle()
    assert editor.rects("dock") and not editor.rects("ship")

    editor.run("Move page up")
    assert editor.figures()[1] == "Page 1 Docks & <quays>"
    assert editor.shown() == shapes(built(project))
    assert "1 of 2: Docks &amp; &lt;quays&gt;</title>" in built(project)
    assert ">1,1 dock<" in built(project, 2)

    editor.run("Undo")
    assert editor.figures()[2] == "Page 2 Docks & <quays>"
    for _ in range(3):
        editor.run("Undo")
    assert editor.figures()[1:] == ["Page 1 ship, ferry, dock"]


def test_all_works_by_keyboard(editor):
    editor.find("doc")
    expect(editor.page.locator("#selected")).to_have_text("dock")
    expect(editor.page.locator("polyline.highlight")).to_have_count(1)
    editor.press("ArrowRight", "ArrowRight", "Shift+ArrowDown")
    assert editor.rect("dock") == (520, 401, 100, 40)
    editor.press("h", "ArrowDown")
    assert editor.rect("dock") == (520, 401, 100, 50)

    x, y = editor.label("built_at")
    editor.press("l", "h", "ArrowLeft")
    assert editor.label("built_at") == (x - 10, y)
    editor.press("h", "ArrowDown")
    assert editor.points("built_at")[0] == (200, 270)
    editor.press("r")
    assert len(editor.rects("1,1")) == 2
    editor.press("Control+z")
    assert editor.rects("1,1") == []

    editor.find("ferry")
    editor.press(" ", "b", "6")
    assert editor.rect("ferry")[1] == 411

    editor.find("dock")
    editor.press("p", "End", "Enter")
    assert editor.figures()[2] == "Page 2 dock, 2,1"
    editor.find("2,1")
    editor.press("Enter")
    assert editor.rects("ship")
    editor.press("PageUp")
    assert editor.rects("lib")


def test_the_figure_zooms_and_pans(editor):
    x, y = editor.in_window((0, 0))
    width = editor.in_window((100, 0))[0] - x
    editor.page.mouse.move(700, 500)
    editor.page.mouse.down(button="right")
    editor.page.mouse.move(660, 470, steps=2)
    editor.page.mouse.up(button="right")
    assert editor.in_window((0, 0)) == pytest.approx([x - 40, y - 30], abs=0.1)
    editor.press("+")
    assert editor.in_window((100, 0))[0] - editor.in_window((0, 0))[0] == pytest.approx(1.25 * width, abs=0.1)
    editor.press("0")
    assert editor.in_window((0, 0)) == pytest.approx([x, y], abs=0.1)


def test_a_box_snaps_into_line_and_a_reset_takes_it_back(editor):
    editor.drag_to((550, 420), (653, 422))
    assert editor.rect("dock") == (600, 400, 100, 40)
    editor.run("Reset page")
    assert editor.rect("ship")[:2] != (100, 100)


def test_a_label_snaps_beside_its_line_and_is_warned_of_on_it(editor):
    x, y = editor.label("built_at")
    editor.drag_to((x, y), (x + 100, y + 3))
    assert editor.label("built_at")[1] == y
    editor.drag(editor.label("built_at"), 0, 6)
    expect(editor.page.locator("#warnings")).to_contain_text("that you have set")


def test_every_warning_is_shown_and_a_stale_layout_is_saved(editor, project):
    unused = "FUNCTION f : INTEGER; LOCAL spare : INTEGER; END_LOCAL; RETURN (1); END_FUNCTION;"
    save_schema(
        editor, project, SCHEMA.replace("ENTITY dock;", f"{unused} ENTITY crane; END_ENTITY; ENTITY dock;"), "crane"
    )
    warnings = editor.page.locator("#warnings")
    expect(warnings).to_contain_text("spare")
    expect(warnings).to_contain_text("out of date")
    editor.run("Save layout")
    expect(warnings).not_to_contain_text("out of date")
    expressc(project, "layout", "yard.exp", "--check")

    editor.drag_to(middle(editor.rect("dock")), middle(editor.rect("ferry")))
    expect(warnings).to_contain_text("overlap")


def test_errors_lie_over_the_last_good_page(site, project):
    (project / "yard.exp").write_text(SCHEMA.replace(": dock;", ": dok; -- </script><b>"))
    expect(site.get_by_role("alert")).to_contain_text("-- </script><b>")
    site.get_by_role("link", name="Edit figures").click()
    assert Editor(site).rects("dock")
    expect(site.get_by_role("alert")).to_contain_text("-- </script><b>")
    (project / "yard.exp").write_text(SCHEMA)
    expect(site.get_by_role("alert")).to_be_hidden()


def test_the_site_follows_the_layout_and_leads_to_each_figure(site, project):
    expressc(project, "layout", "yard.exp", "--move", "dock=1:400,600")
    expect(site.locator('#yard-page-1 g.box[data-name="dock"] rect')).to_have_attribute("y", "600")
    site.locator("#yard-schema").get_by_role("link", name="Edit this figure").click()
    assert Editor(site).rects("lib")
    site.get_by_role("link", name="Document").click()
    expect(site.locator(":target")).to_have_id("yard-schema")
