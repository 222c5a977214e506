-- A line goes further in after an unfinished one, or at a chain's first dot. An empty line ends the command.
return function()
  local above, line = vim.fn.getline(vim.v.lnum - 1), vim.fn.getline(vim.v.lnum)
  if not above:find("%S") then
    return line:find("%S") and -1 or 0
  end
  local unfinished = not above:find("//") and (above:find("[=:(%[]%s*$") or above:find("%->%s*$"))
  local first_step = line:find("^%s*%.") and not above:find("^%s*[./]")
  return vim.fn.indent(vim.v.lnum - 1) + ((unfinished or first_step) and vim.fn.shiftwidth() or 0)
end
