#!/bin/bash
# Runs lua-language-server, and fails on what it finds in any Lua source but that of
# scripts/untyped.txt, which is older than this check. Debian lacks it, so it comes from conda-forge.
set -eu
home=build/lua-language-server
checker=$(command -v lua-language-server || echo "$home/bin/lua-language-server")
if [ ! -x "$checker" ]; then
  command -v micromamba >/dev/null || { echo "types.sh: install lua-language-server or micromamba" >&2 && exit 2; }
  micromamba create -y -q -p "$PWD/$home" --override-channels -c conda-forge lua-language-server
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$checker" --check . --configpath "$PWD/.luarc.json" --checklevel Warning --logpath "$work" \
  --metapath "$work/meta" >"$work/raw" 2>&1 || true
tr '\r' '\n' <"$work/raw" | sed 's/\x1b\[[0-9;]*m//g' >"$work/report"
grep -q 'Diagnosis complete' "$work/report" || { cat "$work/report" && exit 2; }
if grep -aoE '(lua|examples|bench|scripts)/[^ ]*\.lua:[0-9]+:[0-9]+ \[.*' "$work/report" | grep -vFf scripts/untyped.txt; then exit 1; fi
echo "lua-language-server: no findings"
