local M = {}

function M.check()
  local health, command = vim.health, require("gamma").cmd
  health.start("gamma")
  if vim.fn.has("nvim-0.11") == 0 then
    return health.error("Neovim 0.11 or later is needed")
  end
  if vim.fn.exists(":GammaPreview") == 0 then
    health.error("The plugin is not set up", 'Add require("gamma").setup() to your init.lua')
  end
  if vim.fn.executable(command[1]) == 0 then
    return health.error(command[1] .. " was not found", {
      "Install it from a clone of gamma-lsp with: pipx install .",
      'Or say where it is: require("gamma").setup({ cmd = { "/path/to/gamma-lsp", "--stdio" } })',
    })
  end
  local asking = vim.tbl_filter(function(part)
    return part ~= "--stdio"
  end, command)
  local result = vim.system(vim.list_extend(asking, { "--version" }), { text = true }):wait(10000)
  if result.code == 0 then
    health.ok(vim.trim(result.stdout))
  else
    health.error(command[1] .. " does not run: " .. (result.stderr or ""))
  end
  health.info(("Servers running: %d. Log: %s"):format(#vim.lsp.get_clients({ name = "gamma" }), vim.lsp.log.get_filename()))
  if not vim.o.termguicolors then
    health.warn("'termguicolors' is off, so pictures have no colours")
  end
end

return M
