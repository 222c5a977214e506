vim.bo.commentstring = "// %s"
vim.bo.expandtab, vim.bo.shiftwidth, vim.bo.autoindent = true, 2, true
vim.b.undo_ftplugin = "setlocal commentstring< expandtab< shiftwidth< autoindent<"
