/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The pcap format, as pcap-savefile(5) has it. */
#ifndef CAPTURE_PCAP_CLASSIC_H
#define CAPTURE_PCAP_CLASSIC_H

#include "capture/container.h"

/*
 * Read from where is_pcap() holds, to the end or to the next file's header.
 * Returns NULL, or what is wrong.
 */
const char *read_pcap(struct container *file);

#endif /* CAPTURE_PCAP_CLASSIC_H */
