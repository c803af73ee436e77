// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * For the tests of early mode's queue, in which a message otherwise waits for only
 * microseconds. A struct request that is written to /proc/rsvp_poll is received as
 * one poll of a driver. Any NAPI instance of a device that is not registered, which
 * the queue's is, then stays off the poll list until the file is closed.
 */
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/proc_fs.h>

#define FRAME_MAX 380

/**
 * struct request - in host order
 * @ifindex: the device that receives
 * @in_poll: how many of @frames are the poll's, in one list. The rest are received
 *	in the midst of the first transmission that it causes; nothing is held until then.
 * @frames: each with the octets that count, from the Ethernet header on
 */
struct request {
	u32 ifindex;
	u32 in_poll;
	struct {
		u32 len;
		u8 data[FRAME_MAX];
	} frames[];
};

struct reception {
	struct packet_type tap;
	struct net_device *dev;
	const struct request *request;
	struct task_struct *task;
	unsigned int count;
	unsigned int next;
};

static LIST_HEAD(held);
static DEFINE_MUTEX(held_lock);

static void receive_up_to(struct reception *reception, unsigned int end)
{
	struct sk_buff *skb;
	LIST_HEAD(list);

	for (; reception->next < end; reception->next++) {
		const typeof(*reception->request->frames) *frame =
			&reception->request->frames[reception->next];

		skb = netdev_alloc_skb_ip_align(reception->dev, ETH_FRAME_LEN);
		if (!skb)
			continue;
		skb_put_data(skb, frame->data,
			     clamp_t(u32, frame->len, ETH_HLEN, FRAME_MAX));
		skb->protocol = eth_type_trans(skb, reception->dev);
		list_add_tail(&skb->list, &list);
	}
	netif_receive_skb_list(&list);
}

static int on_packet(struct sk_buff *skb, struct net_device *dev,
		     struct packet_type *tap, struct net_device *orig_dev)
{
	struct reception *reception = container_of(tap, struct reception, tap);

	if (skb->pkt_type == PACKET_OUTGOING && reception->task == current)
		receive_up_to(reception, reception->count);
	consume_skb(skb);
	return NET_RX_SUCCESS;
}

static void hold_back(void)
{
	struct napi_struct *napi, *next;

	local_irq_disable();
	list_for_each_entry_safe(napi, next,
				 &this_cpu_ptr(&softnet_data)->poll_list,
				 poll_list) {
		if (napi->dev && napi->dev->reg_state == NETREG_UNINITIALIZED)
			list_move_tail(&napi->poll_list, &held);
	}
	local_irq_enable();
}

static void receive(struct reception *reception)
{
	bool nests = reception->request->in_poll < reception->count;

	reception->tap.type = htons(ETH_P_ALL);
	reception->tap.func = on_packet;
	reception->tap.af_packet_net = dev_net(reception->dev);
	if (nests)
		dev_add_pack(&reception->tap);
	mutex_lock(&held_lock);
	local_bh_disable();
	reception->task = current;
	receive_up_to(reception, reception->request->in_poll);
	if (reception->next == reception->count)
		hold_back();
	local_bh_enable();
	reception->task = NULL;
	mutex_unlock(&held_lock);
	if (nests)
		dev_remove_pack(&reception->tap);
}

static ssize_t write_request(struct file *file, const char __user *data,
			     size_t size, loff_t *offset)
{
	struct reception reception = {};
	struct request *request;

	if (size < sizeof(*request) || size > SZ_128K)
		return -EINVAL;
	request = memdup_user(data, size);
	if (IS_ERR(request))
		return PTR_ERR(request);
	reception.request = request;
	reception.count = (size - sizeof(*request)) / sizeof(*request->frames);
	request->in_poll = min(request->in_poll, reception.count);
	reception.dev = dev_get_by_index(current->nsproxy->net_ns,
					 request->ifindex);
	if (reception.dev)
		receive(&reception);
	dev_put(reception.dev);
	kfree(request);
	return reception.dev ? size : -ENODEV;
}

/* They run on this CPU, as they would if their own had gone down. */
static int release(struct inode *inode, struct file *file)
{
	struct napi_struct *napi, *next;

	mutex_lock(&held_lock);
	local_bh_disable();
	list_for_each_entry_safe(napi, next, &held, poll_list) {
		list_del_init(&napi->poll_list);
		__napi_schedule(napi);
	}
	local_bh_enable();
	mutex_unlock(&held_lock);
	return 0;
}

static const struct proc_ops operations = { .proc_write = write_request,
					    .proc_release = release };

static int __init poll_init(void)
{
	return proc_create(KBUILD_MODNAME, 0200, NULL, &operations) ? 0 :
								      -ENOMEM;
}

static void __exit poll_exit(void)
{
	remove_proc_entry(KBUILD_MODNAME, NULL);
}

module_init(poll_init);
module_exit(poll_exit);

MODULE_DESCRIPTION("A driver's poll for the tests of nf_rsvp_diag");
MODULE_LICENSE("Dual MIT/GPL");
