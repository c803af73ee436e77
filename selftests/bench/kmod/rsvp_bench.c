// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Receive frames as a network card's driver would, for the real-time benchmark.
 * Writing a struct run and a frame to /proc/rsvp_bench does so before it returns.
 */
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/proc_fs.h>
#include <net/checksum.h>

#define BUFFER_LEN 1536
#define POLL_BUDGET 64

/**
 * struct run - in host order
 * @ifindex: the device that receives
 * @count: frames
 * @sessions: each frame adds a random number below this to one word
 * @word_at: where that word is, or 0 to leave the frame as it is
 * @checksum_at: where the checksum over it is
 * @frame: from the Ethernet header on
 */
struct run {
	u32 ifindex;
	u32 count;
	u32 sessions;
	u16 word_at;
	u16 checksum_at;
	u8 frame[];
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

static int receive_one(struct net_device *dev, const struct run *run,
		       size_t len)
{
	struct sk_buff *skb = netdev_alloc_skb_ip_align(dev, BUFFER_LEN);

	if (!skb)
		return -ENOMEM;
	skb_put_data(skb, run->frame, len);
	if (run->word_at)
		choose_session(skb->data, run);
	skb->protocol = eth_type_trans(skb, dev);
	netif_receive_skb(skb);
	return 0;
}

static int receive_all(struct net_device *dev, const struct run *run,
		       size_t len)
{
	u32 left = run->count, budget;
	int err = 0;

	while (left && !err) {
		local_bh_disable();
		for (budget = POLL_BUDGET; budget && left && !err;
		     budget--, left--)
			err = receive_one(dev, run, len);
		local_bh_enable();
		cond_resched();
	}
	return err;
}

static int start(const struct run *run, size_t len)
{
	struct net_device *dev;
	int err;

	if (run->word_at + sizeof(__be32) > len ||
	    run->checksum_at + sizeof(__sum16) > len)
		return -EINVAL;
	dev = dev_get_by_index(current->nsproxy->net_ns, run->ifindex);
	if (!dev)
		return -ENODEV;
	err = receive_all(dev, run, len);
	dev_put(dev);
	return err;
}

static ssize_t write_run(struct file *file, const char __user *data,
			 size_t size, loff_t *offset)
{
	struct run *run;
	int err;

	if (size < sizeof(*run) + ETH_HLEN || size > sizeof(*run) + BUFFER_LEN)
		return -EINVAL;
	run = memdup_user(data, size);
	if (IS_ERR(run))
		return PTR_ERR(run);
	err = start(run, size - sizeof(*run));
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
