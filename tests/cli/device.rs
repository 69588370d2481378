//! `--port` against the core's unit on a pseudo-terminal, and `--device` against commands that are no unit.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use freshroute_core::profile::{UNIT, UnitProblem, UnitWorkspace};
use freshroute_core::unit::{Board, NoStorage, Unit};
use serde_json::json;
use serialport::{SerialPort, TTYPort};

use crate::support::*;

struct Terminal {
    port: TTYPort,
    started: Instant,
    storage: NoStorage,
    /// Every so many frames that it sends, one is garbled, one is sent twice after chatter, and one is lost.
    trouble_every: usize,
    sent: usize,
}

impl Board for Terminal {
    type Storage = NoStorage;

    fn receive(&mut self) -> Option<u8> {
        let mut byte = [0];
        self.port.read_exact(&mut byte).ok().map(|()| byte[0])
    }

    fn send(&mut self, bytes: &[u8]) {
        self.sent += 1;
        let bytes = match self.sent % self.trouble_every {
            0 => bytes[..bytes.len() - 3].into(),
            2 if self.trouble_every < 100 => [b"modem ready\r\n", bytes, bytes].concat(),
            4 if self.trouble_every < 100 => Vec::new(),
            _ => bytes.into(),
        };
        self.port.write_all(&bytes).unwrap();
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
    let ((mut port, other_end), done) = (TTYPort::pair().unwrap(), AtomicBool::new(false));
    port.set_timeout(Duration::ZERO).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut board = Terminal { port, started: Instant::now(), storage: NoStorage, trouble_every, sent: 0 };
            let (mut tables, mut workspace, mut unit) =
                (UnitProblem::new(), Box::<UnitWorkspace>::default(), Unit::new());
            unit.start(UNIT, tables.lend(), workspace.lend(), &mut board);
            while !done.load(Ordering::Relaxed) {
                if !unit.poll(&mut board) {
                    std::thread::sleep(Duration::from_micros(100));
                }
            }
        });
        let ran = desk.run(&format!("{line} --port {}", other_end.name().unwrap()));
        done.store(true, Ordering::Relaxed);
        ran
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
