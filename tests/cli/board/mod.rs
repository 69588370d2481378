//! The board's server, over plain HTTP. `tests/browser/` has its page.

mod guards;
mod store;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::{Value, json};

use crate::support::*;

/// It is killed when it is dropped.
struct Board {
    process: Child,
    /// Such as 127.0.0.1:8000.
    host: String,
    token: String,
}

struct Reply {
    status: u16,
    head: String,
    body: String,
}

impl Drop for Board {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

impl Board {
    fn start(desk: &Desk, options: &str) -> Self {
        let mut process = desk.command(&format!("board --no-open --store board.sqlite {options}")).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        let ["http:", "", host, token, _] = address.split('/').collect::<Vec<_>>()[..] else {
            panic!("{}", Ran::from(process.wait_with_output().unwrap()).stderr)
        };
        Self { process, host: host.into(), token: token.into() }
    }

    /// `line` is a method and a whole path.
    fn send(&self, line: &str, headers: &[String], body: &[u8]) -> Reply {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let headers = headers.join("\r\n");
        write!(stream, "{line} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len())
            .unwrap();
        let mut bytes = Vec::new();
        // A server that refuses a body closes the connection in the middle of it.
        let _ = (stream.write_all(body), stream.read_to_end(&mut bytes));
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    /// As its page does.
    fn ask(&self, method: &str, path: &str, body: impl AsRef<[u8]>) -> Reply {
        let Self { host, token, .. } = self;
        let headers =
            [format!("Host: {host}"), format!("Origin: http://{host}"), "Content-Type: application/json".into()];
        self.send(&format!("{method} /{token}/{path}"), &headers, body.as_ref())
    }

    #[track_caller]
    fn get(&self, path: &str) -> Value {
        self.ask("GET", &format!("api/{path}"), "").json()
    }

    /// To the day as it is now.
    #[track_caller]
    fn change(&self, day: i64, mut change: Value) -> Value {
        change["revision"] = self.get(&format!("days/{day}"))["revision"].take();
        self.ask("POST", &format!("api/days/{day}/change"), change.to_string()).json()
    }
}

impl Reply {
    #[track_caller]
    fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

#[test]
fn a_plan_on_the_board_has_the_figures_that_check_gives_it() {
    let desk = Desk::new();
    let board = Board::start(&desk, "@every-rule.json");
    let shown = board.change(1, json!({"do": "optimise", "afresh": false, "seconds": 1}));
    desk.put("plan.json", board.ask("GET", "api/days/1/export/json", "").body);
    let checked = desk.json("check @every-rule.json plan.json");
    assert!(!routes(&checked).is_empty());
    assert_near(&shown["plan"]["figures"]["cost"], number(&checked["cost"]), 1e-9);
}

#[test]
fn every_sample_day_opens_and_keeps_its_cost_through_a_restart() {
    for name in ["annex4.json", "monteria.json", "monteria-costs.json", "cold-trucks.json", "formats/day.xlsx"] {
        let desk = Desk::new();
        let board = Board::start(&desk, &format!("@{name}"));
        let first = &board.get("days/1/document")["visits"][0]["id"];
        let truck = &board.get("days/1")["plan"]["trucks"][0]["vehicle"];
        let before = board.change(1, json!({"do": "move", "stops": [first], "vehicle": truck}));
        drop(board);
        assert_eq!(Board::start(&desk, "").get("days/1")["plan"], before["plan"], "{name}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_it() {
    let desk = Desk::new();
    let board = Board::start(&desk, "");
    board.get("start");
    std::process::Command::new("kill").args(["-INT", &board.process.id().to_string()]).status().unwrap();
    assert!(wait_until(|| TcpStream::connect(&board.host).is_err()));
}

#[test]
fn each_certificate_of_a_played_day_runs_from_its_own_trip_to_its_own_delivery() {
    let desk = Desk::new();
    let mut day = fixture_json("monteria-costs.json");
    day["vehicles"].as_array_mut().unwrap().truncate(1);
    let changes = [("/vehicles/0/max_trips", json!(9)), ("/vehicles/0/back_by", Value::Null)];
    let board = Board::start(desk.put_json("day.json", &with(day, &changes)), "day.json");
    let (document, shown) = (board.get("days/1/document"), board.get("days/1"));
    let (ids, truck) = (
        Vec::from_iter(list(&document["visits"]).iter().map(|visit| &visit["id"])),
        &shown["plan"]["trucks"][0]["vehicle"],
    );
    for (stops, trip) in ids.chunks(3).zip(1..=2) {
        board.change(1, json!({"do": "move", "stops": stops, "vehicle": truck, "trip": trip}));
    }
    board.ask("POST", "api/days/1/rehearsal", "").json();
    let drops = board.change(2, json!({"do": "close"}))["result"]["drops"].take();
    assert_eq!(list(&drops).len(), 6);
    for (index, drop) in list(&drops).iter().enumerate() {
        let [vehicle, customer] = ["vehicle", "customer"].map(|key| drop[key].as_str().unwrap());
        let page = board.ask("GET", &format!("api/days/2/certificate?vehicle={vehicle}&customer={customer}"), "").body;
        let time_after = |words| {
            let rest = page.split_once(words).unwrap().1;
            let (hours, minutes) = rest[rest.find(':').unwrap() - 2..][..5].split_once(':').unwrap();
            60.0 * hours.parse::<f64>().unwrap() + minutes.parse::<f64>().unwrap()
        };
        assert_near(&drop["at"], time_after("Handed over"), 1.0);
        assert_eq!(time_after("Left the depot") > number(&drops[2]["at"]), index >= 3, "{customer}");
    }
}
