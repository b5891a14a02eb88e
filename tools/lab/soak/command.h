/* `rnc-lab soak`: seeded runs of three engines under faults. docs/soak.md describes the method. */
#ifndef TOOLS_LAB_SOAK_COMMAND_H
#define TOOLS_LAB_SOAK_COMMAND_H

/* `argv[0]` is the word "soak". Returns the exit status. */
int soak_main(int argc, char **argv);

#endif
