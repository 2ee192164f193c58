PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
OCAML_LIBDIR ?= $(PREFIX)/lib

SHARED_FILE := $(call NUMBERED,$(VERSION))

# Make's own `abspath` would split a path at its blanks.
ABSOLUTE = $(if $(filter /%,$(firstword $(1))),,$(CURDIR)/)$(1)
# $(call COPY,MODE,FILES,FOLDER)
COPY = install -d "$(DESTDIR)$(3)" && install -m $(1) $(2) "$(DESTDIR)$(3)"
# $(call FILL,NAME,FOLDER) installs the template packaging/NAME.in.
FILL = install -d "$(DESTDIR)$(2)" && PREFIX="$(call ABSOLUTE,$(PREFIX))" \
	LIBDIR="$(call ABSOLUTE,$(LIBDIR))" INCLUDEDIR="$(call ABSOLUTE,$(INCLUDEDIR))" \
	VERSION=$(VERSION) SHARED_FILE=$(SHARED_FILE) LOADED_AS=$(LOADED_AS) FIND_SHARED='$(FIND_SHARED)' \
	SYSTEM_LIBS="$(SYSTEM_LIBS)" POINTER_SIZE=$(POINTER_SIZE) \
	sh packaging/fill.sh packaging/$(1).in >"$(DESTDIR)$(2)/$(1)" && chmod 644 "$(DESTDIR)$(2)/$(1)"

.PHONY: install install-stand-ins install-ocaml

install: all
	$(call COPY,755,$(COMMAND),$(BINDIR))
	$(call COPY,644,$(TOP_HEADERS),$(INCLUDEDIR))
	$(call COPY,644,$(TOPIC_HEADERS),$(INCLUDEDIR)/hflcheck)
	$(call COPY,644,$(STATIC),$(LIBDIR))
	install $(NATIVE)/$(SHARED) "$(DESTDIR)$(LIBDIR)/$(SHARED_FILE)"
	ln -sf $(SHARED_FILE) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(SHARED)"
	$(call FILL,hflcheck.pc,$(LIBDIR)/pkgconfig)
	$(call FILL,hflcheckConfig.cmake,$(LIBDIR)/cmake/hflcheck)
	$(call FILL,hflcheckConfigVersion.cmake,$(LIBDIR)/cmake/hflcheck)
	$(call COPY,644,LICENSE-APACHE LICENSE-MIT,$(PREFIX)/share/doc/hflcheck)

# Apart from `install`, since these names may be those of the real checkers.
install-stand-ins: $(COMMAND)
	$(call COPY,755,$(COMMAND),$(BINDIR))
	for name in horsat horsat2 horsatp trecs; do ln -sf hflcheck "$(DESTDIR)$(BINDIR)/$$name" || exit; done

install-ocaml: ocaml
	$(call DUNE,install,release) $(if $(DESTDIR),--destdir "$(call ABSOLUTE,$(DESTDIR))") \
		--prefix "$(call ABSOLUTE,$(PREFIX))" --libdir "$(call ABSOLUTE,$(OCAML_LIBDIR))"
