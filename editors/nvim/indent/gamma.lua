vim.bo.indentexpr, vim.bo.indentkeys = "v:lua.require'gamma.indent'()", "o,O,0."
vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
