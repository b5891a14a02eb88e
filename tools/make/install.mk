# `make install`, `make uninstall` and `make deb`. tools/packaging has what they put in place.

PREFIX     ?= /usr/local
SYSCONFDIR ?= /etc
# rnc-lab runs the rncd that is beside it, so all three programs share a folder.
BINDIR     ?= $(PREFIX)/bin
DATADIR    ?= $(PREFIX)/share
UNITDIR    ?= $(PREFIX)/lib/systemd/system

PROGRAMS    := rncd rncctl rnc-lab
MAN_PAGES   := rncctl.1 rnc-lab.1 rncd.ini.5 rncd.8
COMPLETIONS := $(DATADIR)/bash-completion/completions
DOCDIR      := $(DATADIR)/doc/rncd

.PHONY: man install uninstall deb package-test

man: $(MAN_PAGES:%=build/man/%)

build/man/%: tools/packaging/man/% tools/packaging/man/expand.awk $(wildcard docs/*.md)
	@mkdir -p $(@D)
	@awk -v version=$(VERSION) -f tools/packaging/man/expand.awk $< >$@

# $(call each_file,FUNCTION) calls FUNCTION with a mode, files, and the folder that they go to.
define each_file
$(call $(1),755,$(PROGRAMS:%=$(OUT)/bin/%),$(BINDIR))
$(call $(1),644,$(addprefix build/man/,$(filter %.1,$(MAN_PAGES))),$(DATADIR)/man/man1)
$(call $(1),644,$(addprefix build/man/,$(filter %.5,$(MAN_PAGES))),$(DATADIR)/man/man5)
$(call $(1),644,$(addprefix build/man/,$(filter %.8,$(MAN_PAGES))),$(DATADIR)/man/man8)
$(call $(1),644,$(PROGRAMS:%=tools/packaging/completion/%),$(COMPLETIONS))
$(call $(1),644,tools/packaging/rncd.service,$(UNITDIR))
$(call $(1),644,tools/packaging/rncd.conf,$(PREFIX)/lib/sysusers.d)
$(call $(1),644,$(SCENARIOS),$(DATADIR)/rncd/scenarios)
$(call $(1),644,$(wildcard docs/examples/*.ini),$(DOCDIR)/docs/examples)
$(call $(1),644,$(wildcard docs/*.md docs/*.svg),$(DOCDIR)/docs)
$(call $(1),644,README.md,$(DOCDIR))
endef
put_files    = @install -D -m $(1) -t "$(DESTDIR)$(3)" $(2)
remove_files = @for file in $(notdir $(2)); do rm -f "$(DESTDIR)$(3)/$$file"; done

install: all man
	$(call each_file,put_files)
	@sed -i 's|@BINDIR@|$(BINDIR)|g; s|@SYSCONFDIR@|$(SYSCONFDIR)|g' \
	    "$(DESTDIR)$(UNITDIR)/rncd.service"
	@echo "Installed in $(DESTDIR)$(PREFIX)"

uninstall:
	$(call each_file,remove_files)
	@for folder in "$(DESTDIR)$(DOCDIR)" "$(DESTDIR)$(DATADIR)/rncd"; do \
	    [ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; done

deb: all
	@rm -rf build/deb
	+@umask 022 && $(MAKE) --no-print-directory install DESTDIR="$(CURDIR)/build/deb/debian/rncd" \
	    PREFIX=/usr UNITDIR=/lib/systemd/system >/dev/null
	@tools/packaging/make-deb build/deb $(VERSION) build

package-test: private SHELL := bash
package-test: private .SHELLFLAGS := -o pipefail -c
package-test: | $(AFTER_DEPS)
	@tests/packaging/installed.sh | awk '{ print } /^ok / { ok++ } /^not ok / { bad++ } \
	    END { print ok + 0 " passed, " bad + 0 " failed"; exit bad || !ok }'
