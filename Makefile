# make                   builds the command and the C libraries
# make check             runs the formatter, the linters and the quick tests
# make test              installs the system packages that are missing, and runs every test
# make install           installs the command and the C and C++ library; takes PREFIX and DESTDIR
# make install-stand-ins installs the command, and links to it called horsat, horsat2, horsatp and trecs
# make install-ocaml     installs the findlib package; takes the same
# make dist              writes a source archive that builds without a network
# make header            writes include/hflcheck.h again after a change to src/capi
# make bench             measures growth and batches; with PROBLEMS, HOMUSAT, HORSAT2 or MCRL2 also the peers
# make bench-embedding   times build-check-clear rounds from C and OCaml; takes HOMUSAT
# make bench-aut         times a deadlock check of a million transitions in each format

CARGO ?= cargo
# The cargo profile of all that make builds. The Rust tests always use `test`.
PROFILE ?= release
CARGO_TARGET_DIR ?= target

include packaging/system.mk

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# The C API only ever grows, so this number does not follow the version.
SONAME := $(call NUMBERED,0)

# CARGO_BUILD_TARGET is cargo's own variable for cross-compiling.
OUTPUT := $(CARGO_BUILD_TARGET:%=%/)$(patsubst dev,debug,$(PROFILE))
COMMAND := $(CARGO_TARGET_DIR)/$(OUTPUT)/hflcheck
NATIVE := $(CARGO_TARGET_DIR)/native/$(OUTPUT)
STATIC := $(NATIVE)/libhflcheck.a
SYSTEM_LIBS = $(shell cat $(NATIVE)/system-libs)
DECLARED_FUNCTION := ^[a-z].*[ *]\(hfl_[a-z_]*\)(.*
FUNCTIONS = $(shell sed -n 's/$(DECLARED_FUNCTION)/\1/p' include/hflcheck.h)
TOP_HEADERS := include/hflcheck.h bindings/cpp/hflcheck.hpp
TOPIC_HEADERS := $(wildcard bindings/cpp/hflcheck/*.hpp)
HEADERS := $(TOP_HEADERS) $(TOPIC_HEADERS)
RUST_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')

# Takes a dune command and a dune profile. Only `dev` treats warnings as errors.
DUNE = HFLCHECK_ROOT="$(CURDIR)" HFLCHECK_NATIVE="$(abspath $(NATIVE))" \
	dune $(1) --profile $(2) --root bindings/ocaml --no-print-directory \
	--build-dir "$(abspath $(NATIVE))/ocaml-$(2)"

.PHONY: all libraries ocaml check lint dist header bench bench-embedding bench-aut clean
.DELETE_ON_ERROR:

all: $(COMMAND) libraries

libraries: $(STATIC)

# These are file targets, so that `sudo make install` after `make` needs no cargo.
$(COMMAND): $(RUST_SOURCES)
	$(CARGO) build --locked --profile $(PROFILE) --bin hflcheck --target-dir $(CARGO_TARGET_DIR)
	touch $@

# A build of its own: cargo leaves out link-time optimisation when it also writes an rlib, and the
# libraries need none of the command's dependencies. Of the system's libraries, those that the C
# compiler adds itself are left out: naming gcc_s would break `cc -static`.
#
# A static Rust library also defines Rust's runtime, and its own sqrt, fmod and the like. A host would
# get those in place of its C library's, and another Rust library would clash with them. Symbols can be
# made local only within one object, so the archive is linked into one.
$(STATIC): $(RUST_SOURCES) packaging/system.mk
	$(CARGO) rustc --locked --profile $(PROFILE) --lib --no-default-features \
		--crate-type staticlib,cdylib --target-dir $(CARGO_TARGET_DIR)/native -- \
		-C link-arg=$(NAME_SHARED) --print "native-static-libs=$(abspath $(NATIVE))/rust-needs"
	tr ' ' '\n' <$(NATIVE)/rust-needs | grep -Evx -e '-l(c|gcc_s|System)' | xargs >$(NATIVE)/system-libs
	@echo "Hiding all but the hfl_ functions in $@"
	@$(call PRELINK,$(@:.a=.o),$@)
	rm $@ && $(AR) rcs $@ $(@:.a=.o) && rm $(@:.a=.o)
	ln -sf $(SHARED) $(NATIVE)/$(SONAME)
	ln -sf $(SHARED) $(NATIVE)/shared-library

ocaml: $(STATIC)
	$(call DUNE,build,release) @install

# With the feature `header`, build.rs writes the header again. A change shows that it was stale.
lint:
	$(CARGO) fmt --check
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	before=$$(cksum <include/hflcheck.h) || exit; \
	$(CARGO) clippy --locked --all-targets --features header -- -D warnings || exit; \
	[ "$$before" = "$$(cksum <include/hflcheck.h)" ] \
		|| { echo "include/hflcheck.h was stale, and has been written again. Commit it." >&2; exit 1; }

check: lint
	HFLCHECK_CASES=300 $(CARGO) test --locked --tests

dist:
	CARGO="$(CARGO)" sh packaging/dist.sh hflcheck-$(VERSION) $(CARGO_TARGET_DIR)

header:
	$(CARGO) check --locked --lib --features header

bench:
	PROBLEMS="$(PROBLEMS)" HOMUSAT="$(HOMUSAT)" HORSAT2="$(HORSAT2)" MCRL2="$(MCRL2)" \
		$(CARGO) bench --bench compare

bench-embedding: all ocaml
	+HOMUSAT="$(HOMUSAT)" sh benches/rounds/run.sh

bench-aut: $(COMMAND)
	bash benches/deadlock.sh $(COMMAND)

clean:
	$(CARGO) clean

include packaging/install.mk
include c-tests/test.mk
