/* A private place for a real run: a folder and addresses that no other run has. */
#ifndef TOOLS_LAB_WORLD_SANDBOX_H
#define TOOLS_LAB_WORLD_SANDBOX_H

#include <sys/types.h>

#include "tools/lab/world.h"

struct lab_sandbox {
    struct ip_address network; /* the nodes differ in the last octet */
    int claim;                 /* a socket that marks the network as taken */
    int lifeline;              /* the folder goes once every copy of this is closed */
    pid_t janitor;
};

/*
 * Makes the world's folder, which is removed however the lab ends. For IPv6, whose loopback has
 * one address, it moves this process into a network namespace. False after a violation.
 */
bool lab_sandbox_open(struct lab_world *world, struct lab_sandbox *sandbox);
/* Every child has ended. */
void lab_sandbox_close(struct lab_sandbox *sandbox);

/* In the namespace of a run with two paths: adds or removes a path's addresses. False: see errno.
 */
bool lab_sandbox_set_path(unsigned path, bool up);

/*
 * Runs a program that dies with the lab. It reads `input`, or the lab's own if that is -1, and its
 * output is added to `log_path`. -1: see errno.
 */
pid_t lab_spawn(const struct lab_sandbox *sandbox, const char *const *arguments, int input,
                const char *log_path);

/* The path of a program in the folder of the running one. False if it is not there. */
bool lab_sibling_program(const char *name, char *path, size_t size);

#endif
