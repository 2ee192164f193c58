PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
OCAML_LIBDIR ?= $(PREFIX)/lib

# The fifth byte of an ELF file is 1 for 32 bits, and 2 for 64.
POINTER_SIZE = $(shell echo $$((4 * $$(od -An -tu1 -j4 -N1 $(NATIVE)/libhflcheck.so))))

# Fills in a template of this folder. The CMake package finds the headers relative to itself, so
# that an installation can be moved.
FILL = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' \
	-e 's|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' -e 's|@POINTER_SIZE@|$(POINTER_SIZE)|' \
	-e "s|@LIB_TO_INCLUDE@|$$(realpath -ms --relative-to="$(LIBDIR)" "$(INCLUDEDIR)")|"
# pkg-config splits flags at blanks that are not escaped. A folder under the prefix is named by way of
# it, so that `pkg-config --define-prefix` follows an installation that has moved.
PC_PATH = $$(realpath -ms "$(1)" | sed 's/ /\\ /g')
PC_FOLDER = $$(realpath -ms --relative-base="$(PREFIX)" "$(1)" | sed 's/ /\\ /g; s|^[^/]|$${prefix}/&|')

.PHONY: install install-stand-ins install-ocaml

install: all
	install -D -t "$(DESTDIR)$(BINDIR)" $(COMMAND)
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)" $(TOP_HEADERS)
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)/hflcheck" $(TOPIC_HEADERS)
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(STATIC)
	install $(NATIVE)/libhflcheck.so "$(DESTDIR)$(LIBDIR)/libhflcheck.so.$(VERSION)"
	ln -sf libhflcheck.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libhflcheck.so"
	{ printf 'prefix=%s\nlibdir=%s\nincludedir=%s\n' "$(call PC_PATH,$(PREFIX))" \
		"$(call PC_FOLDER,$(LIBDIR))" "$(call PC_FOLDER,$(INCLUDEDIR))"; $(FILL) packaging/hflcheck.pc.in; } \
		| install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/hflcheck.pc"
	for file in hflcheckConfig.cmake hflcheckConfigVersion.cmake; do \
		$(FILL) packaging/$$file.in \
		| install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/cmake/hflcheck/$$file" || exit; \
	done
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/doc/hflcheck" LICENSE-APACHE LICENSE-MIT

# Apart from `install`, since these names may be those of the real checkers.
install-stand-ins: $(COMMAND)
	install -D -t "$(DESTDIR)$(BINDIR)" $(COMMAND)
	for name in horsat horsat2 horsatp trecs; do ln -sf hflcheck "$(DESTDIR)$(BINDIR)/$$name" || exit; done

install-ocaml: ocaml
	$(call DUNE,install,release) $(if $(DESTDIR),--destdir "$$(realpath -ms "$(DESTDIR)")") \
		--prefix "$$(realpath -ms "$(PREFIX)")" --libdir "$$(realpath -ms "$(OCAML_LIBDIR)")"
