/* RACH, FACH and PCH: messages that belong to a cell, and not to a bearer. */
#include <stdlib.h>
#include <string.h>

#include "tools/lab/radio/layer2.h"
#include "tools/lab/radio/ue.h"

static void deliver(struct lab_timer *timer)
{
    struct lab_radio *radio = LAB_OWNER(timer, struct lab_radio, common_timer);
    struct common_message *message = STAILQ_FIRST(&radio->common_messages);

    STAILQ_REMOVE_HEAD(&radio->common_messages, link);
    if (!STAILQ_EMPTY(&radio->common_messages))
        lab_timer_start_at(radio->world, timer, STAILQ_FIRST(&radio->common_messages)->due_us);

    if (message->channel == RRC_UL_CCCH)
        l2_send_ccch(radio, message->cell, message->pdu, message->length);
    else
        handset_hear_common(radio, message);
    free(message);
}

void common_channel_send(struct lab_radio *radio, enum rrc_channel channel,
                         const struct lab_cell *cell, const uint8_t *pdu, size_t length)
{
    const struct rlc_conditions *air = &radio->settings.air;

    if (air->loss_ppm > 0 && lab_chance(radio->world, air->loss_ppm))
        return;
    struct common_message *message = lab_alloc(sizeof(*message) + length);
    message->due_us = lab_now_us(radio->world) + air->delay_us;
    message->channel = channel;
    message->cell = cell;
    message->length = length;
    if (length > 0)
        memcpy(message->pdu, pdu, length);
    if (STAILQ_EMPTY(&radio->common_messages))
        lab_timer_start_at(radio->world, &radio->common_timer, message->due_us);
    STAILQ_INSERT_TAIL(&radio->common_messages, message, link);
}

void common_channels_init(struct lab_radio *radio)
{
    STAILQ_INIT(&radio->common_messages);
    radio->common_timer.fire = deliver;
}

void common_channels_clear(struct lab_radio *radio)
{
    lab_timer_stop(radio->world, &radio->common_timer);
    for (struct common_message *message = STAILQ_FIRST(&radio->common_messages), *next; message;
         message = next) {
        next = STAILQ_NEXT(message, link);
        free(message);
    }
    STAILQ_INIT(&radio->common_messages);
}
