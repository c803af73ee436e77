// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/flags.h"

#include "objects/message.h"
#include "objects/route.h"

/* RFC 2205 and 3473 */
const struct flag_name error_flags[] = {
	{ ERROR_IN_PLACE, "in_place" },
	{ 0x02, "not_guilty" },
	{ ERROR_PATH_STATE_REMOVED, "path_state_removed" },
	{},
};

/* RFC 3209, 4090, 4736 and 5712 */
const struct flag_name session_attribute_flags[] = {
	{ 0x01, "local_protection_desired" },
	{ 0x02, "label_recording_desired" },
	{ 0x04, "se_style_desired" },
	{ 0x08, "bandwidth_protection_desired" },
	{ 0x10, "node_protection_desired" },
	{ 0x20, "path_reevaluation_request" },
	{ 0x40, "soft_preemption_desired" },
	{},
};

/* RFC 3209, 4090 and 4561 */
const struct flag_name recorded_node_flags[] = {
	{ 0x01, "local_protection_available" },
	{ ROUTE_PROTECTION_IN_USE, "local_protection_in_use" },
	{ 0x04, "bandwidth_protection" },
	{ 0x08, "node_protection" },
	{ ROUTE_NODE_ID, "node_id" },
	{},
};

/* RFC 3209 and 3473 */
const struct flag_name recorded_label_flags[] = {
	{ 0x01, "global_label" },
	{ 0x80, "upstream_label" },
	{},
};

/* RFC 4090 */
const struct flag_name fast_reroute_flags[] = {
	{ 0x01, "one_to_one_backup_desired" },
	{ 0x02, "facility_backup_desired" },
	{},
};

/* RFC 3471 */
const struct flag_name admin_status_flags[] = {
	{ 0x01, "deletion_in_progress" },
	{ 0x02, "administratively_down" },
	{ 0x04, "testing" },
	{ 0x80000000, "reflect" },
	{},
};

/* RFC 5063 and 8370 */
const struct flag_name capability_flags[] = {
	{ 0x01, "recovery_path_srefresh" },
	{ 0x02, "recovery_path_desired" },
	{ 0x04, "recovery_path_transmit" },
	{ 0x08, "refresh_interval_independent" },
	{ 0x10, "per_peer_flow_control" },
	{},
};

json_t *flag_names_json(const struct flag_name *table, uint32_t flags)
{
	json_t *names = json_array();

	for (; table->name; table++) {
		if (flags & table->bit)
			json_array_append_new(names, json_string(table->name));
	}
	return names;
}

void flag_names_print(FILE *out, const json_t *names)
{
	const json_t *name;
	size_t index;

	json_array_foreach(names, index, name) {
		fputs(index ? ", " : " (", out);
		for (const char *c = json_string_value(name); *c; c++)
			fputc(*c == '_' ? ' ' : *c, out);
	}
	if (json_array_size(names))
		fputc(')', out);
}
