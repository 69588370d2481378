//! The real firmware on an emulated Cortex-M4F. `firmware/test` runs these.

use std::io::{BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use freshroute_core::protocol::{Deframer, Frame, Reply, Request, UNASKED};
use serde_json::{Value, json};

use crate::device::{commands_with_every_rule, result_of};
use crate::support::*;
use crate::track::drive::*;

pub fn firmware(variant: &str) -> String {
    format!("'{}/../firmware/qemu' {variant}", env!("CARGO_MANIFEST_DIR"))
}

/// The JSON of a command on the host, and on the unit.
pub fn on_both(line: &str, variant: &str) -> [Value; 2] {
    let (desk, line) = (Desk::new(), format!("{line} --format json"));
    [
        desk.run(&line).json(),
        Ran::from(desk.command(&line).args(["--device", &firmware(variant)]).output().unwrap()).json(),
    ]
}

#[test]
#[ignore = "needs QEMU and an ARM toolchain"]
fn the_firmware_gives_the_hosts_plan_for_every_algorithm() {
    for algorithm in ["lns", "genetic --param population=60", "pso", "chromatic", "n1", "n2 --param ngen=20"] {
        for instance in ["@formats/instance-v1.postcard", "@ring.vrp", "@monteria.json"] {
            let [host, unit] =
                on_both(&format!("solve {instance} --algorithm {algorithm} --iterations 250 --seed 5"), "full");
            assert_eq!(unit["routes"], host["routes"], "{algorithm} on {instance}");
        }
    }
}

#[test]
#[ignore = "needs QEMU and an ARM toolchain"]
fn the_firmware_gives_the_hosts_result_on_a_day_with_every_rule() {
    let desk = Desk::new();
    for line in commands_with_every_rule(&desk) {
        let on_the_unit =
            desk.command(line).args(["--format", "json", "--device", &firmware("full")]).output().unwrap();
        assert_eq!(result_of(Ran::from(on_the_unit).json()), result_of(desk.json(line)), "{line}");
    }
}

#[test]
#[ignore = "needs QEMU and an ARM toolchain"]
fn both_builds_give_the_hosts_replan() {
    for variant in ["full", "replan"] {
        let [host, unit] = on_both("replan @monteria.json @monteria-plan.json @monteria-delay.json", variant);
        assert_eq!((&unit["routes"], &unit["replan"]), (&host["routes"], &host["replan"]));
    }
}

#[test]
#[ignore = "needs QEMU and an ARM toolchain"]
fn the_replanning_build_says_what_it_lacks() {
    let solve =
        |line: &str| Ran::from(Desk::new().command(line).args(["--device", &firmware("replan")]).output().unwrap());
    solve("solve @annex4.json").refuses(&["4 vehicles", "holds 1"]);
    solve("solve @annex4.json --vehicles 1 --algorithm pso").refuses(&["built without pso"]);
}

#[test]
#[ignore = "needs QEMU and an ARM toolchain"]
fn the_firmware_restores_a_day_that_is_in_its_flash() {
    let saved = format!("{}/../core/tests/properties/saved-day-v1.bin", env!("CARGO_MANIFEST_DIR"));
    let script = format!("exec {} -device 'loader,file={saved},addr=0x080C0000,force-raw=on'", firmware("full"));
    let mut unit =
        Command::new("sh").args(["-c", &script]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, output, mut deframer) = (unit.stdin.take().unwrap(), unit.stdout.take().unwrap(), Deframer::new());
    let routes =
        BufReader::new(output).bytes().find_map(|byte| match deframer.push(byte.unwrap())?.unwrap().reply().unwrap() {
            Reply::Info(_) => {
                input.write_all(Frame::request(1, &Request::Best).unwrap().bytes()).map(|()| None).unwrap()
            }
            Reply::Outcome(outcome) => Some(outcome.routes.to_vec()),
            _ => None,
        });
    unit.kill().and_then(|()| unit.wait()).unwrap();
    assert_eq!(routes.unwrap(), [6, 4, 3, 1, 0]);
}

#[test]
#[ignore = "needs QEMU and an ARM toolchain"]
fn a_simulation_on_the_firmware_equals_the_hosts() {
    let [host, unit] = on_both("simulate @monteria.json --plan @monteria-plan.json --days 3", "replan");
    assert_eq!(unit, host);
}

/// A day on which a jam on the first leg makes the school late, unless it comes sooner.
fn desk_with_a_deadline() -> Desk {
    desk_with(&with(street(), &[("/customers/2/latest", json!("08:45"))]), &["T1: cafe hotel school"])
}

#[test]
#[ignore = "needs QEMU and an ARM toolchain"]
fn the_firmware_tracks_recorded_files_as_the_host_does() {
    let desk = desk_with_a_deadline();
    desk.put("log", Drive::new(8 * 3600, &[(3.0, 12), (30.0, 5), (20.0, 5)]).nmea());
    desk.put("t.csv", logger("time,celsius", |minute| (4 + minute / 5).to_string()));
    let line = format!("{TRACK} --positions log --temperatures t.csv --format json");
    let mut unit = Ran::from(desk.command(&line).args(["--device", &firmware("truck")]).output().unwrap()).json();
    unit.as_object_mut().unwrap().remove("device").unwrap();
    assert_eq!(unit, desk.run(&line).json());
    assert!(["deliveries", "advice", "excursions"].iter().all(|key| !list(&unit[key]).is_empty()), "{unit}");
}

#[test]
#[ignore = "needs QEMU and an ARM toolchain"]
fn given_its_day_and_then_only_its_receiver_the_firmware_notices_a_delay_and_sends_a_better_order() {
    let desk = desk_with_a_deadline();
    let pipes = ["host.in", "host.out", "receiver.in", "receiver.out"];
    assert!(Command::new("mkfifo").args(pipes).current_dir(desk.folder()).status().unwrap().success());
    // Open both ways, so that they stay open between the command and the test.
    let [to_unit, from_unit, mut receiver, _] =
        pipes.map(|name| std::fs::File::options().read(true).write(true).open(desk.path(name)).unwrap());
    let mut unit = Command::new("sh");
    unit.args(["-c", &format!("exec {} -serial pipe:receiver", firmware("truck"))]).current_dir(desk.folder());
    let mut unit = unit.stdin(to_unit).stdout(from_unit).spawn().unwrap();
    let started = desk.command(TRACK).args(["--start", "--device", "cat host.out & cat >host.in"]).output().unwrap();

    let jam = Drive::new(8 * 3600, &[(3.0, 12)]).nmea();
    receiver.write_all(jam.as_bytes()).unwrap();
    // Opened anew, since the emulator makes its own end non-blocking.
    let from_unit = std::fs::File::open(desk.path("host.out")).unwrap();
    let (sender, orders) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut deframer = Deframer::new();
        sender.send(BufReader::new(from_unit).bytes().find_map(|byte| {
            let packet = deframer.push(byte.unwrap())?.ok().filter(|packet| packet.sequence == UNASKED)?;
            if let Ok(Reply::Outcome(outcome)) = packet.reply() { Some(outcome.routes.to_vec()) } else { None }
        }))
    });
    let order = orders.recv_timeout(Duration::from_secs(120));
    unit.kill().and_then(|()| unit.wait()).unwrap();
    Ran::from(started).exits(0);
    desk.put("log", jam);
    let on_the_host = desk.run(&format!("{TRACK} --positions log --format json")).json();
    assert_eq!(on_the_host["advice"][0]["order"], json!(["hotel", "school", "cafe"]));
    assert_eq!(order.unwrap().unwrap(), [2, 3, 1, 0]);
}
