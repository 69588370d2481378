//! The keys that a re-plan adds to a plan's JSON. `docs/replanning.md` describes them.

use serde_json::{Value, json};

use crate::model::{Event, Instance, Move, PlacedBreak, Report, Revision, Schedule, WarmSpell, clock};

/// Of keeping the order.
pub fn totals(kept: &Report) -> Value {
    json!({
        "loss": kept.loss(),
        "late_minutes": kept.late_minutes(),
        "spoiled": kept.spoiled(),
        "cost": kept.cost(),
        "driving_minutes": kept.driving_minutes(),
        "kilometres": kept.kilometres(),
        "returns": kept.returns().map(clock::show),
    })
}

pub fn replan(report: &Report, revision: &Revision) -> Value {
    let ids = |places: &[usize]| places.iter().map(|&place| report.instance.place_id(place)).collect::<Value>();
    let listed = |moves: Vec<Move>| -> Value {
        let entry =
            |stop: Move| json!({"customer": report.instance.place_id(stop.place), "from": stop.from, "to": stop.to});
        moves.into_iter().map(entry).collect()
    };
    let gain = |kept: &Report| {
        let spoiled = kept.spoiled() as i64 - report.spoiled() as i64;
        let less = |kept: Option<f64>, new: Option<f64>| Some(kept? - new?);
        json!({
            "loss": kept.loss() - report.loss(),
            "late_minutes": kept.late_minutes() - report.late_minutes(),
            "spoiled": spoiled,
            "cost": kept.cost() - report.cost(),
            "driving_minutes": kept.driving_minutes() - report.driving_minutes(),
            "kilometres": less(kept.kilometres(), report.kilometres()),
            "return_minutes": less(kept.returns(), report.returns()),
        })
    };
    let (before, situation) = (&revision.before, &revision.before.situation);
    let left_aboard = before.leftovers(&report.route(situation.vehicle)).aboard;
    let schedule = Schedule::of(&report.trips);
    let placed = |placed: &PlacedBreak| json!({"number": placed.number + 1, "leg": placed.leg + 1});
    json!({
        "message": revision.verdict(report),
        "now": clock::exact(situation.now),
        "served": ids(&situation.served),
        "cancelled": ids(&revision.cancelled),
        "given_up": ids(&revision.given_up(report)),
        "events": situation.events.iter().map(|&one| event(report.instance, one)).collect::<Value>(),
        "warm_spells": situation.warm_spells.iter().map(|spell| warm_spell(report.instance, spell)).collect::<Value>(),
        "changed": revision.is_changed(report),
        "moved": listed(revision.moves(report)),
        "moved_between_trips": listed(revision.transfers(report)),
        "gain": revision.unchanged().map(gain),
        "trip": situation.trip + 1,
        "served_on_earlier_trips": situation.served_earlier,
        "departed": situation.departed.map(clock::exact),
        "first_departed": situation.first_departed.map(clock::exact),
        "first_trip_cancelled": situation.first_trip_cancelled,
        "breaks_taken": situation.breaks_taken,
        "left_aboard": ids(&left_aboard),
        "schedule": {
            "departures": schedule.departures.iter().copied().map(clock::exact).collect::<Value>(),
            "breaks": schedule.breaks.iter().map(placed).collect::<Value>(),
        },
    })
}

/// As a situation gives it.
fn event(instance: &Instance, event: Event) -> Value {
    let id = |place| instance.place_id(place);
    match event {
        Event::SlowLeg { from, to, minutes } => {
            json!({"slow_leg": {"from": id(from), "to": id(to), "minutes": minutes}})
        }
        Event::ClosedLeg { from, to } => json!({"closed_leg": {"from": id(from), "to": id(to)}}),
        Event::Window { customer, earliest, latest } => {
            let [earliest, latest] = [earliest, latest].map(|end| end.map(clock::exact));
            json!({"window": {"customer": id(customer), "earliest": earliest, "latest": latest}})
        }
        Event::Cancel { customer } => json!({"cancel": {"customer": id(customer)}}),
        Event::CoolingLost { as_type, since } => {
            json!({"cooling_lost": {"as_type": instance.vehicle_types[as_type].id, "since": clock::exact(since)}})
        }
    }
}

fn warm_spell(instance: &Instance, spell: &WarmSpell) -> Value {
    let [since, until] = [spell.since, spell.until].map(clock::exact);
    json!({"as_type": instance.vehicle_types[spell.as_type].id, "since": since, "until": until})
}
