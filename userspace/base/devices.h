/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Interface names and indexes, cached. */
#ifndef BASE_DEVICES_H
#define BASE_DEVICES_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>

/* ALTIFNAMSIZ, whose header clashes with <net/if.h> */
#define DEVICE_ALTNAME_SIZE 128

/*
 * The index of @name, or 0. As in ip(8), "ifN" stands for index N unless a
 * device has that name, so state can be named after its device has gone.
 */
uint32_t device_index(const char *name);

/* The name of @index, or "ifN" if there is no such device. Returns @name. */
const char *device_name(uint32_t index, char name[IF_NAMESIZE]);

bool device_exists(uint32_t index);

/*
 * The index of the device that has this main or alternative name now, or 0. Unlike
 * device_index(), it has no cache and never runs modprobe.
 */
uint32_t device_find(const char *name);

/* Why @name cannot be a main name, nor go to the module; NULL if it can */
const char *device_name_fault(const char *name);

/* Empty the cache, when devices may have changed. */
void devices_forget(void);

#endif /* BASE_DEVICES_H */
