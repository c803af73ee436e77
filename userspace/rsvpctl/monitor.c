// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl monitor. */
#include <poll.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/devices.h"
#include "grammar/print.h"
#include "json.h"
#include "names.h"
#include "objects/history.h"
#include "refreshes.h"

const char monitor_help[] =
	"Usage: rsvpctl [-j] monitor [timestamps] [changes]\n"
	"\n"
	"Print each change of state, policy or settings until interrupted, as the\n"
	"command that would make it. With -j, each is one line of JSON.\n"
	"\n"
	"  timestamps  begin each line with the time\n"
	"  changes     leave out plain refreshes\n";

struct watch {
	struct ctl *ctl;
	bool timestamps;
	bool changes_only;
	struct refreshes known;
};

/* Text for people is a comment, so that what is printed stays a batch file. */
static const struct {
	const char *json;
	const char *text;
} names[] = {
	[RSVPDIAG_EVENT_PATH] = { "path", "path replace " },
	[RSVPDIAG_EVENT_PATH_DEL] = { "path_del", "path del " },
	[RSVPDIAG_EVENT_RESV] = { "resv", "resv replace " },
	[RSVPDIAG_EVENT_RESV_DEL] = { "resv_del", "resv del " },
	[RSVPDIAG_EVENT_PATH_FLUSH] = { "path_flush", "path flush" },
	[RSVPDIAG_EVENT_RESV_FLUSH] = { "resv_flush", "resv flush" },
	[RSVPDIAG_EVENT_CONFIG] = { "config", "config set " },
	[RSVPDIAG_EVENT_LOADED] = { "loaded", "# the module was loaded" },
	[RSVPDIAG_EVENT_UNLOADED] = { "unloaded", "# the module was unloaded" },
	[RSVPDIAG_EVENT_LOST] = { "lost",
				  "# events came too fast, and some were lost" },
};

static json_t *details_json(const struct rsvpdiag_event *event)
{
	const struct rsvpdiag_entry *entry = event->entry;
	json_t *json;

	if (entry && (event->type == RSVPDIAG_EVENT_RESV ||
		      event->type == RSVPDIAG_EVENT_RESV_DEL))
		return resv_json(&entry->path.key, entry->resvs);
	if (entry)
		return path_json(&entry->path);
	if (event->filter)
		return filter_json(event->filter);
	if (!event->config)
		return json_object();
	json = config_json(event->config);
	json_object_set_new(json, "policy", policy_json(event->config));
	return json;
}

static json_t *change_json(const struct rsvpdiag_event *event)
{
	json_t *json = json_pack("{ss}", "event", names[event->type].json);

	if (event->expired)
		put_bool(json, "expired", true);
	json_object_update_new(json, details_json(event));
	put_moment(json, "time", clock_of_day());
	return json;
}

static void print_filter(const struct rsvpdiag_filter *filter)
{
	if (filter->key.session) {
		putchar(' ');
		print_session(stdout, filter->key.session);
	}
	if (filter->key.sender) {
		putchar(' ');
		print_sender(stdout, filter->key.sender);
	}
	if (filter->match & RSVPDIAG_MATCH_VRF)
		print_vrf(stdout, filter->key.vrf);
	if (filter->oif)
		print_device(stdout, " oif", filter->oif);
	if (filter->match & RSVPDIAG_MATCH_OWNER) {
		putchar(' ');
		print_owner(stdout, filter->owner);
	}
}

static void print_change(const struct rsvpdiag_event *event, const char *stamp)
{
	const struct rsvpdiag_config *config = event->config;
	const struct rsvpdiag_entry *entry = event->entry;

	printf("%s%s", stamp, names[event->type].text);
	if (event->filter) {
		print_filter(event->filter);
	} else if (config) {
		print_config(config, " ");
		device_list_print(" early ", config->early, config->n_early);
		device_list_print(" prefetch ", config->prefetch,
				  config->n_prefetch);
		printf("\n%spolicy set ", stamp);
		print_policy(config, " ");
	} else if (event->type == RSVPDIAG_EVENT_PATH) {
		print_path(stdout, &entry->path);
	} else if (event->type == RSVPDIAG_EVENT_RESV) {
		print_keyed_resv(stdout, &entry->path.key, entry->resvs, NULL);
	} else if (entry) {
		print_key(stdout, &entry->path.key);
		if (event->type == RSVPDIAG_EVENT_RESV_DEL)
			print_device(stdout, " oif", entry->resvs->oif);
	}
	puts(event->expired ? " # expired" : "");
}

static int on_event(const struct rsvpdiag_event *event, void *arg)
{
	char stamp[TIME_TEXT_MAX + 1] = "";
	struct watch *watch = arg;

	if (watch->changes_only && is_refresh(&watch->known, event))
		return 0;
	if (watch->timestamps)
		snprintf(stamp, sizeof(stamp), "%s ",
			 moment_text(clock_of_day()).s);
	if (watch->ctl->json)
		json_print_line(watch->ctl, change_json(event));
	else
		print_change(event, stamp);
	return 0;
}

/* Without this, the first refresh of each path would pass for a change. */
static int read_table(struct watch *watch)
{
	struct rsvpdiag *handle;
	int err = rsvpdiag_open(&handle);

	if (!err)
		err = rsvpdiag_dump(handle, NULL, refreshes_seed,
				    &watch->known);
	rsvpdiag_close(handle);
	return err;
}

static int follow(struct watch *watch, struct rsvpdiag_monitor *monitor)
{
	struct pollfd waiting = { rsvpdiag_monitor_fd(monitor), POLLIN, 0 };
	int err = watch->changes_only ? read_table(watch) : 0;

	while (!err) {
		if (fflush(stdout) ||
		    TEMP_FAILURE_RETRY(poll(&waiting, 1, -1)) < 0)
			return -errno;
		devices_forget();
		err = rsvpdiag_monitor_read(monitor, on_event, watch);
	}
	return err;
}

int monitor_command(struct ctl *ctl, struct words *words)
{
	struct rsvpdiag_monitor *monitor;
	struct watch watch = { .ctl = ctl };
	int err;

	while (words_left(words)) {
		if (words_accept(words, "timestamps"))
			watch.timestamps = true;
		else if (words_accept(words, "changes"))
			watch.changes_only = true;
		else
			return words_unexpected(words, "timestamps or changes");
	}
	if (ctl->check_only)
		return 0;
	err = rsvpdiag_monitor_open(&monitor, RSVPDIAG_MONITOR_CHANGES) ?:
		      follow(&watch, monitor);
	refreshes_forget(&watch.known);
	rsvpdiag_monitor_close(monitor);
	return ctl_fail(words, "%s", rsvpdiag_strerror(err));
}
