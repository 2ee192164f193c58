TESTS := $(NATIVE)/c-tests
STRICT := -g -O1 -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror -pthread -Iinclude

C_OBJECTS := $(patsubst c-tests/%,$(TESTS)/%.o,$(wildcard c-tests/*.c))
CXX_OBJECTS := $(patsubst c-tests/%,$(TESTS)/%.o,$(wildcard c-tests/*.cpp))
LINK_static = $(STATIC) $(SYSTEM_LIBS)
LINK_shared = -L$(NATIVE) -lhflcheck "-Wl,-rpath,$(abspath $(NATIVE))"

.PHONY: test system-packages test-rust test-c test-cpp test-ocaml test-installed test-package
.SECONDARY: $(C_OBJECTS) $(CXX_OBJECTS)

# One after another even under -j: the packages come first, and cargo and dune lock their folders.
# Only the two optimised builds run side by side, since each keeps one core busy for minutes.
test: system-packages
	$(MAKE) -j2 all
	for part in test-rust test-c test-cpp test-ocaml test-installed $(SYSTEM_TESTS) test-package; do \
		$(MAKE) $$part || exit; \
	done

system-packages:
	VALGRIND="$(VALGRIND)" sh packaging/system-packages.sh

test-rust:
	$(CARGO) test --locked

# Valgrind runs one thread at a time, so each program also runs without it.
test-c test-cpp: test-%: $(TESTS)/%-static $(TESTS)/%-shared
	for program in $^; do $$program && $(VALGRIND) $$program || exit; done

test-ocaml: $(STATIC)
	$(call DUNE,runtest,dev) --force

test-installed: all ocaml
	+SHARED=$(SHARED) LOADED_AS=$(LOADED_AS) LIST_NEEDED="$(LIST_NEEDED)" \
		LIST_EXPORTED="$(LIST_EXPORTED)" ALSO_GLOBAL=$(ALSO_GLOBAL) sh c-tests/installed/run.sh

test-package:
	CARGO="$(CARGO)" sh packaging/test-sources.sh "$(abspath $(CARGO_TARGET_DIR))/crate"

$(TESTS)/%.c.o: c-tests/%.c $(wildcard c-tests/*.h) $(HEADERS)
	@mkdir -p $(TESTS)
	$(CC) -std=c99 -D_XOPEN_SOURCE=700 $(STRICT) -c -o $@ $<

$(TESTS)/%.cpp.o: c-tests/%.cpp $(HEADERS)
	@mkdir -p $(TESTS)
	$(CXX) -std=c++17 $(STRICT) -Ibindings/cpp -c -o $@ $<

$(TESTS)/c-%: $(C_OBJECTS) $(STATIC)
	$(CC) $(LDFLAGS) -pthread -o $@ $(C_OBJECTS) $(LINK_$*)

$(TESTS)/cpp-%: $(CXX_OBJECTS) $(STATIC)
	$(CXX) $(LDFLAGS) -pthread -o $@ $(CXX_OBJECTS) $(LINK_$*)
