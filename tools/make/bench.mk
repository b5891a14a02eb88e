# `make bench`, and the comparison with libosmo-ranap. That library is AGPL, so only this one
# program links it, and it is built only where the library is installed.

COMPARE_SOURCE := tools/ranap-compare/main.c
COMPARE_OBJECT := $(call objects,$(COMPARE_SOURCE))
OSMO_HEADERS   := $(addprefix /usr/include/,osmocom/ranap/ranap_ies_defs.h \
                    osmocom/core/application.h asn1c/asn_application.h)
HAS_OSMO_RANAP := $(if $(filter-out $(wildcard $(OSMO_HEADERS)),$(OSMO_HEADERS)),,yes)

.PHONY: bench bench-programs

# Only `make deps bench` installs the library.
ifneq ($(filter bench,$(MAKECMDGOALS)),)
.PHONY: bench-deps
deps: bench-deps
bench-deps:
	@tools/make/deps tools/make/packages tools/make/bench-packages
endif

# A second make builds these, because this one looked for the headers before it installed them.
bench-programs: programs $(if $(HAS_OSMO_RANAP),$(OUT)/bin/ranap-compare)

bench: | $(AFTER_DEPS)
	+@$(SUBMAKE) bench-programs
	@$(OUT)/bin/rnc-lab bench $(BENCH)

ifeq ($(HAS_OSMO_RANAP),)
PRODUCT_SOURCES := $(filter-out $(COMPARE_SOURCE),$(PRODUCT_SOURCES))
endif

# It has a fork of asn1c's runtime, whose headers and symbols have the names of ours.
$(COMPARE_OBJECT) build/lint/$(COMPARE_SOURCE:.c=.ok): \
    private ASN1_INCLUDES := -D_DEFAULT_SOURCE -isystem /usr/include/asn1c
$(OUT)/bin/ranap-compare: private LIBS += -Wl,--exclude-libs,ALL -losmo-ranap -lasn1c -losmocore
$(OUT)/bin/ranap-compare: $(COMPARE_OBJECT) $(RNC_ARCHIVES)
	$(link)
