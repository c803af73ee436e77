/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Listing paths and reservations. */
#ifndef RSVPCTL_SHOW_H
#define RSVPCTL_SHOW_H

#include "rsvpctl.h"

command_fn path_get, path_show, resv_show;

#endif /* RSVPCTL_SHOW_H */
