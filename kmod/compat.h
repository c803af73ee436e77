/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Every difference between kernels. Kbuild includes this in each file. It
 * tests what the headers define, because backports defeat version numbers.
 */
#ifndef RSVP_COMPAT_H
#define RSVP_COMPAT_H

#if !defined(CONFIG_INET) || !defined(CONFIG_NETFILTER)
#error "nf_rsvp_diag needs a kernel with CONFIG_INET and CONFIG_NETFILTER"
#elif !IS_ENABLED(CONFIG_IPV6)
#error "nf_rsvp_diag needs a kernel with CONFIG_IPV6"
#elif !IS_ENABLED(CONFIG_NF_DEFRAG_IPV6)
#error "nf_rsvp_diag needs CONFIG_NF_DEFRAG_IPV6, which CONFIG_NF_CONNTRACK selects"
#endif

#include <net/genetlink.h>

/* This came with 6.1, as did the last of the drop reasons that we use. */
#ifndef GENL_REQ_ATTR_CHECK
#error "nf_rsvp_diag needs Linux 6.1 or later"
#endif

#include <linux/local_lock.h>
#include <linux/slab.h>

/* Older kernels ask CAP_NET_ADMIN of a group's members if it has this flag. */
#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN GENL_UNS_ADMIN_PERM
#endif

/* Without these, bottom halves off excludes every other task, on RT too. */
#ifndef local_lock_nested_bh
#define local_lock_nested_bh(lock) ((void)(lock))
#define local_unlock_nested_bh(lock) ((void)(lock))
#endif

/* SLOB's does not, but nor does it round sizes up. */
#define RSVP_KFREE_TAKES_ANY_SLAB (!IS_ENABLED(CONFIG_SLOB))

/* Older kernels merge no cache that has this flag. */
#ifndef SLAB_NO_MERGE
#define SLAB_NO_MERGE SLAB_NOLEAKTRACE
#endif

#ifndef __flatten
#define __flatten __attribute__((__flatten__))
#endif

#ifndef __uninitialized
#define __uninitialized
#endif

#endif /* RSVP_COMPAT_H */
