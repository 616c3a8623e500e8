std = "lua54"
max_line_length = 120
exclude_files = { "build", "lua/cpt/definitions.lua", "tests/released" }
files["examples"] = { read_globals = { "cpt" } }
files["bench"] = { read_globals = { "cpt" } }
files["tests"] = { std = "+busted", read_globals = { "cpt" } }
