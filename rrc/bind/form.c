/* What many messages begin with. */
#include "rrc/bind/bind.h"

void rrc_bind_transaction(struct rrc_node ies, struct rrc_message *message)
{
    rrc_bind(ies, "rrc-TransactionIdentifier", &message->transaction);
}

/* Each release nests its form one choice deeper than the release before. */
static struct rrc_node release_7_form(struct rrc_node later)
{
    struct rrc_node form = rrc_at(later, "form");

    while (rrc_present(form) && !rrc_knows(form, "r7"))
        form = rrc_at(form, "later");
    return rrc_at(form, "r7.ies");
}

struct rrc_node rrc_bind_form(struct rrc_node node, struct rrc_message *message, bool release_7,
                              uint32_t *u_rnti)
{
    struct rrc_node form = rrc_optional(node, "laterRelease", &release_7);

    if (!release_7)
        form = rrc_at(node, "r3");
    else if (!rrc_knows(form, "form"))
        rrc_fail(form, RRC_UNSUPPORTED);
    if (u_rnti && rrc_knows(form, "u-RNTI"))
        rrc_bind_u_rnti(rrc_at(form, "u-RNTI"), u_rnti);

    struct rrc_node ies = release_7 ? release_7_form(form) : rrc_at(form, "ies");
    rrc_bind_transaction(release_7 ? form : ies, message);
    return ies;
}

struct rrc_node rrc_bind_r99_form(struct rrc_node node, struct rrc_message *message)
{
    return rrc_bind_form(node, message, false, NULL);
}

void rrc_bind_failure_cause(struct rrc_node node, struct rrc_failure *failure)
{
    struct rrc_node detail = rrc_choice(node, &failure->cause);

    if (failure->cause == RRC_FAILURE_PROTOCOL_ERROR)
        rrc_bind(detail, "protocolErrorCause", &failure->protocol_error);
    else if (failure->cause == RRC_FAILURE_COMPRESSED_MODE)
        rrc_set(detail, "", 1); /* the first gap pattern */
}
