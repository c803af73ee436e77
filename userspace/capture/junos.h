/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The link types that Junos writes with "monitor traffic". */
#ifndef CAPTURE_JUNOS_H
#define CAPTURE_JUNOS_H

#include "capture/link.h"

bool is_junos_link(int link_type);

/* Like a link_unwrap_fn, for one of those types */
struct content unwrap_junos(int link_type, struct span *frame,
			    struct captured_packet *packet);

#endif /* CAPTURE_JUNOS_H */
