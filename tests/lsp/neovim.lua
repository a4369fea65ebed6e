-- Edits main.nsh as a person would, and writes what Neovim got from the server to seen.json.
local seen = {}

local function findings(count)
  assert(vim.wait(120000, function() return #vim.diagnostic.get(0) == count end, 10), "The findings never came")
  return vim.tbl_map(function(found) return { found.lnum + 1, found.code } end, vim.diagnostic.get(0))
end

local function ask(method, line, column)
  local place = { line = line - 1, character = column - 1 }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    position = place,
    range = { start = place, ["end"] = place },
    context = method == "codeAction" and { diagnostics = {} } or nil,
  }, 120000))
  return answer.result
end

local isDone, failure = pcall(function()
  vim.cmd("edit main.nsh")
  seen.filetype = vim.bo.filetype
  seen.opened = findings(1)
  vim.api.nvim_buf_set_lines(0, 1, 1, false, { "ehco é" })
  seen.typed = findings(2)
  for _, line in ipairs({ 2, 3 }) do
    vim.lsp.util.apply_workspace_edit(ask("codeAction", line, 1)[1].edit, "utf-16")
  end
  findings(0)
  seen.fixed = vim.api.nvim_buf_get_lines(0, 1, 3, false)
  seen.hover = vim.lsp.util.convert_input_to_markdown_lines(ask("hover", 5, 3).contents)
  seen.options = vim.tbl_map(
    function(item) return item.word end,
    vim.lsp.util.text_document_completion_list_to_complete_items(ask("completion", 5, 15), "")
  )
  seen.outline = vim.tbl_map(function(item) return item.text end, vim.lsp.util.symbols_to_items(ask("documentSymbol", 1, 1), 0))
  vim.lsp.util.jump_to_location(ask("definition", 3, 7), "utf-16")
  seen.labelLine = vim.fn.line(".")
  vim.o.hidden = true
  vim.lsp.util.jump_to_location(ask("definition", 6, 1), "utf-16")
  seen.calledFile = vim.fn.expand("%:t")
end)
vim.fn.writefile({ vim.fn.json_encode(isDone and seen or { failure = failure }) }, "seen.json")
vim.cmd("qall!")
