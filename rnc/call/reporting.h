/* What the core may ask about a call: where it is, and how much was not delivered. */
#ifndef RNC_CALL_REPORTING_H
#define RNC_CALL_REPORTING_H

#include "rnc/call/iu.h"

/* TS 25.413 8.19, 8.20. Service areas only. */
void reporting_location_control(struct iu *iu, const struct ranap_message *message);

/* Makes this the UE's cell, and reports a change of service area to those who asked. */
void reporting_set_cell(struct ue *ue, const struct config_cell *cell);

/* TS 25.413 8.21 */
void reporting_volumes(struct iu *iu, const struct ranap_message *message);
void reporting_refuse_volumes(struct iu *iu, const struct ranap_message *message,
                              enum ranap_cause cause);

#endif
