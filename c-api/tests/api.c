// The library as C sees it, under the sanitizers. Each buffer is on the heap and no larger than it must be.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "freshroute.h"
#include "manifests.inc"

#define CHECK(condition) ((condition) ? (void)0 : (printf("line %d: %s\n", __LINE__, #condition), exit(1)))
#define IS(status, call) CHECK((call) == (status))
#define OK(call) IS(FRESH_OK, call)

enum { STOPS = 4, SLOT = 8192, WORD = 8, DEPARTS = 480 };

static uint8_t flash[2][SLOT];
static uint64_t clock_now;
static FreshUnit *meddled_with;

static uint64_t microseconds(void *context) {
    CHECK(context == flash);
    if (meddled_with) IS(FRESH_OUT_OF_ORDER, fresh_cancel(meddled_with));
    return clock_now += 10;
}

static int32_t erase(void *context, size_t slot) {
    CHECK(context == flash);
    memset(flash[slot], 0xFF, SLOT);
    return 0;
}

static int32_t write_words(void *context, size_t slot, size_t offset, const uint8_t *bytes, size_t count) {
    CHECK(context == flash && offset % WORD == 0 && count % WORD == 0);
    if (offset + count > SLOT) return -1;
    memcpy(flash[slot] + offset, bytes, count);
    return 0;
}

static int32_t read_bytes(void *context, size_t slot, size_t offset, uint8_t *bytes, size_t count) {
    CHECK(context == flash);
    if (offset + count > SLOT) return -1;
    memcpy(bytes, flash[slot] + offset, count);
    return 0;
}

static const FreshBoard board = {flash, microseconds, erase, write_words, read_bytes, WORD};

static FreshShape limits(void) {
    FreshShape shape = fresh_shape(STOPS, 2, 2, 1);
    shape.windows = 2, shape.breaks = 1, shape.has_distances = 1;
    return shape;
}

// The unit is also the memory to free.
static FreshUnit *power_on(const FreshBoard *with) {
    FreshShape shape = limits();
    size_t bytes = fresh_memory_needed(&shape);
    FreshUnit *unit;
    OK(fresh_init(malloc(bytes), bytes, &shape, with, &unit));
    return unit;
}

// A street with a stop every 10 minutes. The last is due by 09:00, and the others lose more.
static void draft_a_street(FreshUnit *unit, FreshShape shape) {
    OK(fresh_begin_day(unit, &shape));
    FreshVehicle truck = fresh_vehicle(0, 99);
    truck.departs = DEPARTS;
    for (uint16_t vehicle = 0; vehicle < shape.vehicles; vehicle++) OK(fresh_set_vehicle(unit, vehicle, &truck));
    for (uint16_t to = 0; to <= STOPS; to++) {
        for (uint16_t from = 0; from <= STOPS; from++) OK(fresh_set_travel(unit, from, to, 10.0f * (float)abs(from - to)));
        if (to == 0) continue;
        FreshCustomer shop = fresh_customer(1, 5);
        shop.latest = to == STOPS ? 540 : INFINITY;
        OK(fresh_set_customer(unit, to, &shop));
        for (uint16_t type = 0; type < shape.vehicle_types; type++) OK(fresh_set_rates(unit, type, to, 0.01f, 0));
    }
}

static void finish(FreshUnit *unit) {
    FreshStatus status;
    while ((status = fresh_step(unit)) == FRESH_SEARCHING) {
    }
    OK(status);
}

static bool route_is(FreshUnit *unit, const uint16_t *expected, size_t length) {
    uint16_t stops[2 * STOPS];
    size_t count;
    OK(fresh_route(unit, 0, stops, 2 * STOPS, &count));
    return count == length && memcmp(stops, expected, sizeof *stops * count) == 0;
}

static bool last_error_has(FreshUnit *unit, const char *words) {
    char text[128];
    OK(fresh_last_error(unit, text, sizeof text));
    return strstr(text, words);
}

static void set_out(FreshUnit *unit) {
    FreshSettings settings = fresh_settings(1, 80);
    draft_a_street(unit, fresh_shape(STOPS, 1, 2, 0));
    OK(fresh_commit_day(unit, 42));
    OK(fresh_set_route(unit, 0, (uint16_t[]){1, 2, 3, 4}, STOPS));
    OK(fresh_drive(unit, 0, &settings, 0.1f));
}

static void bad_memory_is_refused(void) {
    FreshShape shape = limits(), large = fresh_shape(65, 1, 1, 0);
    size_t bytes = fresh_memory_needed(&shape);
    char *memory = calloc(bytes + 8, 1), *copy = malloc(bytes);
    FreshUnit *unit;
    FreshBoard wide = {.word_size = 33};
    CHECK(fresh_memory_needed(NULL) == 0 && fresh_memory_needed(&large) == 0);
    IS(FRESH_NULL, fresh_init(NULL, bytes, &shape, NULL, &unit));
    IS(FRESH_NULL, fresh_init(memory, bytes, NULL, NULL, &unit));
    IS(FRESH_NULL, fresh_init(memory, bytes, &shape, NULL, NULL));
    IS(FRESH_MISALIGNED, fresh_init(memory + 4, bytes, &shape, NULL, &unit));
    IS(FRESH_TOO_SMALL, fresh_init(memory, bytes - 1, &shape, NULL, &unit));
    IS(FRESH_TOO_MANY, fresh_init(memory, bytes, &large, NULL, &unit));
    IS(FRESH_OUT_OF_RANGE, fresh_init(memory, bytes, &shape, &wide, &unit));
    CHECK(unit == NULL && last_error_has(unit, "null"));
    IS(FRESH_NULL, fresh_step(NULL));
    IS(FRESH_NOT_A_UNIT, fresh_step((FreshUnit *)memory));
    IS(FRESH_MISALIGNED, fresh_step((FreshUnit *)(memory + 1)));
    OK(fresh_init(memory, bytes, &shape, NULL, &unit));
    IS(FRESH_NOT_A_UNIT, fresh_step(memcpy(copy, memory, bytes)));
    free(memory), free(copy);
}

static void bad_pointers_are_refused(void) {
    FreshUnit *unit = power_on(NULL);
    char *odd = (char *)calloc(200, 1) + 1, *text = malloc(4);
    uint16_t *stops = malloc(2 * sizeof *stops);
    size_t count;
    set_out(unit);
    IS(FRESH_NULL, fresh_route(unit, 0, NULL, 2, &count));
    IS(FRESH_NULL, fresh_route(unit, 0, stops, 2, NULL));
    IS(FRESH_MISALIGNED, fresh_route(unit, 0, (uint16_t *)odd, 2, &count));
    IS(FRESH_MISALIGNED, fresh_about(unit, (FreshAbout *)odd));
    IS(FRESH_MISALIGNED, fresh_drive(unit, 0, (FreshSettings *)odd, 0));
    IS(FRESH_OUT_OF_RANGE, fresh_set_route(unit, 0, stops, SIZE_MAX));
    IS(FRESH_NULL, fresh_load_day(unit, NULL, 9, 0));
    IS(FRESH_MALFORMED, fresh_load_day(unit, (uint8_t *)odd, 9, 0));
    IS(FRESH_TOO_SMALL, fresh_route(unit, 0, stops, 2, &count));
    CHECK(count == STOPS && stops[1] == 2);
    IS(FRESH_TOO_SMALL, fresh_schedule(unit, 0, NULL, 0, &count));
    CHECK(count == STOPS + 1);
    IS(FRESH_TOO_SMALL, fresh_last_error(unit, text, 0));
    OK(fresh_last_error(unit, text, 4));
    CHECK(strcmp(text, "the") == 0);
    free(unit), free(odd - 1), free(text), free(stops);
}

static void calls_out_of_order_are_refused(void) {
    FreshUnit *unit = power_on(&board);
    FreshSettings settings = fresh_settings(1, 80);
    FreshShape shape = fresh_shape(STOPS, 1, 1, 0);
    FreshScore score;
    size_t count;
    IS(FRESH_NO_DAY, fresh_solve(unit, &settings));
    IS(FRESH_OUT_OF_ORDER, fresh_set_travel(unit, 0, 1, 5));
    IS(FRESH_OUT_OF_ORDER, fresh_commit_day(unit, 0));
    OK(fresh_begin_day(unit, &shape));
    IS(FRESH_MISSING, fresh_commit_day(unit, 0));
    CHECK(last_error_has(unit, "Vehicle number 0"));
    IS(FRESH_OUT_OF_RANGE, fresh_set_travel(unit, 0, 1, NAN));
    IS(FRESH_UNKNOWN, fresh_set_travel(unit, 0, STOPS + 1, 5));
    IS(FRESH_UNSUPPORTED, fresh_set_max_late(unit, 5));
    draft_a_street(unit, shape);
    OK(fresh_commit_day(unit, 0));
    IS(FRESH_OUT_OF_ORDER, fresh_score(unit, &score));
    IS(FRESH_OUT_OF_ORDER, fresh_replan(unit, 500));
    CHECK(last_error_has(unit, "fresh_drive"));
    IS(FRESH_OUT_OF_ORDER, fresh_sense_tick(unit, (FreshTime){FRESH_LOCAL, 0}));
    IS(FRESH_REPEATED, fresh_set_route(unit, 0, (uint16_t[]){1, 1}, 2));
    settings.microseconds = 5000;
    meddled_with = unit;
    IS(FRESH_SEARCHING, fresh_solve(unit, &settings));
    IS(FRESH_OUT_OF_ORDER, fresh_schedule(unit, 0, NULL, 0, &count));
    finish(unit);
    meddled_with = NULL;
    CHECK(route_is(unit, (uint16_t[]){1, 2, 3, 4}, 4));
    OK(fresh_drive(unit, 0, &settings, 0.1f));
    IS(FRESH_OUT_OF_ORDER, fresh_solve(unit, &settings));
    OK(fresh_note_served(unit, 500, 1));
    IS(FRESH_OUT_OF_RANGE, fresh_replan(unit, 490));
    IS(FRESH_OUT_OF_RANGE, fresh_note_event(unit, 500, 0, &(FreshEvent){.kind = 99}));
    free(unit);
}

static void a_drive_survives_a_loss_of_power(void) {
    FreshUnit *unit = power_on(&board);
    set_out(unit);
    OK(fresh_note_served(unit, 505, 1));
    OK(fresh_note_event(unit, 505, 0, &(FreshEvent){.kind = FRESH_CANCELLED, .customer = 2}));
    OK(fresh_note_minutes_to(unit, 510, (float[]){10, 1, 10, 20, 29}, STOPS + 1));
    IS(FRESH_SEARCHING, fresh_replan(unit, 510));
    finish(unit);
    free(unit);

    unit = power_on(&board);
    FreshAbout about;
    OK(fresh_about(unit, &about));
    CHECK(about.day_id == 42 && about.is_driving && about.is_saved && about.served_count == 1 && about.served[0] == 1);
    CHECK(about.event_count == 1);
    FreshActivity activities[3];
    size_t count;
    OK(fresh_schedule(unit, 0, activities, 3, &count));
    CHECK(activities[0].customer == 4 && activities[0].arrives == 539 && activities[1].customer == 3);
    CHECK(activities[2].kind == FRESH_RETURN && activities[2].arrives == 589);
    free(unit);
}

static void the_rules_of_a_working_day_count(void) {
    FreshUnit *unit = power_on(NULL);
    FreshShape shape = limits();
    shape.vehicles = 1;
    draft_a_street(unit, shape);
    FreshVehicle truck = fresh_vehicle(0, 2);
    truck.departs = DEPARTS, truck.max_trips = 2, truck.reload_minutes = 7, truck.fixed_cost = 100;
    OK(fresh_set_vehicle(unit, 0, &truck));
    OK(fresh_set_windows(unit, 1, (FreshWindow[]){{0, 100}, {700, 800}}, 2));
    OK(fresh_set_breaks(unit, 0, &(FreshBreak){15, 600, 700}, 1));
    IS(FRESH_TOO_MANY, fresh_set_breaks(unit, 0, (FreshBreak[5]){{0, 0, 0}}, 5));
    for (uint16_t type = 0; type < 2; type++) OK(fresh_set_limit(unit, type, 0, 1, 0, 0.5f));
    OK(fresh_add_order(unit, 3, 0));
    OK(fresh_commit_day(unit, 0));
    FreshSettings settings = fresh_settings(1, 200);
    IS(FRESH_SEARCHING, fresh_solve(unit, &settings));
    finish(unit);
    FreshScore score;
    FreshActivity all[9];
    size_t count, kinds[4] = {0};
    OK(fresh_score(unit, &score));
    OK(fresh_schedule(unit, 0, all, 9, &count));
    for (size_t index = 0; index < count; index++) {
        kinds[all[index].kind]++;
        CHECK(all[index].is_spoiled == (all[index].customer == 3) && (all[index].customer != 1 || all[index].starts >= 700));
    }
    FreshAbout about;
    OK(fresh_about(unit, &about));
    CHECK(!about.is_saved && about.bad_slots == 0);
    CHECK(score.unassigned == 0 && score.spoiled == 1 && score.cost > 100);
    CHECK(kinds[FRESH_DEPARTURE] == 2 && kinds[FRESH_REST] == 1 && kinds[FRESH_VISIT] == 4 && kinds[FRESH_RETURN] == 2);
    free(unit);
}

static void compartments_pickups_traffic_and_rests_count(void) {
    FreshShape shape = fresh_shape(STOPS, 1, 1, 0);
    FreshUnit *unit = power_on(NULL);
    shape.has_rules = FRESH_EVERY_RULE;
    IS(FRESH_UNSUPPORTED, fresh_begin_day(unit, &shape));
    free(unit);
    size_t bytes = fresh_memory_needed(&shape), count;
    OK(fresh_init(malloc(bytes), bytes, &shape, NULL, &unit));

    draft_a_street(unit, shape);
    OK(fresh_set_traffic(unit, 1, &(FreshPeriod){DEPARTS, 500, 2}, 1));
    OK(fresh_set_road_class(unit, 0, 1, 1));
    OK(fresh_set_rests(unit, 0, &(FreshRestRule){15, 35, 0}, 1));
    OK(fresh_set_stowage(unit, 0, 2, (FreshStowed[]){{0, 0, 0}, {1, 1, 3}}, 2));
    OK(fresh_set_compartment(unit, 0, 1, 1));
    OK(fresh_set_usual_vehicle(unit, 1, 7, 100));
    OK(fresh_set_pickup(unit, 4, 100, 0));
    FreshDriver driver = fresh_driver();
    driver.time_factor = 0;
    IS(FRESH_OUT_OF_RANGE, fresh_set_driver(unit, 0, &driver));
    IS(FRESH_UNKNOWN, fresh_set_product_compartment(unit, 0, 0, 1));
    OK(fresh_commit_day(unit, 0));

    // The first leg takes 20 minutes, the driver rests halfway along the third, and the second door is opened once.
    FreshActivity all[6];
    OK(fresh_set_route(unit, 0, (uint16_t[]){1, 2, 3}, 3));
    OK(fresh_schedule(unit, 0, all, 6, &count));
    CHECK(count == 6 && all[1].arrives == 500 && all[2].loss > 3.349f && all[2].loss < 3.351f);
    CHECK(all[3].kind == FRESH_REST && all[3].starts == 525 && all[4].arrives == 545);

    // The last stop's pickup is too large.
    FreshSettings settings = fresh_settings(1, 200);
    FreshScore score;
    IS(FRESH_SEARCHING, fresh_solve(unit, &settings));
    finish(unit);
    OK(fresh_score(unit, &score));
    CHECK(score.unassigned == 1 && score.cost > 103);
    free(unit);
}

// A stop is 0.05 degrees further east than the one before.
static FreshPosition at(float stop) {
    return (FreshPosition){10000000, 10000000 + (int32_t)(stop * 500000)};
}

static void the_tracker_follows_a_drive(void) {
    FreshUnit *unit = power_on(&board);
    set_out(unit);
    FreshSetup setup = fresh_setup(DEPARTS * 60);
    FreshPosition places[STOPS + 1] = {at(0), at(1), at(2), at(3), at(4)};
    IS(FRESH_OUT_OF_RANGE, fresh_track(unit, places, STOPS, &setup));
    OK(fresh_track(unit, places, STOPS + 1, &setup));
    // It reaches the first stop on time, and is held up there.
    FreshTime time = {FRESH_LOCAL, 0};
    for (int second = -60; second < 28 * 60; second += 5) {
        time.seconds = (uint32_t)(DEPARTS * 60 + second);
        CHECK(fresh_sense_celsius(unit, time, 10) >= 0);
        CHECK(fresh_sense_fix(unit, time, at(second < 0 ? 0 : second < 600 ? (float)second / 600 : 1)) >= 0);
        finish(unit);
    }
    FreshTracking tracking;
    FreshDelivery delivery;
    FreshArrival arrival;
    float loss;
    OK(fresh_tracking(unit, &tracking));
    CHECK(tracking.deliveries == 1 && tracking.advice == 1 && tracking.reason == FRESH_LATE && tracking.celsius == 10);
    OK(fresh_delivery(unit, 0, &delivery));
    CHECK(delivery.customer == 1 && delivery.evidence == FRESH_STOOD && (delivery.arrives + 30) / 60 == 490);
    IS(FRESH_UNKNOWN, fresh_delivery(unit, 1, &delivery));
    OK(fresh_delivery_loss(unit, 0, (FreshKeeping){0.03f, 4}, 0, 0, &loss));
    CHECK(loss > 0.019f && loss < 0.021f);
    OK(fresh_arrival(unit, 2, &arrival));
    CHECK(arrival.customer != 4);
    for (const char *byte = "$GPGLL,0100.000,N,00103.000,E,082830,A\r\n"; *byte; byte++) CHECK(fresh_sense_nmea(unit, (uint8_t)*byte) >= 0);
    OK(fresh_tracking(unit, &tracking));
    CHECK(tracking.now == 8 * 3600 + 28 * 60 + 30);
    free(unit);
}

static void the_tracker_waits_for_its_date_and_has_a_probe_in_each_compartment(void) {
    FreshUnit *unit = power_on(&board);
    set_out(unit);
    FreshSetup setup = fresh_setup(DEPARTS * 60);
    FreshPosition places[STOPS + 1] = {at(0), at(1), at(2), at(3), at(4)};
    FreshClimate further[3] = {{sizeof *further, -20, 1}};
    IS(FRESH_TOO_MANY, fresh_track_day(unit, places, STOPS + 1, &setup, 20976, further, 3));
    OK(fresh_track_day(unit, places, STOPS + 1, &setup, 20976, further, 1));
    FreshCompartment freezer = {.size = sizeof freezer};
    for (uint32_t day = 20975; day <= 20976; day++) {
        FreshTime time = {FRESH_UNIX, day * 86400 + DEPARTS * 60};
        OK(fresh_sense_celsius_in(unit, time, 1, -19));
        OK(fresh_sense_door_of(unit, time, 1, true));
        IS(FRESH_UNKNOWN, fresh_sense_door_of(unit, time, 2, true));
        OK(fresh_compartment(unit, 1, &freezer));
        CHECK(freezer.is_door_open == (day == 20976) && (freezer.celsius == -19) == (day == 20976));
    }
    IS(FRESH_UNKNOWN, fresh_compartment(unit, 2, &freezer));
    CHECK(fresh_sense_served(unit, (FreshTime){FRESH_LOCAL, DEPARTS * 60 + 600}, 1, true) >= 0);
    FreshDelivery chilled, frozen;
    OK(fresh_delivery(unit, 0, &chilled));
    OK(fresh_delivery_from(unit, 1, 0, &frozen));
    CHECK(chilled.unmeasured_minutes > 9 && frozen.unmeasured_minutes == 0);
    free(unit);
}

#define TAKE(unit, manifest) fresh_take_manifest(unit, manifest, sizeof manifest, &receipt)

static void a_revision_keeps_what_was_served(void) {
    memset(flash, 0xFF, sizeof flash);
    FreshUnit *unit = power_on(&board);
    FreshReceipt receipt = {.size = sizeof receipt};
    FreshLabel label = {.size = sizeof label};
    FreshStop stop = {.size = sizeof stop};
    IS(FRESH_NO_DAY, fresh_label(unit, &label));
    IS(FRESH_NO_DAY, fresh_stop(unit, 1, &stop));
    OK(TAKE(unit, MORNING));
    CHECK(receipt.verdict == FRESH_STARTED && route_is(unit, (uint16_t[]){1, 2, 3}, 3));
    OK(fresh_label(unit, &label));
    CHECK(label.vehicle == 0xCED08A95 && strcmp(label.name, "T1") == 0 && label.date == 20976 && label.as_of == 0 && label.number == 1);
    memset(stop.name, 'x', sizeof stop.name);
    OK(fresh_stop(unit, 1, &stop));
    CHECK(stop.id == 101 && strcmp(stop.name, "Shop 1 in the long s") == 0);
    IS(FRESH_UNKNOWN, fresh_stop(unit, 0, &stop));
    IS(FRESH_UNKNOWN, fresh_stop(unit, 4, &stop));
    OK(TAKE(unit, MORNING));
    CHECK(receipt.verdict == FRESH_KNOWN);

    // The revision has the served shop as its customer 3, and adds a fourth, whose goods are not aboard.
    CHECK(fresh_sense_served(unit, (FreshTime){FRESH_UNIX, 20976u * 86400 + DEPARTS * 60 + 360}, 1, true) >= 0);
    finish(unit);
    OK(TAKE(unit, REVISED));
    CHECK(receipt.verdict == FRESH_MERGED && receipt.refused == 1);
    free(unit);
    unit = power_on(&board);
    FreshDelivery delivery;
    OK(fresh_delivery(unit, 0, &delivery));
    OK(fresh_stop(unit, delivery.customer, &stop));
    CHECK(delivery.customer == 3 && stop.id == 101 && route_is(unit, (uint16_t[]){1, 2}, 2));
    OK(TAKE(unit, MORNING));
    CHECK(receipt.verdict == FRESH_OUTDATED && receipt.refused == 0);
    OK(TAKE(unit, TOMORROW));
    OK(fresh_label(unit, &label));
    CHECK(receipt.verdict == FRESH_WAITS && label.date == 20976 && label.as_of == 30000 && label.number == 1ull << 40);
    free(unit);
}

static void a_manifest_that_is_refused_changes_nothing(void) {
    FreshUnit *unit = power_on(NULL);
    FreshReceipt receipt = {.size = sizeof receipt};
    uint8_t *damaged = memcpy(malloc(sizeof REVISED), REVISED, sizeof REVISED);
    damaged[sizeof REVISED / 2] ^= 1;
    OK(TAKE(unit, MORNING));
    IS(FRESH_MALFORMED, fresh_take_manifest(unit, damaged, sizeof REVISED, &receipt));
    IS(FRESH_MALFORMED, fresh_take_manifest(unit, REVISED, sizeof REVISED - 1, &receipt));
    IS(FRESH_MALFORMED, fresh_take_manifest(unit, NULL, 0, &receipt));
    IS(FRESH_NULL, fresh_take_manifest(unit, REVISED, sizeof REVISED, NULL));
    IS(FRESH_OTHER_TRUCK, TAKE(unit, OF_ANOTHER_TRUCK));
    CHECK(last_error_has(unit, "another truck"));
    IS(FRESH_CANNOT_WAIT, TAKE(unit, TOMORROW));
    IS(FRESH_TOO_MANY, TAKE(unit, WORKING_REVISED));
    OK(TAKE(unit, MORNING));
    CHECK(receipt.verdict == FRESH_KNOWN && route_is(unit, (uint16_t[]){1, 2, 3}, 3));
    free(unit), free(damaged);
}

static uint32_t crc32(const uint8_t *bytes, size_t count) {
    uint32_t sum = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * count; bit++) sum = sum >> 1 ^ ((sum ^ bytes[bit / 8] >> bit % 8) & 1 ? 0xEDB88320 : 0);
    return ~sum;
}

static void a_status_says_how_much_room_it_needs(void) {
    FreshUnit *unit = power_on(NULL);
    FreshReceipt receipt = {.size = sizeof receipt};
    size_t needed, count;
    IS(FRESH_NO_DAY, fresh_write_status(unit, NULL, 0, &needed));
    OK(TAKE(unit, MORNING));
    IS(FRESH_TOO_SMALL, fresh_write_status(unit, NULL, 0, &needed));
    uint8_t *whole = malloc(needed), *cut = malloc(needed - 1);
    IS(FRESH_TOO_SMALL, fresh_write_status(unit, cut, needed - 1, &count));
    CHECK(count == needed);
    OK(fresh_write_status(unit, whole, needed, &count));
    // That is the sum of any bytes that end with their own.
    CHECK(count == needed && memcmp(whole, "\x89" "FRS", 4) == 0 && crc32(whole, count) == 0x2144DF1C);
    IS(FRESH_SEARCHING, fresh_replan(unit, DEPARTS));
    IS(FRESH_SEARCHING, TAKE(unit, MORNING));
    IS(FRESH_OUT_OF_ORDER, fresh_write_status(unit, whole, needed, &count));
    free(unit), free(whole), free(cut);
}

static void a_result_may_be_shorter_or_longer(void) {
    FreshUnit *unit = power_on(NULL);
    FreshReceipt receipt = {.size = sizeof receipt};
    struct { uint32_t size, id, beyond; } shorter = {2 * sizeof(uint32_t), 0, 7};
    struct { FreshStop known; uint32_t later; } longer = {{.size = sizeof longer}, 7};
    OK(TAKE(unit, MORNING));
    OK(fresh_stop(unit, 2, (FreshStop *)&shorter));
    CHECK(shorter.size == 2 * sizeof(uint32_t) && shorter.id == 102 && shorter.beyond == 7);
    OK(fresh_stop(unit, 2, &longer.known));
    CHECK(longer.known.size == sizeof longer && longer.known.id == 102 && longer.known.name[5] == '2' && longer.later == 7);
    IS(FRESH_OUT_OF_RANGE, fresh_stop(unit, 2, &(FreshStop){.size = 0}));
    IS(FRESH_OUT_OF_RANGE, fresh_stop(unit, 2, &(FreshStop){.size = sizeof(FreshStop) - 1}));
    IS(FRESH_OUT_OF_RANGE, fresh_stop(unit, 2, &(FreshStop){.size = 0x20000000}));
    free(unit);
}

// Whether the third compartment, once it has stood at 0 degrees for an hour, is said to have lost its cooling.
static bool thaws(const void *further) {
    FreshUnit *unit = power_on(NULL);
    FreshSetup setup = fresh_setup(DEPARTS * 60);
    FreshPosition places[STOPS + 1] = {at(0), at(1), at(2), at(3), at(4)};
    FreshCompartment third = {.size = sizeof third};
    set_out(unit);
    OK(fresh_track_day(unit, places, STOPS + 1, &setup, 0, further, 2));
    for (uint32_t minute = 0; minute < 60; minute++) {
        FreshTime time = {FRESH_LOCAL, (DEPARTS + minute) * 60};
        CHECK(fresh_sense_fix(unit, time, at((float)minute / 70)) >= 0 && fresh_sense_celsius_in(unit, time, 2, 0) >= 0);
        finish(unit);
    }
    OK(fresh_compartment(unit, 2, &third));
    free(unit);
    return third.has_lost_cooling;
}

static void the_structs_of_an_array_may_be_shorter_or_longer(void) {
    struct { uint32_t size; float celsius; } shorter[2] = {{sizeof *shorter, -20}, {sizeof *shorter, -20}};
    struct { FreshClimate known; uint32_t later; } longer[2] = {{{sizeof *longer, 4, 0}, 0}, {{sizeof *longer, -20, 1}, 0}};
    CHECK(thaws(longer) && !thaws(shorter));

    FreshUnit *unit = power_on(NULL);
    FreshSetup setup = fresh_setup(DEPARTS * 60);
    FreshPosition places[STOPS + 1] = {at(0), at(1), at(2), at(3), at(4)};
    set_out(unit);
    longer[1].later = 1;
    IS(FRESH_UNSUPPORTED, fresh_track_day(unit, places, STOPS + 1, &setup, 0, &longer->known, 2));
    longer[1].known.size = sizeof(FreshClimate);
    IS(FRESH_OUT_OF_RANGE, fresh_track_day(unit, places, STOPS + 1, &setup, 0, &longer->known, 2));
    free(unit);
}

static float any_minutes(void) {
    const float odd[] = {NAN, INFINITY, -1, 0, 1e30f};
    return rand() % 9 ? 480.0f + (float)(rand() % 99) : odd[rand() % 5];
}

static uint16_t any_number(void) {
    return rand() % 30 ? (uint16_t)(rand() % (STOPS + 1)) : UINT16_MAX;
}

static FreshStatus any_call(FreshUnit *unit) {
    FreshSettings settings = fresh_settings((uint64_t)rand(), 5);
    FreshShape shape = fresh_shape(any_number(), any_number(), any_number(), 0);
    FreshEvent event = {(uint8_t)(rand() % 8), any_number(), any_number(), any_number(), any_number(), 9, any_minutes(), any_minutes(), 480};
    FreshSetup setup = fresh_setup(DEPARTS * 60);
    FreshPosition places[STOPS + 1] = {at(0), at(1), at(2), at(3), at(4)};
    FreshTime time = {(uint8_t)(rand() % 4), (uint32_t)(DEPARTS * 60 + rand() % 3000)};
    FreshActivity activities[3];
    uint16_t stops[3] = {any_number(), any_number(), any_number()};
    float now = any_minutes();
    size_t count;
    switch (rand() % 24) {
    case 0: return rand() % 4 ? fresh_abandon_day(unit) : fresh_begin_day(unit, &shape);
    case 1: return fresh_commit_day(unit, 1);
    case 2: return fresh_set_travel(unit, stops[0], stops[1], now);
    case 3: return fresh_set_route(unit, stops[2] / 4, stops, (size_t)rand() % 4);
    case 4: return fresh_solve(unit, &settings);
    case 5: case 6: return fresh_drive(unit, stops[0] / 4, &settings, 1);
    case 7: return fresh_end_drive(unit);
    case 8: return fresh_note_served(unit, now, stops[0]);
    case 9: return fresh_note_event(unit, now, (uint8_t)(rand() % 2), &event);
    case 10: return fresh_note_minutes_to(unit, now, (float[]){1, 2, 3, any_minutes()}, stops[0] % 5);
    case 11: return fresh_note_trip(unit, now, stops[0] / 3, any_minutes());
    case 12: case 13: return fresh_replan(unit, now);
    case 14: return fresh_route(unit, stops[0] / 3, stops, 3, &count);
    case 15: return fresh_schedule(unit, stops[0] / 3, activities, 3, &count);
    case 16: return fresh_track(unit, places, STOPS + 1, &setup);
    case 17: return fresh_sense_fix(unit, time, rand() % 9 ? at(stops[0] % 5) : (FreshPosition){INT32_MIN, INT32_MAX});
    case 18: return fresh_sense_door(unit, time, rand() % 2);
    case 19: return fresh_sense_served(unit, time, stops[0], rand() % 2);
    case 20: return fresh_cancel(unit);
    default: return fresh_step(unit);
    }
}

static void random_calls_give_a_status(void) {
    int carried_out = 0, refused = 0;
    for (unsigned seed = 1; seed <= 40; seed++) {
        FreshUnit *unit = power_on(&board);
        srand(seed);
        set_out(unit);
        for (int call = 0; call < 1000; call++) *(any_call(unit) < 0 ? &refused : &carried_out) += 1;
        free(unit);
    }
    CHECK(carried_out > 10000 && refused > 10000);
}

int main(void) {
    bad_memory_is_refused();
    bad_pointers_are_refused();
    calls_out_of_order_are_refused();
    a_drive_survives_a_loss_of_power();
    the_rules_of_a_working_day_count();
    compartments_pickups_traffic_and_rests_count();
    the_tracker_follows_a_drive();
    the_tracker_waits_for_its_date_and_has_a_probe_in_each_compartment();
    a_revision_keeps_what_was_served();
    a_manifest_that_is_refused_changes_nothing();
    a_status_says_how_much_room_it_needs();
    a_result_may_be_shorter_or_longer();
    the_structs_of_an_array_may_be_shorter_or_longer();
    random_calls_give_a_status();
    printf("freshroute %s: all passed\n", fresh_version());
    return 0;
}
