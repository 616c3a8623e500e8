-- The answers that the manual's examples state, and their comparison with what cpt prints.
--
-- In Lua an answer follows its statement, after "-->". At the shell it is the lines below the command.
-- "…" stands for any text, and numbers agree to about the digits that are shown.
local answers = {}

answers.MARK = "\30"

-- Words, and numbers as numbers.
local function tokens_of(text)
  local tokens, at = {}, 1
  text = text:gsub("…", " … ")
  while text:find("%S", at) do
    at = text:find("%S", at)
    local number = text:match("^%-?%d+%.?%d*e[-+]?%d+", at)
      or text:match("^%-?%d+%.%d+", at)
      or text:match("^%-?%d+", at)
    local word = number or text:match("^.[^%s%d-]*", at)
    tokens[#tokens + 1], at = number and tonumber(number) or word, at + #word
  end
  return tokens
end

local function agree(stated, printed)
  if math.type(stated) and math.type(printed) then
    return math.abs(stated - printed) <= 2e-4 * math.abs(stated) + 1e-7
  end
  return stated == printed
end

local function matches(stated, printed, i, j)
  while stated[i] and stated[i] ~= "…" do
    if not agree(stated[i], printed[j]) then
      return false
    end
    i, j = i + 1, j + 1
  end
  for skipped = j, stated[i] and #printed + 1 or 0 do
    if matches(stated, printed, i + 1, skipped) then
      return true
    end
  end
  return not stated[i] and not printed[j]
end

function answers.check(stated, printed, where)
  local message = "after %s\nthe manual states\n%s\nbut cpt prints\n%s"
  assert(matches(tokens_of(stated), tokens_of(printed), 1, 1), message:format(where, stated, printed:sub(1, 1500)))
end

-- The code with a mark printed after each answer, and the answers with the lines that they follow.
function answers.marked(code)
  local lines, list, open = {}, {}, nil
  for line in (code .. "\n"):gmatch "([^\n]*)\n" do
    local statement, answer = line:match "^(.-)%s*%-%-> ?(.*)"
    if open and statement ~= "" then
      lines[#lines + 1], open = ("io.write %q;"):format(answers.MARK), nil
    end
    -- These state their own answer, or only build something.
    local is_quiet = not answer
      and (line:find "^assert%(.*%)$" or line:find "^P:" or line:find "^file:" or line:find "^os%.")
    line = is_quiet and line:gsub("%s+%-%-.*", "") .. ";" or line
    lines[#lines + 1] = statement ~= "" and (statement or line) or nil
    if answer then
      open = open or { where = lines[#lines], text = "" }
      open.text, list[#list + (list[#list] == open and 0 or 1)] = open.text .. answer .. "\n", open
    end
  end
  return table.concat(lines, "\n") .. "\n", list
end

-- Whatever is printed must be stated.
function answers.compare(list, output)
  local count = 0
  for printed in (output .. answers.MARK):gmatch("(.-)" .. answers.MARK) do
    count = count + 1
    local answer = list[count] or { text = "", where = "the last answer" }
    answers.check(answer.text, printed, answer.where)
  end
  assert(count == #list + 1, "the examples ended early")
end

return answers
