# make setup      install Debian's packages      make test       the tests, plain and under sanitizers
# make            build build/cpt                make test-slow  the paper's three largest relaxations
# make demo       decompose one, refute another  make lint       formatters, linters, warnings as errors
# make install    under PREFIX and DESTDIR       make fuzz       each parser, for FUZZ_SECONDS
# make uninstall  the same                       make bench      speed, side by side with peers
# make deb        a package, with libedit        make families   decision rates on generated tensors
# make types      type checks: Lua, Python       make invariance 20,000 questions in disguise
# make definitions  for editors, from the docs   make soundness  20,000 trees against enumeration
# make slurm      a job array on this machine

PREFIX ?= /usr/local
# readline or libedit; see docs/install.md
LINE_EDITOR ?= readline
CFLAGS ?= -O3 -g
FUZZ_SECONDS ?= 600

VERSION := $(shell sed -n 's/.*CPT_VERSION "\(.*\)"/\1/p' include/cpt/cpt.h)
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wformat=2
# Expanded late, so that `make setup demo` works where pkg-config is not yet installed.
INCLUDES = -Iinclude -Isrc $(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I lua5.4 openblas))
MATIO = $(shell objdump -p $$($(CC) -print-file-name=libmatio.so) | sed -n 's/ *SONAME *//p')
LANGUAGE = -std=c11 -D_GNU_SOURCE -fopenmp-simd $(INCLUDES) -DCPT_MATIO_LIBRARY='"$(MATIO)"'
CORE_LIBRARIES = $(shell pkg-config --libs openblas jansson gmp) -pthread -ldl -lm
# CSDP is linked statically: its BLAS calls then go to OpenBLAS, and its hooks to ours.
LIBRARIES = -l:libsdp.a $(shell pkg-config --libs lua5.4) $(CORE_LIBRARIES)
OPTIMIZE = -ffp-contract=fast -fPIC -fno-semantic-interposition $(CPPFLAGS) $(CFLAGS)
SANITIZE = -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

SOURCES := $(wildcard src/*/*.c)
OTHER_C := $(wildcard tests/*.c tests/fuzz/*.c examples/c/*.c)
# The other Python is older than its checks.
CHECKED_PYTHON = bench/data.py bench/length_peers.py bench/trees.py bench/trees_peer.py examples/recheck.py \
  bench/from_python.py $(wildcard src/python/cpt/*.py)
HEADERS := $(wildcard include/cpt/*.h src/*/*.h)
objects = $(patsubst src/%.c,build/$(1)/%.o,$(filter-out $(2),$(SOURCES)))
JOBS := $(shell nproc)
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))
PROGRAM = build/cpt$(if $(filter libedit,$(LINE_EDITOR)),-libedit)
SHARED = build/libcpt.so build/core.so

.PHONY: all setup demo install uninstall deb test test-slow lint types format fuzz bench families invariance soundness definitions slurm clean

all: | $(AFTER_SETUP)
	@$(MAKE) -s -j$(JOBS) $(PROGRAM) $(SHARED)

setup:
	scripts/setup.sh build $(if $(filter test lint types,$(MAKECMDGOALS)),test)

link = @echo "LINK $@" && $(CC) $(LDFLAGS) -o $@ $(filter %.o,$^)

build/cpt: $(call objects,plain,src/api/%)
	$(link) $(LIBRARIES) -lreadline

build/cpt-libedit: $(call objects,plain,src/shell/editor.c src/api/%) build/plain/shell/editor-libedit.o
	$(link) $(LIBRARIES) -ledit

build/cpt-sanitized: $(call objects,sanitized,src/api/%)
	$(link) $(SANITIZE) $(LIBRARIES) -lreadline

build/library-sanitized: tests/library.c $(call objects,sanitized,src/shell/%)
	$(link) $< $(LANGUAGE) $(SANITIZE) $(LIBRARIES)

build/libcpt.so: $(call objects,plain,src/shell/%) packaging/libcpt.map
	$(link) -shared -Wl,-z,defs,-soname,libcpt.so.0,--version-script,packaging/libcpt.map \
	  $(CORE_LIBRARIES) $(shell pkg-config --libs lua5.4) -lsdp

# For any Lua 5.4. Debian's static CSDP cannot go into a shared object.
build/core.so: $(call objects,plain,src/shell/% src/api/%) packaging/core.map
	$(link) -shared -Wl,-z,nodelete,--version-script,packaging/core.map $(CORE_LIBRARIES) -lsdp

compile = @mkdir -p $(@D) && echo "CC $@" && $(CC) $(LANGUAGE) $(WARNINGS) -MMD -c -o $@ $<

build/plain/%.o: src/%.c Makefile
	$(compile) $(OPTIMIZE)

build/plain/%-libedit.o: src/%.c Makefile
	$(compile) $(OPTIMIZE) -DCPT_LIBEDIT

build/sanitized/%.o: src/%.c Makefile
	$(compile) $(SANITIZE)

build/fuzz/%: CC = clang
build/fuzz/%.o: src/%.c Makefile
	$(compile) $(SANITIZE) -fsanitize=fuzzer-no-link -w

build/fuzz/%.fuzzer: tests/fuzz/%.c $(call objects,fuzz,src/shell/%)
	$(link) $< $(LANGUAGE) $(SANITIZE) -fsanitize=fuzzer $(LIBRARIES)
.SECONDARY:

demo: all
	@build/cpt examples/demo.lua

install: all
	packaging/install.sh install $(PROGRAM) '$(DESTDIR)$(PREFIX)'

uninstall:
	packaging/install.sh uninstall $(PROGRAM) '$(DESTDIR)$(PREFIX)'

deb: | $(AFTER_SETUP)
	scripts/setup.sh build package
	@$(MAKE) -s LINE_EDITOR=libedit all
	packaging/deb.sh $(VERSION) $(MATIO)

test: all
	@$(MAKE) -s -j$(JOBS) build/cpt-sanitized build/cpt-libedit build/library-sanitized
	@scripts/test.sh build/cpt build/cpt-sanitized

test-slow: all
	@build/cpt tests/run.lua tests/slow

lint: | $(AFTER_SETUP)
	@clang-format --dry-run --Werror $(SOURCES) $(OTHER_C) $(HEADERS)
	luacheck --quiet .
	flake8 --max-line-length 120 $(CHECKED_PYTHON) tests/from_python.py
	@echo "the compiler, with warnings as errors"
	@$(CC) $(LANGUAGE) $(WARNINGS) -Werror -fsyntax-only $(SOURCES)
	@$(CC) $(LANGUAGE) $(WARNINGS) -Werror -fsyntax-only -DCPT_LIBEDIT src/shell/editor.c
	@echo clang-tidy
	@printf '%s\n' $(SOURCES) $(OTHER_C) | xargs -P $(JOBS) -I{} clang-tidy --quiet {} -- $(LANGUAGE) \
	  2>/dev/null

types: | $(AFTER_SETUP)
	scripts/types.sh
	mypy --strict --follow-imports=silent --ignore-missing-imports --cache-dir=build/mypy $(CHECKED_PYTHON)

format:
	@clang-format -i $(SOURCES) $(OTHER_C) $(HEADERS)

fuzz: all
	scripts/setup.sh fuzz
	@$(MAKE) -s -j$(JOBS) $(patsubst tests/fuzz/%.c,build/fuzz/%.fuzzer,$(wildcard tests/fuzz/*.c))
	scripts/fuzz.sh $(FUZZ_SECONDS) $(FUZZ)

DATA_SECTIONS = families lengths sparse outside
TREE_SECTIONS = cliques extremes proofs
# A script runs with its sections of BENCH, or with all if BENCH is empty.
sections = $(if $(or $(2),$(if $(BENCH),,all)),/usr/bin/python3 -B bench/$(1).py $(2))
bench: all
	scripts/setup.sh bench
	$(call sections,run,$(filter-out $(DATA_SECTIONS) $(TREE_SECTIONS) python,$(BENCH)))
	$(call sections,from_python,$(filter python,$(BENCH)))
	$(call sections,data,$(filter $(DATA_SECTIONS),$(BENCH)))
	$(call sections,trees,$(filter $(TREE_SECTIONS),$(BENCH)))

families: all
	build/cpt bench/families.lua $(FAMILIES)

invariance: all
	build/cpt bench/invariance.lua $(INVARIANCE)

soundness: all
	build/cpt bench/soundness.lua $(SOUNDNESS)

definitions: all
	build/cpt scripts/definitions.lua > build/definitions.lua && mv build/definitions.lua lua/cpt/definitions.lua

slurm: all
	scripts/setup.sh slurm
	scripts/slurm.sh

clean:
	rm -rf build

-include $(wildcard build/*/*/*.d)
