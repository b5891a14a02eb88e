/*
 * Packets that wait behind a gap, in the order of a 16-bit sequence number. A splay tree over the
 * list finds each one's place: in constant time for a run of numbers, and in logarithmic time
 * (both amortised) in whatever order a peer sends them. It allocates nothing.
 */
#ifndef PDCP_SORTED_H
#define PDCP_SORTED_H

#include "pdcp/packet.h"

/* All zeros is empty. */
struct pdcp_sorted {
    struct pdcp_list list; /* to be read only */
    struct pdcp_packet *root;
};

/*
 * The order is that of the distance from `base`, which must not be ahead of any number held.
 * False if `number` is there already.
 */
bool pdcp_sorted_insert(struct pdcp_sorted *sorted, struct pdcp_packet *packet, uint16_t number,
                        uint16_t base);

/* The first, or null if there is none. */
struct pdcp_packet *pdcp_sorted_pop(struct pdcp_sorted *sorted);

#endif
