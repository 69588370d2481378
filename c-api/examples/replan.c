// A truck's day from your own data: plan it, re-plan it after a delay, and print the arrival times.

#include <stdio.h>
#include <stdlib.h>

#include "freshroute.h"

enum { SHOPS = 4, DEPOT = 0, TRUCK = 0, REEFER = 0 };

static const struct {
    const char *name;
    uint32_t crates;
    float loss_per_minute, latest;
} shops[SHOPS + 1] = {
    [1] = {"cafe", 12, 0.040f, INFINITY},
    [2] = {"hotel", 20, 0.030f, INFINITY},
    [3] = {"grocer", 8, 0.020f, INFINITY},
    [4] = {"school", 10, 0.002f, 9 * 60 + 15},
};

// Row is from, and column is to. The depot comes first.
static const float minutes[SHOPS + 1][SHOPS + 1] = {
    {0, 10, 16, 22, 25}, {10, 0, 8, 14, 18}, {16, 8, 0, 7, 15}, {22, 14, 7, 0, 9}, {25, 18, 15, 9, 0},
};

static uint64_t memory[FRESH_TRUCK_BYTES / 8];
static FreshUnit *unit;

static FreshStatus must(FreshStatus status) {
    if (status < 0) {
        char text[128];
        fresh_last_error(unit, text, sizeof text);
        printf("error %d: %s\n", (int)status, text);
        exit(1);
    }
    return status;
}

static void build_day(void) {
    FreshShape shape = fresh_shape(SHOPS, 1, 1, 0);
    must(fresh_begin_day(unit, &shape));
    FreshVehicle truck = fresh_vehicle(REEFER, 60);
    truck.departs = 8 * 60;
    must(fresh_set_vehicle(unit, TRUCK, &truck));
    for (uint16_t number = 1; number <= SHOPS; number++) {
        FreshCustomer shop = fresh_customer(shops[number].crates, 5);
        shop.latest = shops[number].latest;
        must(fresh_set_customer(unit, number, &shop));
        must(fresh_set_rates(unit, REEFER, number, shops[number].loss_per_minute, 0.01f));
    }
    for (uint16_t from = DEPOT; from <= SHOPS; from++) {
        for (uint16_t to = DEPOT; to <= SHOPS; to++) {
            must(fresh_set_travel(unit, from, to, minutes[from][to]));
        }
    }
    must(fresh_commit_day(unit, 20260302));
}

static void finish_and_print(const char *title) {
    while (must(fresh_step(unit)) == FRESH_SEARCHING) {
        // Each step is short: feed the watchdog and serve other work here.
    }
    FreshScore score;
    must(fresh_score(unit, &score));
    printf("%s: %d left out, %d min late\n", title, score.unassigned, (int)(score.late_minutes + 0.5f));
    FreshActivity activities[SHOPS + 2];
    size_t count;
    must(fresh_schedule(unit, TRUCK, activities, SHOPS + 2, &count));
    for (size_t index = 0; index < count; index++) {
        if (activities[index].kind == FRESH_VISIT) {
            int at = (int)(activities[index].arrives + 0.5f);
            printf("  %02d:%02d %s\n", at / 60, at % 60, shops[activities[index].customer].name);
        }
    }
}

int main(void) {
    FreshShape limits = fresh_shape(64, 1, 3, 8);
    must(fresh_init(memory, sizeof memory, &limits, NULL, &unit));
    build_day();

    FreshSettings settings = fresh_settings(1, 200);
    must(fresh_solve(unit, &settings));
    finish_and_print("Morning");

    // The truck has served the cafe, and gets away only at 08:45.
    must(fresh_drive(unit, TRUCK, &settings, 0.1f));
    must(fresh_note_served(unit, 8 * 60 + 45, 1));
    must(fresh_replan(unit, 8 * 60 + 45));
    finish_and_print("After the delay");
    return 0;
}
