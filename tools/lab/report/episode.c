/* Finds the relocations in the journal. */
#include <string.h>

#include "tools/lab/report/page.h"

static const struct landmark {
    const char *message;
    const char *label;
    const char *outcome; /* if it ends the episode */
} landmarks[] = {
    {"RelocationRequired", "Required", NULL},
    {"RelocationCommand", "Command", NULL},
    {"RelocationCommit", "Commit", NULL},
    {"ForwardSRNS-Context", "SRNS Context", NULL},
    {"RelocationDetect", "Detect", NULL},
    {"RelocationComplete", "Complete", NULL},
    {"RelocationCancel", "Cancel", "cancelled"},
    {"RelocationPreparationFailure", "Preparation Failure", "refused"},
    {"Iu-ReleaseCommand", "Iu Release", "failed"},
};

static bool is_named(const struct lab_event *event, const char *name)
{
    return event->message.from && lab_names_equal(event->message.name, name);
}

static bool begins_episode(const struct lab_event *event)
{
    const struct lab_message *message = &event->message;

    return message->ue && message->ue->number <= LAB_FOLLOWED_UES && message->from &&
           (is_named(event, "RelocationRequired") ||
            (message->from->kind == LAB_NODE_BSS && is_named(event, "HandoverRequired")));
}

/* The lab does not know whose an RNSAP message is, unless there is only one UE. */
static bool concerns(const struct lab_world *world, const struct lab_episode *episode,
                     const struct lab_message *message)
{
    return message->ue ? message->ue == episode->ue : world->subscriber_count == 1;
}

/* With two domains each message comes twice, and the first counts. */
static void add_milestone(struct lab_episode *episode, const char *label,
                          const struct lab_event *event)
{
    for (unsigned i = 0; i < episode->milestone_count; i++)
        if (strcmp(episode->milestones[i].label, label) == 0)
            return;
    if (episode->milestone_count < LAB_MAX_MILESTONES)
        episode->milestones[episode->milestone_count++] = (struct lab_milestone){label, event};
}

static void take(struct lab_episode *episode, const struct lab_event *event)
{
    const struct lab_message *message = &event->message;
    const bool at_source = message->from == episode->source || message->to == episode->source;

    if (is_named(event, "RelocationRequest"))
        episode->target = message->to;
    else if (message->from->kind == LAB_NODE_BSS && !at_source)
        episode->target = message->from;

    for (const struct landmark *mark = landmarks; mark < landmarks + LAB_COUNT(landmarks); mark++) {
        if (!is_named(event, mark->message) || (mark->outcome && !at_source))
            continue;
        add_milestone(episode, mark->label, event);
        episode->outcome = mark->outcome;
    }
    if (episode->source->kind == LAB_NODE_BSS && is_named(event, "RelocationFailure"))
        episode->outcome = "refused";
    if (episode->source->kind == LAB_NODE_BSS
            ? is_named(event, "RelocationComplete")
            : episode->outcome && lab_message_cause(message) == RANAP_CAUSE_SUCCESSFUL_RELOCATION)
        episode->outcome = "completed";
}

/* Whether the event is only the other domain's start of an episode that has begun. */
static bool is_second_domain(const struct lab_journal *journal, size_t index)
{
    const struct lab_message *message = &journal->events[index]->message;

    while (index-- > 0) {
        const struct lab_event *event = journal->events[index];
        if (event->message.ue == message->ue && event->message.from == message->from &&
            event->message.protocol == LAB_RANAP)
            return is_named(event, message->name) && event->message.to != message->to;
    }
    return false;
}

static const char *kind_of(const struct lab_message *required)
{
    return lab_message_has_text(required, "ue-not-involved") ? "SRNS relocation" : "Hard handover";
}

bool lab_episode_next(const struct lab_world *world, size_t *cursor, struct lab_episode *episode)
{
    const struct lab_journal *journal = &world->journal;

    while (*cursor < journal->count &&
           (!begins_episode(journal->events[*cursor]) || is_second_domain(journal, *cursor)))
        ++*cursor;
    if (*cursor == journal->count)
        return false;

    const struct lab_event *first = journal->events[(*cursor)++];
    *episode = (struct lab_episode){.ue = first->message.ue,
                                    .source = first->message.from,
                                    .kind = kind_of(&first->message),
                                    .next_us = UINT64_MAX};
    add_milestone(episode, "Required", first);
    for (size_t i = *cursor; i < journal->count && episode->next_us == UINT64_MAX; i++) {
        const struct lab_event *event = journal->events[i];
        if (!event->message.from || !concerns(world, episode, &event->message))
            continue;
        if (begins_episode(event) && !is_second_domain(journal, i))
            episode->next_us = event->sent_us;
        else if (!episode->outcome)
            take(episode, event);
    }
    if (!episode->outcome)
        episode->outcome = "unfinished";
    return true;
}
