# `make help` lists the targets and the settings.

CFLAGS = -O2
prefix = /usr/local
PREFIX =
BUILD = build
MDRIVER = mdriver

SETTINGS = VARIANT FIT ORDER ALIGNMENT MM COURSE BITS TRACES TRACE SUITES PREFIX DESTDIR HANDOUT FILE \
           BUILD MDRIVER prefix CC CFLAGS LDFLAGS AR MAKE SHELL MISTAKES OPTIONS EFFORT EMULATOR COURSE_TRACES TMPDIR
GIVEN := $(foreach name,$(.VARIABLES),$(if $(findstring command line,$(origin $(name))),$(name)))
ifeq ($(MAKELEVEL),0)
$(foreach name,$(filter-out $(SETTINGS),$(GIVEN)),$(warning warning: $(name) is not a setting and has no \
    effect; the settings are $(wordlist 1,14,$(SETTINGS)), and `make help` explains them))
endif

ifneq ($(filter-out 32 64,$(BITS)),)
$(error BITS=$(BITS) is not 32 or 64)
endif

# Names that users choose reach the recipes through the environment, never through the shell.
$(foreach name,MM TRACES TRACE PREFIX DESTDIR FILE OPTIONS,$(eval export LAB_$(name) := $$(value $(name))))
LAB_PREFIX := $(or $(LAB_PREFIX),$(value prefix))
export LAB_BUNDLED_HANDOUT := $(value HANDOUT)
unexport MM TRACES TRACE HANDOUT FILE
export VARIANT FIT ORDER ALIGNMENT COURSE LDFLAGS
# Unless CC is given, a file that one compiler rejects is tried with the other.
ifneq ($(origin CC),default)
export CC
endif
export LAB_CFLAGS := $(CFLAGS) $(if $(filter 32,$(BITS)),-m32)

quote = '$(subst ','\'',$(1))'
COMPILE = $(CC) -std=c11 -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64 -Wall -Wextra -g $(LAB_CFLAGS) -I.

# Each compiler and set of flags has its own objects, so a change of either needs no clean.
OBJECTS_KEY := $(firstword $(shell echo $(call quote,$(strip $(COMPILE))) | cksum))
OBJECTS := $(BUILD)/objects/$(OBJECTS_KEY)
DRIVER_SOURCES := mdriver.c memlib.c courses/shared/unread/facts.c $(wildcard driver/*.c driver/*/*.c)
DRIVER_OBJECTS := $(DRIVER_SOURCES:%.c=$(OBJECTS)/%.o) $(OBJECTS)/courses.o
LIBRARY := $(OBJECTS)/libdriver.a

QUIET := $(findstring s,$(firstword -$(MAKEFLAGS)))

.PHONY: all help library compare plot bench bench-ablation bench-programs bench-diagnosis bench-speed \
        gradescope autolab single-file starter classroom \
        preload recorder traces test install uninstall dist clean FORCE

all: $(MDRIVER)

help:
	@cat scripts/build/help.txt

# The script compares a fingerprint of the settings and sources, which make's dates cannot do.
$(MDRIVER): $(LIBRARY) FORCE
	@sh scripts/build/make-allocator mdriver $@ $(BUILD) $(LIBRARY)

library: $(LIBRARY)
	@echo $(LIBRARY)

$(LIBRARY): $(DRIVER_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(OBJECTS)/%.o: %.c | $(OBJECTS)/ready
	@mkdir -p $(@D)
	@$(if $(QUIET),,echo "  CC $<")
	@$(COMPILE) -MMD -MP -c $< -o $@

$(OBJECTS)/courses.o: courses $(wildcard courses/*/*.sh) scripts/build/course-table scripts/build/facts.sh | $(OBJECTS)/ready
	@sh scripts/build/course-table >$(@:.o=.c)
	@$(COMPILE) -MMD -MP -c $(@:.o=.c) -o $@

$(OBJECTS)/ready:
	@mkdir -p $(@D)
	@$(if $(QUIET),,echo "Compiling the driver, $(words $(DRIVER_SOURCES)) files; later builds reuse them")
	@sh scripts/build/check-compiler $(@D)
	@touch $@

-include $(DRIVER_OBJECTS:.o=.d)

compare plot: $(LIBRARY)
	@LAB_LIBRARY=$(LIBRARY) sh scripts/build/make-survey $@ $(BUILD)

bench: $(LIBRARY)
	@sh bench/run $(BUILD) $(LIBRARY)

bench-ablation: $(LIBRARY)
	@sh bench/ablation $(LIBRARY)

bench-programs:
	@sh bench/programs

bench-diagnosis: $(MDRIVER)
	@sh bench/diagnosis/run ./$(MDRIVER)

bench-speed: $(MDRIVER)
	@LAB_LIBRARY=$(LIBRARY) sh bench/speed ./$(MDRIVER)

gradescope autolab: $(LIBRARY)
	@sh scripts/platforms/bundle $@ $(BUILD) $(LIBRARY)

single-file:
	@sh scripts/build/single-file $(BUILD)/single/mm.c

starter:
	@sh scripts/build/starter

traces:
	sh scripts/generate --all traces

classroom: $(addprefix $(BUILD)/classroom/,first-fit buddy myheap canary)

$(BUILD)/classroom/%: FORCE
	@mkdir -p $(@D)
	$(CC) -std=c11 -Wall -Wextra -g $(LAB_CFLAGS) $(LDFLAGS) classroom/$(subst myheap,pool,$*)/*.c -o $@

preload: | $(OBJECTS)/ready
	@sh scripts/build/make-allocator preload $(BUILD)/libmm.so $(BUILD)

RECORDER_SOURCES := $(wildcard record/*) preload/threads.h preload/exports.map

recorder: $(OBJECTS)/record/launch $(OBJECTS)/record/librecord.so
	@echo $(OBJECTS)/record

$(OBJECTS)/record/launch: $(RECORDER_SOURCES) $(LIBRARY)
	@mkdir -p $(@D)
	@$(COMPILE) $(LDFLAGS) $(addprefix record/,launch.c collect.c) \
	    $(addprefix $(OBJECTS)/driver/support/,support.o output_file.o files.o) -o $@

$(OBJECTS)/record/librecord.so: $(RECORDER_SOURCES) | $(OBJECTS)/ready
	@mkdir -p $(@D)
	@$(COMPILE) $(LDFLAGS) -fPIC -shared -fno-semantic-interposition -fno-plt \
	    -Wl,--version-script=preload/exports.map,-z,now \
	    $(addprefix record/,interpose.c journal.c) -ldl -pthread -o $@

test:
	@MAKE="$(MAKE)" sh tests/run $(SUITES)

install: $(LIBRARY)
	@MAKE="$(MAKE)" sh scripts/build/install install $(LIBRARY)

uninstall:
	@sh scripts/build/install uninstall

dist:
	@sh scripts/build/dist $(BUILD)

clean:
	rm -rf $(BUILD) $(MDRIVER) $(MDRIVER).mm.o

FORCE:
