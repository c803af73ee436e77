/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Learning that a device or an address has changed. */
#ifndef BASE_LINK_WATCH_H
#define BASE_LINK_WATCH_H

/* A socket that is readable after each change, or -1 with errno set */
int link_watch_open(void);

/* Forget the changes so far. */
void link_watch_drain(int fd);

#endif /* BASE_LINK_WATCH_H */
