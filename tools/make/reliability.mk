# `make reliability`: the tests of docs/reliability.md that need the release build, or take long.

.PHONY: reliability

reliability: | $(AFTER_DEPS)
	+@$(SUBMAKE) programs $(addprefix $(OUT)/tests/reliability/,workload stock_buffers.so) \
	    $(OUT)/tests/rnc/io/test_keys
	@TEST_JOBS=1 KINDS='long_*.sh' tests/run $(OUT) tests/reliability/$(T)

$(OUT)/tests/reliability/stock_buffers.so: tests/reliability/stock_buffers.c
	@mkdir -p $(@D)
	@echo "  CC    $<"
	@$(CC) $(LANGUAGE) $(WARNINGS) $(CFLAGS) -fPIC -shared $< -o $@
