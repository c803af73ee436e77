/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The devices that sockets are tied to: links of link-local addresses, and the
 * VRF. Each is followed by index while it exists, so it may be renamed, and is
 * then sought by name, so it may be deleted and made again.
 */
#ifndef BGPDIAG_LINK_H
#define BGPDIAG_LINK_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>

struct link {
	char label[IF_NAMESIZE]; /* its first name, which logs and records keep */
	char name[IF_NAMESIZE]; /* its latest */
	uint32_t index; /* or 0 while it is gone */
	uint32_t namesake; /* another device that took its first name, or 0 */
	struct link *next;
};

/*
 * These give the same link for the same device, and it lasts until exit. They
 * return NULL if there is no such device.
 */
struct link *link_by_name(const char *name);
struct link *link_by_index(uint32_t index);

/* Its present index, or 0 */
uint32_t link_index(struct link *link);

/* Call when devices have changed: a name cannot be asked once it is gone. */
void links_refresh(void);

/* The routing table of the device if it is a VRF, or else 0 */
uint32_t link_vrf_table(uint32_t index);

/* Whether the device is @vrf or one of its links */
bool link_in_vrf(uint32_t index, struct link *vrf);

#endif
