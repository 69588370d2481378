// Plans a day from `freshroute convert --format postcard`, and prints the routes as a .sol file has them.

#include <stdio.h>

#include "freshroute.h"

static const uint8_t day[] = {
#include "day.inc"
};

static uint64_t memory[FRESH_FLEET_BYTES / 8];

int main(void) {
    FreshUnit *unit;
    FreshShape limits = fresh_shape(64, 8, 8, 8);
    FreshSettings settings = fresh_settings(7, 200);
    if (fresh_init(memory, sizeof memory, &limits, NULL, &unit) < 0 || fresh_load_day(unit, day, sizeof day, 0) < 0 ||
        fresh_solve(unit, &settings) < 0) {
        return 1;
    }
    while (fresh_step(unit) == FRESH_SEARCHING) {
    }
    uint16_t stops[64];
    size_t count;
    for (uint16_t vehicle = 0; fresh_route(unit, vehicle, stops, 64, &count) == FRESH_OK; vehicle++) {
        printf("Route #%d:", vehicle + 1);
        for (size_t index = 0; index < count; index++) {
            printf(" %d", stops[index]);
        }
        printf("\n");
    }
    return 0;
}
