# The examples for a Cortex-M4F. They print by semihosting, so they run in QEMU or under a debugger.

FRESHROUTE ?= ..
TARGET = thumbv7em-none-eabihf
FEATURES ?= fleet,tracker
LIBRARY = $(FRESHROUTE)/target/libfreshroute.a
OUT ?= $(FRESHROUTE)/target/examples
DAY ?= $(FRESHROUTE)/../fixtures/formats/instance-v1.postcard

CC = arm-none-eabi-gcc
CFLAGS = -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -Os -Wall -Wextra -Werror -I$(FRESHROUTE)/include
LDFLAGS = -Wl,--gc-sections -Wl,-z,noexecstack -nostartfiles -specs=nano.specs -specs=rdimon.specs -Tstm32f405.ld

vpath %.c $(FRESHROUTE)/tests

all: $(OUT)/replan.elf $(OUT)/stored_day.elf

$(OUT)/%.elf: %.c startup.c stm32f405.ld $(FRESHROUTE)/include/freshroute.h $(OUT)/day.inc $(wildcard $(OUT)/*.inc) $(LIBRARY)
	$(CC) $(CFLAGS) -I$(OUT) $< startup.c $(LIBRARY) $(LDFLAGS) -o $@

$(OUT)/day.inc: $(DAY)
	mkdir -p $(OUT)
	od -An -v -tu1 $< | sed -E 's/[0-9]+/&,/g' >$@

# Cargo knows best whether it is up to date.
$(LIBRARY): FORCE
	$(FRESHROUTE)/build $(TARGET) $(@D) --features=$(FEATURES)

FORCE:
