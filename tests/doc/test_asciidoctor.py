"""Holds the text of our pages against Asciidoctor's, character by character, apart from blanks."""

import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

SOURCES = Path(__file__).parents[3] / "shared" / "sources"
pytestmark = pytest.mark.skipif(shutil.which("asciidoctor") is None, reason="needs asciidoctor")

CONVERT_ALL = """
require 'asciidoctor'; require 'json'
Asciidoctor::LoggerManager.logger = Asciidoctor::NullLogger.new
texts = JSON.parse(STDIN.read.force_encoding('UTF-8'))
puts JSON.generate(texts.map { |text| Asciidoctor.convert(text, attributes: { 'stem' => '', 'showtitle' => '' }) })
"""

# Asciidoctor makes signs of these. We keep them, since several are operators of EXPRESS.
SIGNS = {"→": "->", "⇒": "=>", "←": "<-", "⇐": "<=", "—": "--", "…": "...", "’": "'", "©": "(C)", "®": "(R)"}

# Each side words and numbers these labels in its own way.
LABELS = re.compile(r"(Figure|Table|Example) \d+(\.| —)|\b(NOTE|EXAMPLE)( \d+)?\b|^Note$", re.MULTILINE)

# Forms that the published sources lack.
OWN_REMARKS = [
    r"See https://example.org[the site,window=_blank], https://example.org[it^] and https://example.org[role=x].",
    r'link:https://example.org["one, two",role=external] and https://example.org[a \] b]',
    r"SELF\part.name, C:\*.exp, a \+ b, \_x, a \| b, \# 1, 5 \^ 2 and a\b.",
    r"\*no bold*, \_no slant_, \{nbsp}, \{other}, \<<no>>, \https://example.org, \stem:[a], \\__no__ and \-> b.",
    '[format=csv]\n|===\nleft,right\n"1, 2","say ""*so*"""\n|===',
    ",===\na,b\n\nc,d\n,===",
    "[format=tsv]\n|===\na\tb\nc\td\n|===",
    ":===\na:b\\:c\n:===",
    "[separator=;]\n|===\n;a|b ;c\n|===",
    "|===\n|a\\|b |c\n|===",
    r"latexmath:[x_1 + \sqrt[3\]{y}]",
]


class VisibleText(HTMLParser):
    """Collects what a reader sees, with each formula as its source."""

    def __init__(self, markup):
        super().__init__()
        self.pieces, self.in_formula = [], False
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        if tag == "math":
            self.pieces.append(dict(attributes)["alttext"])
            self.in_formula = True
        elif tag in ("div", "p", "td", "small", "figcaption"):
            self.pieces.append("\n")

    def handle_endtag(self, tag):
        self.in_formula &= tag != "math"
        if tag in ("div", "p", "small"):
            self.pieces.append("\n")

    def handle_data(self, data):
        if not self.in_formula:
            self.pieces.append(data)


def characters(markup):
    markup = re.sub(r'<span class="number">.*?</span>', "", markup)
    text = LABELS.sub("", "".join(VisibleText(markup).pieces))
    for sign, written in SIGNS.items():
        text = text.replace(sign, written)
    # We read a term in the middle of a paragraph, and a picture in the middle of a line. Asciidoctor prints them raw.
    text = re.sub(r"image::\S*\[\]", "", text).replace("::", ":")
    return re.sub(r"[\s\u200b]", "", text)


def asciidoctor_pages(remarks):
    run = subprocess.run(["ruby", "-e", CONVERT_ALL], input=json.dumps(remarks).encode(), capture_output=True)
    assert run.returncode == 0, run.stderr
    # It leaves formulas to a script, between these marks.
    return [re.sub(r"\\\$|\\\((.*?)\\\)", lambda found: found[1] or "", page) for page in json.loads(run.stdout)]


def our_pages(remarks, folder):
    """Each remark describes an entity of its own."""
    entities = "".join(f"ENTITY e{number}; END_ENTITY;\n" for number in range(len(remarks)))
    described = "".join(f'(*"s.e{number}"\n{remark}\n*)\n' for number, remark in enumerate(remarks))
    (folder / "s.exp").write_text(f"SCHEMA s;\n{entities}END_SCHEMA;\n{described}", encoding="utf-8")
    subprocess.run(
        [os.environ["EXPRESSC"], "doc", "s.exp", "-o", "site", "--allow", "warnings"], cwd=folder, check=True
    )
    page = (folder / "site/s.schema.html").read_text(encoding="utf-8")
    texts = re.findall(r'id="s\.e\d+">.*?</h4>(.*?)<p class="label">EXPRESS specification', page, re.DOTALL)
    # The pictures are not beside this schema, so their names stand in for them.
    return [re.sub(r'<span class="missing">.*?</span>', "", text) for text in texts]


def differences(remarks, folder):
    # Asciidoctor sees one remark at a time, so it cannot know what a link without a label should show.
    remarks = [re.sub(r"(?<!\\)<<([\w.:-]+)>>", r"<<\1,there>>", remark) for remark in remarks]
    pairs = zip(remarks, our_pages(remarks, folder), asciidoctor_pages(remarks), strict=True)
    texts = [(remark, characters(ours), characters(theirs)) for remark, ours, theirs in pairs]
    return [(remark, ours, theirs) for remark, ours, theirs in texts if ours != theirs]


def test_forms_that_authors_write_read_the_same(tmp_path):
    assert differences(OWN_REMARKS, tmp_path) == []


def published_remarks():
    for path in sorted([*SOURCES.rglob("*.exp"), *SOURCES.rglob("*.remark.txt")]):
        text = path.read_text(encoding="utf-8", errors="replace")
        yield from (body.strip() for body in re.findall(r'\(\*"[\w.:\\]+"(.*?)\*\)', text, re.DOTALL))


@pytest.mark.skipif(not SOURCES.is_dir(), reason="needs ../shared/sources")
def test_every_published_remark_reads_the_same(tmp_path):
    remarks = list(published_remarks())
    assert len(remarks) > 1500
    assert differences(remarks, tmp_path) == []
