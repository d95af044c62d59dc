"""Drives the figure editor of `expressc serve` as a user would, in the units of the figure."""

import os
import subprocess
from contextlib import contextmanager
from xml.etree import ElementTree

from playwright.sync_api import expect

DRAWN = {"rect", "ellipse", "circle", "line", "polyline", "path", "text"}


@contextmanager
def served(browser, project, *arguments):
    """Gives a page of the browser, and the address of the site. No script may fail."""
    command = [os.environ["EXPRESSC"], "serve", *arguments, "--port", "0"]
    with subprocess.Popen(command, cwd=project, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            page = browser.new_page(viewport={"width": 1400, "height": 950})
            errors = []
            page.on("pageerror", lambda error: errors.append(error))
            yield page, address
            page.close()
            assert errors == []
        finally:
            server.kill()


def shapes(svg):
    """All that the boxes and lines of a figure draw."""
    groups = [group for group in ElementTree.fromstring(svg).iter() if group.get("data-kind")]
    elements = [element for group in groups for element in group.iter()]
    return [(it.tag, it.attrib, it.text) for it in elements if it.tag.split("}")[1] in DRAWN]


def middle(rect):
    x, y, width, height = rect
    return x + width / 2, y + height / 2


class Editor:
    def __init__(self, page):
        self.page = page
        self.settle()

    def settle(self):
        expect(self.page.locator("body")).to_have_attribute("aria-busy", "false")

    def shown(self):
        return shapes(self.page.locator("#figure").evaluate("it => new XMLSerializer().serializeToString(it)"))

    def rects(self, name):
        """The x, y, width and height of each box of that name, from the top down."""
        outlines = self.page.locator(f'#figure g.box[data-name="{name}"] > :first-child')
        rects = outlines.evaluate_all("all => all.map(it => it.getBBox()).map(r => [r.x, r.y, r.width, r.height])")
        return sorted(map(tuple, rects), key=lambda rect: (rect[1], rect[0]))

    def rect(self, name):
        (rect,) = self.rects(name)
        return rect

    def line(self, label, index=0):
        text = self.page.get_by_text(label, exact=True)
        return self.page.locator("#figure g.line").filter(has=text).nth(index)

    def points(self, label, index=0):
        """The path of a line, which stops short of its target by the circle."""
        pairs = self.line(label, index).locator("polyline").first.get_attribute("points").split()
        return [tuple(map(int, pair.split(","))) for pair in pairs]

    def label(self, label, index=0):
        text = self.line(label, index).locator("text").first
        return int(text.get_attribute("x")), int(text.get_attribute("y")) - 4

    def grip(self, name):
        grip = self.page.locator(f'[data-grip="{name}"]')
        return int(grip.get_attribute("cx")), int(grip.get_attribute("cy"))

    def in_window(self, point):
        script = (
            "(it, [x, y]) => { const p = new DOMPoint(x, y).matrixTransform(it.getScreenCTM()); return [p.x, p.y] }"
        )
        return self.page.locator("#figure").evaluate(script, list(point))

    def click(self, point):
        self.page.mouse.click(*self.in_window(point))

    def select(self, *rects):
        self.click(middle(rects[0]))
        self.page.keyboard.down("Shift")
        for rect in rects[1:]:
            self.click(middle(rect))
        self.page.keyboard.up("Shift")

    def drag_to(self, start, end):
        self.page.mouse.move(*self.in_window(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.in_window(end), steps=3)
        self.page.mouse.up()
        self.settle()

    def drag(self, start, right, down):
        """Drags without snapping."""
        self.page.keyboard.down("Alt")
        self.drag_to(start, (start[0] + right, start[1] + down))
        self.page.keyboard.up("Alt")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def run(self, name):
        self.button(name).click()
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def find(self, name):
        self.press("/")
        self.page.keyboard.type(name)
        self.press("Enter")

    def figures(self):
        return [" ".join(text.split()) for text in self.page.locator("#figures button").all_inner_texts()]
