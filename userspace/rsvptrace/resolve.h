/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* From the command line to the traces to make. */
#ifndef RSVPTRACE_RESOLVE_H
#define RSVPTRACE_RESOLVE_H

#include "choice.h"

/* Fill in the sorted targets of @choice, or say why not. */
bool resolve(struct choice *choice, struct host *host);

#endif /* RSVPTRACE_RESOLVE_H */
