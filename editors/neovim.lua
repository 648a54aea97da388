-- For Neovim 0.7 or later. `.i` and `.in` are also used by other languages; leave them out if you need those.
local clients = {}
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.i", "*.inet", "*.fth", "*.zz", "*.in" },
  callback = function(event)
    vim.bo[event.buf].filetype = "inet"
    local config = { name = "inet", cmd = { "inet", "lsp" } }
    if vim.lsp.start then return vim.lsp.start(config) and nil end
    clients.inet = clients.inet or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(event.buf, clients.inet)
  end,
})
