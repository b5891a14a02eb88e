#include <stdlib.h>
#include <string.h>

#include "tools/lab/world/state.h"

#define ANSWER_LIMIT_US (30 * LAB_SECOND)

static void enlarge(struct lab_requests *requests)
{
    size_t size = requests->size > 0 ? 2 * requests->size : 64;
    struct lab_request **slots = lab_alloc(size * sizeof(*slots));

    for (size_t i = 0; i < requests->size; i++)
        if (requests->slots[i])
            slots[requests->slots[i]->id % size] = requests->slots[i];
    free(requests->slots);
    requests->slots = slots;
    requests->size = size;
}

static void enter(struct lab_requests *requests, struct lab_request *request)
{
    if (2 * ++requests->count > requests->size)
        enlarge(requests);
    do
        request->id = ++requests->last_id;
    while (requests->slots[request->id % requests->size]);
    requests->slots[request->id % requests->size] = request;
}

void lab_request_clear(struct lab_world *world, struct lab_request *request)
{
    if (request->id != 0) {
        world->requests.slots[request->id % world->requests.size] = NULL;
        world->requests.count--;
        request->id = 0;
    }
    json_decref(request->answer);
    request->answer = NULL;
}

static void finish(struct lab_world *world, struct lab_request *request, json_t *answer)
{
    lab_request_clear(world, request);
    request->answer = answer;
    if (request->answered)
        request->answered(request);
}

static json_t *not_running(void)
{
    return json_pack("{s:b,s:s,s:s}", "ok", 0, "outcome", "failed", "error", "it is not running");
}

void lab_request_send(struct lab_rnc *rnc, struct lab_request *request, json_t *command)
{
    struct lab_world *world = rnc->world;

    lab_request_clear(world, request);
    request->rnc = rnc;
    enter(&world->requests, request);
    json_object_set_new(command, "id", json_integer((json_int_t)request->id));
    char *line = json_dumps(command, JSON_COMPACT);
    json_decref(command);

    if (line && rnc->running)
        world->backend->oam_send(rnc, line, strlen(line));
    else
        finish(world, request, not_running());
    free(line);
}

json_t *lab_ask(struct lab_rnc *rnc, json_t *command)
{
    struct lab_world *world = rnc->world;
    struct lab_request request = {0};
    uint64_t limit_us = world->now_us + ANSWER_LIMIT_US;
    char name[LAB_NAME_SIZE];

    snprintf(name, sizeof(name), "%s", lab_answer_text(command, "command"));
    lab_request_send(rnc, &request, command);
    while (request.id != 0 && world->now_us < limit_us && !world->interrupted)
        world->backend->turn(world, limit_us);

    json_t *answer = lab_answer_ok(request.answer) ? json_incref(request.answer) : NULL;
    if (!answer && !lab_failed(world))
        lab_violation(world, NULL, "%s failed at %s: %s", name, rnc->node->name,
                      request.answer ? lab_answer_text(request.answer, "error") : "no answer");
    lab_request_clear(world, &request);
    return answer;
}

bool lab_answer_ok(const json_t *answer)
{
    return json_is_true(json_object_get(answer, "ok"));
}

const char *lab_answer_text(const json_t *answer, const char *key)
{
    const char *text = json_string_value(json_object_get(answer, key));
    return text ? text : "";
}

static void take_line(struct lab_rnc *rnc, const char *line, size_t length)
{
    struct lab_requests *requests = &rnc->world->requests;
    json_t *answer = json_loadb(line, length, 0, NULL);

    if (!json_is_object(answer))
        lab_violation(rnc->world, NULL, "%s answered with no JSON object", rnc->node->name);
    uint64_t id = (uint64_t)json_integer_value(json_object_get(answer, "id"));
    struct lab_request *request = requests->size > 0 ? requests->slots[id % requests->size] : NULL;

    /* A line without "ok" only reports progress. */
    if (request && request->id == id && json_object_get(answer, "ok"))
        finish(rnc->world, request, answer);
    else
        json_decref(answer);
}

void lab_oam_dispatch(struct lab_rnc *rnc)
{
    struct lab_bytes *input = &rnc->oam_input;
    size_t offset = 0;

    while (offset < input->length) {
        const char *line = (const char *)input->data + offset;
        const char *end = memchr(line, '\n', input->length - offset);
        if (!end)
            break;
        take_line(rnc, line, (size_t)(end - line));
        offset += (size_t)(end - line) + 1;
    }
    lab_bytes_consume(input, offset);
}

void lab_oam_lost(struct lab_rnc *rnc)
{
    struct lab_requests *requests = &rnc->world->requests;

    rnc->oam_input.length = 0;
    for (size_t i = 0; i < requests->size; i++)
        if (requests->slots[i] && requests->slots[i]->rnc == rnc)
            finish(rnc->world, requests->slots[i], not_running());
}
