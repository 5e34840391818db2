# `make help` lists the targets and the settings.

prefix = /usr/local
PREFIX =
BUILD = build
MDRIVER = mdriver

SETTINGS = VARIANT FIT ORDER ALIGNMENT MM COURSE BITS TRACES TRACE SUITES PREFIX DESTDIR HANDOUT FILE \
           HIDDEN BUILD MDRIVER prefix CC CFLAGS LDFLAGS DRIVER_CFLAGS HOST_CC AR MAKE SHELL TEST MISTAKES OPTIONS EFFORT \
           EMULATOR COURSE_TRACES TMPDIR
GIVEN := $(foreach name,$(.VARIABLES),$(if $(findstring command line,$(origin $(name))),$(name)))
ifeq ($(MAKELEVEL),0)
$(foreach name,$(filter-out $(SETTINGS),$(GIVEN)),$(warning warning: $(name) is not a setting and has no \
    effect; the settings are $(wordlist 1,14,$(SETTINGS)), and `make help` explains them))
endif

ifneq ($(filter-out 32 64,$(BITS)),)
$(error BITS=$(BITS) is not 32 or 64)
endif

# Names that users choose are quoted for the shell, and never expanded by make.
quote = '$(subst ','\'',$(1))'
given = $(call quote,$(value $(1)))
unexport MM TRACES TRACE HANDOUT HIDDEN FILE OPTIONS PREFIX DESTDIR TEST
export FIT ORDER ALIGNMENT COURSE BITS LDFLAGS DRIVER_CFLAGS AR
# Unless CC is given, a file that one compiler rejects is tried with the other.
ifneq ($(origin CC),default)
export CC
endif
# Unless CFLAGS is given here, a handout's Makefile sets the optimization.
ifneq ($(origin CFLAGS),command line)
CFLAGS = -O2
unexport CFLAGS
endif
# Two scripts may run make at once, and neither must see half a program.
INTO_PLACE = -o $@.$$$$ && mv -f $@.$$$$ $@
COMPILE = $(CC) -std=c11 -Wall -Wextra -g $(CFLAGS) $(if $(filter 32,$(BITS)),-m32) $(LDFLAGS)

# The core needs nothing but this rule. It is all that is built if launch/ or inspect/ is gone.
CORE := mdriver.c memlib.c mm.c $(wildcard driver/*.c driver/*/*.c)
IS_WHOLE := $(and $(wildcard launch),$(wildcard inspect))

# For the whole lab, make compiles the builder, which compiles the rest: see ARCHITECTURE.md.
HOST_CC := $(if $(shell command -v cc),cc,$(CC))
BUILDER := $(BUILD)/builder
COURSES := $(sort $(wildcard courses/*/course.c) $(patsubst %.sh,%.c,$(wildcard courses/*/course.sh)))
EACH_COURSE := $(foreach name,$(COURSES:courses/%/course.c=%),COURSE($(subst .,_,$(subst -,_,$(name))),$(name)))
BUILDER_FOLDERS := $(patsubst %,$(BUILD)/objects/%.o,driver/support launch/support launch/build scripts/build)
BUILDER_FILES := $(patsubst %.c,$(BUILD)/objects/%.o,driver/trace/text.c launch/course/course.c $(COURSES))
BUILDER_OBJECTS := $(BUILDER_FOLDERS) $(BUILDER_FILES)
export LAB_BUILDER := $(abspath $(BUILDER))
BUILD_HERE = MALLOCLAB_CACHE=$(BUILD)/cache $(BUILDER) .
ALLOCATOR = MM=$(call given,MM) VARIANT=$(call given,VARIANT)

.PHONY: all help core builder library compare plot bench bench-ablation bench-programs bench-diagnosis bench-advice bench-speed bench-stress \
        weights kit gradescope autolab single-file starter classroom \
        preload recorder traces test test-all install uninstall dist clean FORCE

all: $(MDRIVER)

help:
	@cat scripts/build/help.txt

core: $(BUILD)/core

$(BUILD)/core $(if $(IS_WHOLE),,$(MDRIVER)): $(CORE) FORCE
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -I. $(CORE) -lm -o $@

COMPILE_FOR_BUILDER = mkdir -p $(@D) && $(HOST_CC) -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -gdwarf-4 \
    -Wall -Wextra -I. -Icourses/shared/released -MMD -MP -MT $@ -MF $@.$$$$.d -c
WITH_HEADERS_INTO_PLACE = $(INTO_PLACE) && mv -f $@.$$$$.d $(@:.o=.d)

# A folder is compiled as one, as in launch/build/units.h.
$(BUILDER_FOLDERS): $(BUILD)/objects/%.o: %
	@$(COMPILE_FOR_BUILDER) $(addprefix -include ,$(wildcard $*/*.c)) -x c /dev/null $(WITH_HEADERS_INTO_PLACE)

$(BUILDER_FILES): $(BUILD)/objects/%.o: %.c
	@$(COMPILE_FOR_BUILDER) '-DEACH_COURSE=$(EACH_COURSE)' $< $(WITH_HEADERS_INTO_PLACE)

$(BUILD)/objects/launch/course/course.o: courses $(COURSES)

courses/%/course.c: courses/%/course.sh
	@sh scripts/build/convert-course $(@D)

# A builder that does not answer is damaged, and its objects may be too.
ifneq ($(and $(wildcard $(BUILDER)),$(if $(shell BITS= ALIGNMENT= $(BUILDER) . variants 2>/dev/null),,damaged)),)
$(BUILDER_OBJECTS): FORCE
else
-include $(wildcard $(BUILDER_OBJECTS:.o=.d))
endif

$(BUILDER): $(BUILDER_OBJECTS)
	@$(HOST_CC) $^ -lm $(INTO_PLACE)
	@NEW_OBJECTS='$?' BITS= CFLAGS= DRIVER_CFLAGS= COURSE= ALIGNMENT= FIT= ORDER= $(BUILD_HERE) adopt=$(BUILD)/objects CC=$(call quote,$(HOST_CC))

builder: $(BUILDER)
	@echo $(BUILDER)

ifneq ($(IS_WHOLE),)
$(MDRIVER): $(BUILDER) FORCE
	@$(BUILD_HERE) make=$@ $(ALLOCATOR)
endif

library: $(BUILDER)
	@$(BUILD_HERE) library

preload: $(BUILDER)
	@$(BUILD_HERE) make=$(BUILD)/libmm.so PURPOSE=preload $(ALLOCATOR)

single-file: $(BUILDER)
	@$(BUILD_HERE) single-file=$(BUILD)/single/mm.c $(ALLOCATOR)

compare plot: $(BUILDER)
	@sh scripts/build/make-survey $@ $(BUILD) $(call given,MM) $(call given,TRACES) $(call given,TRACE)

bench: $(BUILDER)
	@sh bench/run $(BUILD) $(call given,TRACES)

bench-ablation: $(BUILDER)
	@sh bench/ablation $(call given,TRACES)

bench-programs: $(BUILDER)
	@sh bench/programs

bench-diagnosis: $(MDRIVER)
	@OPTIONS=$(call given,OPTIONS) sh bench/diagnosis/run ./$(MDRIVER)

bench-stress: $(MDRIVER)
	@sh bench/stress/run ./$(MDRIVER) $(if $(value TRACES),$(call given,TRACES),traces)

bench-advice: $(MDRIVER)
	@sh bench/advice/run ./$(MDRIVER) $(if $(value TRACES),-t $(call given,TRACES))

weights: $(MDRIVER)
	@CLUES=$(BUILD)/clues MISTAKES=1000 sh bench/diagnosis/run ./$(MDRIVER)
	@$(HOST_CC) -std=c11 -D_DEFAULT_SOURCE -O2 -I. bench/diagnosis/fit.c driver/support/support.c -lm -o $(BUILD)/fit
	@$(BUILD)/fit <$(BUILD)/clues >$(BUILD)/weights.c && mv $(BUILD)/weights.c inspect/diagnose/weights.c

bench-speed: $(MDRIVER)
	@sh bench/speed ./$(MDRIVER) $(call given,TRACES)

FOR_CLASS = $(BUILD) $(foreach name,HANDOUT TRACES HIDDEN FILE OPTIONS,$(call given,$(name)))

kit: $(BUILDER)
	@sh scripts/platforms/kit $(FOR_CLASS)

gradescope autolab: $(BUILDER)
	@sh scripts/platforms/bundle $@ $(FOR_CLASS)

starter:
	@sh scripts/build/starter $(call given,MM)

traces:
	sh scripts/generate --all traces

classroom: $(addprefix $(BUILD)/classroom/,first-fit buddy myheap canary)

$(BUILD)/classroom/%: FORCE
	@mkdir -p $(@D)
	$(COMPILE) classroom/$(subst myheap,pool,$*)/*.c -o $@

# Each set of flags has a recorder of its own, so a change needs no clean.
RECORDER := $(BUILD)/record/$(firstword $(shell echo $(call quote,$(COMPILE)) | cksum))
RECORDER_SUPPORT := driver/support/support.c $(addprefix launch/support/,output_file.c files.c words.c)
RECORDER_SOURCES := $(wildcard record/* */support/*.h) $(RECORDER_SUPPORT) preload/threads.h preload/exports.map
COMPILE_RECORDER = $(COMPILE) -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64 -I.

recorder: $(RECORDER)/launch $(RECORDER)/librecord.so
	@echo $(RECORDER)

$(RECORDER)/launch: $(RECORDER_SOURCES)
	@mkdir -p $(@D)
	@$(COMPILE_RECORDER) record/launch.c record/collect.c $(RECORDER_SUPPORT) $(INTO_PLACE)

$(RECORDER)/librecord.so: $(RECORDER_SOURCES)
	@mkdir -p $(@D)
	@$(COMPILE_RECORDER) -fPIC -shared -fno-semantic-interposition -fno-plt \
	    -Wl,--version-script=preload/exports.map,-z,now record/interpose.c record/journal.c -ldl -pthread $(INTO_PLACE)

test test-all: $(BUILDER)
	@MAKE="$(MAKE)" TEST=$(call given,TEST) sh tests/run $(if $(filter test-all,$@),--all) $(SUITES)

PLACE = $(if $(value PREFIX),$(call given,PREFIX),$(call given,prefix)) $(call given,DESTDIR)

install: $(BUILDER)
	@MAKE="$(MAKE)" sh scripts/build/install install $(PLACE) $(ALLOCATOR)

uninstall:
	@sh scripts/build/install uninstall $(PLACE)

dist:
	@sh scripts/build/dist $(BUILD)

clean:
	rm -rf $(BUILD) $(MDRIVER)

FORCE:
