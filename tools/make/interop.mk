# make interop    against the kernel's SCTP, TCP and TUN, and Osmocom's STP and core

.PHONY: interop

# Only `make deps interop` installs the peers, and the tests alone start them.
ifneq ($(filter interop,$(MAKECMDGOALS)),)
.PHONY: interop-deps
deps: interop-deps
interop-deps:
	@tools/make/deps tools/make/packages tools/make/interop-packages
endif

interop: | $(AFTER_DEPS)
	+@$(SUBMAKE) programs build/tests/rnc/io/test_sctp
	@tests/interop/run
