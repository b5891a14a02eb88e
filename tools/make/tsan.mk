# Only the engine and the daemon have threads. The lab and asn1c's tables come from other builds.

.PHONY: tsan

TSAN_TABLES := $(patsubst $(OUT)/%,build/%,$(ASN1_ARCHIVES))

build/tsan/threaded/rncd: $(call objects,rnc/main.c) $(filter-out $(ASN1_ARCHIVES),$(RNC_ARCHIVES)) \
    $(TSAN_TABLES)
	$(link)
build/tsan/threaded/test_threads: $(call objects,tests/rnc/user/test_threads.c) \
    $(filter-out $(ASN1_ARCHIVES),$(RNC_ARCHIVES))
	$(call link,-lcmocka)

tsan: | $(AFTER_DEPS)
	+@$(SUBMAKE) $(TSAN_TABLES)
	+@$(SUBMAKE) VARIANT=asan build/asan/bin/rnc-lab
	+@$(SUBMAKE) VARIANT=tsan build/tsan/threaded/rncd build/tsan/threaded/test_threads
	@cp build/asan/bin/rnc-lab build/tsan/threaded/
	@BIN=$(abspath build/tsan/threaded) tests/tsan/run

# The lab starts the rncd that lies beside the running program.
$(OUT)/tests/rnc/io/test_keys: | $(OUT)/tests/rnc/io/rncd
$(OUT)/tests/rnc/io/rncd: | $(OUT)/bin/rncd
	@mkdir -p $(@D) && ln -sf ../../../bin/rncd $@
