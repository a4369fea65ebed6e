-- Starts fwsh's language server in Neovim 0.7 and later. Copy this file to ~/.config/nvim/plugin/.
local config = { name = "fwsh", cmd = vim.g.fwsh_command or { "fwsh", "lsp" }, root_dir = vim.fn.getcwd() }
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.nsh", "*.NSH", "*.fwsh", "*.uvt" },
  callback = function(event)
    -- Neovim would take *.nsh for a header of the NSIS installer.
    vim.bo[event.buf].filetype = event.file:lower():match("%.nsh$") and "nsh" or "fwsh"
    vim.bo[event.buf].commentstring = "# %s"
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
