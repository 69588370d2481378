//! The real firmware on an emulated Cortex-M4F. `firmware/test` runs these.

use serde_json::Value;

use crate::device::{commands_with_every_rule, result_of};
use crate::support::*;

fn firmware(variant: &str) -> String {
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
    use freshroute_core::protocol::{Deframer, Frame, Reply, Request};
    use std::io::{Read, Write};
    use std::process::{Command, Stdio};

    let saved = format!("{}/../core/tests/properties/saved-day-v1.bin", env!("CARGO_MANIFEST_DIR"));
    let script = format!("exec {} -device 'loader,file={saved},addr=0x080C0000,force-raw=on'", firmware("full"));
    let mut unit =
        Command::new("sh").args(["-c", &script]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, output, mut deframer) = (unit.stdin.take().unwrap(), unit.stdout.take().unwrap(), Deframer::new());
    let routes = std::io::BufReader::new(output).bytes().find_map(|byte| {
        match deframer.push(byte.unwrap())?.unwrap().reply().unwrap() {
            Reply::Info(_) => {
                input.write_all(Frame::request(1, &Request::Best).unwrap().bytes()).map(|()| None).unwrap()
            }
            Reply::Outcome(outcome) => Some(outcome.routes.to_vec()),
            _ => None,
        }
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
