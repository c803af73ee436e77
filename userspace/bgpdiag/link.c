// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/devices.h"
#include "base/rtnl.h"
#include "link.h"

#include <linux/rtnetlink.h>

struct membership {
	uint32_t master;
	uint32_t vrf_table;
};

static struct link *links;

/* It may come back by either name, but not as a device that stood beside it. */
uint32_t link_index(struct link *link)
{
	uint32_t by_label = device_find(link->label);

	if (link->index &&
	    (if_indextoname(link->index, link->name) || errno != ENXIO)) {
		link->namesake = by_label == link->index ? 0 : by_label;
		return link->index;
	}
	link->index = device_find(link->name);
	if (!link->index && by_label != link->namesake)
		link->index = by_label;
	return link->index;
}

void links_refresh(void)
{
	for (struct link *link = links; link; link = link->next)
		link_index(link);
}

static bool label_is_taken(const char *label)
{
	for (const struct link *link = links; link; link = link->next)
		if (!strcmp(link->label, label))
			return true;
	return false;
}

struct link *link_by_index(uint32_t index)
{
	struct link new = { .index = index }, **at;

	if (!if_indextoname(index, new.name))
		return NULL;
	/* Renames may bring two to one device. The older may be in an option. */
	for (at = &links; *at; at = &(*at)->next)
		if (link_index(*at) == index)
			return *at;

	/* It may have the old name of a link that was renamed. */
	if (label_is_taken(new.name))
		snprintf(new.label, sizeof(new.label), "if%u", index);
	else
		memcpy(new.label, new.name, sizeof(new.label));
	*at = malloc(sizeof(new));
	if (*at)
		**at = new;
	return *at;
}

struct link *link_by_name(const char *name)
{
	return link_by_index(device_find(name) ?: if_nametoindex(name));
}

static const struct nlattr *find_nested(const struct nlattr *nest,
					uint16_t type)
{
	const struct nlattr *attr;

	if (nest)
		mnl_attr_for_each_nested(attr, nest)
			if (mnl_attr_get_type(attr) == type)
				return attr;
	return NULL;
}

static uint32_t u32_or_zero(const struct nlattr *attr)
{
	return attr && !mnl_attr_validate(attr, MNL_TYPE_U32) ?
		       mnl_attr_get_u32(attr) :
		       0;
}

static uint32_t table_of(const struct nlattr *info)
{
	const struct nlattr *kind = find_nested(info, IFLA_INFO_KIND);

	if (!kind || mnl_attr_validate(kind, MNL_TYPE_NUL_STRING) ||
	    strcmp(mnl_attr_get_str(kind), "vrf") != 0)
		return 0;
	return u32_or_zero(
		find_nested(find_nested(info, IFLA_INFO_DATA), IFLA_VRF_TABLE));
}

static int take_membership(const struct nlmsghdr *nlh, void *arg)
{
	struct membership *found = arg;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, nlh, sizeof(struct ifinfomsg)) {
		if (mnl_attr_get_type(attr) == IFLA_MASTER)
			found->master = u32_or_zero(attr);
		else if (mnl_attr_get_type(attr) == IFLA_LINKINFO)
			found->vrf_table = table_of(attr);
	}
	return MNL_CB_STOP;
}

static struct membership ask_membership(uint32_t index)
{
	uint32_t request[RTNL_REQUEST_WORDS] = {};
	struct ifinfomsg *header = rtnl_begin(request, RTM_GETLINK,
					      sizeof(*header));
	struct membership found = {};

	header->ifi_index = index;
	rtnl_ask(request, take_membership, &found);
	return found;
}

uint32_t link_vrf_table(uint32_t index)
{
	return ask_membership(index).vrf_table;
}

bool link_in_vrf(uint32_t index, struct link *vrf)
{
	uint32_t vrf_index = link_index(vrf);

	return vrf_index && (index == vrf_index ||
			     ask_membership(index).master == vrf_index);
}
