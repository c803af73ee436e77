// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/json.h"
#include "base/replace.h"
#include "store.h"

/* More than STORE_MAX_PEERS of the largest records take */
#define MAX_FILE_SIZE (48 << 20)

/* Milliseconds: well inside the shortest hold time */
#define LOCK_WAIT 1000

__attribute__((format(printf, 2, 3))) static bool fail(struct store *store,
						       const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(store->error, sizeof(store->error), format, args);
	va_end(args);
	return false;
}

static bool fail_errno(struct store *store, const char *path)
{
	return fail(store, "%s: %s", path, strerror(errno));
}

static json_t *new_root(void)
{
	return json_pack("{si s[]}", "version", STORE_VERSION, "peers");
}

static json_t *peers_of(const json_t *root)
{
	return json_object_get(root, "peers");
}

static bool check_root(struct store *store, const char *path, json_t *root)
{
	json_t *version = json_object_get(root, "version"), *peer;
	struct record record;
	json_error_t error;
	size_t i;

	if (json_is_integer(version) &&
	    json_integer_value(version) != STORE_VERSION)
		return fail(store, "%s: has version %lld, and we know only %d",
			    path, json_integer_value(version), STORE_VERSION);
	if (!json_is_integer(version) || !json_is_array(peers_of(root)))
		return fail(store, "%s: not a bgpdiag state file", path);
	json_array_foreach(peers_of(root), i, peer)
		if (!record_unpack(peer, &record, &error))
			return fail(store, "%s: peer %zu: %s", path, i + 1,
				    error.text);
	return true;
}

static json_t *parse(struct store *store, const char *path)
{
	char *text = textfile_read(path, MAX_FILE_SIZE, store->error);
	char escaped[ESCAPED_SIZE(JSON_ERROR_TEXT_LENGTH)];
	json_error_t error;
	json_t *root;

	if (!text)
		return NULL;
	root = *text ? json_loads(text, JSON_REJECT_DUPLICATES, &error) :
		       new_root();
	if (!root && *text)
		fail(store, "%s:%d: %s", path, error.line,
		     escape_text(escaped, sizeof(escaped), error.text,
				 strlen(error.text)));
	free(text);
	return root;
}

static json_t *load(struct store *store, const char *path, bool may_be_absent)
{
	struct stat status;
	json_t *root;

	if (stat(path, &status)) {
		if (errno == ENOENT && may_be_absent)
			return new_root();
		fail_errno(store, path);
		return NULL;
	}
	if (!S_ISREG(status.st_mode)) {
		fail(store, "%s: not a regular file", path);
		return NULL;
	}
	root = parse(store, path);
	if (root && !check_root(store, path, root)) {
		json_decref(root);
		return NULL;
	}
	return root;
}

static json_t *find(const json_t *root, const char *address, const char *vrf,
		    uint32_t as)
{
	json_t *peer;
	size_t i;

	json_array_foreach(peers_of(root), i, peer)
		if (number_at(peer, "as") == as &&
		    !strcmp(string_at(peer, "address"), address) &&
		    !strcmp(string_at(peer, "vrf") ?: "", vrf))
			return peer;
	return NULL;
}

static bool is_refusal(const json_t *failure)
{
	return number_at(failure, "code") == BGP_CODE_OPEN ||
	       number_at(failure, "code") == BGP_CODE_CEASE;
}

/*
 * 0 unless failures are all that we know of @peer. Else the lowest goes first:
 * the oldest, but a router that refused or was refused after all the scanners.
 */
static json_int_t stranger_rank(const json_t *peer)
{
	const json_t *last = json_object_get(peer, "last_failure");
	bool router = is_refusal(last) ||
		      is_refusal(json_object_get(peer, "previous_failure"));

	if (json_is_object(json_object_get(peer, "told")) ||
	    number_at(peer, "flaps"))
		return 0;
	return number_at(last, "time") + (router ? UINT32_MAX : 0);
}

/* Anyone can call a listener and fail, which must not crowd out its peers. */
static bool drop_stranger(json_t *peers)
{
	json_int_t lowest = 0;
	size_t i, found = 0;
	json_t *peer;

	json_array_foreach(peers, i, peer) {
		json_int_t rank = stranger_rank(peer);

		if (rank && (!lowest || rank < lowest)) {
			lowest = rank;
			found = i;
		}
	}
	return lowest && !json_array_remove(peers, found);
}

/* Keys that we do not know stay in the peer's object. */
static bool merge(struct store *store, json_t *root,
		  const struct record *record)
{
	json_t *old = find(root, record->address, record->vrf, record->as);

	if (!old && json_array_size(peers_of(root)) >= STORE_MAX_PEERS &&
	    !drop_stranger(peers_of(root)))
		return fail(store, "%d peers are on record, which is the limit",
			    STORE_MAX_PEERS);
	if (old ? json_object_update_new(old, record_pack(record)) :
		  json_array_append_new(peers_of(root), record_pack(record)))
		return fail(store, "out of memory");
	return true;
}

static bool write_root(FILE *out, const void *root)
{
	return !json_dumpf(root, out, JSON_INDENT(2)) &&
	       fputc('\n', out) != EOF;
}

/* Read the file again first: other processes keep their peers in it too. */
static bool update_file(struct store *store, const struct record *record)
{
	int lock_fd = replace_lock(store->path, LOCK_WAIT, store->error);
	json_t *root;
	bool ok;

	if (lock_fd < 0)
		return false;
	root = load(store, store->path, true);
	ok = root && (!record || merge(store, root, record)) &&
	     replace_file(store->path, write_root, root, store->error);
	json_decref(root);
	close(lock_fd);
	return ok;
}

bool store_read(struct store *store, const char *path)
{
	store->root = load(store, path, false);
	return store->root;
}

bool store_open(struct store *store, const char *path)
{
	store->root = path ? load(store, path, true) : new_root();
	if (!path || !store->root)
		return store->root;
	/* Replace what a symbolic link points to, and not the link. */
	store->path = realpath(path, NULL) ?: strdup(path);
	return store->path ? update_file(store, NULL) : fail_errno(store, path);
}

void store_close(struct store *store)
{
	json_decref(store->root);
	free(store->path);
}

bool store_at(const struct store *store, size_t index, struct record *record)
{
	json_t *peer = json_array_get(peers_of(store->root), index);
	json_error_t error;

	return peer && record_unpack(peer, record, &error);
}

void store_get(const struct store *store, const char *address, const char *vrf,
	       uint32_t as, struct record *record)
{
	json_t *peer = find(store->root, address, vrf, as);
	json_error_t error;

	if (peer && record_unpack(peer, record, &error))
		return;
	*record = (struct record){ .as = as };
	snprintf(record->address, sizeof(record->address), "%s", address);
	snprintf(record->vrf, sizeof(record->vrf), "%s", vrf);
}

bool store_put(struct store *store, const struct record *record)
{
	return merge(store, store->root, record) &&
	       (!store->path || update_file(store, record));
}
