# `make docs` runs the tests that guard the manual's generated parts, and has them rewrite those.

DOC_TESTS    = $(shell grep -rl manual_check tests --include='test_*')
DOC_PROGRAMS = $(patsubst %.c,$(OUT)/%,$(filter %.c,$(DOC_TESTS)))

.PHONY: docs

docs: | $(AFTER_DEPS)
	+@$(SUBMAKE) programs $(DOC_PROGRAMS)
	@$(OUT)/bin/rnc-lab language >docs/lab-steps.md
	@for test in $(DOC_TESTS); do RNC_UPDATE_DOCS=1 tests/run $(OUT) $$test || exit; done
