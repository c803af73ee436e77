/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* State and settings as JSON; rsvpctl(8) lists the keys. */
#ifndef RSVPCTL_JSON_H
#define RSVPCTL_JSON_H

#include "base/json.h"
#include "rsvpctl.h"
#include "session.h"

/* Each returns a new object. */
json_t *key_json(const struct rsvpdiag_key *key);
json_t *path_json(const struct rsvpdiag_path *path);
json_t *entry_json(const struct rsvpdiag_entry *entry);
/* With its key, unless that is NULL */
json_t *resv_json(const struct rsvpdiag_key *key,
		  const struct rsvpdiag_resv *resv);
json_t *session_json(const struct rsvpdiag_path *path,
		     const struct session *session);
json_t *filter_json(const struct rsvpdiag_filter *filter);
json_t *config_json(const struct rsvpdiag_config *config);
json_t *policy_json(const struct rsvpdiag_config *config);

/* Print @json as -p asks, and release it. */
void json_print(const struct ctl *ctl, json_t *json);
void json_print_line(const struct ctl *ctl, json_t *json);

#endif /* RSVPCTL_JSON_H */
