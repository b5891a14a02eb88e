# Compiles every C file in FROM with FLAGS into OBJ, and gathers them in ARCHIVE.

SOURCES := $(filter-out %/converter-sample.c,$(wildcard $(FROM)/*.c))

$(ARCHIVE): $(SOURCES:$(FROM)/%.c=$(OBJ)/%.o)
	@echo "  AR    $@"
	@mkdir -p $(@D) && rm -f $@ && $(AR) rcs $@ $^

$(OBJ)/%.o: $(FROM)/%.c
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -c $< -o $@
