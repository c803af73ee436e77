/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Judging whom the responder's rules and default let in. */
#ifndef BASE_POLICY_H
#define BASE_POLICY_H

#include <rsvpdiag.h>

/*
 * "everyone" if nobody is denied, the like for one address family if a rule allows
 * all of it, or else NULL.
 */
const char *policy_admits_all(const struct rsvpdiag_config *config);

/* Are there allow rules, while some of what they leave out is allowed by default? */
bool policy_lacks_denial(const struct rsvpdiag_config *config);

#endif /* BASE_POLICY_H */
