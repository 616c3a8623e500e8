-- Results: tables with the fields of the JSON format, which print for people.
local core = require "cpt.core"

local result = {}

local histories = setmetatable({}, { __mode = "k" })
local methods = {}

local function displayed_as(name)
  return {
    __name = "cpt." .. name,
    __tostring = function(self)
      return require("cpt.shell.display")[name](self)
    end,
  }
end

local Result, Certificate, Trace = displayed_as "result", displayed_as "certificate", displayed_as "trace"
local Turns = displayed_as "turns"
Result.methods = methods
function Result:__index(key)
  return histories[self] and histories[self][key] or methods[key]
end

---@param fields table
---@param history table? its `trace` and `turns` are kept beside the fields, since times and moments do not belong in
---the JSON
---@return cpt.result
function result.new(fields, history)
  histories[fields] = history and history.trace
    and { trace = setmetatable(history.trace, Trace), turns = setmetatable(history.turns, Turns) }
  if type(fields.certificate) == "table" then
    setmetatable(fields.certificate, Certificate)
  end
  return setmetatable(fields, Result)
end

local place = {}
for i, key in ipairs {
  "format", "file", "verdict", "reason", "order", "dim", "tol", "strategy", "seed", "step", "k", "t",
  "hint", "residual", "margin", "best_margin", "lower", "upper", "distance", "lower_bound", "name", "value",
  "gap", "slack", "form_digits", "unused", "variables", "domain", "lift", "scale", "form", "weight", "times", "weights",
  "capacity", "loads", "matrix",
} do
  place[key] = i
end

---The short fields first, so that the start of a line can be read.
local function keys_in_order(object)
  local keys = {}
  for key in pairs(object) do
    keys[#keys + 1] = tostring(key)
  end
  table.sort(keys, function(a, b)
    local first, second = place[a] or math.huge, place[b] or math.huge
    return first < second or first == second and a < b
  end)
  return keys
end

---@param value table
---@return string json on one line
function result.encode(value)
  return core.json.encode(value, keys_in_order)
end

---@return string
function methods:json()
  return result.encode(self)
end

---The sum of its terms.
---@return cpt.tensor
function methods:tensor()
  local terms = self.vectors and self or self.best_fit or error("the result has no terms", 2)
  local A = require("cpt.engine.evidence").sum(terms, self.order, self.dim)
  A.labels = self.labels
  return A
end

---@param path string
---@param options table? `format`: "json", or "ktensor" for the terms alone
function methods:save(path, options)
  local by_extension = tostring(path):lower():find "%.ktensor$" and "ktensor" or "json"
  local format = require("cpt.engine.options").only(options, { "format" }).format
  if not format and by_extension == "json" then
    core.check_extension(path, ".json", "a result in JSON")
  end
  format = format or by_extension
  if format == "json" then
    core.write_file(path, self:json() .. "\n")
  elseif format == "ktensor" and self.vectors then
    local weights = core.exact.rounded({ self.weights }, #self.weights)
    core.write_ktensor(path, self.order, weights, require("cpt.engine.evidence").rounded(self.vectors, self.dim))
  else
    error(format == "ktensor" and "the result has no terms" or 'a result is saved as "json" or "ktensor"', 2)
  end
end

---@param A cpt.tensor
---@param options table? `time_limit`, `proof`
---@return cpt.result
function methods:simplify(A, options)
  return require "cpt.questions.simplify"(self, A, options)
end

---@param options table? `title`, `digits`, `width`, `squares`
---@return string
function methods:latex(options)
  return require "cpt.shell.display.latex"(self, options)
end

---All results in a text that `--json` or `save` wrote.
---@param text string
---@param path string for messages
---@return cpt.result[]
function result.decode_all(text, path)
  local results, offset = {}, 0
  while text:find("%S", offset + 1) do
    local fields, after = core.json.decode(text, offset)
    if fields == nil then
      error(("%s:%s"):format(path, after), 0)
    elseif type(fields) ~= "table" or fields.verdict == nil then
      error(("%s: this is JSON, but not a result: it has no verdict"):format(path), 0)
    end
    results[#results + 1], offset = result.new(fields), after
  end
  if #results == 0 then
    error(("%s: the file has no result"):format(path), 0)
  end
  return results
end

---@param path string
---@return cpt.result[]
function result.read_all(path)
  return result.decode_all(core.read_text(path), path)
end

---@param path string
---@return cpt.result ... each result in the file
function result.load(path)
  return table.unpack(result.read_all(path))
end

return result
