/* Whether a message on the wire is one subscriber's. */
#ifndef RNC_IO_TRACE_FILTER_H
#define RNC_IO_TRACE_FILTER_H

#include "rnc/oam/host.h"

/* Takes the new tunnels. Connections are kept, because their release outlasts the UE's context. */
void trace_subject_update(struct oam_trace_subject *known, const struct oam_trace_subject *now);

bool trace_fits_gtpu(const struct oam_trace_subject *subject, bool sent,
                     const struct datagram *datagram);

/* Forgets a connection at its last message. */
bool trace_fits_m3ua(struct oam_trace_subject *subject, bool sent, const uint8_t *message,
                     size_t length);

/* For what belongs to no known connection: a Paging, or a Relocation Request that is refused. */
bool trace_names_imsi(const char *imsi, const uint8_t *message, size_t length);

#endif
