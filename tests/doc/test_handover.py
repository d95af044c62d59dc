"""Holds what is handed to ISO's tools against Asciidoctor and the published JSON Schema."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest
import yaml

REPOSITORY = Path(__file__).parents[2]
SCHEMAS = REPOSITORY / "schemas"
SHARED = REPOSITORY.parent / "shared"


def expressc(*arguments, status=0):
    command = [os.environ["EXPRESSC"], *arguments]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == status, run.stderr
    return run.stdout


@pytest.mark.skipif(shutil.which("asciidoctor") is None, reason="needs asciidoctor")
def test_exported_remarks_are_valid_asciidoc(tmp_path):
    sources = [SCHEMAS / "modules", "-I", SCHEMAS / "outlines"]
    expressc("diagram", *sources, "--metanorma", "-o", tmp_path)
    copies = "".join(copy.read_text() for copy in sorted(tmp_path.glob("*/*.exp")))
    remarks = re.findall(r'\.__expressg"\n(.*?)\*\)', copies, re.DOTALL)
    command = ["asciidoctor", "--failure-level", "WARN", "--embedded", "-o", "-", "-"]
    run = subprocess.run(command, input="\n".join(remarks), capture_output=True, text=True, check=True)
    assert run.stderr == ""
    figures = list(tmp_path.glob("*/*.svg"))
    blocks = re.findall(r'<div id="\w+_expg\d+" class="exampleblock svgmap">', run.stdout)
    assert len(blocks) == run.stdout.count("<img ") == len(figures) > 10
    links = sum(figure.read_text().count("<a href=") for figure in figures)
    assert len(re.findall(r"<p><a href=.*</a>; \d+</p>", run.stdout)) == links


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs ../shared")
def test_change_files_fit_the_published_schema(tmp_path):
    schema = yaml.safe_load((SHARED / "sources/elf/schemas/schema_changes.yaml").read_text())
    libraries = [SHARED / "corpus/plcs", SHARED / "corpus/ap210"]
    stream = expressc("diff", *libraries, "--format", "yaml", status=1)
    documents = list(yaml.load_all(stream, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
    assert len(documents) > 500

    history = tmp_path / "arm.changes.yaml"
    shutil.copyfile(SHARED / "sources/elf/examples/arm.changes.yaml", history)
    before = yaml.safe_load(history.read_text())
    versions = [tmp_path / "old.exp", tmp_path / "new.exp"]
    for path, body in zip(versions, ["", "USE FROM other (a, b);"], strict=True):
        path.write_text(f"SCHEMA {before['schema']}; {body} END_SCHEMA;")
    expressc("diff", *versions, "--add-to", history, status=1)
    after = yaml.safe_load(history.read_text())
    assert after["versions"][:-1] == before["versions"]
    assert after["versions"][-1]["additions"][0]["interfaced_items"] == ["a", "b"]

    validator = jsonschema.Draft4Validator(schema)
    for document in [*documents, {**after, "versions": after["versions"][-1:]}]:
        validator.validate(document)


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs ../shared")
def test_histories_from_xml_fit_the_published_schemas(tmp_path):
    (tmp_path / "arm.exp").write_text("SCHEMA Lock_arm; ENTITY Gate; END_ENTITY; END_SCHEMA;")
    (tmp_path / "module.xml").write_text("""<module name="lock"><changes><change version="2">
        <description>Gates.</description>
        <arm.changes><arm.additions><modified.object type="ENTITY" name="Gate" moved-from-module="weir"/>
        </arm.additions><arm.deletions><modified.object type="USE_FROM" name="Weir_arm" interfaced.items="a, b">
        <description>No longer needed.</description></modified.object></arm.deletions></arm.changes>
        <mapping.changes><mapping.change>Gate is mapped.</mapping.change></mapping.changes>
        </change></changes></module>""")
    expressc("diagram", tmp_path / "arm.exp", "--metanorma", "-o", tmp_path / "out")
    for name, kind in [("arm.changes", "schema"), ("changes", "schema"), ("mapping.changes", "mapping")]:
        schema = yaml.safe_load((SHARED / f"sources/elf/schemas/{kind}_changes.yaml").read_text())
        document = yaml.safe_load((tmp_path / f"out/lock/{name}.yaml").read_text())
        jsonschema.Draft4Validator(schema).validate(document)
        assert [version["version"] for version in document["versions"]] == [2]
