/* Makes events of traffic that passes no part of the lab that would name it. */
#ifndef TOOLS_LAB_WORLD_TAP_H
#define TOOLS_LAB_WORLD_TAP_H

#include "iu/gtpu.h"
#include "tools/lab/world/journal.h"

/* Takes one M3UA message between RNCs. Returns the RNSAP message that it completes, or NULL. */
struct lab_event *lab_tap_iur(struct lab_world *world, uint64_t time_us,
                              const struct lab_node *from, const struct lab_node *to,
                              const uint8_t *m3ua, size_t length);

/* Records GTP-U signalling, and G-PDUs that one RNC forwards to another. */
void lab_tap_gtpu(struct lab_world *world, uint64_t time_us, const struct lab_node *from,
                  const struct lab_node *to, const struct gtpu_packet *packet);

#endif
