/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The process that has the history file. So a slow disk never stalls learning, and
 * the file need not be open to the user that the daemon and its actions run as.
 */
#ifndef RSVPDIAGD_KEEPER_KEEPER_H
#define RSVPDIAGD_KEEPER_KEEPER_H

#include "rsvpdiagd/config/config.h"

/* With no process, @fd is -1, and the functions after the first do nothing. */
struct keeper {
	pid_t pid;
	int fd;
};

/*
 * Start it if there is to be a file. Call this with signals blocked, before any
 * socket is opened or privilege dropped. On failure errno is set.
 */
bool keeper_start(struct keeper *keeper, const struct config *config);

/* The module may be new: wait until it has been given what the file holds. */
void keeper_load(struct keeper *keeper);

/* Log what it has to say, now that @keeper->fd is readable. */
void keeper_read(struct keeper *keeper);

/* Wait for its last save. */
void keeper_stop(struct keeper *keeper);

#endif /* RSVPDIAGD_KEEPER_KEEPER_H */
