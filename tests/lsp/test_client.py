"""Drives the language server through pytest-lsp. EXPRESSC names the binary."""

import os

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient

LIBRARY = {
    "yard.exp": "SCHEMA yard;\nENTITY craft;\n  beam : REAL;\nEND_ENTITY;\nENTITY crane;\nEND_ENTITY;\nEND_SCHEMA;\n",
    "dock.exp": "SCHEMA dock;\nUSE FROM yard (craft AS boat);\nEND_SCHEMA;\n",
}
HARBOUR = """SCHEMA harbour;

USE FROM dock;

ENTITY berth;
  holds : boat;
WHERE
  WR1: ('HARBOUR.BERTH' IN TYPEOF(SELF)) AND (holds.beam > 0);
END_ENTITY;

END_SCHEMA;

(*"harbour.berth" A place to moor. *)
"""
PORT = "SCHEMA port;\nUSE FROM harbour (berth);\nEND_SCHEMA;\n"

pytestmark = pytest.mark.asyncio


class Buffer:
    """An open document, edited as an editor would."""

    def __init__(self, client, path):
        self.client, self.uri, self.text, self.version = client, path.as_uri(), path.read_text(), 0
        self.id = types.TextDocumentIdentifier(self.uri)
        item = types.TextDocumentItem(self.uri, "express", self.version, self.text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def position(self, text, offset=0):
        before = self.text[: self.text.index(text) + offset]
        return types.Position(before.count("\n"), len(before.rpartition("\n")[2]))

    def replace(self, old, new):
        self.apply([types.TextEdit(types.Range(self.position(old), self.position(old, len(old))), new)])

    def apply(self, edits):
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            lines = self.text.splitlines(keepends=True)
            start, end = (len("".join(lines[: at.line])) + at.character for at in (edit.range.start, edit.range.end))
            self.text, self.version = self.text[:start] + edit.new_text + self.text[end:], self.version + 1
            document = types.VersionedTextDocumentIdentifier(self.version, self.uri)
            change = types.TextDocumentContentChangePartial(edit.range, edit.new_text)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def codes(self, uri=None):
        # The server publishes what is pending before it answers any request.
        await self.client.workspace_symbol_async(types.WorkspaceSymbolParams("none"))
        return [diagnostic.code for diagnostic in self.client.diagnostics.get(uri or self.uri, [])]


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[os.environ["EXPRESSC"], "lsp"]))
async def client(lsp_client: LanguageClient, tmp_path):
    files = {f"lib/{name}": text for name, text in LIBRARY.items()}
    files |= {"my café/harbour.exp": HARBOUR, "my café/port.exp": PORT}
    files["my café/expressc.toml"] = "inputs = ['.']\nlibraries = ['../lib']\n"
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    root = (tmp_path / "my café").as_uri()
    await lsp_client.initialize_session(types.InitializeParams(pytest_lsp.client_capabilities("neovim"), root_uri=root))
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def harbour(client, tmp_path):
    return Buffer(client, tmp_path / "my café/harbour.exp")


async def test_an_unsaved_edit_is_diagnosed_in_an_unopened_file_too(harbour, tmp_path):
    port = (tmp_path / "my café/port.exp").as_uri()
    assert await harbour.codes() == []
    harbour.replace("ENTITY berth", "ENTITY wharf")
    assert await harbour.codes() == ["W0101", "W0105"]
    assert await harbour.codes(port) == ["E0204"]
    harbour.replace("wharf", "berth")
    assert await harbour.codes() + await harbour.codes(port) == []


async def test_a_jump_follows_the_interfaces_into_the_library(client, harbour, tmp_path):
    [place] = await client.text_document_definition_async(types.DefinitionParams(harbour.id, harbour.position("boat")))
    assert (place.uri, place.range.start) == ((tmp_path / "lib/yard.exp").as_uri(), types.Position(1, 7))
    hover = await client.text_document_hover_async(types.HoverParams(harbour.id, harbour.position("berth")))
    assert "A place to moor." in hover.contents.value


async def test_attributes_complete_on_a_half_typed_line(client, harbour):
    harbour.replace("beam > 0);", "")
    params = types.CompletionParams(harbour.id, harbour.position("holds.", len("holds.")))
    assert [item.label for item in (await client.text_document_completion_async(params)).items] == ["beam"]


async def test_rename_reaches_strings_tags_and_other_files(client, harbour, tmp_path):
    at = harbour.position("berth")
    params = types.ReferenceParams(types.ReferenceContext(include_declaration=True), harbour.id, at)
    assert len(await client.text_document_references_async(params)) == 4
    edit = await client.text_document_rename_async(types.RenameParams(harbour.id, at, "wharf"))
    port = Buffer(client, tmp_path / "my café/port.exp")
    for buffer in (harbour, port):
        buffer.apply(edit.changes[buffer.uri])
    assert harbour.text == HARBOUR.replace("berth", "wharf").replace("BERTH", "WHARF")
    assert port.text == PORT.replace("berth", "wharf")
    assert await harbour.codes() + await port.codes() == []


@pytest.mark.parametrize("typed, title", [("baot", "Change to `boat`"), ("crane", "Add `USE FROM yard (crane);`")])
async def test_a_quick_fix_mends_an_unknown_name(client, harbour, typed, title):
    harbour.replace("WHERE", f"  spare : {typed};\nWHERE")
    assert await harbour.codes() == ["E0201"]
    [diagnostic] = client.diagnostics[harbour.uri]
    params = types.CodeActionParams(harbour.id, diagnostic.range, types.CodeActionContext([diagnostic]))
    [action] = [it for it in await client.text_document_code_action_async(params) if it.title == title]
    harbour.apply(action.edit.changes[harbour.uri])
    assert await harbour.codes() == []


async def test_formatting_symbols_and_colours(client, harbour):
    harbour.replace("  holds : boat", "holds:boat")
    params = types.DocumentFormattingParams(harbour.id, types.FormattingOptions(2, True))
    harbour.apply(await client.text_document_formatting_async(params))
    assert harbour.text == HARBOUR
    [schema] = await client.text_document_document_symbol_async(types.DocumentSymbolParams(harbour.id))
    assert [schema.name, schema.children[0].name, schema.children[0].children[0].name] == ["harbour", "berth", "holds"]
    assert [it.name for it in await client.workspace_symbol_async(types.WorkspaceSymbolParams("crn"))] == ["crane"]
    tokens = await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(harbour.id))
    assert list(tokens.data[:10]) == [0, 0, 6, 0, 0, 0, 7, 7, 4, 1]
