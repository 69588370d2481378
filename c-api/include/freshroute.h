// freshroute for C. docs/firmware/c.md is the guide.
//
// Times are minutes, and clock times count from midnight. INFINITY is "never", or a closed leg. Customers count from 1,
// and vehicles, types and products from 0. Place 0 is the depot, and further depots follow the customers.
//
// Every call that returns a status checks its pointers, sizes and values first, and is refused with a negative one. A
// pointer that is not null must point to as much as it is said to. A unit takes one call at a time. The tracker alone
// counts in seconds.
//
// No struct of a later release breaks a program that was compiled against this header:
// - A struct that begins with `size` may gain fields at its end, for which 0 is the default. Start it from zeros and set
//   its size, as in `FreshStop stop = {.size = sizeof stop};`. Do so for a result too, and for each struct of an array.
//   The library reads and writes no more than that, and never passes or returns such a struct by value.
// - Every other struct is frozen: what a later release adds to it comes in a new struct, with a call of its own. Start it
//   from the function of its name, or from zeros where it has none.

#ifndef FRESHROUTE_H
#define FRESHROUTE_H

// Made from c-api/src by `c-api/test --write-header`. Do not edit it.

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The room for a name, which is UTF-8 and ends with a 0.
#define FRESH_NAME_BYTES 24

// The memory for 64 stops, 1 vehicle, 3 types and 8 limited products, without rules.
#define FRESH_TRUCK_BYTES 51200

// The same with the rules of a working day: 2 depots, 3 windows, 4 breaks and distances.
#define FRESH_WORKING_TRUCK_BYTES 70656

// The same with `FRESH_EVERY_RULE`.
#define FRESH_COLD_TRUCK_BYTES 86016

// The memory for 64 stops, 8 vehicles, 8 types, 8 limited products, 3 depots and the rules of a working day.
#define FRESH_FLEET_BYTES 90112

// The same with `FRESH_EVERY_RULE`, which are the largest limits.
#define FRESH_COLD_FLEET_BYTES 111616

// For `has_rules`: room also for compartments, pickups, traffic, rests, a driver's terms and usual vehicles.
#define FRESH_EVERY_RULE 192

// How a call went. It was refused where this is negative, and `fresh_last_error` then has the details.
enum FreshStatus
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    FRESH_OK = 0,
    // It went well, and a search is running: call `fresh_step`.
    FRESH_SEARCHING = 1,
    FRESH_NULL = -1,
    FRESH_MISALIGNED = -2,
    // A buffer is too short.
    FRESH_TOO_SMALL = -3,
    // The pointer is not one that `fresh_init` gave, or its memory has been moved or cleared.
    FRESH_NOT_A_UNIT = -4,
    // An earlier call is lacking, this one cannot be made during a search or a drive, or the unit is in another call.
    FRESH_OUT_OF_ORDER = -5,
    // It holds no day, or one is begun and not committed.
    FRESH_NO_DAY = -6,
    // There are more of something than the limits or the shape have room for.
    FRESH_TOO_MANY = -7,
    // A value is negative, not a number or too large; a window is reversed; or the clock runs backwards.
    FRESH_OUT_OF_RANGE = -8,
    // A number names no customer, vehicle, type, product or record.
    FRESH_UNKNOWN = -9,
    // A customer appears twice.
    FRESH_REPEATED = -10,
    // The stored day or the manifest is damaged, or of a later release.
    FRESH_MALFORMED = -11,
    // The library was built without this, or it is a rule and the shape has no `has_rules`.
    FRESH_UNSUPPORTED = -12,
    // The day lacks a vehicle, a customer, a rate, a limit or a leg.
    FRESH_MISSING = -13,
    // The manifest is for another truck than the one whose day the unit follows.
    FRESH_OTHER_TRUCK = -14,
    // The manifest is for a later date, and the unit has no storage for it to wait in.
    FRESH_CANNOT_WAIT = -15,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum FreshStatus FreshStatus;
#else
typedef int32_t FreshStatus;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

enum FreshActivityKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // A trip leaves its depot.
    FRESH_DEPARTURE,
    // The driver rests, on the leg to the next visit or return, or at the depot.
    FRESH_REST,
    FRESH_VISIT,
    // A trip ends.
    FRESH_RETURN,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum FreshActivityKind FreshActivityKind;
#else
typedef uint8_t FreshActivityKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Why the tracker changed the order.
enum FreshReason
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    FRESH_NO_REASON,
    FRESH_LATE,
    FRESH_SPOILAGE,
    FRESH_LOST_COOLING,
    FRESH_RESTORED_COOLING,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum FreshReason FreshReason;
#else
typedef uint8_t FreshReason;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How the tracker knows of a delivery.
enum FreshEvidence
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    FRESH_STOOD,
    FRESH_DOOR,
    FRESH_PRESUMED,
    FRESH_TOLD,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum FreshEvidence FreshEvidence;
#else
typedef uint8_t FreshEvidence;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

enum FreshEventKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The leg `from`, `to` takes `minutes` longer, in that direction.
    FRESH_SLOW_LEG = 1,
    // The leg `from`, `to` cannot be driven, in that direction.
    FRESH_CLOSED_LEG,
    // The `customer` has a new `earliest` and `latest`. A negative one stays as it was.
    FRESH_NEW_WINDOW,
    // The `customer` is dropped.
    FRESH_CANCELLED,
    // From the clock time `since`, the goods age as on the vehicle type `as_type`.
    FRESH_COOLING_LOST,
    // It takes the place of that: the goods have spent `minutes` as on `as_type`.
    FRESH_COOLING_RESTORED,
    // The driver's last pause that counts for the rest number `from` ended at `since`, and the truck has been driven for
    // `minutes` after it. Without this, the driver is taken to have rested where the model has it.
    FRESH_RESTED,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum FreshEventKind FreshEventKind;
#else
typedef uint8_t FreshEventKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

enum FreshClock
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // By the board's clock, which counts on from the last of the other two.
    FRESH_NOW,
    // Since midnight on the day's clock.
    FRESH_LOCAL,
    // Since midnight in UTC.
    FRESH_UTC,
    // Since 1970 in UTC. Only this tells the tracker the date.
    FRESH_UNIX,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum FreshClock FreshClock;
#else
typedef uint8_t FreshClock;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a unit has done with a manifest.
enum FreshVerdict
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // It is the unit's new day.
    FRESH_STARTED = 1,
    // It has replaced what was still to come of the day.
    FRESH_MERGED,
    // It is for a later date, and is kept in storage until then.
    FRESH_WAITS,
    // The unit has this revision already.
    FRESH_KNOWN,
    // The unit has a later revision or date.
    FRESH_OUTDATED,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum FreshVerdict FreshVerdict;
#else
typedef uint8_t FreshVerdict;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A day, its plan, a search and a tracker, in your memory.
typedef struct FreshUnit FreshUnit;

// A driver's pace, limit and pay. Start from `fresh_driver`, not from zeros.
typedef struct FreshDriver {
    // Multiplies the travel times, from 0.1 to 10.
    float time_factor;
    // The most customers in the day; 65535 for any.
    uint16_t max_stops;
    // A vehicle that leaves costs its `cost_per_minute` for at least this long.
    float paid_minutes;
    // Each minute of its day past so many costs `overtime_cost_per_minute` more.
    float overtime_after_minutes;
    float overtime_cost_per_minute;
} FreshDriver;

// A break of `minutes` that is due whenever the driver has gone on for `after_minutes` without one.
typedef struct FreshRestRule {
    float minutes;
    float after_minutes;
    // 1 where all work counts, and 0 where only driving does.
    uint8_t counts_work;
} FreshRestRule;

// Between two clock times, a truck needs `factor` minutes for each minute of a leg.
typedef struct FreshPeriod {
    float from;
    float until;
    float factor;
} FreshPeriod;

// The part of an order that rides in one compartment.
typedef struct FreshStowed {
    // 0 where the order has nothing in that compartment, whose door then stays shut.
    uint8_t is_used;
    uint32_t load;
    // Its loss for each opening of that door.
    float per_opening;
} FreshStowed;

// One truck. Start from `fresh_vehicle`, not from zeros. The fields from `max_weight` on need a shape that `has_rules`. Flags are 0 or 1.
typedef struct FreshVehicle {
    uint16_t vehicle_type;
    uint8_t refrigerated;
    // In the unit of the loads.
    uint32_t capacity;
    // When it leaves, and its load starts to age.
    float departs;
    // Reaching the depot after this is late.
    float back_by;
    uint32_t max_weight;
    // Counting from 0.
    uint16_t depot;
    // Whether it drives back after its last stop.
    uint8_t returns;
    float fixed_cost;
    float cost_per_km;
    float cost_per_minute;
    // It may put off its first departure until this. Negative for no choice.
    float departs_by;
    // Each minute past so many, from its first departure to its last return, is late.
    float max_minutes;
    uint16_t max_trips;
    float reload_minutes;
} FreshVehicle;

// One stop. Start from `fresh_customer`, not from zeros. The fields from `weight` on need a shape that `has_rules`.
typedef struct FreshCustomer {
    uint32_t load;
    float service_minutes;
    // Service does not start before this.
    float earliest;
    // Service that starts after this is late.
    float latest;
    uint8_t needs_refrigeration;
    uint32_t weight;
    // How much leaving it out counts, from 1 to 100.
    uint8_t priority;
    // Makes it optional: leaving it out costs this much. Negative where it must be served.
    float skip_cost;
    // Its trip does not leave before this.
    float ready;
} FreshCustomer;

// The sizes of a day, or the most that a unit is to hold.
typedef struct FreshShape {
    uint16_t customers;
    uint16_t vehicles;
    uint16_t vehicle_types;
    // Products that have a `max_loss`.
    uint16_t limited_products;
    uint16_t depots;
    // The most windows of one customer.
    uint16_t windows;
    // The most breaks of one vehicle.
    uint16_t breaks;
    // Not 0 for a table of distances beside that of travel times.
    uint8_t has_distances;
    // 1 for room for the rules of a working day, or `FRESH_EVERY_RULE`. More depots, windows or breaks, and distances,
    // include the former.
    uint8_t has_rules;
} FreshShape;

// A time in which service may start.
typedef struct FreshWindow {
    float earliest;
    float latest;
} FreshWindow;

// A driver's break, which is to start between two clock times.
typedef struct FreshBreak {
    float minutes;
    float earliest;
    float latest;
} FreshBreak;

// How long to search, with the algorithm `lns`.
typedef struct FreshSettings {
    // With the same iterations, it gives the same plan on every target and on the host.
    uint64_t seed;
    uint64_t iterations;
    // Where this is not 0, it is the budget in place of the iterations, by the board's clock.
    uint64_t microseconds;
} FreshSettings;

// Something that bears on the rest of a route. Its kind says which fields count.
typedef struct FreshEvent {
    // A `FreshEventKind`.
    uint8_t kind;
    uint16_t from;
    uint16_t to;
    uint16_t customer;
    uint16_t as_type;
    float minutes;
    float earliest;
    float latest;
    float since;
} FreshEvent;

// Which day a unit holds, and how far it has come.
typedef struct FreshAbout {
    bool has_day;
    bool is_driving;
    // Whether the day, as it stands, would survive a loss of power.
    bool is_saved;
    // How many of the two slots it has given up on.
    uint8_t bad_slots;
    // 0 for none.
    uint32_t day_id;
    // These five are of a drive.
    uint16_t vehicle;
    // The clock time of the last report.
    float now;
    // The number of the next event.
    uint8_t event_count;
    uint8_t served_count;
    // The customers, in the order served.
    uint8_t served[64];
} FreshAbout;

// What a unit may use of your hardware. Any of the functions may be null, and none may call the unit.
//
// The storage is two slots, numbered 0 and 1, that behave like sectors of NOR flash. Its functions return 0 where they
// worked, and must fail past the end of a slot. Without all three, the unit forgets its day when the power goes.
typedef struct FreshBoard {
    // Is handed to each function.
    void *context;
    // A clock that never goes back. A budget of time needs it, and so does `FRESH_NOW`.
    uint64_t (*microseconds)(void *context);
    // Sets every byte of a slot to 0xFF.
    int32_t (*erase)(void *context, size_t slot);
    // Writes whole words, each once after an erase. `bytes` may not be aligned.
    int32_t (*write)(void *context, size_t slot, size_t offset, const uint8_t *bytes, size_t count);
    // Reads from any offset. On flash with ECC, it must catch the fault of a half-written word, and fail.
    int32_t (*read)(void *context, size_t slot, size_t offset, uint8_t *bytes, size_t count);
    // The bytes that the flash writes at once, up to 32. 0 stands for 32, which suits any power of two.
    size_t word_size;
} FreshBoard;

// What came of a manifest.
typedef struct FreshReceipt {
    uint32_t size;
    // A `FreshVerdict`.
    uint16_t verdict;
    // How many stops it added to a trip that has left. They are not taken, and the status names them.
    uint16_t refused;
} FreshReceipt;

// Whose day a manifest is, and which.
typedef struct FreshLabel {
    uint32_t size;
    // The CRC-32 of the office's id for the truck.
    uint32_t vehicle;
    char name[FRESH_NAME_BYTES];
    // In days since 1970.
    uint32_t date;
    // The time of the office's re-plan, in seconds on the day's clock; 0 for the morning's plan.
    uint32_t as_of;
    // Orders the plans of one such time.
    uint64_t number;
} FreshLabel;

// A customer of a manifest.
typedef struct FreshStop {
    uint32_t size;
    // It lasts, though the customer's number may change with each revision.
    uint32_t id;
    // For the driver.
    char name[FRESH_NAME_BYTES];
} FreshStop;

// How a plan ranks: by the first of these that differs, and less is better.
typedef struct FreshScore {
    uint16_t unassigned;
    uint16_t spoiled;
    float late_minutes;
    // The loss, plus any costs of driving and of the working day.
    float cost;
} FreshScore;

// One thing that a vehicle does. A departure and a return have the same time in all three fields.
typedef struct FreshActivity {
    FreshActivityKind kind;
    // Whether a visit's goods are past their `max_loss`.
    bool is_spoiled;
    // Of a visit, and else 0.
    uint16_t customer;
    float arrives;
    // After any waiting.
    float starts;
    float leaves;
    float late_minutes;
    // What a visit's whole order has lost.
    float loss;
} FreshActivity;

// How a product keeps. With a `q10` of 0 that is not known, and the model's rates stand in.
typedef struct FreshKeeping {
    // One unit's loss for an hour at 0 degrees Celsius.
    float per_hour_at_zero;
    // How many times faster it goes for 10 degrees more.
    float q10;
} FreshKeeping;

// What a tracker needs to know beside the day. The tracker's times are seconds.
typedef struct FreshSetup {
    // When the plan has the first trip leave, on the day's clock.
    uint32_t departs;
    // By how much the day's clock is ahead of UTC.
    int32_t utc_offset;
    uint8_t has_receiver;
    uint8_t has_door_switch;
    // Whether `celsius` is kept by cooling, which may be lost.
    uint8_t is_cooled;
    // The temperature at which the vehicle type's rates hold.
    float celsius;
    // The values of Q10 for which the temperature is added up, from the lowest. Others are interpolated.
    float q10[4];
    // By limited product.
    struct FreshKeeping products[8];
    // A vehicle type of the day that no vehicle has, for the tracker's forecast. With -1 it re-plans by the model.
    int32_t forecast_type;
} FreshSetup;

// In ten-millionths of a degree, north and east.
typedef struct FreshPosition {
    int32_t lat;
    int32_t lon;
} FreshPosition;

// The temperature that a compartment should have.
typedef struct FreshClimate {
    uint32_t size;
    float celsius;
    // Whether that is kept by cooling, which may be lost.
    uint32_t is_cooled;
} FreshClimate;

// When something was sensed.
typedef struct FreshTime {
    // A `FreshClock`.
    uint8_t clock;
    uint32_t seconds;
} FreshTime;

// How things stand. Times are seconds on the day's clock, which counts on past midnight.
typedef struct FreshTracking {
    // 0 until a reading has told it the time.
    uint32_t now;
    // Whether it has a fresh fix. Otherwise it goes by the door and the model.
    bool has_fix;
    // In any compartment.
    bool has_lost_cooling;
    // Of the first compartment, as are the excursions. NAN where the probe is dead or silent.
    float celsius;
    // How many there are to read.
    uint8_t deliveries;
    uint8_t excursions;
    // How often it has changed the order. When this grows, show the driver `fresh_route`.
    uint16_t advice;
    // Of the last change.
    FreshReason reason;
    uint32_t wild_readings;
} FreshTracking;

// How one compartment stands.
typedef struct FreshCompartment {
    uint32_t size;
    // NAN where its probe is dead or silent.
    float celsius;
    bool has_lost_cooling;
    bool is_door_open;
    // How many there are to read.
    uint16_t excursions;
} FreshCompartment;

// The record of one stop.
typedef struct FreshDelivery {
    uint16_t customer;
    FreshEvidence evidence;
    // Of the door on this trip, with this stop's own.
    uint8_t openings;
    // When its trip left.
    uint32_t departed;
    uint32_t arrives;
    uint32_t leaves;
    float late_minutes;
    // Of its trip, for which there was no temperature.
    float unmeasured_minutes;
} FreshDelivery;

// A spell in which the cooling was lost.
typedef struct FreshExcursion {
    uint32_t from;
    // 0 while it lasts.
    uint32_t to;
    float peak_celsius;
} FreshExcursion;

// When a stop to come will be reached.
typedef struct FreshArrival {
    uint16_t customer;
    uint32_t at;
} FreshArrival;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// A driver who uses no rule.
struct FreshDriver fresh_driver(void);

// Sets a vehicle's driver. This and the calls that follow it need a shape whose `has_rules` is `FRESH_EVERY_RULE`.
FreshStatus fresh_set_driver(struct FreshUnit *unit, uint16_t vehicle, const struct FreshDriver *driver);

// Sets up to 4 breaks after work or driving for a vehicle, the shortest first.
FreshStatus fresh_set_rests(struct FreshUnit *unit, uint16_t vehicle, const struct FreshRestRule *rests, size_t count);

// Sets what the truck takes back from a customer to the depot.
FreshStatus fresh_set_pickup(struct FreshUnit *unit, uint16_t customer, uint32_t load, uint32_t weight);

// Makes any other vehicle than this one `cost` more at a customer.
FreshStatus fresh_set_usual_vehicle(struct FreshUnit *unit, uint16_t customer, uint16_t vehicle, float cost);

// Sets up to 24 periods, in order and apart, for one of the classes of road 0 to 3.
FreshStatus fresh_set_traffic(struct FreshUnit *unit,
                              uint16_t road_class,
                              const struct FreshPeriod *periods,
                              size_t count);

// Sets a leg's class of road, which starts as 0.
FreshStatus fresh_set_road_class(struct FreshUnit *unit, uint16_t from, uint16_t to, uint16_t road_class);

// Sets the most that one of a vehicle's compartments 0 to 2 holds.
FreshStatus fresh_set_compartment(struct FreshUnit *unit, uint16_t vehicle, uint16_t compartment, uint32_t capacity);

// Sets how a customer's order is stowed on a vehicle type, with a part for each compartment from the first. The rates of
// `fresh_set_rates` stay those of the whole order. Where no compartment suits an order, call `fresh_forbid`.
FreshStatus fresh_set_stowage(struct FreshUnit *unit,
                              uint16_t vehicle_type,
                              uint16_t customer,
                              const struct FreshStowed *parts,
                              size_t count);

// Sets the compartment in which a limited product rides on a vehicle type, which starts as 0.
FreshStatus fresh_set_product_compartment(struct FreshUnit *unit,
                                          uint16_t vehicle_type,
                                          uint16_t product,
                                          uint16_t compartment);

// A dry vehicle that leaves at midnight, makes one trip and is never due back.
struct FreshVehicle fresh_vehicle(uint16_t vehicle_type, uint32_t capacity);

// A customer with no window and no rules.
struct FreshCustomer fresh_customer(uint32_t load, float service_minutes);

// Makes a day from `freshroute convert --format postcard` the unit's own, with an empty plan. The bytes are copied.
// `fresh_about` reports the `id`, which may be a date.
FreshStatus fresh_load_day(struct FreshUnit *unit, const uint8_t *bytes, size_t count, uint32_t id);

// Begins a day from your own data, in place of the unit's. Set every vehicle, customer, rate, limit and leg, and then
// call `fresh_commit_day`.
FreshStatus fresh_begin_day(struct FreshUnit *unit, const struct FreshShape *shape);

// Ends the day that was begun, with an empty plan. After `FRESH_MISSING`, set what `fresh_last_error` names and try again.
FreshStatus fresh_commit_day(struct FreshUnit *unit,
                             uint32_t id);

// Gives up a day that was begun. The one before comes back from storage, if there is any.
FreshStatus fresh_abandon_day(struct FreshUnit *unit);

// Sets a vehicle of the day that was begun.
FreshStatus fresh_set_vehicle(struct FreshUnit *unit, uint16_t number, const struct FreshVehicle *vehicle);

// Sets a customer.
FreshStatus fresh_set_customer(struct FreshUnit *unit, uint16_t number, const struct FreshCustomer *customer);

// Sets what a customer's whole order loses on a vehicle type: for each minute aboard, and each opening of the door.
FreshStatus fresh_set_rates(struct FreshUnit *unit,
                            uint16_t vehicle_type,
                            uint16_t customer,
                            float per_minute,
                            float per_opening);

// Sets the minutes from one place to another.
FreshStatus fresh_set_travel(struct FreshUnit *unit, uint16_t from, uint16_t to, float minutes);

// Sets what one unit of a limited product loses on a vehicle type, and the most that it may.
FreshStatus fresh_set_limit(struct FreshUnit *unit,
                            uint16_t vehicle_type,
                            uint16_t product,
                            float per_minute,
                            float per_opening,
                            float max_loss);

// Notes that a customer orders a limited product.
FreshStatus fresh_add_order(struct FreshUnit *unit, uint16_t customer, uint16_t product);

// Sets the cost of a minute of driving, the way back included. It starts as 0.
FreshStatus fresh_set_driving_weight(struct FreshUnit *unit, float per_minute);

// After `fresh_set_customer`: replaces its window by several, in order and apart.
FreshStatus fresh_set_windows(struct FreshUnit *unit,
                              uint16_t customer,
                              const struct FreshWindow *windows,
                              size_t count);

// Sets a vehicle's breaks, in the order of their `latest`.
FreshStatus fresh_set_breaks(struct FreshUnit *unit, uint16_t vehicle, const struct FreshBreak *breaks, size_t count);

// Keeps a vehicle from serving a customer.
FreshStatus fresh_forbid(struct FreshUnit *unit, uint16_t vehicle, uint16_t customer);

// Sets the most minutes by which anything may be late. With 0, windows are hard.
FreshStatus fresh_set_max_late(struct FreshUnit *unit, float minutes);

// For `cost_per_km`: so many kilometres for each minute of travel.
FreshStatus fresh_set_km_per_minute(struct FreshUnit *unit, float km);

// Or so many for each step of `fresh_set_distance`.
FreshStatus fresh_set_km_per_step(struct FreshUnit *unit, float km);

// Sets the length of a leg, in a shape that `has_distances`.
FreshStatus fresh_set_distance(struct FreshUnit *unit, uint16_t from, uint16_t to, uint16_t steps);

// Puts the unit on a vehicle of its plan, at the depot with nothing served. Only the stops of its route count from now on. It is to re-plan with these settings, and
// to keep the order unless another has fewer breaches or saves `min_gain_percent` of the cost; 0.1 is usual.
FreshStatus fresh_drive(struct FreshUnit *unit,
                        uint16_t vehicle,
                        const struct FreshSettings *settings,
                        float min_gain_percent);

// Forgets the drive, with what was served, what happened and any tracker's records. The plan stays.
FreshStatus fresh_end_drive(struct FreshUnit *unit);

// Notes that the truck has served a customer, and stands there. Here and in each note, `now` is the clock time at which
// the truck can move on. Notes are saved by the next `fresh_replan`.
FreshStatus fresh_note_served(struct FreshUnit *unit, float now, uint16_t customer);

// Notes an event. The first has number 0, and there may be 24. `fresh_about` has the next, and an earlier one replaces that event.
FreshStatus fresh_note_event(struct FreshUnit *unit,
                             float now,
                             uint8_t number,
                             const struct FreshEvent *event);

// Forgets all events but the first so many.
FreshStatus fresh_keep_events(struct FreshUnit *unit, float now, uint8_t count);

// Notes that the truck is between stops, with its minutes to each place from the depot on. Any past `count` cannot be
// reached. It holds until the next stop is served.
FreshStatus fresh_note_minutes_to(struct FreshUnit *unit, float now, const float *minutes, size_t count);

// Notes this trip's total of openings other than at stops.
FreshStatus fresh_note_extra_openings(struct FreshUnit *unit, float now, uint16_t count);

// On a working day: notes how many trips have ended, and when this one left, or a negative time if it has not. Without
// this, the unit infers both from the stops served.
FreshStatus fresh_note_trip(struct FreshUnit *unit, float now, uint16_t ended, float departed);

// Likewise, how many breaks are behind it. Without this, those are whose `latest` has passed.
FreshStatus fresh_note_breaks_taken(struct FreshUnit *unit, float now, uint8_t count);

// Saves the notes, and begins a search for the best order of the stops to come. A delay is only a later `now`.
FreshStatus fresh_replan(struct FreshUnit *unit, float now);

// Ask this after `fresh_init`, to tell today's day from yesterday's.
FreshStatus fresh_about(struct FreshUnit *unit, struct FreshAbout *about);

// Makes a unit in `memory`, which is aligned to 8 bytes and belongs to the unit from now on. It restores the day in the
// board's storage, if there is one. `board` is copied, and may be null. Where this is refused, `*unit` is null.
FreshStatus fresh_init(void *memory,
                       size_t bytes,
                       const struct FreshShape *limits,
                       const struct FreshBoard *board,
                       struct FreshUnit **unit);

// Says in English why the unit last refused a call, in up to `size` bytes with the final 0. 128 hold any.
FreshStatus fresh_last_error(const struct FreshUnit *unit, char *text, size_t size);

// The library's version, such as "0.1.0".
const char *fresh_version(void);

// Takes a whole manifest. The first gives the unit its day, and starts the drive and the tracker. A later revision
// replaces what is still to come, and keeps every record. Either ends a running search, and is saved before this returns.
// Any other leaves a search running, and is then `FRESH_SEARCHING`. This call and the next three need the feature `office`.
FreshStatus fresh_take_manifest(struct FreshUnit *unit,
                                const uint8_t *bytes,
                                size_t count,
                                struct FreshReceipt *receipt);

// Writes the unit's status for the office. `*count` is how many bytes it has, also after `FRESH_TOO_SMALL`. During a
// search it is `FRESH_OUT_OF_ORDER`. Without a manifest, this and the next two are `FRESH_NO_DAY`.
FreshStatus fresh_write_status(struct FreshUnit *unit, uint8_t *bytes, size_t capacity, size_t *count);

// That of the manifest that the unit follows.
FreshStatus fresh_label(struct FreshUnit *unit, struct FreshLabel *label);

// The id and the name of one of its customers. Past the last, it is `FRESH_UNKNOWN`.
FreshStatus fresh_stop(struct FreshUnit *unit, uint16_t customer, struct FreshStop *stop);

// For a number of iterations. 20 for each stop suit a re-plan, or 8 with a working day's rules, and 200 a whole day.
struct FreshSettings fresh_settings(uint64_t seed, uint64_t iterations);

// Sets a vehicle's route, with 0 between two trips. Its customers leave any other route.
FreshStatus fresh_set_route(struct FreshUnit *unit, uint16_t vehicle, const uint16_t *stops, size_t count);

// Begins a search for a better plan for the whole day. During a drive it is `FRESH_OUT_OF_ORDER`: use `fresh_replan`.
FreshStatus fresh_solve(struct FreshUnit *unit, const struct FreshSettings *settings);

// Does a short piece of the search. The last also saves, which may take an erase. It is `FRESH_SEARCHING` until the search has ended, and its plan is the unit's.
FreshStatus fresh_step(struct FreshUnit *unit);

// Ends a search early, and keeps its best plan. Any call that changes the day does so too.
FreshStatus fresh_cancel(struct FreshUnit *unit);

// A vehicle's stops in the best plan so far, with 0 between two trips. During a drive, it has only the stops to come of
// the unit's own vehicle. `*count` is how many there are, also after `FRESH_TOO_SMALL`.
FreshStatus fresh_route(struct FreshUnit *unit, uint16_t vehicle, uint16_t *stops, size_t capacity, size_t *count);

// The score of the best plan of the running or the last search. Look at its `unassigned`: those stops are on no route.
// It is `FRESH_OUT_OF_ORDER` for a plan that no search has seen since power-on or the last change.
FreshStatus fresh_score(struct FreshUnit *unit, struct FreshScore *score);

// What a vehicle does, in the order of time. During a drive, the unit's own has what is to come after the last report.
// It takes an entry for each stop and break, and two for each trip. `*count` is how many there are, also after
// `FRESH_TOO_SMALL`. During a search it is `FRESH_OUT_OF_ORDER`.
FreshStatus fresh_schedule(struct FreshUnit *unit,
                           uint16_t vehicle,
                           struct FreshActivity *activities,
                           size_t capacity,
                           size_t *count);

// With one depot, and no room for the rules of a working day.
struct FreshShape fresh_shape(uint16_t customers, uint16_t vehicles, uint16_t vehicle_types, uint16_t limited_products);

// The bytes that `fresh_init` needs for these limits in this build, which may be fewer than the constants say. It is 0 for
// limits that it would refuse.
size_t fresh_memory_needed(const struct FreshShape *limits);

// A cooled box at 4 degrees, with a receiver and no door switch, on a clock that is UTC. This call and all that follow
// need the feature `tracker`.
struct FreshSetup fresh_setup(uint32_t departs_seconds);

// After `fresh_drive`: the unit follows its own day from now on. `places` has a position for each, from the depot on.
FreshStatus fresh_track(struct FreshUnit *unit,
                        const struct FreshPosition *places,
                        size_t count,
                        const struct FreshSetup *setup);

// The same for a day that has a `date`, in days since 1970, or 0 for none; and for a truck that has up to two `further`
// compartments after the one of the setup. Those need the feature `probes`.
FreshStatus fresh_track_day(struct FreshUnit *unit,
                            const struct FreshPosition *places,
                            size_t count,
                            const struct FreshSetup *setup,
                            uint16_t date,
                            const struct FreshClimate *further,
                            size_t further_count);

// Takes a fix. This and each reading is `FRESH_SEARCHING` where it has set off a re-plan. Step that to its end.
// Meanwhile, readings return at once and wait for it.
FreshStatus fresh_sense_fix(struct FreshUnit *unit, struct FreshTime time, struct FreshPosition position);

// Or takes the next byte of a receiver's NMEA 0183. Damaged sentences are passed over.
FreshStatus fresh_sense_nmea(struct FreshUnit *unit, uint8_t byte);

// Takes whether the door is open.
FreshStatus fresh_sense_door(struct FreshUnit *unit, struct FreshTime time, bool is_open);

// Takes the temperature of the box. It holds for up to 20 minutes, and NAN is a dead probe.
FreshStatus fresh_sense_celsius(struct FreshUnit *unit, struct FreshTime time, float celsius);

// `fresh_sense_door` for one compartment, from 0.
FreshStatus fresh_sense_door_of(struct FreshUnit *unit, struct FreshTime time, uint8_t compartment, bool is_open);

// `fresh_sense_celsius` likewise.
FreshStatus fresh_sense_celsius_in(struct FreshUnit *unit, struct FreshTime time, uint8_t compartment, float celsius);

// Takes only the time. Give it every few seconds while there is no fix.
FreshStatus fresh_sense_tick(struct FreshUnit *unit, struct FreshTime time);

// Takes the driver's word on whether a customer has been served.
FreshStatus fresh_sense_served(struct FreshUnit *unit, struct FreshTime time, uint16_t customer, bool is_served);

// How the tracker stands.
FreshStatus fresh_tracking(struct FreshUnit *unit, struct FreshTracking *tracking);

// By its number, from 0. Past the last, it is `FRESH_UNKNOWN`.
FreshStatus fresh_compartment(struct FreshUnit *unit, uint8_t number, struct FreshCompartment *compartment);

// By its number in the order served, from 0. Past the last, this and all that follow are `FRESH_UNKNOWN`.
FreshStatus fresh_delivery(struct FreshUnit *unit, uint8_t number, struct FreshDelivery *delivery);

// The same, with the openings and the unmeasured minutes of one compartment.
FreshStatus fresh_delivery_from(struct FreshUnit *unit,
                                uint8_t compartment,
                                uint8_t number,
                                struct FreshDelivery *delivery);

// What one unit of a product had lost at that delivery, by the measured temperature. The model's two rates stand in
// where there was none.
FreshStatus fresh_delivery_loss(struct FreshUnit *unit,
                                uint8_t number,
                                struct FreshKeeping keeping,
                                float per_minute,
                                float per_opening,
                                float *loss);

// The same for a product in one compartment.
FreshStatus fresh_delivery_loss_in(struct FreshUnit *unit,
                                   uint8_t compartment,
                                   uint8_t number,
                                   struct FreshKeeping keeping,
                                   float per_minute,
                                   float per_opening,
                                   float *loss);

// By its number in the order of time.
FreshStatus fresh_excursion(struct FreshUnit *unit, uint8_t number, struct FreshExcursion *excursion);

// The same for one compartment.
FreshStatus fresh_excursion_in(struct FreshUnit *unit,
                               uint8_t compartment,
                               uint8_t number,
                               struct FreshExcursion *excursion);

// By its number in the order now advised. During a search, they are those from when it began.
FreshStatus fresh_arrival(struct FreshUnit *unit, uint8_t number, struct FreshArrival *arrival);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* FRESHROUTE_H */
