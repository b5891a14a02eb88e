/* Sets up network interfaces, in the namespace that the caller is in. False: see errno. */
#ifndef TOOLS_LAB_WORLD_INTERFACE_H
#define TOOLS_LAB_WORLD_INTERFACE_H

#include <net/if.h>

#include "iu/address.h"

/* `which` is SIOCSIFADDR or SIOCSIFDSTADDR, and the address is IPv4. */
bool lab_interface_set_address(const char *name, unsigned long which,
                               const struct ip_address *address);
/* To take down an alias, such as lo:1, removes its address. */
bool lab_interface_set_up(const char *name, bool up);

#endif
