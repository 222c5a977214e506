local M = {}

--- The current buffer's server and the cursor's place, as a request's parameters. Nothing outside a script.
function M.here()
  local client = vim.lsp.get_clients({ bufnr = vim.api.nvim_get_current_buf(), name = "gamma" })[1]
  if client and not client:is_stopped() then
    return client, vim.lsp.util.make_position_params(0, client.offset_encoding)
  end
end

return M
