"""Runs the book's settings for Neovim in a real one. EXPRESSC names the binary."""

import json
import os
import subprocess
import sys
from pathlib import Path

BOOK = Path(__file__).parents[2] / "book/src/editors.md"
SESSION = """
local function wait(is_done) assert(vim.wait(60000, is_done, 10)) end
vim.cmd.edit("mim.exp")
wait(function() return #vim.lsp.get_clients({ bufnr = 0 }) == 1 end)
vim.api.nvim_buf_set_lines(0, -2, -2, true, { "ENTITY berth; next : birth; END_ENTITY;" })
local function errors() return vim.diagnostic.get(0, { severity = "ERROR" }) end
wait(function() return #errors() == 1 end)
local found = errors()[1]
vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find("berth") end })
wait(function() return #errors() == 0 end)
vim.lsp.buf.format({ timeout_ms = 60000 })
vim.cmd.write()

vim.cmd.edit("mapping.yaml")
wait(function() return #vim.lsp.get_clients({ bufnr = 0 }) == 1 end)
vim.api.nvim_buf_set_lines(0, 0, -1, true, { "ae:", "- entity: No_such" })
wait(function() return #errors() > 0 end)
io.write(vim.json.encode({ found.code, errors()[1].lnum }))
"""


def test_the_settings_in_the_book_work(tmp_path):
    binary = Path(os.environ["EXPRESSC"])
    subprocess.run([binary, "new", "my café/boat"], cwd=tmp_path, check=True)
    mim = tmp_path / "my café/boat/mim.exp"
    mim.write_bytes(b"\xef\xbb\xbf" + mim.read_bytes().replace(b"\n", b"\r\n"))
    (tmp_path / "init.lua").write_text(BOOK.read_text().split("```lua\n")[1].split("```")[0])
    (tmp_path / "session.lua").write_text(SESSION)
    environment = {"HOME": str(tmp_path), "PATH": f"{binary.parent}{os.pathsep}{os.environ['PATH']}"}
    neovim = [Path(sys.executable).with_name("nvim"), "-u", tmp_path / "init.lua", "-l", tmp_path / "session.lua"]
    run = subprocess.run(neovim, cwd=mim.parent, env=environment, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout) == ["E0201", 1]
    saved = mim.read_bytes()
    assert saved.startswith(b"\xef\xbb\xbf") and b"ENTITY berth;\r\n  next : berth;\r\nEND_ENTITY;\r\n" in saved
