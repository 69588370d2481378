// With the default features, the memory that an earlier release's constants gave still plans a day.

#include <stdio.h>
#include <stdlib.h>

#include "freshroute.h"

#define OK(call) ((call) >= 0 ? (void)0 : (printf("line %d, with %zu bytes\n", __LINE__, bytes), exit(1)))

enum { STOPS = 20 };

static void plan_a_street(FreshShape limits, size_t bytes) {
    FreshUnit *unit;
    FreshShape shape = fresh_shape(STOPS, 1, 1, 0);
    FreshVehicle truck = fresh_vehicle(0, STOPS);
    FreshCustomer shop = fresh_customer(1, 5);
    FreshSettings settings = fresh_settings(1, 20);
    OK(fresh_init(malloc(bytes), bytes, &limits, NULL, &unit));
    OK(fresh_begin_day(unit, &shape));
    OK(fresh_set_vehicle(unit, 0, &truck));
    for (uint16_t to = 0; to <= STOPS; to++) {
        for (uint16_t from = 0; from <= STOPS; from++) OK(fresh_set_travel(unit, from, to, (float)abs(from - to)));
        if (to == 0) continue;
        OK(fresh_set_customer(unit, to, &shop));
        OK(fresh_set_rates(unit, 0, to, 0.01f, 0));
    }
    OK(fresh_commit_day(unit, 0));
    OK(fresh_solve(unit, &settings));
    while (fresh_step(unit) == FRESH_SEARCHING) {
    }
    OK(fresh_drive(unit, 0, &settings, 0.1f));
    OK(fresh_replan(unit, 10));
    free(unit);
}

int main(void) {
    FreshShape limits = fresh_shape(64, 1, 3, 8);
    plan_a_street(limits, 36864);
    limits.depots = 2, limits.windows = 3, limits.breaks = 4, limits.has_distances = 1;
    plan_a_street(limits, 53248);
    limits.vehicles = limits.vehicle_types = 8, limits.depots = 3;
    plan_a_street(limits, 83968);
    return 0;
}
