/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What holds for every packet that a capture yields, however bad the capture. */
#ifndef FUZZ_PACKET_CHECKS_H
#define FUZZ_PACKET_CHECKS_H

#include "capture/packet.h"

/* A captured_packet_fn that aborts if it does not */
void check_packet(const struct captured_packet *packet, void *context);

#endif /* FUZZ_PACKET_CHECKS_H */
