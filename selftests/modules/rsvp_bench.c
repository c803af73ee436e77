// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Receive frames from a NAPI poll as a network card's driver would, for the
 * real-time benchmark. Writing a struct run to /proc/rsvp_bench does so before it
 * returns.
 */
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/proc_fs.h>
#include <net/checksum.h>

#define BUFFER_LEN 1536

/**
 * struct run - in host order
 * @ifindex: the device that receives
 * @polls: how many
 * @sessions: each frame adds a random number below this to one word
 * @word_at: where that word is
 * @checksum_at: where the checksum over it is
 * @poll_len: frames in a poll
 * @subjects: how many of those are the first of @frames, evenly spread
 * @list_len: frames that go to the stack in one list, or 0 for no lists
 * @frame_len: octets in each of @frames
 * @frames: the subject and the filler, from the Ethernet header on
 */
struct run {
	u32 ifindex;
	u32 polls;
	u32 sessions;
	u16 word_at;
	u16 checksum_at;
	u16 poll_len;
	u16 subjects;
	u16 list_len;
	u16 frame_len;
	u8 frames[];
};

struct driver {
	struct napi_struct napi;
	const struct run *run;
	u32 polls;
	int err;
};

/* A linear congruential generator, which costs next to nothing */
static u32 random_below(u32 limit)
{
	static u64 state;

	state = state * 6364136223846793005ULL + 1;
	return reciprocal_scale(state >> 32, limit);
}

static void choose_session(u8 *frame, const struct run *run)
{
	__be32 old, new;

	memcpy(&old, frame + run->word_at, sizeof(old));
	new = htonl(ntohl(old) + random_below(run->sessions));
	memcpy(frame + run->word_at, &new, sizeof(new));
	csum_replace4((__sum16 *)(frame + run->checksum_at), old, new);
}

static struct sk_buff *make_packet(struct net_device *dev,
				   const struct run *run, bool is_subject)
{
	struct sk_buff *skb = netdev_alloc_skb_ip_align(dev, BUFFER_LEN);

	if (!skb)
		return NULL;
	skb_put_data(skb, run->frames + (is_subject ? 0 : run->frame_len),
		     run->frame_len);
	choose_session(skb->data, run);
	skb->protocol = eth_type_trans(skb, dev);
	return skb;
}

static int receive_poll(struct net_device *dev, const struct run *run)
{
	unsigned int i, listed = 0, owed = run->poll_len / 2;
	struct sk_buff *skb;
	LIST_HEAD(list);

	for (i = 0; i < run->poll_len; i++) {
		owed += run->subjects;
		skb = make_packet(dev, run, owed >= run->poll_len);
		if (!skb)
			break;
		if (owed >= run->poll_len)
			owed -= run->poll_len;
		if (!run->list_len) {
			netif_receive_skb(skb);
			continue;
		}
		list_add_tail(&skb->list, &list);
		if (++listed == run->list_len) {
			netif_receive_skb_list(&list);
			INIT_LIST_HEAD(&list);
			listed = 0;
		}
	}
	netif_receive_skb_list(&list);
	return i == run->poll_len ? 0 : -ENOMEM;
}

/* Each poll empties the card's ring, so the next needs an interrupt of its own. */
static int poll(struct napi_struct *napi, int budget)
{
	struct driver *driver = container_of(napi, struct driver, napi);

	if (driver->polls && !driver->err) {
		driver->err = receive_poll(napi->dev, driver->run);
		driver->polls--;
	}
	napi_complete(napi);
	return min_t(int, driver->run->poll_len, budget - 1);
}

static int drive(struct net_device *dev, const struct run *run)
{
	struct driver driver = { .run = run, .polls = run->polls };

	netif_napi_add(dev, &driver.napi, poll);
	napi_enable(&driver.napi);
	while (READ_ONCE(driver.polls) && !READ_ONCE(driver.err)) {
		local_bh_disable();
		napi_schedule(&driver.napi);
		local_bh_enable();
		cond_resched();
	}
	napi_disable(&driver.napi);
	netif_napi_del(&driver.napi);
	return driver.err;
}

static int start(const struct run *run, size_t size)
{
	struct net_device *dev;
	int err;

	if (size != sizeof(*run) + 2 * run->frame_len ||
	    run->frame_len < ETH_HLEN || run->poll_len > NAPI_POLL_WEIGHT ||
	    run->word_at + sizeof(__be32) > run->frame_len ||
	    run->checksum_at + sizeof(__sum16) > run->frame_len)
		return -EINVAL;
	dev = dev_get_by_index(current->nsproxy->net_ns, run->ifindex);
	if (!dev)
		return -ENODEV;
	err = drive(dev, run);
	dev_put(dev);
	return err;
}

static ssize_t write_run(struct file *file, const char __user *data,
			 size_t size, loff_t *offset)
{
	struct run *run;
	int err;

	if (size < sizeof(*run) || size > sizeof(*run) + 2 * BUFFER_LEN)
		return -EINVAL;
	run = memdup_user(data, size);
	if (IS_ERR(run))
		return PTR_ERR(run);
	err = start(run, size);
	kfree(run);
	return err ?: size;
}

static const struct proc_ops operations = { .proc_write = write_run };

static int __init bench_init(void)
{
	return proc_create(KBUILD_MODNAME, 0200, NULL, &operations) ? 0 :
								      -ENOMEM;
}

static void __exit bench_exit(void)
{
	remove_proc_entry(KBUILD_MODNAME, NULL);
}

module_init(bench_init);
module_exit(bench_exit);

MODULE_DESCRIPTION("Packet generator for the benchmark of nf_rsvp_diag");
MODULE_LICENSE("Dual MIT/GPL");
