/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Which addresses are this host's. With ip_nonlocal_bind, bind() cannot tell. */
#ifndef RSVPTRACE_LOCAL_H
#define RSVPTRACE_LOCAL_H

#include "host.h"

bool net_is_local(const struct net *net, const struct rsvpdiag_addr *address);

#endif /* RSVPTRACE_LOCAL_H */
