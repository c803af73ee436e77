// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <cap-ng.h>
#include <pwd.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "log.h"
#include "privileges.h"

static bool holds(unsigned int capability)
{
	return capng_have_capability(CAPNG_PERMITTED, capability);
}

static void set(capng_type_t sets, unsigned int capability, bool on)
{
	capng_update(on ? CAPNG_ADD : CAPNG_DROP, sets, capability);
}

static bool become(const char *user)
{
	const struct passwd *account = getpwnam(user);

	if (account && account->pw_uid == geteuid())
		return !capng_apply(CAPNG_SELECT_CAPS);
	return account && !capng_change_id(account->pw_uid, account->pw_gid,
					   CAPNG_INIT_SUPP_GRP);
}

bool privileges_drop(const char *user)
{
	bool net_admin, net_raw, setpcap;

	if (capng_get_caps_process() || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		goto failed;
	net_admin = holds(CAP_NET_ADMIN);
	net_raw = holds(CAP_NET_RAW);
	setpcap = capng_have_capability(CAPNG_EFFECTIVE, CAP_SETPCAP);

	/* Without CAP_SETPCAP, rely on no_new_privs to stop any regain. */
	capng_clear(CAPNG_SELECT_BOTH);
	if (setpcap && capng_apply(CAPNG_SELECT_BOUNDS))
		goto failed;
	/* The ambient set too, or a change of user tries to raise it again. */
	capng_clear(CAPNG_SELECT_ALL);
	set(CAPNG_EFFECTIVE | CAPNG_PERMITTED, CAP_NET_ADMIN, net_admin);
	set(CAPNG_EFFECTIVE | CAPNG_PERMITTED, CAP_NET_RAW, net_raw);
	if (user ? become(user) : !capng_apply(CAPNG_SELECT_CAPS))
		return true;
failed:
	log_notice(LOG_ERR, "cannot drop privileges%s%s: %m",
		   user ? " to user " : "", user ? user : "");
	return false;
}

void privileges_use(bool net_admin, bool net_raw)
{
	capng_get_caps_process();
	set(CAPNG_EFFECTIVE, CAP_NET_ADMIN, net_admin && holds(CAP_NET_ADMIN));
	set(CAPNG_EFFECTIVE, CAP_NET_RAW, net_raw && holds(CAP_NET_RAW));
	if (capng_apply(CAPNG_SELECT_CAPS))
		log_notice(LOG_ERR, "cannot change capabilities: %m");
}

bool privileges_drop_all(void)
{
	/* libcap-ng remembers the process id from before a fork. */
	capng_setpid(getpid());
	capng_clear(CAPNG_SELECT_CAPS);
	return !capng_apply(CAPNG_SELECT_CAPS);
}
