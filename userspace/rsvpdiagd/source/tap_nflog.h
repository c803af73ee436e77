/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The packets that firewall rules log to an NFLOG group. */
#ifndef RSVPDIAGD_SOURCE_TAP_NFLOG_H
#define RSVPDIAGD_SOURCE_TAP_NFLOG_H

#include "capture/reader.h"

/* A socket that gets the packets of @group, or -1 with errno set */
int nflog_open(uint16_t group);

/* Feed the next few to @reader, which is for DLT_NFLOG. */
void nflog_read(int fd, struct packet_reader *reader);

#endif /* RSVPDIAGD_SOURCE_TAP_NFLOG_H */
