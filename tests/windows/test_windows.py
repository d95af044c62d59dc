"""Runs the Windows program under Wine. `.ci/windows` builds it and names it in EXPRESSC_WINDOWS."""

import json
import os
import shutil
import subprocess
import time
from pathlib import Path
from urllib.request import urlopen

import pytest

LINUX = [os.environ["EXPRESSC"]]
PROGRAM = Path(os.environ["EXPRESSC_WINDOWS"])
WINDOWS = ["wine", PROGRAM]
DEVICES = Path(os.environ["WINEPREFIX"]) / "dosdevices"
YARD = "SCHEMA yard;\r\nENTITY craft; END_ENTITY;\r\nEND_SCHEMA;\r\n"
DOCK = "SCHEMA dock; USE FROM yard; ENTITY pier; at : craft; END_ENTITY; END_SCHEMA;"


def run(command, folder, line, status=0):
    done = subprocess.run([*command, *line.split()], cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == status, done.stderr
    return done.stderr


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same_output(folder, line):
    for command, output in [(LINUX, "linux"), (WINDOWS, "windows")]:
        run(command, folder, f"{line} -o {output}")
    on_linux, on_windows = contents(folder / "linux"), contents(folder / "windows")
    assert on_linux and on_linux.keys() == on_windows.keys()
    assert [path for path in on_linux if on_linux[path] != on_windows[path]] == []


@pytest.mark.parametrize(
    "line",
    [
        "build schemas/modules -I schemas/outlines",
        "diagram schemas/modules/time_interval -I schemas/outlines --format pdf",
        "diagram schemas/modules/time_interval -I schemas/outlines --format png",
    ],
)
def test_the_bytes_are_those_of_linux(tmp_path, line):
    shutil.copytree(Path(__file__).parents[2] / "schemas", tmp_path / "schemas")
    assert_same_output(tmp_path, line)


def test_a_schema_may_have_the_name_of_a_device(tmp_path):
    (tmp_path / "a.exp").write_text(YARD.replace("yard", "aux"))
    assert_same_output(tmp_path, "build a.exp")


def test_wildcards_are_expanded(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "src/yard.exp").write_text(YARD)
    (tmp_path / "src/DOCK.EXP").write_text(DOCK.replace("craft", "raft"))
    assert "did you mean `craft`?" in run(WINDOWS, tmp_path, r"check src\*.exp", status=1)


def test_a_file_that_a_viewer_holds_stops_the_whole_write(tmp_path):
    (tmp_path / "dock.exp").write_text(DOCK)
    (tmp_path / "yard.exp").write_text(YARD)
    line = "diagram dock.exp yard.exp --format pdf -o out"
    run(WINDOWS, tmp_path, line)
    before = contents(tmp_path / "out")
    (tmp_path / "dock.exp").write_text(DOCK.replace("craft", "boat"))
    (tmp_path / "yard.exp").write_text(YARD.replace("craft", "boat"))
    viewer = ["wine", PROGRAM.with_name("hold.exe"), "out/yard/yard.pdf"]
    with subprocess.Popen(viewer, cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holding:
        assert holding.stdout.readline().strip() == b"holding"
        assert "yard.pdf`: another program has it open" in run(WINDOWS, tmp_path, line, status=2)
    assert contents(tmp_path / "out") == before
    (tmp_path / "out/yard/.expressc-7-0.1.tmp").write_text("left by a stopped run")
    run(WINDOWS, tmp_path, line)
    assert contents(tmp_path / "out").keys() == before.keys()


class Editor:
    def __init__(self, server):
        self.server, self.diagnostics = server, {}

    def send(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def request(self, method, params):
        self.send(method, params, id=1)
        while True:
            length = int(self.server.stdout.readline().split()[1])
            message = json.loads(self.server.stdout.read(len("\r\n") + length))
            if "id" in message:
                return message["result"]
            assert message["method"] == "textDocument/publishDiagnostics", message
            self.diagnostics[message["params"]["uri"]] = message["params"]["diagnostics"]

    def open(self, uri, text):
        item = {"uri": uri, "languageId": "express", "version": 1, "text": text}
        self.send("textDocument/didOpen", {"textDocument": item})


@pytest.fixture
def editor(tmp_path):
    """The folder is both the drive W: and the share \\\\server\\share, which Wine finds through links."""
    (tmp_path / "My Café").mkdir()
    for name, text in [("yard.exp", YARD), ("dock.exp", DOCK), ("expressc.toml", "inputs = ['.']")]:
        (tmp_path / "My Café" / name).write_text(text)
    links = [DEVICES / "w:", DEVICES / "unc/server/share"]
    for link in links:
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(tmp_path)
    command = [*WINDOWS, "lsp", "--allow", "warnings"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        yield Editor(server)
    for link in links:
        link.unlink()


@pytest.mark.parametrize(
    "root",
    ["file:///w%3A/My%20Caf%C3%A9", "file:///W:/my%20CAF%C3%A9", "file://server/share/My%20Caf%C3%A9"],
)
def test_the_language_server_answers_in_the_spelling_of_the_client(editor, root):
    editor.request("initialize", {"rootUri": root, "capabilities": {}})
    editor.send("initialized", {})
    editor.open(f"{root}/dock.exp", DOCK)
    at = {"textDocument": {"uri": f"{root}/dock.exp"}, "position": {"line": 0, "character": DOCK.index("craft")}}
    assert editor.request("textDocument/definition", at)[0]["uri"] == f"{root}/yard.exp"
    assert editor.diagnostics == {f"{root}/dock.exp": []}
    changes = editor.request("textDocument/rename", at | {"newName": "boat"})["changes"]
    assert list(changes) == [f"{root}/dock.exp", f"{root}/yard.exp"]
    editor.request("shutdown", None)
    editor.send("exit", None)
    assert editor.server.wait(60) == 0


def many_names(serial):
    """More than makes a process start afresh."""
    names = ", ".join(f"N{serial}_{number}_{'x' * 1000}" for number in range(4500))
    return YARD.replace("END_SCHEMA", f"ENTITY e{serial}; {names} : REAL; END_ENTITY; END_SCHEMA")


def workers():
    """The ids of the processes that do the work of `lsp` or `serve`."""
    found = set()
    for process in Path("/proc").glob("[0-9]*"):
        try:
            is_ours = str(PROGRAM.parent.name + "\\" + PROGRAM.name).encode() in (process / "cmdline").read_bytes()
        except OSError:
            continue
        if is_ours:
            found.add(process.name)
    return found


def test_the_language_server_starts_afresh(editor):
    editor.request("initialize", {"rootUri": "file:///w:/", "capabilities": {}})
    editor.open("untitled:1", "SCHEMA unsaved; END_SCHEMA;")
    editor.request("workspace/symbol", {"query": "unsaved"})
    first = workers()
    editor.open("untitled:2", many_names(0).replace("yard", "large"))
    for _ in range(5):
        assert editor.request("workspace/symbol", {"query": "unsaved"})[0]["location"]["uri"] == "untitled:1"
        time.sleep(0.2)
    assert workers() - first and len(workers()) == len(first)


def test_serve_follows_a_save_and_ends_with_its_first_process(tmp_path):
    (tmp_path / "yard.exp").write_text(YARD)
    before = workers()
    with subprocess.Popen([*WINDOWS, "serve", ".", "--port", "0"], cwd=tmp_path, stdout=subprocess.PIPE) as server:
        try:
            page = server.stdout.readline().decode().split()[1] + "yard.schema.html"
            (tmp_path / "yard.exp").write_text(YARD.replace("craft", "crane"))
            assert soon(lambda: b"crane" in urlopen(page, timeout=60).read())
        finally:
            server.kill()
    assert soon(lambda: workers() <= before)


def soon(is_reached):
    return any(is_reached() or time.sleep(0.1) for _ in range(300))
