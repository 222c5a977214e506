vim.filetype.add({ extension = { gamma = "gamma" } })
