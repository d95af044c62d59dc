"""Prints documents in WeasyPrint and in Chromium, and reads the PDF. Set EXPRESSC to the binary."""

import logging
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import weasyprint
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

SCHEMAS = Path(__file__).parents[2] / "schemas"
CHROMIUM = shutil.which("chromium")
CONTENTS_ENTRY = re.compile(r"^(.+?)\s*\.{3,}\s*(\d+)$", re.MULTILINE)


def site_of(folder, *inputs):
    subprocess.run([os.environ["EXPRESSC"], "doc", *inputs, "-o", folder / "site"], check=True)
    return folder / "site"


def without_blanks(text):
    return "".join(text.split())


def weasyprinted(page, **options):
    weasyprint.HTML(page).write_pdf(page.with_suffix(".pdf"), **options)
    return PdfReader(page.with_suffix(".pdf"))


def lines_of(pdf):
    """For each page its lines, without the header and the page number."""
    pages = [page.extract_text().splitlines() for page in pdf.pages]
    return [[line for line in page if not re.fullmatch(r"\d+|ISO\S* 10303-\S+|", line.strip())] for page in pages]


def bookmarks(pdf, items):
    for item in items:
        if isinstance(item, list):
            yield from bookmarks(pdf, item)
        else:
            yield without_blanks(item.title), pdf.get_destination_page_number(item) + 1


@pytest.fixture(scope="module")
def module_page(tmp_path_factory):
    sources = [SCHEMAS / "modules/time_interval", "-I", SCHEMAS / "outlines"]
    return site_of(tmp_path_factory.mktemp("module"), *sources) / "time_interval.module.html"


@pytest.fixture(scope="module")
def module_pdf(module_page):
    return weasyprinted(module_page)


def test_the_contents_and_the_bookmarks_give_the_page_of_each_heading(module_pdf):
    pages = [page.extract_text() for page in module_pdf.pages]
    entries = [(without_blanks(title), int(number)) for title, number in CONTENTS_ENTRY.findall(pages[1])]
    assert len(entries) > 25 and entries[0] == ("Foreword", 3)
    marked = dict(bookmarks(module_pdf, module_pdf.outline))
    for title, number in entries:
        assert title in without_blanks(pages[number - 1]), title
        assert str(number) in pages[number - 1].splitlines()[-2:], title
        assert marked[title] == number, title


def test_the_command_in_the_book_prints_a_new_module(tmp_path):
    page = (SCHEMAS.parent / "book/src/ballot.md").read_text()
    [command] = [line.split() for line in page.splitlines() if line.startswith("weasyprint ")]
    subprocess.run([os.environ["EXPRESSC"], "new", tmp_path / "mooring"], check=True)
    subprocess.run([os.environ["EXPRESSC"], "doc", "-o", "out/ballot"], cwd=tmp_path / "mooring", check=True)
    subprocess.run([sys.executable, "-m", *command], cwd=tmp_path / "mooring", check=True)
    assert "ISO 10303-XXXX" in PdfReader(tmp_path / "mooring" / command[-1]).pages[0].extract_text()


def test_no_link_holds_a_path_of_this_computer(module_pdf):
    links = [link.get_object() for page in module_pdf.pages for link in page.get("/Annots", [])]
    assert len(links) > 50 and [link["/A"] for link in links if "/A" in link] == []
    assert "USE FROM Event_arm;" in "".join(page.extract_text() for page in module_pdf.pages)


def test_examples_are_printed_whole_or_not_at_all(module_page, module_pdf):
    plain = "".join(page.extract_text() for page in module_pdf.pages)
    assert "EXPRESS specification" in plain and "Example data" not in plain and ".stp" not in plain
    full = weasyprinted(module_page, stylesheets=[module_page.with_name("print-examples.css")])
    text = "".join(page.extract_text() for page in full.pages)
    assert text.count(".stp") == text.count("END-ISO-10303-21;") > 0


@pytest.fixture(scope="module")
def long_page(tmp_path_factory):
    """Listings and tables of every length, so that many of them meet the foot of a page."""
    folder = tmp_path_factory.mktemp("long")
    entities, remarks = [], []
    for length in range(1, 31):
        attributes = "".join(f"  a{number} : e1;\n" for number in range(length))
        entities.append(f"ENTITY e{length};\n{attributes}END_ENTITY;\n\n")
        rows = "".join(f"|row {number} of {length}\n" for number in range(1, length + 1))
        notes = "NOTE: A word.\n\n" * (length % 7)
        remarks.append(f'(*"s.e{length}"\n|===\n{rows}|===\n\n{notes}*)\n')
    (folder / "s.exp").write_text(f"SCHEMA s;\n\n{''.join(entities)}END_SCHEMA;\n{''.join(remarks)}")
    return site_of(folder, folder / "s.exp") / "s.schema.html"


def assert_nothing_is_stranded(pdf):
    pages = [page for page in lines_of(pdf) if page]
    assert len(pages) > 20
    for page in pages:
        top, foot = page[:2], page[-1].strip()
        assert not any(line.startswith(("END_ENTITY", "END_SCHEMA")) for line in top), top
        assert not re.fullmatch(r"row (?!1 )(\d+) of \1", top[0].strip()), top
        assert not re.fullmatch(
            r"row 1 of (?!1$)\d+|ENTITY e\d+;|NOTE( \d)?|EXPRESS specification|[\d.]+ e\d+", foot
        ), foot


def test_weasyprint_strands_no_line_and_warns_of_nothing(long_page, caplog):
    with caplog.at_level(logging.WARNING, logger="weasyprint"):
        assert_nothing_is_stranded(weasyprinted(long_page))
    assert [record.getMessage() for record in caplog.records if record.name == "weasyprint"] == []


@pytest.mark.skipif(CHROMIUM is None, reason="needs chromium")
def test_chromium_strands_no_line(long_page, tmp_path):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        page = browser.new_page(offline=True)
        page.goto(long_page.as_uri())
        page.pdf(path=tmp_path / "long.pdf", prefer_css_page_size=True)
        browser.close()
    assert_nothing_is_stranded(PdfReader(tmp_path / "long.pdf"))
