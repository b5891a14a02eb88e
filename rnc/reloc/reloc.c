#include "rnc/reloc/reloc.h"

#include "rnc/oam/oam.h"

const char *reloc_type_name(enum reloc_type type)
{
    static const char *const names[RELOC_TYPES] = {[RELOC_SRNS] = "srns",
                                                   [RELOC_HARD_HANDOVER] = "hard-handover",
                                                   [RELOC_CELL_UPDATE] = "cell-update",
                                                   [RELOC_URA_UPDATE] = "ura-update",
                                                   [RELOC_GSM] = "gsm"};

    return names[type];
}

const char *reloc_outcome_name(enum reloc_outcome outcome)
{
    static const char *const names[RELOC_OUTCOMES] = {[RELOC_COMPLETED] = "completed",
                                                      [RELOC_REFUSED] = "refused",
                                                      [RELOC_CANCELLED] = "cancelled",
                                                      [RELOC_FAILED] = "failed"};

    return names[outcome];
}

bool reloc_has_room(struct rnc *rnc)
{
    if (rnc->relocation_count < rnc->config.limits.max_relocations)
        return true;
    COUNT(rnc, LIMIT_RELOCATIONS);
    rnc_log(rnc, LOG_LEVEL_WARNING,
            "a relocation is refused: the limit max-relocations is reached");
    return false;
}

void reloc_open(struct relocation *relocation, struct ue *ue)
{
    relocation->ue = ue;
    relocation->started_us = rnc_now(ue->rnc);
    LIST_INSERT_HEAD(&ue->rnc->relocations, relocation, link);
    ue->rnc->relocation_count++;
}

void reloc_unlist(struct relocation *relocation)
{
    LIST_REMOVE(relocation, link);
    relocation->ue->rnc->relocation_count--;
}

void reloc_close(struct relocation *relocation)
{
    struct rnc *rnc = relocation->ue->rnc;

    if (relocation->ended_us == 0)
        relocation->ended_us = rnc_now(rnc);
    reloc_unlist(relocation);
    oam_relocation_ended(rnc->oam, relocation);
    ue_touch(relocation->ue);
}
