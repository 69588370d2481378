//! The loop through Mosquitto on the loopback interface, with TLS and a login for each truck. `firmware/test` runs these.

use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::*;
use crate::device::{Quality, with_a_unit};
use crate::emulator::firmware;

const RIGHTS: &str = "user office
topic write freshroute/north/+/manifest
topic read freshroute/north/+/status
pattern read freshroute/north/%u/manifest
pattern write freshroute/north/%u/status
";

/// It is asked to end when it is dropped, so that it ends its own children.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        Command::new("kill").arg(self.0.id().to_string()).status().and_then(|_| self.0.wait()).unwrap();
    }
}

struct Office {
    broker: Option<Running>,
    desk: Desk,
    port: u16,
}

impl Office {
    fn new() -> Self {
        let (desk, port) = (desk(), TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port());
        let settings = format!(
            "listener {port} 127.0.0.1\ncertfile broker.pem\nkeyfile broker.key\npassword_file logins\nacl_file rights\npersistence true\nuser root\n"
        );
        desk.put("broker.conf", settings)
            .put("rights", RIGHTS)
            .put("logins", "office:office word\nT1:T1 word\nT2:T2 word\n");
        let key = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
        let script = format!(
            "{key} -subj /CN=authority -keyout ca.key -out ca.pem && mosquitto_passwd -U logins && {key} -subj /CN=broker -CA ca.pem \
             -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1 -keyout broker.key -out broker.pem"
        );
        Ran::from(Command::new("sh").args(["-c", &script]).current_dir(desk.folder()).output().unwrap()).exits(0);
        let mut office = Self { broker: None, desk, port };
        office.start_the_broker();
        office
    }

    fn start_the_broker(&mut self) {
        let mut broker = Command::new("sh");
        broker.args(["-c", "PATH=$PATH:/usr/sbin; exec mosquitto -c broker.conf"]).current_dir(self.desk.folder());
        self.broker = Some(Running(broker.stderr(Stdio::null()).spawn().unwrap()));
        assert!(wait_until(|| TcpStream::connect(("127.0.0.1", self.port)).is_ok()));
    }

    fn command(&self, login: &str, line: &str) -> Command {
        let mut command = self
            .desk
            .command(&format!("{line} --broker mqtts://{login}@127.0.0.1:{}/north --broker-ca ca.pem", self.port));
        command.env("FRESHROUTE_BROKER_PASSWORD", format!("{login} word"));
        command
    }

    fn run(&self, line: &str) -> Ran {
        self.command("office", line).output().unwrap().into()
    }

    /// An emulated unit behind a relay, whose receiver is the pipe `ID.in`.
    fn truck(&self, id: &str) -> Running {
        let pipes = ["in", "out"].map(|end| format!("{id}.{end}"));
        assert!(Command::new("mkfifo").args(pipes).current_dir(self.desk.folder()).status().unwrap().success());
        let mut relay = self.command(id, &format!("relay --vehicle {id} --every 1"));
        relay.args(["--device", &format!("{} -serial pipe:{id}", firmware("truck"))]);
        Running(relay.stderr(std::fs::File::create(self.desk.path(&format!("{id}.log"))).unwrap()).spawn().unwrap())
    }

    fn drive(&self, id: &str, nmea: &str) {
        let mut receiver = std::fs::File::options().write(true).open(self.desk.path(&format!("{id}.in"))).unwrap();
        receiver.write_all(nmea.as_bytes()).unwrap();
    }

    fn wait_for(&self, what: &str, is_so: impl Fn() -> bool) {
        let began = Instant::now();
        while !is_so() {
            assert!(
                began.elapsed() < Duration::from_secs(180),
                "{what}\n{}\n{}",
                self.desk.text("T1.log"),
                self.desk.text("T2.log")
            );
            std::thread::sleep(Duration::from_millis(200));
        }
    }

    fn wait_for_log(&self, id: &str, words: &str, times: usize) {
        self.wait_for(words, || self.desk.text(&format!("{id}.log")).matches(words).count() >= times);
    }

    fn wait_for_records(&self, plan: &str, records: &[&str], times: [&str; 2]) {
        self.wait_for(plan, || {
            let rest = serde_json::from_str(&self.run(&format!("replan day.json {plan} --format json")).stdout);
            rest.is_ok_and(|rest: Value| {
                let is_late_enough = |(truck, now): (&Value, &str)| reported(truck)["now"].as_str() >= Some(now);
                served(&rest) == records && list(&rest["replan"]["trucks"]).iter().zip(times).all(is_late_enough)
            })
        });
    }
}

#[test]
#[ignore = "needs Mosquitto, QEMU and an ARM toolchain"]
fn one_emulated_truck_breaks_down_the_other_takes_over_and_all_records_come_home() {
    let mut office = Office::new();
    office.run("manifest day.json plan.json").exits(0);
    let _trucks = ["T1", "T2"].map(|id| office.truck(id));
    for (id, nmea) in [("T1", &drive_of_t1()), ("T2", &drives_of_t2()[0])] {
        office.wait_for_log(id, "the unit follows it", 1);
        office.drive(id, nmea);
    }
    office.wait_for_records("plan.json", &["T1 hotel", "T2 cafe"], ["08:29"; 2]);
    office.run("replan day.json plan.json --truck T1 --breakdown -o rest.json").exits(0);
    office.run("manifest day.json rest.json").exits(0);
    office.wait_for_log("T2", "the unit follows it", 2);

    // The second trip is driven without coverage.
    office.broker = None;
    office.wait_for_log("T2", "Trying again", 1);
    office.drive("T2", &drives_of_t2()[1]);
    office.start_the_broker();
    office.wait_for_records("rest.json", &["T1 hotel", "T2 cafe", "T2 school"], ["08:29", "09:42"]);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_broker_s_refusals_name_their_fix_and_no_password() {
    let office = Office::new();
    let (publish, port) = ("manifest day.json plan.json", office.port);
    let as_login = |login| Ran::from(office.command(login, publish).output().unwrap());
    as_login("T1").refuses(&["refused freshroute/north/T1/manifest", "let this login write"]);
    as_login("nobody").refuses(&["refused the login"]);
    office.run("replan day.json plan.json").refuses(&["no status of any truck", "freshroute/north/T1/status"]);
    let with = |address: &str| office.desk.run(&format!("{publish} --broker {address}"));
    with(&format!("mqtts://office@127.0.0.1:{port}")).refuses(&["not trusted", "--broker-ca"]);
    let plain = with(&format!("mqtt://office:secret@127.0.0.1:{port}")).exits(1).says(&["mqtts://"]);
    assert!(!plain.stderr.contains("secret"));
}

#[test]
#[ignore = "needs Mosquitto"]
fn one_exchange_brings_a_unit_up_to_date_and_the_office_too() {
    let office = Office::new();
    office.desk.put("T1.nmea", drive_of_t1());
    office.run("manifest day.json plan.json").exits(0).says(&["published: T1, T2"]);
    let relay = |id: &str| {
        format!(
            "relay --vehicle {id} --once --broker mqtts://{id}:{id}%20word@127.0.0.1:{}/north --broker-ca ca.pem",
            office.port
        )
    };
    with_a_unit(&office.desk, Quality::CLEAN, |run| {
        run("track day.json plan.json --vehicle T1 --positions T1.nmea").exits(0);
        run(&relay("T1")).exits(0).says(&["the unit follows it", "freshroute/north/T1/status"]);
        run(&relay("T2")).exits(1).says(&["follows the day of T1"]);
    });
    assert_eq!(served(&office.run("replan day.json plan.json --format json").json()), ["T1 hotel"]);
}
