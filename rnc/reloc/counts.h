/* COUNT-I and COUNT-C as SRNS RELOCATION INFO carries them (TS 25.331 14.12.4.2). */
#ifndef RNC_RELOC_COUNTS_H
#define RNC_RELOC_COUNTS_H

#include "rnc/call/ue.h"
#include "rrc/container.h"

void counts_export_integrity(const struct rrc_integrity *integrity,
                             struct rrc_relocation_info *info);
void counts_import_integrity(const struct rrc_relocation_info *info, enum f9_algorithm algorithm,
                             const uint8_t ik[F9_KEY_LENGTH], uint32_t fresh,
                             struct rrc_integrity *integrity);

void counts_export_ciphering(const struct ue *ue, struct rrc_relocation_info *info);

/* Sets the HFNs with which the signalling and speech bearers go on until the UE has answered. */
void counts_import_ciphering(const struct rrc_relocation_info *info, struct ue *ue);

#endif
