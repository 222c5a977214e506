-- Starts gamma-lsp for .gamma files. All knowledge of the language is in the server.
local preview = require("gamma.preview")

local M = { cmd = { "gamma-lsp", "--stdio" } }
local crashes = {}

--- Start the server again after a crash, unless it has crashed five times within a minute.
local function restart(code, signal)
  if (code == 0 and signal == 0) or vim.v.exiting ~= vim.NIL then
    return
  end
  preview.mark("the server stopped")
  table.insert(crashes, 1, os.time())
  if crashes[5] and crashes[1] - crashes[5] < 60 then
    return vim.notify("gamma-lsp keeps stopping. See :checkhealth gamma", vim.log.levels.ERROR)
  end
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "gamma" then
      vim.api.nvim_exec_autocmds("FileType", { buffer = buffer, group = "nvim.lsp.enable" })
    end
  end
end

--- @param options? { cmd?: string|string[], completion?: boolean, hints?: boolean }
function M.setup(options)
  options = options or {}
  M.cmd = type(options.cmd) == "string" and { options.cmd, "--stdio" } or options.cmd or M.cmd
  vim.filetype.add({ extension = { gamma = "gamma" } })
  vim.lsp.config("gamma", {
    cmd = M.cmd,
    filetypes = { "gamma" },
    root_markers = { "gamma.toml", ".git" },
    init_options = { lines = true },
    flags = { debounce_text_changes = 0 },
    handlers = { ["gamma/preview"] = preview.receive },
    on_exit = function(code, signal)
      vim.defer_fn(function()
        restart(code, signal)
      end, 100)
    end,
    on_attach = function(_, buffer)
      local group = vim.api.nvim_create_augroup("gamma." .. buffer, {})
      vim.lsp.inlay_hint.enable(options.hints ~= false, { bufnr = buffer })
      vim.api.nvim_create_autocmd({ "CursorMoved", "CursorMovedI", "BufEnter" }, {
        group = group,
        buffer = buffer,
        callback = preview.follow,
      })
      if options.completion ~= false then
        require("gamma.completion").attach(buffer, group)
      end
      preview.follow()
    end,
  })
  vim.lsp.enable("gamma")
  vim.api.nvim_create_user_command("GammaPreview", preview.toggle, { desc = "Show or hide the live preview" })
  require("gamma.commands").create()
end

return M
