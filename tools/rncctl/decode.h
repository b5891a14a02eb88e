/* `rncctl decode`, which needs no daemon. */
#ifndef TOOLS_RNCCTL_DECODE_H
#define TOOLS_RNCCTL_DECODE_H

#include "iu/inspection.h"
#include "tools/rncctl/command.h"

/* As Wireshark names them. */
#define DECODE_PROTOCOLS                                                                           \
    "ranap rnsap sccp m3ua gtp iuup rrc.ul.ccch rrc.dl.ccch rrc.ul.dcch rrc.dl.dcch rrc.pcch "     \
    "rrc.s_to_trnc_cont rrc.t_to_srnc_cont rrc.irat.ho_to_utran_cmd"

enum ctl_status ctl_decode(struct ctl_call *call);

/* One interface over all codecs. The fields include those of the PDUs inside this one. */
bool ctl_inspect(const char *protocol, const uint8_t *pdu, size_t length,
                 struct inspection *inspection);

/* Some codecs begin the fields with the message's name, and some do not. */
bool ctl_is_headed(const char *fields, const char *message_name);

/* GTPv1-C, as far as its IEs. */
bool ctl_inspect_gtpc(const uint8_t *pdu, size_t length, struct inspection *inspection);

#endif
