-- An error ends this file early, and Neovim then quits with status 1.

local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("edit! " .. name)
  local function is_ready()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client and client.initialized
  end
  assert(vim.wait(10000, is_ready), "the server does not start")
end

local function ask(method, line, character, more)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(), { position = { line = line, character = character } }, more or {})
  local _, reply = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 10000)))
  return assert(reply.result, vim.inspect(reply))
end

local function equal(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found) .. " is not " .. vim.inspect(wanted))
end

local function diagnostics(count)
  assert(vim.wait(10000, function() return #vim.diagnostic.get(0) == count end), vim.inspect(vim.diagnostic.get(0)))
  return vim.diagnostic.get(0)
end

local function lines(buffer) return vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false) end
local function apply(edit) vim.lsp.util.apply_workspace_edit(edit, "utf-16") end

vim.fn.writefile({ "type T -- @Type end", "node zero -- T :value! end" }, "base.i")
open("main.i", { 'require "base.i"', "// 😀", "zero  zero @swap" })
assert(ask("definition", 2, 1).uri:match("base%.i$"))
assert(ask("hover", 2, 12).contents.value:match("%(zero%)%-value : T"))
equal(#ask("references", 2, 1, { context = { includeDeclaration = true } }), 3)
assert(#ask("semanticTokens/full", 0, 0).data > 0)

-- The text is not saved from here on.
vim.api.nvim_buf_set_lines(0, 2, 3, false, { "zero  zero swap" })
equal(diagnostics(1)[1].col, 11)
local place = { line = 2, character = 12 }
apply(ask("codeAction", 0, 0, { range = { start = place, ["end"] = place }, context = { diagnostics = {} } })[1].edit)
diagnostics(0)
vim.lsp.util.apply_text_edits(ask("formatting", 0, 0, { options = { tabSize = 2, insertSpaces = true } }), vim.api.nvim_get_current_buf(), "utf-16")
equal(lines()[3], "zero zero @swap")
apply(ask("rename", 2, 1, { newName = "nought" }))
equal({ lines()[3], lines(vim.fn.bufnr("base.i"))[2] }, { "nought nought @swap", "node nought -- T :value! end" })

open("half.in", { "cons Z", "def half(_) = r", "  | Z => Z", "let x = ha(" })
diagnostics(1)
equal(vim.tbl_map(function(item) return item.name end, ask("documentSymbol", 0, 0)), { "Z", "half", "half >< Z" })
assert(vim.tbl_contains(vim.tbl_map(function(item) return item.label end, ask("completion", 3, 10)), "half"))

print("Neovim got every answer.\n")
vim.cmd("qall!")
