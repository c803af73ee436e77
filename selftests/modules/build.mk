# SPDX-License-Identifier: GPL-2.0-only OR MIT
.PHONY: test-modules
test-modules:
	@mkdir -p $(MODULE_DIR)/test
	@cp -p selftests/modules/Kbuild selftests/modules/*.c $(MODULE_DIR)/test/
	@$(MAKE) -C $(KDIR) M=$(abspath $(MODULE_DIR))/test $(KBUILD_ARGS) modules
