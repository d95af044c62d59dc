"""The commands that run for days start afresh as names are typed. EXPRESSC names the binary."""

import json
import os
import re
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import Request, urlopen

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient

EXPRESSC = os.environ["EXPRESSC"]
YARD = "SCHEMA yard;\nENTITY craft; END_ENTITY;\nEND_SCHEMA;\n"

pytestmark = pytest.mark.skipif(not Path("/proc/self/environ").exists(), reason="looks at processes through /proc")


def new_names(serial, mebibytes):
    """A function whose variables have names never seen before. Each is kept in two letter cases."""
    names = ", ".join(f"N{serial}_{number}_{'x' * 1000}" for number in range(mebibytes * 500))
    return f"FUNCTION f : REAL; LOCAL {names} : REAL; END_LOCAL; RETURN (1.0); END_FUNCTION;"


def yard_with(declarations):
    return YARD.replace("END_SCHEMA", f"{declarations}\nEND_SCHEMA")


def state_file(process):
    """It differs in each new process, and the first has none."""
    found = re.search(rb"EXPRESSC_STATE_FILE=([^\0]*)", Path(f"/proc/{process}/environ").read_bytes())
    return found and Path(found[1].decode())


def wait_until(is_reached):
    for _ in range(1200):
        if is_reached():
            return
        time.sleep(0.05)
    pytest.fail("waited in vain")


@contextmanager
def running(folder, *arguments):
    with subprocess.Popen([EXPRESSC, *arguments, "--allow", "warnings"], cwd=folder, stdout=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


def save(path, text):
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").replace(path)


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[EXPRESSC, "lsp", "--allow", "warnings"]))
async def client(lsp_client: LanguageClient, tmp_path):
    lsp_client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda params: None)
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    await lsp_client.initialize_session(types.InitializeParams(capabilities, root_uri=tmp_path.as_uri()))
    yield
    await lsp_client.shutdown_session()


@pytest.mark.asyncio
async def test_the_language_server_loses_no_edit(client, tmp_path):
    yard, dock = (tmp_path / "yard.exp").as_uri(), (tmp_path / "dock.exp").as_uri()
    for uri, text in [(yard, YARD), (dock, "SCHEMA dock; USE FROM yard (crane);\nEND_SCHEMA;")]:
        client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "express", 0, text)))

    def send(uri, version, change):
        document = types.VersionedTextDocumentIdentifier(version, uri)
        client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    processes, end_of_dock = set(), types.Range(types.Position(1, 0), types.Position(1, 0))
    for serial in range(1, 41):
        send(yard, serial, types.TextDocumentContentChangeWholeDocument(yard_with(new_names(serial, 1))))
        # Each of these edits builds on all before it.
        send(dock, serial, types.TextDocumentContentChangePartial(end_of_dock, f"ENTITY pier{serial}; END_ENTITY;"))
        assert len(await client.workspace_symbol_async(types.WorkspaceSymbolParams("pier"))) == serial
        assert [diagnostic.code for diagnostic in client.diagnostics[dock]] == ["E0204"]
        processes.add(state_file(client._server.pid))
    send(yard, 41, types.TextDocumentContentChangeWholeDocument(YARD.replace("craft", "crane")))
    await client.workspace_symbol_async(types.WorkspaceSymbolParams("pier"))
    assert not client.diagnostics[dock] and not client.messages
    assert 3 <= len(processes) <= 6
    assert not any(path.exists() for path in processes if path)


def test_serve_keeps_its_port_and_what_can_be_undone(tmp_path):
    save(tmp_path / "yard.exp", YARD)
    with running(tmp_path, "serve", "yard.exp", "--port", "0") as server:
        site = server.stdout.readline().decode().split()[1]

        def get(name):
            try:
                return urlopen(site + name, timeout=60).read().decode()
            except OSError:
                return ""

        def edit(action):
            body = {"version": json.loads(get("_serve/status"))["version"], "schema": "yard", "action": action}
            urlopen(Request(site + "_serve/edit", json.dumps(body).encode(), {"Content-Type": "application/json"}))

        box = re.search(r'data-name="craft"><rect x="(\d+)" y="(\d+)"', get("yard.schema.html"))
        start = {"page": 1, "x": int(box[1]), "y": int(box[2])}
        move = {"name": "craft", "from": start, "to": start | {"x": start["x"] + 40}}
        edit({"kind": "move", "level": "entity", "moves": [move]})
        assert (tmp_path / "yard.layout.toml").exists()
        save(tmp_path / "yard.exp", yard_with(new_names(0, 9)))
        wait_until(lambda: state_file(server.pid))
        save(tmp_path / "yard.exp", yard_with("ENTITY crane; END_ENTITY;"))
        wait_until(lambda: "crane" in get("yard.schema.html"))
        edit({"kind": "undo"})
        assert not (tmp_path / "yard.layout.toml").exists()


def test_a_watching_build_goes_on(tmp_path):
    page = tmp_path / "out/diagrams/yard/page-1.svg"
    save(tmp_path / "yard.exp", YARD)
    with running(tmp_path, "build", "yard.exp", "-o", "out", "--watch") as build:
        wait_until(page.exists)
        for entity, function in [("tug", ""), ("barge", new_names(0, 9)), ("crane", ""), ("ferry", "")]:
            save(tmp_path / "yard.exp", yard_with(f"ENTITY {entity}; END_ENTITY; {function}"))
            wait_until(lambda name=entity: name in page.read_text())
        assert state_file(build.pid)
