-- Run by .ci/neovim, which fails unless this reaches its last line.
local PATIENCE_MS = 60000

local page = table.concat(vim.fn.readfile(vim.env.PRESHARP_ROOT .. "/docs/editors.md"), "\n")
local current, older = page:match("```lua\n(.-)```.-```lua\n(.-)```")
assert(loadstring(vim.fn.has("nvim-0.11") == 1 and current or older))()
vim.cmd("edit teas.ts")

local function await(what, condition)
  assert(vim.wait(PATIENCE_MS, condition, 50), "Waited in vain for " .. what)
end

local function ask(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(0) }
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, method, params, PATIENCE_MS)))
  return answer.result
end

await("a diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
local found = vim.diagnostic.get(0)
assert(#found == 1 and found[1].message:find("'flavor' does not exist"), vim.inspect(found))
local line, from, to = found[1].lnum, found[1].col, found[1].end_col
assert(vim.fn.getline(line + 1):sub(from + 1, to) == "flavor", vim.inspect(found))

-- The cup before the tag is four bytes, and two units of UTF-16.
local items = ask("textDocument/completion", { position = { line = line, character = to - 2 } })
assert(#items == 1 and items[1].label == "flavour", vim.inspect(items))
vim.lsp.util.apply_text_edits({ items[1].textEdit }, vim.api.nvim_get_current_buf(), "utf-16")
await("the diagnostic to go", function() return #vim.diagnostic.get(0) == 0 end)

ask("workspace/executeCommand", ask("textDocument/codeLens", {})[1].command)
assert(vim.fn.getline(5) == 'export const cup = "🍵 mint";', vim.inspect(vim.fn.getline(1, "$")))

local version = vim.version()
print(("Neovim %d.%d: a diagnostic, a completion and a generated block\n"):format(version.major, version.minor))
vim.cmd("quitall!")
