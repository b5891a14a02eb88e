/* Paging, for the core (TS 25.413 8.15) and for ourselves (TS 25.331 8.1.2). */
#ifndef RNC_CALL_PAGING_H
#define RNC_CALL_PAGING_H

#include "iur/rnsap.h"
#include "rnc/call/iu.h"

void paging_from_core(struct core *core, const struct ranap_paging *paging);

/* As drift RNC. */
void paging_from_serving_rnc(struct rnc *rnc, const struct rnsap_paging_request *request);

/* Pages a UE in CELL_PCH or URA_PCH once, wherever it camps. `page` is null if it is our own. */
void paging_send(struct ue *ue, const struct rrc_cn_page *page);

/* Once, in `ue->cell`, whatever state we take it to be in. */
void paging_in_own_cell(struct ue *ue);

/* Pages it until it is awake. One that stays silent for t-rrc is lost. */
void paging_wake(struct ue *ue);

#endif
