// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The connection to the module. */
#include <err.h>

#include "rsvpctl.h"
#include "undo.h"

int ctl_connect(struct ctl *ctl, struct words *words)
{
	int err;

	if (ctl->check_only)
		return CTL_CHECKED;
	err = ctl->handle ? 0 : rsvpdiag_open(&ctl->handle);
	return err ? ctl_fail(words, "%s", rsvpdiag_strerror(err)) : 0;
}

int ctl_result(struct ctl *ctl, struct words *words, int err)
{
	if (!err) {
		if (ctl->undo)
			undo_confirm(ctl->undo);
		return 0;
	}
	/* The handle has no message if our own allocation failed. */
	words_set_error(words, "%s%s",
			err == -ENOMEM ? rsvpdiag_strerror(err) :
					 rsvpdiag_error(ctl->handle),
			err == -EOPNOTSUPP ? "; " CTL_OLDER_MODULE : "");
	/* A later line of a batch may find the module loaded again. */
	if (err == -ESTALE && !ctl->undo) {
		rsvpdiag_close(ctl->handle);
		ctl->handle = NULL;
	}
	return CTL_FAILED;
}

void ctl_finish(struct ctl *ctl)
{
	struct rsvpdiag_config config;

	if (ctl->remind && !ctl->json && ctl->handle &&
	    !rsvpdiag_config_get(ctl->handle, &config) && !config.enable)
		warnx("note: the responder is off; set a policy, then turn it on with \"rsvpctl config set enable on\"");
	rsvpdiag_close(ctl->handle);
	ctl->handle = NULL;
}

int ctl_get_config(struct ctl *ctl, struct words *words,
		   struct rsvpdiag_config *config)
{
	int status = words_expect_end(words) ?: ctl_connect(ctl, words);

	if (status)
		return status;
	return ctl_result(ctl, words, rsvpdiag_config_get(ctl->handle, config));
}
