/* START values, security modes, and the security mode control messages. */
#include "rrc/bind/bind.h"

void rrc_bind_start_list(struct rrc_node node, struct rrc_start_list *list)
{
    for (uint32_t domain = 0; domain < RRC_MAX_DOMAINS; domain++) {
        if (rrc_writing(node) && list->present[domain])
            rrc_set(rrc_item(node, rrc_item_count(node)), "cn-DomainIdentity", domain);
    }
    for (size_t i = 0; i < rrc_item_count(node); i++) {
        uint32_t domain = rrc_get(rrc_item(node, i), "cn-DomainIdentity");

        list->present[domain] = true;
        rrc_bind(rrc_item(node, i), "start-Value", &list->value[domain]);
    }
}

void rrc_bind_security_capability(struct rrc_node node, struct rrc_security_capability *capability)
{
    rrc_bind(node, "cipheringAlgorithmCap", &capability->uea);
    rrc_bind(node, "integrityProtectionAlgorithmCap", &capability->uia);
}

void rrc_bind_integrity_activation(struct rrc_node parent, const char *path,
                                   struct rrc_integrity_activation *activation)
{
    struct rrc_node list = rrc_list(parent, path, &activation->count, RRC_MAX_SRBS);

    for (size_t i = 0; i < activation->count; i++)
        rrc_bind_u8(rrc_item(list, i), &activation->sn[i]);
}

static void bind_activation_times(struct rrc_node parent, const char *path,
                                  struct rrc_activation_times *times)
{
    struct rrc_node list = rrc_list(parent, path, &times->count, RRC_MAX_RBS);

    for (size_t i = 0; i < times->count; i++) {
        rrc_bind(rrc_item(list, i), "rb-Identity", &times->rbs[i].rb_id);
        rrc_bind(rrc_item(list, i), "rlc-SequenceNumber", &times->rbs[i].rlc_sn);
    }
}

void rrc_bind_integrity_mode(struct rrc_node ies, bool *present, struct rrc_integrity_mode *mode)
{
    struct rrc_node node = rrc_optional(ies, "integrityProtectionModeInfo", present);
    struct rrc_node command =
        rrc_choice(rrc_at(node, "integrityProtectionModeCommand"), &mode->command);
    uint32_t algorithm = (uint32_t)mode->algorithm - RRC_UIA1;

    if (mode->command == RRC_INTEGRITY_START)
        rrc_bind(command, "integrityProtInitNumber", &mode->fresh);
    else
        rrc_bind_integrity_activation(command, "", &mode->activation);
    rrc_bind_optional(node, "integrityProtectionAlgorithm", &mode->has_algorithm, &algorithm);
    mode->algorithm = algorithm + RRC_UIA1;
}

void rrc_bind_ciphering_mode(struct rrc_node ies, bool *present, struct rrc_ciphering_mode *mode)
{
    struct rrc_node node = rrc_optional(ies, "cipheringModeInfo", present);

    rrc_bind(node, "cipheringModeCommand.startRestart", &mode->algorithm);
    rrc_bind_optional(node, "activationTimeForDPCH", &mode->has_activation_cfn,
                      &mode->activation_cfn);
    bind_activation_times(node, "rb-DL-CiphActivationTimeInfo", &mode->activation);
}

bool rrc_needs_release_7(const struct rrc_integrity_mode *integrity,
                         const struct rrc_ciphering_mode *ciphering)
{
    return (integrity && integrity->has_algorithm && integrity->algorithm == RRC_UIA2) ||
           (ciphering && ciphering->algorithm == RRC_UEA2);
}

void rrc_bind_security_mode_command(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_security_mode_command *command = &message->security_mode_command;
    bool release_7 =
        rrc_needs_release_7(command->has_integrity_mode ? &command->integrity_mode : NULL,
                            command->has_ciphering_mode ? &command->ciphering_mode : NULL);
    struct rrc_node ies = rrc_bind_form(node, message, release_7, NULL);

    rrc_bind_security_capability(rrc_at(ies, "securityCapability"), &command->capability);
    rrc_bind_ciphering_mode(ies, &command->has_ciphering_mode, &command->ciphering_mode);
    rrc_bind_integrity_mode(ies, &command->has_integrity_mode, &command->integrity_mode);
    rrc_bind(ies, "cn-DomainIdentity", &command->domain);
}

void rrc_bind_security_mode_complete(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_security_mode_complete *complete = &message->security_mode_complete;

    rrc_bind_transaction(node, message);
    rrc_bind_integrity_activation(node, "ul-IntegProtActivationInfo",
                                  &complete->integrity_activation);
    bind_activation_times(node, "rb-UL-CiphActivationTimeInfo", &complete->ciphering_activation);
}
