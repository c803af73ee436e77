/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The LOCAL_IN hooks, which exist only while the responder is on. */
#ifndef RSVP_HOOK_H
#define RSVP_HOOK_H

struct rsvp_net;

/* These need the namespace's lock. */
int rsvp_hook_start(struct rsvp_net *rn);
void rsvp_hook_stop(struct rsvp_net *rn);

/* The halves of rsvp_hook_stop(); a grace period must pass between them. */
void rsvp_hook_unregister(struct rsvp_net *rn);
void rsvp_hook_free(struct rsvp_net *rn);

#endif /* RSVP_HOOK_H */
