-- Tables with labels, totals and gaps: what is set aside is never part of the matrix.
local support = require "tests.support"

local A = cpt.tensor { { 2, 1, 9 }, { 1, 3, 8 }, { 9, 8, 4 } }

local function load(name, text)
  return cpt.load(support.write(name, text), { quiet = true })
end

local SAME = {
  ["a label that begins with %"] = ",age,height,% fat\nage,2,1,9\nheight,1,3,8\n% fat,9,8,4\n",
  ["that label on a triangle"] = ",age,height,% fat\nage,2,,\nheight,1,3,\n% fat,9,8,4\n",
  ["that label first"] = ",% fat,b,c\n% fat,2,1,9\nb,,3,8\nc,,,4\n",
  ["that label, and no header"] = "age,2\nheight,1,3\n%fat,9,8,4\n",
  ["that label, between blanks"] = "      a b % fat\na     2 1 9\nb     1 3 8\n% fat 9 8 4\n",
  ["labels that all begin with #"] = ",#1,#2,#3\n#1,2,1,9\n#2,1,3,8\n#3,9,8,4\n",
  ["those labels, and no header"] = "#1;2;1;9\n#2;1;3;8\n#3;9;8;4\n",
  ["a # within labels"] = ",Item #1,Item #2,C#\nItem #1,2,1,9\nItem #2,1,3,8\nC#,9,8,4 # done\n",
  ["comments among the rows"] = "# a,b,c\n# seed 1\n2,1,9\n#0,0,0\n%old,5,5,5\n1,3,8\n9,8,4\n#n,3\n",
  ["a row that is struck out"] = ",a,b,c,d\na,2\nb,1,3\nc,9,8,4\n#d,1,1,1,1\n",
  ["labels with numbers, between tabs"] = "\tItem 1\tItem 2\tItem 3\nItem 1\t2\t1\t9\nItem 2\t1\t3\t8\nItem 3\t9\t8\t4",
  ["those on a triangle"] = "Item 1\t2\nItem 2\t1\t3\nItem 3\t9\t8\t4\n",
  ["those between blanks"] = "        Item 1  Item 2  Item 3\nItem 1  2 1 9\nItem 2  1 3 8\nItem 3  9 8 4\n",
  ["labels of several words, between blanks"] = "New York City 2 1 9\nBoston 1 3 8\nSan Jose 9 8 4\n",
  ["labels last"] = "a,b,c,name\n2,1,9,a\n1,3,8,b\n9,8,4,c\n",
  ["labels last, between blanks"] = "2 1 9 a\n1 3 8 b\n9 8 4 c\n",
  ["labels last, on a triangle"] = "2,,,a\n1,3,,b\n9,8,4,c\n",
  ["labels at both ends"] = ",a,b,c,\na,2,1,9,a\nb,1,3,8,b\nc,9,8,4,c\n",
  ["an index, and labels last"] = ",a,b,c,name\n0,2,1,9,a\n1,1,3,8,b\n2,9,8,4,c\n",
  ["an index and labels"] = ",name,a,b,c\n0,a,2,1,9\n1,b,1,3,8\n2,c,9,8,4\n",
  ["two columns of labels"] = "group,name,a,b,c\nx,a,2,1,9\nx,b,1,3,8\ny,c,9,8,4\n",
  ["a region called NA"] = ",EU,NA,AS\nEU,2,1,9\nNA,1,3,8\nAS,9,8,4\n",
  ["a row of totals"] = ",a,b,c\na,2,1,9\nb,1,3,8\nc,9,8,4\nTotal,12,12,21\n",
  ["a column of totals"] = ",a,b,c,Sum\na,2,1,9,12\nb,1,3,8,12\nc,9,8,4,21\n",
  ["both"] = ",a,b,c,Total\na,2,1,9,12\nb,1,3,8,12\nc,9,8,4,21\nTotal,12,12,21,45\n",
  ["pandas' margins"] = "row,0,1,2,All\n0,2,1,9,12\n1,1,3,8,12\n2,9,8,4,21\nAll,12,12,21,45\n",
  ["a variable called Total"] = ",a,b,Total\na,2,1,9\nb,1,3,8\nTotal,9,8,4\n",
  ["years for labels"] = ",2010,2015,2020\n2010,2,1,9\n2015,1,3,8\n2020,9,8,4\n",
  ["those, and a name for them"] = "year 2010 2015 2020\n2010 2 1 9\n2015 1 3 8\n2020 9 8 4\n",
  ["labels in brackets"] = "[1] 2 1 9\n[2] 1 3 8\n[3] 9 8 4\n",
  ["labels that are pairs"] = "(1,1) 2\n(1,2) 1 3\n(2,2) 9 8 4\n",
  ["a footnote"] = "2,1,9\n1,3,8\n9,8,4\n\nSource: survey of 2020\n",
}

-- Each is the text, the line and the cause.
local REFUSED = {
  { ",a,b,c\na,2,1,9\nb,1,NA,8\nc,9,8,4\n", 3, "'NA' is not a value" },
  { ",a,b,c\na,NaN,1,9\nb,1,3,8\nc,9,8,4\n", 2, "'NaN' is not a value" },
  { ",a,b,c\na,2,1,9\nb,1,3,8\nc,9,8,Inf\n", 4, "'Inf' is not a value" },
  { ",a,b\na,N/A,1\nb,1,N/A\n", 2, "'N/A' is not a value" },
  { ",a,b,c\na,-,1,9\nb,1,-,8\nc,9,8,-\n", 2, "'-' is not a value" },
  { ",a,b,c\na,NA,NA,NA\nb,NA,3,8\nc,NA,8,4\n", 2, "'NA' is not a value" },
  { ",a,b,c\na,2,NA,NA\nb,1,3,NA\nc,9,8,4\n", 2, "'NA' is not a value" },
  { ",0,1\n0,2,nan\n1,nan,3\n", 2, "'nan' is not a value" },
  { "nan,nan,nan\nnan,3,8\nnan,8,4\n", 1, "'nan' is not a value" },
  { "nan nan\nnan 3\n", 1, "'nan' is not a value" },
  { "NA,NA,NA\n,3,8\n,,4\n", 1, "'NA' is not a value" },
  { "2,1,NA\n1,3,NA\nNA,NA,NA\n", 1, "'NA' is not a value" },
  { "2,1\n1,3\nNA,NA\n", 3, "'NA' is not a value" },
  { "2\t-Inf\n-Inf\t3\n", 1, "'-Inf' is not a value" },
  { "Item 1\t2\t#DIV/0!\nItem 2\t1\t3\n", 1, "'#DIV/0!' is not a value" },
  { "       Item 1 Item 2\nItem 1 2 NaN\nItem 2 NaN 3\n", 2, "'NaN' is not a value" },
  { ",a,b,c\na,2,1,9\nb,1,oops,8\nc,9,8,4\n", 3, "'oops' is not a value" },
  { ",a,b\na,2,oops\nb,1,3\n", 2, "'oops' is not a value" },
  { ",a,b,c\na,,,\nb,0.5,,\nc,0.2,0.3,\n", 3, "the diagonal is blank" },
  { ",a,b\na,,\nb,0.5,\n", 3, "the diagonal is blank" },
  { ",1,2,3\n1,,,\n2,0.5,,\n3,0.2,0.3,\n", 2, "the diagonal is blank" },
  { "a,b,c\n,,\n0.5,,\n0.2,0.3,\n", 3, "the diagonal is blank" },
  { ",,\n0.5,,\n0.2,0.3,\n", 2, "the diagonal is blank" },
  { "a\tb\tc\n\t\t\n0.5\t\t\n0.2\t0.3\t\n", 3, "the diagonal is blank" },
  { "\t0.5\t0.2\n\t\t0.3\n\t\t\n", 1, "the diagonal is blank" },
  { "0,,,\n1,0.5,,\n2,0.2,0.3,\n", 1, "the diagonal is blank" },
  { ",0.5,0.2\n,,0.3\n,,\n", 1, "the diagonal is blank" },
  { "  a b c\na\nb 0.5\nc 0.2 0.3\n", 3, "the diagonal is blank" },
  { ",a,b,c\na,,0.5,0.2\nb,,,0.3\nc,,,\n", 4, "diagonal is blank" },
  { ",a,b,c\na,,1,9\nb,1,,8\nc,9,8,\n", 2, "a cell is empty" },
  { "  a   b\nb 0.5\nc 0.2 0.3\n", 2, "have their diagonal" },
  { ",a,b\nb,1,2\na,2,1\n", 2, "the order of the columns" },
}

describe("a table", function()
  for what, text in pairs(SAME) do
    it("reads with " .. what, function()
      assert.equal(A, load("a.csv", text))
      assert.equal(A, load("nameless", text))
    end)
  end

  for _, case in ipairs(REFUSED) do
    local text, line, cause = table.unpack(case)
    it(("is refused on the right line, with %s: %q"):format(cause, text), function()
      for _, name in ipairs { "a.csv", "nameless" } do
        support.fails(("%s:%d: "):format(name, line), load, name, text)
        support.fails(cause, load, name, text)
      end
    end)
  end

  it("gets a note for what is guessed", function()
    for what, note in pairs {
      both = "totals are left out",
      ["that label, and no header"] = "line 3 is taken for a row",
      ["a footnote"] = "from line 5 on is skipped",
    } do
      support.write("a.csv", SAME[what])
      support.contains(select(3, support.shell "cpt convert a.csv -"), note)
    end
  end)
end)
