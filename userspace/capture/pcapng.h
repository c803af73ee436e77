/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The pcapng format, in which each interface has its own link type and clock. */
#ifndef CAPTURE_PCAPNG_H
#define CAPTURE_PCAPNG_H

#include "capture/container.h"

/*
 * Read one section, from where is_pcapng() holds, to the end or to the next
 * section's or file's header. Returns NULL, or what is wrong.
 */
const char *read_pcapng(struct container *file);

#endif /* CAPTURE_PCAPNG_H */
