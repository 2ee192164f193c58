# All that differs between macOS and the systems that use ELF, such as Linux.
#
# SHARED        the shared library, as cargo writes it and as -lhflcheck finds it
# NUMBERED      that name with the version $(1)
# LOADED_AS     the name by which a program asks for it, which the flag NAME_SHARED writes into it
# FIND_SHARED   what else pkg-config must tell the linker, so that a program finds it
# POINTER_SIZE  in bytes
# PRELINK       links the archive $(2) into the object $(1), in which only FUNCTIONS and ALSO_GLOBAL are global
#
# The rest is for the tests.

ifneq ($(filter Darwin %-darwin,$(or $(CARGO_BUILD_TARGET),$(shell uname -s))),)

SHARED := libhflcheck.dylib
NUMBERED = libhflcheck.$(1).dylib
LOADED_AS = @rpath/$(SONAME)
NAME_SHARED = -Wl,-install_name,$(LOADED_AS)
FIND_SHARED := -Wl,-rpath,$${libdir}
POINTER_SIZE := 8
# Apple's linker finds the routine that unwinds Rust's frames only by a global name. As a weak symbol, it
# does not clash with that of another Rust library.
ALSO_GLOBAL := rust_eh_personality
PRELINK = echo _$(ALSO_GLOBAL) >$(NATIVE)/weak \
	&& $(CC) $(LDFLAGS) -r -nostdlib $(FUNCTIONS:%=-Wl,-u,_%) -Wl,-exported_symbol,'_hfl_*' \
		-Wl,-exported_symbol,_$(ALSO_GLOBAL) -Wl,-force_symbols_weak_list,$(NATIVE)/weak -o $(1) $(2)

LIST_NEEDED := otool -L
LIST_EXPORTED := nm -gU
VALGRIND ?=

else

NM ?= nm
OBJCOPY ?= objcopy

SHARED := libhflcheck.so
NUMBERED = libhflcheck.so.$(1)
LOADED_AS = $(SONAME)
NAME_SHARED = -Wl,-soname,$(LOADED_AS)
# The fifth byte of an ELF file is 1 for 32 bits, and 2 for 64.
POINTER_SIZE = $(shell echo $$((4 * $$(od -An -tu1 -j4 -N1 $(NATIVE)/$(SHARED)))))
# Without its section groups, the object shares no section with another Rust library. The undefined symbols
# of dropped code must go too: GNU ld leaves them, and they are then no longer weak.
PRELINK = $(CC) $(LDFLAGS) -r -nostdlib -Wl,--gc-sections $(FUNCTIONS:%=-Wl,-u,%) -o $(1) $(2) \
	&& $(OBJCOPY) -R .group -R .llvmbc -R .llvmcmd $(1) \
	&& $(NM) -u $(1) | awk '{ print $$NF }' >$(NATIVE)/undefined \
	&& $(OBJCOPY) --wildcard --keep-global-symbol='hfl_*' \
		--strip-unneeded-symbols=$(NATIVE)/undefined $(1)

LIST_NEEDED := readelf -d
LIST_EXPORTED := nm -D --defined-only
VALGRIND ?= valgrind --quiet --error-exitcode=1 --leak-check=full --fair-sched=yes \
	--show-leak-kinds=all --errors-for-leak-kinds=all
# It reads /proc.
SYSTEM_TESTS := bench-embedding

endif
