// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "exposure.h"

#include <err.h>

#include "base/policy.h"

/* What this run has done */
static struct {
	bool changed;
	bool added_allow;
	bool gave_default;
} run;

void exposure_note_enable(void)
{
	run.changed = true;
}

void exposure_note_policy(bool adds_allow, bool has_default)
{
	run.changed = true;
	run.added_allow |= adds_allow;
	run.gave_default |= has_default;
}

void exposure_warn(struct rsvpdiag *handle)
{
	struct rsvpdiag_config config;
	const char *whom;

	if (!run.changed || !handle || rsvpdiag_config_get(handle, &config))
		return;
	if (run.added_allow && !run.gave_default &&
	    policy_lacks_denial(&config))
		warnx("warning: the default is allow, so what the allow rules leave out is allowed too; run \"rsvpctl policy default deny\"");
	whom = policy_admits_all(&config);
	if (config.enable && whom)
		warnx("warning: the responder is on, and its policy admits %s; see \"rsvpctl policy help\"",
		      whom);
}
