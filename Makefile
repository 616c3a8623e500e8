# make setup      install Debian's packages      make test       the tests, plain and under sanitizers
# make            build build/cpt                make test-slow  the paper's three largest relaxations
# make demo       decompose one, refute another  make lint       formatters, linters, warnings as errors
# make install    under PREFIX and DESTDIR       make fuzz       each parser, for FUZZ_SECONDS
# make uninstall  the same                       make bench      speed, side by side with peers
# make deb        a package, with libedit        make families   decision rates on generated tensors
# make types      type checks: Lua, Python       make invariance 20,000 questions in disguise
# make definitions  for editors, from the docs   make soundness  20,000 trees against enumeration
# make slurm      a job array on this machine    make portability  other compilers and libraries

PREFIX ?= /usr/local
# readline or libedit; see docs/install.md
LINE_EDITOR ?= readline
CFLAGS ?= -O3 -g
FUZZ_SECONDS ?= 600
# The states that clang-tidy's analyzer explores in one function. Its own default is 225000.
ANALYZER_NODES ?= 15000

# What scripts/configure.sh found. CSDP, if given, is the folder of CSDP's source, or its prefix.
# Files are made by a second make, which starts once `setup` has installed the libraries.
include $(wildcard build/config.mk)
ifneq ($(filter build/%,$(MAKECMDGOALS)),)
passed = $(foreach name,CC CPPFLAGS LDFLAGS CSDP LINE_EDITOR,$(name)='$(subst ','\'',$($(name)))')
$(if $(shell $(passed) scripts/configure.sh >&2 || echo failed),$(error cpt cannot be built yet))
include build/config.mk
endif

VERSION := $(shell sed -n 's/.*CPT_VERSION "\(.*\)"/\1/p' include/cpt/cpt.h)
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wformat=2
LANGUAGE = -std=c11 -D_GNU_SOURCE -fopenmp-simd -Iinclude -Isrc $(CPPFLAGS) $(DEPENDENCY_HEADERS) \
  -DCPT_MATIO_LIBRARY='"$(MATIO)"' $(if $(MATIO),,-DCPT_NO_MATIO) $(if $(CLP),-DCPT_CLP_LIBRARY='"$(CLP)"')
LIBRARIES = $(CORE_LIBRARIES) $(LUA_LIBRARY)
OPTIMIZE = -ffp-contract=fast -fPIC -fno-semantic-interposition $(CFLAGS)
SANITIZE = -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

SOURCES := $(wildcard src/*/*.c)
OTHER_C := $(wildcard scripts/*.c tests/*.c tests/fuzz/*.c examples/c/*.c)
# The other Python is older than its checks.
CHECKED_PYTHON = bench/data.py bench/length_peers.py bench/trees.py bench/trees_peer.py examples/recheck.py \
  bench/from_python.py bench/scale.py bench/scs_peer.py bench/tensors.py bench/tensor_families.py $(wildcard src/python/cpt/*.py)
HEADERS := $(wildcard include/cpt/*.h src/*/*.h)
objects = $(patsubst src/%.c,build/$(1)/%.o,$(filter-out $(2),$(SOURCES))) build/compiled.o build/libsdp.a
JOBS := $(shell nproc)
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))
PROGRAM = build/cpt$(if $(filter libedit,$(LINE_EDITOR)),-libedit)
SHARED = build/libcpt.so build/core.so
SETTINGS = Makefile build/config.mk

.PHONY: all setup demo install uninstall deb tested test test-slow lint types format fuzz bench families invariance soundness \
  definitions slurm portability clean

all: | $(AFTER_SETUP)
	@$(MAKE) -s -j$(JOBS) $(PROGRAM) $(SHARED)

setup:
	scripts/setup.sh build $(if $(filter test lint types,$(MAKECMDGOALS)),test)

link = @echo "LINK $@" && $(CC) $(LDFLAGS) $(RUN_PATH) -o $@ $(filter %.o,$^)

build/cpt: $(call objects,plain,src/api/%)
	$(link) $(LIBRARIES) $(READLINE)

build/cpt-libedit: $(call objects,plain,src/shell/editor.c src/api/%) build/plain/shell/editor-libedit.o
	$(link) $(LIBRARIES) $(LIBEDIT)

build/cpt-sanitized: $(call objects,sanitized,src/api/%)
	$(link) $(SANITIZE) $(LIBRARIES) $(READLINE)

build/library-sanitized: tests/library.c $(call objects,sanitized,src/shell/%)
	$(link) $< $(LANGUAGE) $(SANITIZE) $(LIBRARIES)

build/libcpt.so: $(call objects,plain,src/shell/%) packaging/libcpt.map
	$(link) -shared -Wl,-z,defs,-soname,libcpt.so.0,--version-script,packaging/libcpt.map $(LIBRARIES)

# For any Lua 5.4.
build/core.so: $(call objects,plain,src/shell/% src/api/%) packaging/core.map
	$(link) -shared -Wl,-z,nodelete,--version-script,packaging/core.map $(CORE_LIBRARIES)

compile = @mkdir -p $(@D) && echo "CC $@" && $(CC) $(LANGUAGE) $(WARNINGS) -MMD -c -o $@ $<

build/plain/%.o: src/%.c $(SETTINGS)
	$(compile) $(OPTIMIZE)

build/plain/%-libedit.o: src/%.c $(SETTINGS)
	$(compile) $(OPTIMIZE) -DCPT_LIBEDIT

build/sanitized/%.o: src/%.c $(SETTINGS)
	$(compile) $(SANITIZE)

build/precompile: scripts/precompile.c src/bind/compiled.h $(SETTINGS)
	$(link) $< $(LANGUAGE) $(LUA_LIBRARY) -lm -ldl

build/compiled.o: build/precompile $(filter-out %/definitions.lua,$(sort $(shell find -L lua -name '*.lua')))
	@$^ > build/compiled.c && $(CC) $(LANGUAGE) -fPIC -c -o $@ build/compiled.c

build/fuzz/%: CC = clang
build/fuzz/%.o: src/%.c $(SETTINGS)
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
	packaging/deb.sh $(VERSION)

tested: | $(AFTER_SETUP)
	@$(MAKE) -s -j$(JOBS) build/cpt $(SHARED) build/cpt-sanitized build/cpt-libedit build/library-sanitized

test: tested
	@scripts/test.sh build/cpt build/cpt-sanitized

test-slow: all
	@build/cpt tests/run.lua tests/slow

lint: | $(AFTER_SETUP)
	@clang-format --dry-run --Werror $(SOURCES) $(OTHER_C) $(HEADERS)
	luacheck --quiet .
	flake8 --max-line-length 120 $(CHECKED_PYTHON) tests/from_python.py
	@echo "clang-tidy, and the compiler with warnings as errors"
	@$(MAKE) -s -k -j$(JOBS) $(patsubst %.c,build/lint/%.ok,$(SOURCES) $(OTHER_C)) build/lint/libedit.ok

build/lint/%.ok: %.c .clang-tidy $(SETTINGS)
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(if $(filter src/%,$<),$(WARNINGS) -Werror) -fsyntax-only -MMD -MT $@ -MF $(@:.ok=.d) $<
	clang-tidy --quiet $< -- $(LANGUAGE) -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_NODES)
	touch $@

build/lint/libedit.ok: build/lint/src/shell/editor.ok
	$(CC) $(LANGUAGE) $(WARNINGS) -Werror -fsyntax-only -DCPT_LIBEDIT src/shell/editor.c
	touch $@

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
SCALE_SECTIONS = scale sdps
# A script runs with its sections of BENCH, or with all if BENCH is empty.
sections = $(if $(or $(2),$(if $(BENCH),,all)),/usr/bin/python3 -B bench/$(1).py $(2))
bench: all
	scripts/setup.sh bench
	$(call sections,run,$(filter-out $(DATA_SECTIONS) $(TREE_SECTIONS) python linear tensors $(SCALE_SECTIONS),$(BENCH)))
	$(call sections,from_python,$(filter python,$(BENCH)))
	$(call sections,data,$(filter $(DATA_SECTIONS),$(BENCH)))
	$(call sections,trees,$(filter $(TREE_SECTIONS),$(BENCH)))
	$(call sections,scale,$(filter $(SCALE_SECTIONS),$(BENCH)))
	$(if $(filter linear,$(or $(BENCH),linear)),build/cpt bench/linear.lua)
	$(if $(filter tensors,$(or $(BENCH),tensors)),/usr/bin/python3 -B bench/tensors.py)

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

portability:
	scripts/portability.sh $(PORTABILITY)

clean:
	rm -rf build

# A header that an earlier build used may be gone. What included it is then made again.
%.h: ;

-include $(wildcard build/*/*/*.d build/lint/*/*/*.d)
