-- Edits query.ts as a user would, and writes down what Neovim shows.

-- The text under each error, once there are `count` of them.
local function marked(count)
  local errors
  local arrived = vim.wait(30000, function()
    errors = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
    return #errors == count
  end)
  assert(arrived, ("Expected %d errors, not %s"):format(count, vim.inspect(errors)))
  return vim.tbl_map(function(it)
    return vim.fn.getline(it.lnum + 1):sub(it.col + 1, it.end_col)
  end, errors)
end

local function completions()
  local answers = assert(vim.lsp.buf_request_sync(0, "textDocument/completion", vim.lsp.util.make_position_params(), 30000))
  local _, answer = next(answers)
  return vim.fn.sort(vim.tbl_map(function(item)
    return item.label
  end, answer.result.items))
end

local ok, failure = pcall(function()
  local seen = {}
  vim.cmd("edit query.ts")
  seen.opened = marked(1)
  vim.fn.search("nmae")
  seen.completions = completions()
  vim.cmd("normal! cwage")
  seen.mended = marked(0)
  local model = table.concat(vim.fn.readfile("model.ts"), "\n"):gsub("age: number", "years: number")
  vim.fn.writefile(vim.split(model, "\n"), "model.ts")
  seen.changedOnDisk = marked(1)
  vim.fn.writefile({ vim.fn.json_encode(seen) }, "../seen.json")
end)
if not ok then
  io.stderr:write(tostring(failure), "\n")
end
vim.cmd(ok and "qall!" or "cquit")
