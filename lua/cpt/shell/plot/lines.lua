-- Curves over a common x: the picture's data, and its drawing in characters.
local cpt = require "cpt"
local text = require "cpt.shell.display.text"

local lines = {}

local MARKS, COLOURS = { "●", "○", "×", "+", "▲", "□", "◆", "*" }, { 33, 160, 35, 208, 128, 94, 37, 244 }
local HEIGHT = 16

local function as_list(values, what)
  if cpt.type(values) == "matrix" and (values.rows == 1 or values.cols == 1) then
    return values.rows == 1 and values:row(1) or values:column(1)
  end
  return type(values) == "table" and values or error(("%s must be a list of numbers"):format(what), 0)
end

local function checked(value, what, k, is_log)
  if not math.type(value) or value * 0 ~= 0 then
    error(("number %d of %s is not a finite number"):format(k, what), 0)
  elseif is_log and value <= 0 then
    error(("number %d of %s is %g, which a logarithmic axis cannot show"):format(k, what, value), 0)
  end
  return value
end

---@param x any
---@param curves any
---@param options table
---@return table fields with `curves`, each a `name` and its `points`; false stands for a gap
function lines.fields(x, curves, options)
  x = as_list(x, "x")
  if type(curves) ~= "table" or math.type(curves[1]) then
    curves = { [tostring(options.ylabel or "y")] = curves }
  end
  local list, count = {}, 0
  for name, values in pairs(curves) do
    local what, points = ("the curve '%s'"):format(name), {}
    values = as_list(values, what)
    if #values ~= #x then
      error(("%s has %d numbers, and x has %d; false leaves a gap"):format(what, #values, #x), 0)
    end
    for k = 1, #x do
      local at = checked(x[k], "x", k, options.logx)
      points[k] = values[k] ~= false and { at, checked(values[k], what, k, options.logy) }
      count = count + (points[k] and 1 or 0)
    end
    list[#list + 1] = { name = text.harmless(tostring(name)), points = points }
  end
  if count == 0 or #list > #MARKS then
    error(count == 0 and "there is nothing to draw" or ("a picture has at most %d curves"):format(#MARKS), 0)
  end
  table.sort(list, function(a, b)
    return a.name < b.name
  end)
  local fields = { curves = list, logx = options.logx, logy = options.logy }
  fields.x_name, fields.y_name = tostring(options.xlabel or ""), tostring(options.ylabel or "")
  return fields
end

---Functions from a value to its share of the axis, and from a share to its label.
local function axis(curves, coordinate, is_log)
  local low, high = math.huge, -math.huge
  local function level(value)
    return is_log and math.log(value, 10) or value / 2 -- halves cannot overflow
  end
  for _, curve in ipairs(curves) do
    for _, point in ipairs(curve.points) do
      low = point and math.min(low, level(point[coordinate])) or low
      high = point and math.max(high, level(point[coordinate])) or high
    end
  end
  local size = math.max(math.abs(low), math.abs(high), 1e-300)
  local count = high > low and not is_log and math.min(3 + math.floor(math.log(size / (high - low), 10)), 17) or 3
  local function share(value)
    return high > low and (level(value) - low) / (high - low) or 0.5
  end
  return share, function(at)
    local value = low + at * (high - low)
    value = is_log and 10 ^ value or math.abs(value) < 1e-14 * size and 0 or 2 * value
    return (high > low or at == 0.5) and ("%." .. math.max(count, 3) .. "g"):format(value) or ""
  end
end

---Joins the points by dots, which a mark of any curve overwrites.
local function draw(grid, cells, mark, dot)
  for k, cell in ipairs(cells) do
    local last = cell and cells[k - 1]
    local steps = last and math.max(math.abs(cell[1] - last[1]), math.abs(cell[2] - last[2])) or 0
    for step = 1, steps - 1 do
      local row = math.floor(last[2] + (cell[2] - last[2]) * step / steps + 0.5)
      local column = math.floor(last[1] + (cell[1] - last[1]) * step / steps + 0.5)
      grid[row][column] = grid[row][column] or dot
    end
  end
  for _, cell in ipairs(cells) do
    if cell then
      grid[cell[2]][cell[1]] = mark
    end
  end
end

local function painted(words, number)
  return text.colourful() and ("\27[38;5;%dm%s\27[0m"):format(COLOURS[number], words) or words
end

---@param picture cpt.picture
---@return string
function lines.in_characters(picture)
  local across, x_label = axis(picture.curves, 1, picture.logx)
  local up, y_label = axis(picture.curves, 2, picture.logy)
  local grid, labels, margin, legend = {}, {}, 6, {}
  for row = 0, HEIGHT do
    grid[row], labels[row] = {}, row % 4 == 0 and y_label(1 - row / HEIGHT) or ""
    margin = math.max(margin, #labels[row] + 1)
  end
  local width = math.max(math.min(text.width() - margin - 4, 64), 8) // 2 * 2
  for number, curve in ipairs(picture.curves) do
    local cells = {}
    for k, point in ipairs(curve.points) do
      cells[k] = point and { math.floor(across(point[1]) * width + 0.5), math.floor((1 - up(point[2])) * HEIGHT + 0.5) }
    end
    draw(grid, cells, painted(MARKS[number], number), painted("·", number))
    legend[number] = painted(MARKS[number], number) .. " " .. curve.name
  end
  local out, indent = {}, (" "):rep(margin + 1)
  out[#out + 1] = picture.title ~= "" and text.paint("bold", picture.title) or nil
  out[#out + 1] = picture.y_name ~= "" and "  " .. text.harmless(picture.y_name) or nil
  for row = 0, HEIGHT do
    local cells = { (" "):rep(margin - #labels[row]), labels[row], labels[row] ~= "" and " ┤" or " │" }
    for column = 0, width do
      cells[column + 4] = grid[row][column] or " "
    end
    out[#out + 1] = table.concat(cells):gsub(" +$", "")
  end
  local half, ruler = ("─"):rep(width // 2 - 1), ""
  out[#out + 1] = indent .. "└┬" .. half .. "┬" .. half .. "┬"
  for _, at in ipairs { 0, 0.5, 1 } do
    local label = x_label(at)
    ruler = ruler .. (" "):rep(math.max(math.floor(margin + 2 + at * (width - #label + 1)) - #ruler, 1)) .. label
  end
  out[#out + 1] = ruler:gsub(" +$", "")
  out[#out + 1] = picture.x_name ~= "" and indent .. " " .. text.harmless(picture.x_name) or nil
  out[#out + 1] = indent .. " " .. table.concat(legend, "   ")
  return table.concat(out, "\n")
end

return lines
