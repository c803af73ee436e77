# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# Kbuild writes beside its sources, so each kernel gets a copy of them.

# The running kernel's headers, or else the newest that are installed
KDIR ?= $(firstword $(wildcard /lib/modules/$(shell uname -r)/build) \
	$(shell ls -dvr /lib/modules/*/build 2>/dev/null))
MODULE_DIR ?= $(O)/kmod/$(notdir $(realpath $(KDIR)))

.PHONY: module
module:
	@test -d "$(KDIR)" || { echo "No kernel headers: install them" \
		"(linux-headers-$$(uname -r) on Debian) or set KDIR." >&2; exit 1; }
	@mkdir -p $(MODULE_DIR)
	@tar -cf - Kbuild uapi/*.h kmod/*.[ch] kmod/*/*.[ch] | \
		tar -xf - -C $(MODULE_DIR)
	@$(MAKE) -C $(KDIR) M=$(abspath $(MODULE_DIR)) $(KBUILD_ARGS) modules
