// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/addr.h"
#include "base/devices.h"
#include "grammar/grammar.h"
#include "json.h"
#include "objects/object.h"
#include "objects/style.h"

/* Enough for a time of day in microseconds, with no noise after it */
#define REAL_DIGITS 16

void json_print(const struct ctl *ctl, json_t *json)
{
	json_dumpf(json, stdout,
		   JSON_REAL_PRECISION(REAL_DIGITS) |
			   (ctl->pretty ? JSON_INDENT(4) : JSON_COMPACT));
	json_decref(json);
}

void json_print_line(const struct ctl *ctl, json_t *json)
{
	json_print(ctl, json);
	putchar('\n');
}

/* A device's name need not be UTF-8. */
static void put_device(json_t *json, const char *key, u32 index)
{
	char name[IF_NAMESIZE];

	if (!index)
		return;
	device_name(index, name);
	put_text(json, key, name, strlen(name));
}

/* The decoded fields, and the octets for what they leave out */
static json_t *object_json(const struct rsvp_object *object)
{
	json_t *json = rsvp_object_json(object);

	put_hex(json, "raw", object, rsvp_object_len(object));
	return json;
}

json_t *key_json(const struct rsvpdiag_key *key)
{
	json_t *json = json_object();

	if (key->session)
		json_object_set_new(json, "session", object_json(key->session));
	if (key->sender)
		json_object_set_new(json, "sender", object_json(key->sender));
	put_device(json, "vrf", key->vrf);
	return json;
}

/* The keys that paths and reservations share */
static void put_holding(json_t *json, u32 lifetime, u8 owner,
			const void *objects, size_t len)
{
	const struct rsvp_object *object;
	json_t *array;

	if (lifetime)
		put_number(json, "lifetime", lifetime);
	put_number(json, "owner", owner);
	array = put_array(json, "objects");
	if (len)
		rsvp_for_each_object(object, objects, (const u8 *)objects + len)
			json_array_append_new(array, object_json(object));
}

json_t *path_json(const struct rsvpdiag_path *path)
{
	json_t *json = key_json(&path->key);

	put_known_addr(json, "phop", &path->phop);
	put_number(json, "lih", path->lih);
	put_device(json, "iif", path->iif);
	put_number(json, "refresh", path->refresh);
	put_number(json, "k", path->k);
	put_holding(json, path->lifetime, path->owner, path->objects,
		    path->objects_len);
	return json;
}

json_t *resv_json(const struct rsvpdiag_key *key,
		  const struct rsvpdiag_resv *resv)
{
	const struct rsvp_object *style = style_of(resv);
	json_t *json = key ? key_json(key) : json_object();

	put_device(json, "oif", resv->oif);
	put_number(json, "lih", resv->lih);
	put_name(json, "style", style ? style_name(style) : NULL);
	put_bool(json, "merged", resv->merged);
	put_holding(json, resv->lifetime, resv->owner, resv->objects,
		    resv->objects_len);
	return json;
}

json_t *entry_json(const struct rsvpdiag_entry *entry)
{
	json_t *json = path_json(&entry->path);
	json_t *resvs = put_array(json, "resvs");
	size_t i;

	for (i = 0; i < entry->n_resvs; i++)
		json_array_append_new(resvs, resv_json(NULL, &entry->resvs[i]));
	return json;
}

json_t *session_json(const struct rsvpdiag_path *path,
		     const struct session *session)
{
	json_t *json = key_json(&path->key);
	const struct load *load = &session->load;

	if (session->name.len)
		put_text(json, "name", session->name.data, session->name.len);
	put_name(json, "role", session->role);
	put_known_addr(json, "phop", &path->phop);
	put_known_addr(json, "next_hop", &session->next_hop);
	put_device(json, "oif", session->oif);
	if (load->offered.known)
		json_object_set_new(json, "rate",
				    json_real(load->offered.rate));
	if (load->reserved.known)
		json_object_set_new(json, "reserved",
				    json_real(load->reserved.rate));
	if (session->has_label)
		put_number(json, "label", session->label);
	put_name(json, "state", session->state);
	if (session->since) {
		put_moment(json, "since", session->since);
		put_number(json, "in_state", session->in_state / SECOND);
	}
	if (session->has_history)
		put_number(json, "flaps", session->flaps);
	return json;
}

json_t *filter_json(const struct rsvpdiag_filter *filter)
{
	json_t *json = key_json(&filter->key);

	if (filter->match & RSVPDIAG_MATCH_VRF && !filter->key.vrf)
		put_name(json, "vrf", "default");
	put_device(json, "oif", filter->oif);
	if (filter->match & RSVPDIAG_MATCH_OWNER)
		put_number(json, "owner", filter->owner);
	return json;
}

/* A list that is off is left out. */
static void put_names(json_t *json, const char *key,
		      const struct rsvpdiag_device *devices, size_t count)
{
	json_t *names = count ? put_array(json, key) : NULL;

	for (size_t i = 0; i < count; i++)
		json_array_append_new(names,
				      text_json(devices[i].name,
						strlen(devices[i].name)));
}

json_t *config_json(const struct rsvpdiag_config *config)
{
	json_t *json = json_pack("{sb}", "enable", config->enable);

	put_number(json, "rate", config->rate);
	put_number(json, "burst", config->burst);
	put_number(json, "total_rate", config->total_rate);
	put_number(json, "max_paths", config->max_paths);
	if (config->fields & RSVPDIAG_CONFIG_MAX_RECORDS)
		put_number(json, "max_records", config->max_records);
	put_names(json, "early", config->early, config->n_early);
	put_names(json, "prefetch", config->prefetch, config->n_prefetch);
	return json;
}

static void put_rule(json_t *json, const struct rsvpdiag_rule *rule)
{
	char text[ADDR_TEXT_MAX];

	put_name(json, "action", grammar_action_name(rule->action));
	if (rule->addr.len) {
		addr_format(rule->addr.bytes, rule->addr.len, text);
		json_object_set_new(json, "prefix",
				    json_sprintf("%s/%u", text,
						 rule->prefix_len));
	}
	if (rule->iifname[0])
		put_text(json, "iif", rule->iifname, strlen(rule->iifname));
}

json_t *policy_json(const struct rsvpdiag_config *config)
{
	json_t *json = json_pack("{ss}", "default",
				 grammar_action_name(config->default_action));
	json_t *rules = put_array(json, "rules");
	size_t i;

	for (i = 0; i < config->n_rules; i++)
		put_rule(append_object(rules), &config->rules[i]);
	return json;
}
