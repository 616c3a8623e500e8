-- Pictures in characters.
local cpt = require "cpt"
local labels = require "cpt.shell.display.labels"
local text = require "cpt.shell.display.text"

local terminal = {}

local WARM = { 231, 230, 223, 216, 209, 202, 160, 124, 88 } -- of the 256 terminal colours
local COOL = { 231, 195, 153, 117, 75, 33, 26, 19, 17 }
local SHADES, NEGATIVE_SHADES = { "·", "░", "▒", "▓", "█" }, { "·", "-", "-", "=", "≡" }

---The matrix that averages `count` items in at most `most` groups.
local function averaging(count, most)
  local size = math.ceil(count / most)
  local groups = cpt.matrix.zeros(math.ceil(count / size), count)
  for i = 1, count do
    local group = (i - 1) // size
    groups[{ group + 1, i }] = 1 / math.min(size, count - group * size)
  end
  return groups, size
end

local function swatch(share, width, colourful)
  local palette = colourful and (share < 0 and COOL or WARM) or share < 0 and NEGATIVE_SHADES or SHADES
  local shade = palette[1 + math.ceil(math.max(math.abs(share) - 0.005, 0) * (#palette - 1))]
  return colourful and ("\27[48;5;%dm%s\27[0m"):format(shade, (" "):rep(width)) or shade:rep(width)
end

---@param picture cpt.picture
---@return string
function terminal.heatmap(picture)
  local M, colourful, names, margin = picture.matrix, text.colourful(), {}, 5
  for i in ipairs(picture.row_labels or {}) do
    names[i] = labels.name(picture.row_labels, i)
    margin = math.max(margin, text.length(names[i]))
  end
  local room = text.width() - 5 - margin
  local down, row_step = averaging(M.rows, 40)
  local across, column_step = averaging(M.cols, room)
  local shown = down * M * across:t()
  local low, high = shown:range()
  local largest, width = math.max(-low, high, 1e-300), math.max(1, math.min(3, room // shown.cols))
  local lines, ruler = { text.paint("bold", picture.title) }, ""
  for j = 1, shown.cols do
    if #ruler <= (j - 1) * width and (width == 3 or j % 5 == 1) and j * width + 4 < room + 8 then
      ruler = ruler .. (" "):rep((j - 1) * width - #ruler) .. (j - 1) * column_step + 1 .. " "
    end
  end
  lines[2] = text.paint("dim", (" "):rep(margin + 1) .. ruler:gsub(" $", ""))
  for i = 1, shown.rows do
    local cells = {}
    for j, value in ipairs(shown:row(i)) do
      cells[j] = swatch(value / largest, width, colourful)
    end
    local name = names[i] or tostring((i - 1) * row_step + 1)
    lines[#lines + 1] = text.paint("dim", (" "):rep(margin - text.length(name)) .. name .. " ") .. table.concat(cells)
  end
  local legend = {}
  for k = low < 0 and -4 or 0, 4 do
    legend[#legend + 1] = swatch(k / 4, 2, colourful)
  end
  local from, to = text.number(low < 0 and -largest or 0), text.number(math.max(-low, high))
  lines[#lines + 1] = ("      %s %s %s"):format(from, table.concat(legend), to)
  if picture.row_name then
    lines[#lines + 1] = ("      rows: %ss; columns: %ss"):format(picture.row_name, picture.column_name)
  end
  if row_step * column_step > 1 then
    lines[#lines + 1] = ("      each cell is the mean of %d×%d entries"):format(row_step, column_step)
  end
  return table.concat(lines, "\n")
end

---@param picture cpt.picture
---@return string
function terminal.chart(picture)
  local values, height = picture.values, 12
  local width = math.min(text.width() - 12, 3 * #values)
  local low, high = cpt.matrix({ values }):range()
  low, high = math.floor(math.log(low, 10)), math.ceil(math.log(high, 10))
  local decades = math.ceil(math.max(high - low, 1) / height) -- for each row
  local per_decade = math.max(1, height // math.max(high - low, 1))
  height = math.ceil(math.max(high - low, 1) * per_decade / decades)
  local function column_of(x)
    return 1 + math.floor((x - 0.5) / #values * width)
  end
  local grid = {}
  for row = 0, height do
    grid[row] = {}
    for column = 1, width + 1 do
      local is_cut = picture.cut and column == column_of(picture.cut + 0.5)
      grid[row][column] = is_cut and text.paint("red", "┊") or " "
    end
  end
  for i, value in ipairs(values) do
    local row = math.floor((high - math.log(value, 10)) * per_decade / decades + 0.5)
    grid[row][column_of(i)] = picture.cut and i > picture.cut and "○" or "●"
  end
  local lines = { text.paint("bold", picture.title), "  " .. picture.y_name }
  for row = 0, height do
    local label = row % per_decade == 0 and ("1e%d"):format(high - row // per_decade * decades) or ""
    lines[#lines + 1] = (("%8s ┤%s"):format(label, table.concat(grid[row])):gsub(" +$", ""))
  end
  lines[#lines + 1] = "         └" .. ("─"):rep(width + 1)
  local rank = picture.cut and ("; rank %d"):format(picture.cut) or ""
  lines[#lines + 1] = ("          %s 1 to %d%s"):format(picture.x_name, #values, rank)
  return table.concat(lines, "\n")
end

return terminal
