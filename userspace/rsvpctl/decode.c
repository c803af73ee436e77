// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl decode: the RSVP messages in a capture, as text or JSON lines. */

#include <err.h>
#include <unistd.h>

#include "base/addr.h"
#include "base/clock.h"
#include "capture/file.h"
#include "capture/tunnel.h"
#include "json.h"
#include "objects/message.h"
#include "objects/names.h"
#include "objects/object.h"

const char decode_help[] =
	"Usage: rsvpctl [-j] decode FILE\n"
	"\n"
	"Print the RSVP messages in a pcap or pcapng file, which may be compressed\n"
	"with gzip; - is standard input. With -j, each message is one line of JSON.\n"
	"See rsvpctl-decode(8).\n";

/**
 * struct decoding - one run over a capture
 * @ctl: the options
 * @live: the capture may be a pipe from a program that is still capturing
 * @packet: the one that is being walked
 */
struct decoding {
	const struct ctl *ctl;
	bool live;
	const struct captured_packet *packet;
};

static const char *const directions[] = {
	[FRAME_IN] = "in",
	[FRAME_OUT] = "out",
	[FRAME_TRANSIT] = "transit",
};

static void put_tunnels(json_t *json, const struct captured_packet *packet)
{
	json_t *list = put_array(json, "tunnels");

	for (unsigned int i = 0; i < packet->n_tunnels; i++) {
		const struct tunnel *tunnel = &packet->tunnels[i];
		json_t *item = append_object(list);

		put_name(item, "type", tunnel_name(tunnel->type));
		if (tunnel->alen) {
			put_addr(item, "src", tunnel->src, tunnel->alen);
			put_addr(item, "dst", tunnel->dst, tunnel->alen);
		}
		if (tunnel->has_id)
			put_number(item, "id", tunnel->id);
	}
}

static json_t *packet_json(const struct captured_packet *packet)
{
	double time = packet->time.tv_sec + packet->time.tv_usec / 1e6;
	json_t *json;

	json = json_pack("{sIsf}", "frame", (json_int_t)packet->frame, "time",
			 time);
	put_name(json, "direction", directions[packet->direction]);
	if (packet->ifindex)
		put_number(json, "ifindex", packet->ifindex);
	if (packet->n_tunnels)
		put_tunnels(json, packet);
	put_addr(json, "src", packet->src, packet->alen);
	put_addr(json, "dst", packet->dst, packet->alen);
	put_number(json, "ttl", packet->ttl);
	if (packet->udp) {
		put_number(json, "sport", packet->sport);
		put_number(json, "dport", packet->dport);
	}
	return json;
}

static void put_header(json_t *json, const struct rsvp_header *header)
{
	if (!header) {
		json_object_set_new(json, "type", json_null());
		return;
	}
	put_number(json, "type", header->type);
	put_name(json, "type_name", rsvp_type_name(header->type));
	put_number(json, "flags", header->version_flags & 0x0f);
	put_number(json, "send_ttl", header->send_ttl);
	put_number(json, "length", ntohs(header->length));
	put_number(json, "checksum", ntohs(header->checksum));
}

static void print_json(const struct decoding *decoding,
		       const struct rsvp_message *message, json_t *objects,
		       const char *fault)
{
	json_t *json = packet_json(decoding->packet);

	if (message->bundled)
		put_number(json, "bundled", message->bundled);
	put_header(json, message->header);
	put_bool(json, "checksum_ok", message->checksum_ok);
	put_name(json, "malformed", fault);
	json_object_set(json, "objects", objects);
	json_print_line(decoding->ctl, json);
}

static void print_tunnel(const struct tunnel *tunnel)
{
	char src[ADDR_TEXT_MAX], dst[ADDR_TEXT_MAX];

	printf(" (%s", tunnel_name(tunnel->type));
	if (tunnel->alen)
		printf(" %s > %s", addr_format(tunnel->src, tunnel->alen, src),
		       addr_format(tunnel->dst, tunnel->alen, dst));
	if (tunnel->has_id)
		printf(" id %u", tunnel->id);
	putchar(')');
}

static void print_packet(const struct captured_packet *packet)
{
	char when[TIME_TEXT_MAX], src[ADDR_TEXT_MAX], dst[ADDR_TEXT_MAX];

	printf("%llu %s", (unsigned long long)packet->frame,
	       time_format(packet->time.tv_sec, packet->time.tv_usec, 6, when));
	if (packet->direction)
		printf(" %s", directions[packet->direction]);
	if (packet->ifindex)
		printf(" if%u", packet->ifindex);
	for (unsigned int i = 0; i < packet->n_tunnels; i++)
		print_tunnel(&packet->tunnels[i]);
	printf(" %s > %s ttl %u", addr_format(packet->src, packet->alen, src),
	       addr_format(packet->dst, packet->alen, dst), packet->ttl);
	if (packet->udp)
		printf(" udp %u > %u", packet->sport, packet->dport);
	putchar(':');
}

static void print_header(const struct rsvp_message *message)
{
	const struct rsvp_header *header = message->header;
	const char *name = rsvp_type_name(header->type);

	if (name)
		printf(" %s", name);
	else
		printf(" type %u", header->type);
	printf(" length %u send_ttl %u", ntohs(header->length),
	       header->send_ttl);
	if (header->version_flags & 0x0f)
		printf(" flags 0x%x", header->version_flags & 0x0f);
	if (!message->checksum_ok && !message->malformed)
		fputs(" [bad checksum]", stdout);
}

static void print_text(const struct decoding *decoding,
		       const struct rsvp_message *message, json_t *objects,
		       const char *fault)
{
	json_t *object;
	size_t index;

	if (message->bundled)
		printf("  message %u:", message->bundled);
	else
		print_packet(decoding->packet);
	if (message->header)
		print_header(message);
	if (fault)
		printf(" [malformed: %s]", fault);
	putchar('\n');
	json_array_foreach(objects, index, object)
		rsvp_json_print(stdout, object, message->bundled ? 4 : 2);
}

/* Only the first USER_ERROR_SPEC counts, and it has a check of its own. */
static const char *object_fault(const json_t *objects)
{
	const char *fault = NULL;
	json_t *object;
	size_t index;

	json_array_foreach(objects, index, object) {
		if (number_at(object, "class") != RSVP_CLASS_USER_ERROR_SPEC)
			fault = fault ?: rsvp_json_malformed(object);
	}
	return fault;
}

/* The outermost fault explains those inside it. */
static const char *first_fault(const struct captured_packet *packet,
			       const struct rsvp_message *message,
			       const json_t *objects)
{
	if (packet->malformed && !message->bundled)
		return packet->malformed;
	if (message->malformed)
		return message->malformed;
	return rsvp_message_user_error_fault(message) ?: object_fault(objects);
}

static void show_message(const struct rsvp_message *message, void *context)
{
	const struct decoding *decoding = context;
	json_t *objects = rsvp_objects_json(message->objects, message->end);
	const char *fault = first_fault(decoding->packet, message, objects);

	if (decoding->ctl->json)
		print_json(decoding, message, objects, fault);
	else
		print_text(decoding, message, objects, fault);
	json_decref(objects);
}

static void show_packet(const struct captured_packet *packet, void *context)
{
	struct decoding *decoding = context;

	decoding->packet = packet;
	rsvp_message_walk(packet->data, packet->len, show_message, decoding);
	if (decoding->live)
		fflush(stdout);
}

static int decode_file(struct ctl *ctl, struct words *words, const char *path)
{
	struct decoding decoding = { .ctl = ctl, .live = !strcmp(path, "-") };
	struct capture_client client = { .deliver = show_packet,
					 .context = &decoding };
	const char *name = capture_name(path);
	struct capture_outcome outcome;
	int fd = capture_open(path);
	bool whole;

	if (fd < 0)
		return ctl_fail(words, "%s: %s", name, strerror(errno));
	whole = capture_read(fd, &client, &outcome);
	close(fd);
	fflush(stdout);
	if (outcome.remark[0])
		warnx("%s: %s", name, outcome.remark);
	if (outcome.jumps[0])
		warnx("%s: %s", name, outcome.jumps);
	return whole ? 0 : ctl_fail(words, "%s: %s", name, outcome.error);
}

int decode_command(struct ctl *ctl, struct words *words)
{
	const char *path;

	if (!words_left(words))
		return words_unexpected(words, "a capture file, or -");
	if (words_string(words, &path) || words_expect_end(words))
		return -EINVAL;
	return ctl->check_only ? 0 : decode_file(ctl, words, path);
}
