// Measures the stack of each call on an emulated Cortex-M4F, through a tracked day with and without the cold truck's rules.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "freshroute.h"
#include "manifests.inc"

enum { STOPS = 24, SLOT = 16384, DEPARTS = 480, PAINTED_WORDS = 2600, MOST_CALLS = 40 };
static const uint32_t PAINT = 0xC0FFEE11, BUDGETS[2] = {6144, 8192};

static uint64_t memory[7000];
static uint8_t flash[2][SLOT];
static FreshUnit *unit;
static int is_cold;
static struct {
    const char *name;
    uint32_t bytes[2];
} peaks[MOST_CALLS];

static int32_t erase(void *context, size_t slot) {
    return (void)context, memset(flash[slot], 0xFF, SLOT), 0;
}

static int32_t write_words(void *context, size_t slot, size_t offset, const uint8_t *bytes, size_t count) {
    return (void)context, offset + count > SLOT ? -1 : (memcpy(flash[slot] + offset, bytes, count), 0);
}

static int32_t read_bytes(void *context, size_t slot, size_t offset, uint8_t *bytes, size_t count) {
    return (void)context, offset + count > SLOT ? -1 : (memcpy(bytes, flash[slot] + offset, count), 0);
}

static void note(const char *name, FreshStatus status, uint32_t bytes) {
    size_t row = 0;
    while (peaks[row].name && strcmp(peaks[row].name, name) != 0) row++;
    peaks[row].name = name;
    if (bytes > peaks[row].bytes[is_cold]) peaks[row].bytes[is_cold] = bytes;
    if (status < 0 || bytes > BUDGETS[is_cold]) printf("%s: status %d, %lu bytes\n", name, (int)status, bytes), exit(1);
}

// Paints the free stack, makes the call, and looks for the lowest word that it changed.
#define MEASURED_AS(name, call) \
    __extension__({ \
        volatile uint32_t *top, *word; \
        __asm volatile("mov %0, sp" : "=r"(top)); \
        for (word = top - PAINTED_WORDS; word < top; word++) *word = PAINT; \
        FreshStatus status = call; \
        for (word = top - PAINTED_WORDS; word < top && *word == PAINT;) word++; \
        note(name, status, 4 * (uint32_t)(top - word)); \
        status; \
    })
#define MEASURED(function, ...) MEASURED_AS(#function, function(__VA_ARGS__))
#define SET(call) MEASURED_AS("fresh_set_*", call)
#define READ(call) MEASURED_AS("the tracker's records", call)

static void finish(void) {
    while (MEASURED(fresh_step, unit) == FRESH_SEARCHING) {
    }
}

static FreshShape shape(void) {
    FreshShape own = fresh_shape(STOPS, 1, 2, 1);
    own.windows = 2, own.breaks = 1, own.has_rules = is_cold ? FRESH_EVERY_RULE : 1;
    return own;
}

static void power_on(void) {
    FreshShape limits = shape();
    FreshBoard board = {NULL, NULL, erase, write_words, read_bytes, 4};
    MEASURED(fresh_init, memory, sizeof memory, &limits, &board, &unit);
}

// A street with a stop every two minutes, in two trips.
static void draft(void) {
    FreshShape own = shape();
    MEASURED(fresh_begin_day, unit, &own);
    FreshVehicle truck = fresh_vehicle(0, STOPS / 2);
    truck.departs = DEPARTS, truck.departs_by = DEPARTS + 30, truck.max_trips = 2, truck.reload_minutes = 9;
    SET(fresh_set_vehicle(unit, 0, &truck));
    SET(fresh_set_breaks(unit, 0, &(FreshBreak){15, 540, 640}, 1));
    for (uint16_t to = 0; to <= STOPS; to++) {
        for (uint16_t from = 0; from <= STOPS; from++) SET(fresh_set_travel(unit, from, to, 2.0f * (float)abs(from - to)));
        if (to == 0) continue;
        FreshCustomer shop = fresh_customer(1, 4);
        SET(fresh_set_customer(unit, to, &shop));
        SET(fresh_set_windows(unit, to, (FreshWindow[]){{0, 500.0f + to}, {520.0f + to, 560.0f + to * 7 % 24 * 9}}, 2));
        SET(fresh_add_order(unit, to, 0));
        for (uint16_t type = 0; type < 2; type++) {
            SET(fresh_set_rates(unit, type, to, 0.01f, 0.01f));
            SET(fresh_set_limit(unit, type, 0, 0.001f, 0.001f, 0.15f));
            if (is_cold) SET(fresh_set_stowage(unit, type, to, (FreshStowed[]){{1, 0, 0.01f}, {1, 1, 0.01f}}, 2));
        }
    }
    if (is_cold) {
        SET(fresh_set_traffic(unit, 0, &(FreshPeriod){500, 560, 1.5f}, 1));
        SET(fresh_set_rests(unit, 0, &(FreshRestRule){15, 100, 0}, 1));
    }
    MEASURED(fresh_commit_day, unit, 1);
}

static FreshPosition at(uint16_t stop) {
    return (FreshPosition){10000000, 10000000 + stop * 100000};
}

// The driver is slow, and the receiver sleeps at every other stop.
static void drive(const uint16_t *stops, size_t count) {
    FreshTime time = {FRESH_LOCAL, DEPARTS * 60};
    FreshTracking tracking;
    for (size_t index = 0; index < count; index++) {
        time.seconds += 240 * (uint32_t)abs(stops[index] - (index ? stops[index - 1] : 0));
        for (int fix = 0; fix < 30; fix++, time.seconds += 15) {
            if (index % 2 && fix > 2 && fix < 29) continue;
            MEASURED(fresh_sense_fix, unit, time, at(stops[index]));
            if (fix % 8 == 1) MEASURED(fresh_sense_celsius, unit, time, 4.0f + (float)index);
            if (fix == 9 || fix == 10) MEASURED(fresh_sense_door, unit, time, fix == 9);
            MEASURED(fresh_sense_tick, unit, time);
            finish();
        }
        if (stops[index] && index % 5 == 0) MEASURED(fresh_sense_served, unit, time, stops[index], true);
        finish();
        READ(fresh_tracking(unit, &tracking));
        if (index < 5) READ(fresh_arrival(unit, 0, &(FreshArrival){0}));
        if (index == 7) power_on();
    }
    if (tracking.deliveries < STOPS / 2 || tracking.advice == 0) printf("the tracker had too little to do\n"), exit(1);
}

static void live_a_day(void) {
    static uint16_t stops[2 * STOPS];
    static FreshActivity activities[3 * STOPS];
    static FreshPosition places[STOPS + 1];
    size_t count, ignored;
    FreshSettings settings = fresh_settings(1, 40);
    FreshSetup setup = fresh_setup(DEPARTS * 60);
    power_on();
    draft();
    MEASURED(fresh_solve, unit, &settings);
    finish();
    MEASURED(fresh_route, unit, 0, stops, 2 * STOPS, &count);
    MEASURED(fresh_set_route, unit, 0, stops, count);
    MEASURED(fresh_drive, unit, 0, &settings, 0.1f);
    MEASURED_AS("fresh_note_*", fresh_note_served(unit, 540, stops[0]));
    MEASURED(fresh_replan, unit, 540);
    MEASURED(fresh_cancel, unit);
    MEASURED(fresh_schedule, unit, 0, activities, 3 * STOPS, &ignored);
    MEASURED(fresh_about, unit, &(FreshAbout){0});
    MEASURED(fresh_end_drive, unit);
    MEASURED(fresh_set_route, unit, 0, stops, count);
    MEASURED(fresh_drive, unit, 0, &settings, 0.1f);
    for (uint16_t place = 0; place <= STOPS; place++) places[place] = at(place);
    setup.forecast_type = 1, setup.products[0] = (FreshKeeping){0.03f, 3};
    MEASURED_AS("fresh_track", fresh_track_day(unit, places, STOPS + 1, &setup, 0, &(FreshClimate){sizeof(FreshClimate), -20, 1}, (size_t)is_cold));
    drive(stops, count);
}

#define TAKE(manifest, verdict) \
    (is_cold ? take(COLD_##manifest, sizeof COLD_##manifest, verdict) : take(WORKING_##manifest, sizeof WORKING_##manifest, verdict))

static void take(const uint8_t *bytes, size_t count, FreshVerdict verdict) {
    FreshReceipt receipt = {.size = sizeof receipt};
    MEASURED(fresh_take_manifest, unit, bytes, count, &receipt);
    if (receipt.verdict != verdict) printf("the verdict is %d, not %d\n", receipt.verdict, verdict), exit(1);
}

// The revision comes during a search, and the next day's manifest is taken up by a reading.
static void follow_the_office(void) {
    static uint8_t message[1024];
    size_t count;
    FreshLabel label = {.size = sizeof label};
    FreshStop stop = {.size = sizeof stop};
    FreshTime time = {FRESH_UNIX, 20976u * 86400 + DEPARTS * 60};
    TAKE(MORNING, FRESH_STARTED);
    for (uint16_t customer = 1; customer < 5; customer++) {
        time.seconds += 360;
        MEASURED(fresh_sense_served, unit, time, customer, true);
        finish();
        MEASURED(fresh_write_status, unit, message, sizeof message, &count);
    }
    MEASURED(fresh_replan, unit, DEPARTS + 30);
    TAKE(REVISED, FRESH_MERGED);
    TAKE(TOMORROW, FRESH_WAITS);
    power_on();
    MEASURED(fresh_write_status, unit, message, sizeof message, &count);
    MEASURED(fresh_stop, unit, 1, &stop);
    time.seconds += 86400;
    MEASURED_AS("a reading that starts a waiting day", fresh_sense_tick(unit, time));
    MEASURED(fresh_label, unit, &label);
    if (label.date != 20977) printf("the next day has not begun\n"), exit(1);
}

int main(void) {
    for (is_cold = 0; is_cold < 2; is_cold++) {
        memset(flash, 0xFF, sizeof flash);
        live_a_day();
        follow_the_office();
    }
    printf("| call | a working day | with the cold truck's rules |\n|---|--:|--:|\n");
    for (size_t row = 0; peaks[row].name; row++) printf("| %s | %lu | %lu |\n", peaks[row].name, peaks[row].bytes[0], peaks[row].bytes[1]);
    return 0;
}
