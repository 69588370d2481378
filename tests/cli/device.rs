//! `--port` against the core's unit on a pseudo-terminal, and `--device` against commands that are no unit.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use freshroute_core::Shape;
use freshroute_core::profile::{COLD_UNIT, ColdUnitProblem, ColdUnitWorkspace, UNIT, WORKING_UNIT};
use freshroute_core::unit::{Board, NoStorage, Unit};
use serde_json::{Value, json};
use serialport::{SerialPort, TTYPort};

use crate::support::*;

struct Terminal {
    port: TTYPort,
    started: Instant,
    storage: NoStorage,
    quality: Quality,
    sent: usize,
    /// Frames that are on their way, each with the time of its arrival.
    delayed: VecDeque<(Instant, Vec<u8>)>,
}

/// Of a line.
#[derive(Clone, Copy)]
pub struct Quality {
    /// Every so many frames that the unit sends, one is garbled, one is sent twice after chatter, and one is lost.
    pub trouble_every: usize,
    pub delay_millis: u64,
}

impl Quality {
    pub const CLEAN: Self = Self { trouble_every: usize::MAX, delay_millis: 0 };
}

impl Board for Terminal {
    type Storage = NoStorage;

    fn receive(&mut self) -> Option<u8> {
        let due = self.delayed.partition_point(|frame| frame.0 <= Instant::now());
        self.delayed.drain(..due).for_each(|(_, frame)| self.port.write_all(&frame).unwrap());
        let mut byte = [0];
        self.port.read_exact(&mut byte).ok().map(|()| byte[0])
    }

    fn send(&mut self, bytes: &[u8]) {
        self.sent += 1;
        let bytes = match self.sent % self.quality.trouble_every {
            0 => bytes[..bytes.len() - 3].into(),
            2 if self.quality.trouble_every < 100 => [b"modem ready\r\n", bytes, bytes].concat(),
            4 if self.quality.trouble_every < 100 => Vec::new(),
            _ => bytes.into(),
        };
        self.delayed.push_back((Instant::now() + Duration::from_millis(self.quality.delay_millis), bytes));
    }

    fn microseconds(&mut self) -> u64 {
        self.started.elapsed().as_micros() as u64
    }

    fn storage(&mut self) -> &mut NoStorage {
        &mut self.storage
    }
}

/// Runs `line` with `--port` set to a unit's terminal.
pub fn run_on_a_unit(desk: &Desk, line: &str, trouble_every: usize) -> Ran {
    run_on_a_unit_of(COLD_UNIT, desk, line, trouble_every)
}

fn run_on_a_unit_of(profile: Shape, desk: &Desk, line: &str, trouble_every: usize) -> Ran {
    with_a_unit_of(profile, desk, Quality { trouble_every, ..Quality::CLEAN }, |run| run(line))
}

/// `work` runs any number of lines on one unit.
pub fn with_a_unit(desk: &Desk, quality: Quality, work: impl FnOnce(&dyn Fn(&str) -> Ran)) {
    with_a_unit_of(COLD_UNIT, desk, quality, work);
}

fn with_a_unit_of<T>(profile: Shape, desk: &Desk, quality: Quality, work: impl FnOnce(&dyn Fn(&str) -> Ran) -> T) -> T {
    let ((mut port, other_end), done) = (TTYPort::pair().unwrap(), AtomicBool::new(false));
    port.set_timeout(Duration::ZERO).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut board = Terminal {
                port,
                started: Instant::now(),
                storage: NoStorage,
                quality,
                sent: 0,
                delayed: VecDeque::new(),
            };
            let (mut tables, mut workspace, mut unit) =
                (ColdUnitProblem::new(), Box::<ColdUnitWorkspace>::default(), Unit::new());
            unit.start(profile, tables.lend(), workspace.lend(), &mut board);
            while !done.load(Ordering::Relaxed) {
                if !unit.poll(&mut board) {
                    std::thread::sleep(Duration::from_micros(100));
                }
            }
        });
        let run = |line: &str| desk.run(&format!("{line} --port {}", other_end.name().unwrap()));
        // A failed assertion must not leave the unit running, since the scope waits for it.
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&run)));
        done.store(true, Ordering::Relaxed);
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

#[test]
fn a_unit_on_a_serial_port_gives_the_hosts_plan_even_on_a_bad_line() {
    let desk = Desk::new();
    let lines = [
        ("solve @monteria.json --iterations 50 --start-from @monteria-plan.json --format json", usize::MAX),
        ("solve @formats/instance-v1.json --iterations 50 --algorithm n1 --format json", 5),
        ("replan @monteria.json @monteria-plan.json @monteria-delay.json --iterations 99 --format json", 6),
    ];
    for (line, trouble_every) in lines {
        let (host, unit) = (desk.run(line).json(), run_on_a_unit(&desk, line, trouble_every).json());
        assert_eq!(
            (&unit["routes"], &unit["search"]["iterations"]),
            (&host["routes"], &host["search"]["iterations"]),
            "{line}"
        );
        assert!(number(&unit["search"]["device"]["steps"]) > 0.0);
    }
}

/// Commands that search a day with every rule, each for its JSON.
pub fn commands_with_every_rule(desk: &Desk) -> [&'static str; 8] {
    let trips = ["T1: hotel cafe", "T1: clinic school", "T1: market", "T2: canteen grocer bakery"];
    let events =
        json!([{"cooling_lost": {"as_type": "dry"}}, {"slow_leg": {"from": "cafe", "to": "depot", "minutes": 9}}]);
    desk.put_json("plan.json", &plan(&trips));
    desk.put_json("situation.json", &json!({"vehicle": "T1", "now": "08:20", "served": ["hotel"], "events": events}));
    let events = json!([{"cooling_lost": {"as_type": "dry", "since": "08:05"}}, {"cooling_restored": {}}]);
    desk.put_json("mended.json", &json!({"vehicle": "T1", "now": "08:20", "served": ["hotel"], "events": events}));
    desk.put_json("cold.json", &plan(&["T1: market hotel grocer cafe", "T2: clinic school canteen bakery"]));
    let events = json!([{"cooling_lost": {"compartment": "freezer"}}]);
    desk.put_json("thawing.json", &json!({"vehicle": "T1", "now": "09:10", "served": 1, "events": events}));
    [
        "solve @cold-trucks.json --iterations 60",
        "replan @cold-trucks.json cold.json thawing.json --iterations 40",
        "simulate @cold-trucks.json --plan cold.json --days 2",
        "solve @every-rule.json --iterations 150",
        "solve @every-rule.json --iterations 3 --start-from plan.json",
        "replan @every-rule.json plan.json situation.json --iterations 40",
        "replan @every-rule.json plan.json mended.json --iterations 40",
        "simulate @every-rule.json --plan plan.json --days 3",
    ]
}

/// Without what says where the search ran.
pub fn result_of(mut output: Value) -> Value {
    output.as_object_mut().unwrap().remove("search");
    output
}

#[test]
fn a_unit_gives_the_hosts_result_on_a_day_with_every_rule() {
    let desk = Desk::new();
    for line in commands_with_every_rule(&desk) {
        let on_the_unit = run_on_a_unit(&desk, &format!("{line} --format json"), usize::MAX).json();
        assert_eq!(result_of(on_the_unit), result_of(desk.json(line)), "{line}");
    }
}

#[test]
fn a_unit_replans_a_truck_whose_next_trip_is_not_being_loaded_yet() {
    let (desk, trips) = (Desk::new(), ["T1: cafe", "T1: school hotel"]);
    let changes = [
        ("/vehicles/0/max_trips", json!(3)),
        ("/vehicles/0/reload_minutes", json!(20)),
        ("/loading_minutes", json!(25)),
    ];
    desk.put_json("day.json", &with(small_day(), &changes)).put_json("plan.json", &plan(&trips));
    let line = "replan day.json plan.json now.json --min-gain 0";
    desk.put_json(
        "now.json",
        &json!({"vehicle": "T1", "now": "08:10", "served": 0, "departed": "08:00", "at": "cafe"}),
    );
    let on_a_unit = || run_on_a_unit(&desk, &format!("{line} --format json"), usize::MAX);
    // The second trip leaves 35 minutes after the truck has reached the cafe.
    let result = result_of(on_a_unit().json());
    assert_eq!((routes(&result).len(), result), (3, result_of(desk.json(line))));
    desk.put_json("day.json", &with(with(small_day(), &changes), &[("/loading_minutes", json!(40))]));
    on_a_unit().exits(2).says(&["leaves within loading_minutes"]);
}

#[test]
fn a_unit_is_not_given_a_rule_that_it_would_drop() {
    let desk = Desk::new();
    let solve = |profile: Shape, changes: &[(&str, Value)]| {
        desk.put_json("day.json", &with(small_day(), changes));
        run_on_a_unit_of(profile, &desk, "solve day.json --iterations 9", usize::MAX)
    };
    solve(UNIT, &[("/vehicles/0/max_trips", json!(2))]).refuses(&["cannot plan with max_trips"]);
    solve(
        UNIT,
        &[
            ("/products/0/value", json!(2)),
            ("/vehicles/0/cost_per_km", json!(1)),
            ("/vehicles/1/cost_per_km", json!(1)),
        ],
    )
    .exits(0);
    for (pointer, value, key) in [
        ("/customers/0/pickup", json!({"milk": 1}), "pickup"),
        ("/vehicles/0/max_stops", json!(2), "max_stops"),
        ("/vehicles/0/breaks", json!([{"minutes": 5, "after_work_minutes": 50}]), "after_work_minutes"),
    ] {
        solve(WORKING_UNIT, &[(pointer, value)]).refuses(&["cannot plan with", key]);
    }
    let windows =
        (8..12).map(|hour| json!({"earliest": format!("{hour}:00"), "latest": format!("{hour}:30")})).collect();
    solve(WORKING_UNIT, &[("/customers/0/windows", windows)]).refuses(&["4 windows for one customer", "holds 3"]);
}

#[test]
fn a_fleet_too_large_to_solve_on_a_unit_still_replans_there() {
    let customers =
        (0..200).map(|id| json!({"id": id, "x": id * 7 % 31, "y": id % 13, "demand": {"milk": 1}})).collect();
    let ids: Vec<String> = (0..70).map(|id| id.to_string()).collect();
    let events = json!([{"cooling_lost": {"as_type": "dry"}}, {"closed_leg": {"from": "5", "to": "6"}}]);
    let desk = Desk::new();
    desk.put_json("day.json", &with(small_day(), &[("/customers", customers)]));
    desk.put_json("plan.json", &plan(&[&format!("T1: {}", ids.join(" "))]));
    desk.put_json("situation.json", &json!({"vehicle": "T1", "now": "09:00", "served": ids[..6], "events": events}));
    run_on_a_unit(&desk, "solve day.json", usize::MAX).refuses(&["200 customers", "holds 64"]);
    let line = "replan day.json plan.json situation.json --iterations 40 --format json";
    assert_eq!(run_on_a_unit(&desk, line, usize::MAX).json()["routes"], desk.run(line).json()["routes"]);
}

#[test]
fn a_lowered_population_is_reported_with_the_way_to_match_it() {
    let (desk, line) = (Desk::new(), "solve @monteria.json --algorithm genetic --iterations 400 --format json");
    let unit = run_on_a_unit(&desk, line, usize::MAX).says(&["--param population="]).json();
    let host =
        desk.run(&format!("{line} --param population={}", unit["search"]["device"]["lowered_population"])).json();
    assert_eq!(unit["routes"], host["routes"]);
}

#[test]
fn a_unit_that_is_gone_or_silent_is_an_error_and_leaves_no_process() {
    let desk = Desk::new();
    let solve = |device: &str| desk.command("solve @annex4.json --device").arg(device).spawn().unwrap();
    // The pipe closes only when the last process that holds it has ended.
    assert!(std::process::Command::new("mkfifo").arg(desk.path("held")).status().unwrap().success());
    let children = [solve("sleep 600 >held & sleep 600"), solve("cat"), solve("echo no such board >&2")];
    assert_eq!(desk.text("held"), "");
    for (child, words) in children.into_iter().zip(["is silent", "is silent", "no such board"]) {
        Ran::from(child.wait_with_output().unwrap()).refuses(&[words, "--device"]);
    }
    desk.run("solve @annex4.json --port no-such-port").refuses(&["no-such-port"]);
}

#[test]
fn a_unit_says_what_it_is() {
    let desk = Desk::new();
    let about = run_on_a_unit(&desk, "unit --format json", usize::MAX).json();
    let expected = json!({
        "version": 1, "firmware": env!("CARGO_PKG_VERSION"), "reset_cause": "unknown", "has_day": false,
        "day_id": null, "now": null, "served": [], "saved": false, "bad_slots": 0, "manifest": null,
    });
    assert_eq!(about, expected);
    desk.run("unit").exits(2).says(&["--port"]);
}
