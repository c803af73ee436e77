/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The TaZmen Sniffer Protocol, in which MikroTik's routers stream a capture. */
#ifndef CAPTURE_TZSP_H
#define CAPTURE_TZSP_H

#include "capture/link.h"

#define TZSP_VERSION 1

/* For a UDP payload whose first octet is that version */
link_unwrap_fn unwrap_tzsp;

#endif /* CAPTURE_TZSP_H */
