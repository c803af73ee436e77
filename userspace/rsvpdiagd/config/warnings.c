// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "warnings.h"

#include "base/policy.h"

static void warn_if_open(const struct config *config,
			 const struct rsvpdiag_config *in_force)
{
	const struct rsvpdiag_config *responder = in_force ?:
							     &config->responder;
	const struct config_origin *origin = &config->origin;
	int line = origin->enable ?: origin->default_action ?: origin->rule;
	const char *whom = policy_admits_all(responder);
	bool known = in_force || responder->fields & RSVPDIAG_CONFIG_POLICY;

	if (line && responder->enable && whom)
		log_notice(
			LOG_WARNING,
			"%s:%d: the responder is on, and %sits policy admits %s; allow only those who need it, with \"default = deny\"",
			origin->path, line,
			known ? "" : "unless rsvpctl has set another, ", whom);
}

void config_warn(const struct config *config,
		 const struct rsvpdiag_config *in_force)
{
	const struct config_origin *origin = &config->origin;

	if (!origin->default_action && policy_lacks_denial(&config->responder))
		log_notice(
			LOG_WARNING,
			"%s:%d: there are allow rules but no default, so what they leave out is allowed too; add \"default = deny\"",
			origin->path, origin->rule);
	warn_if_open(config, in_force);
}
