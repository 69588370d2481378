use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn files_under(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

pub fn fixture(name: &str) -> String {
    format!("{}/../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture_json(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(fixture(name)).unwrap()).unwrap()
}

/// A scratch folder in which commands run.
pub struct Desk(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn put(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn put_json(&self, name: &str, content: &Value) -> &Self {
        self.put(name, content.to_string())
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split at spaces, and `@name` is a fixture.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_freshroute"));
        command.args(line.split_whitespace().map(|word| word.strip_prefix('@').map_or(word.into(), fixture)));
        command.current_dir(self.folder()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.run_with_input(line, b"")
    }

    pub fn run_with_input(&self, line: &str, input: &[u8]) -> Ran {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        Ran::from(child.wait_with_output().unwrap())
    }

    /// The JSON that a command prints, with or without breaches.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --format json")).json()
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
            bytes: output.stdout,
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert!([0, 3].contains(&self.code), "exit {}: {}", self.code, self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn prints(self, words: &[&str]) -> Self {
        words
            .iter()
            .for_each(|word| assert!(self.stdout.contains(word), "no {word:?} in: {}{}", self.stdout, self.stderr));
        self
    }

    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        words.iter().for_each(|word| assert!(self.stderr.contains(word), "no {word:?} in: {}", self.stderr));
        self
    }

    /// Exit 1, nothing on standard output, and these words in the message.
    #[track_caller]
    pub fn refuses(self, words: &[&str]) {
        assert_eq!(self.exits(1).says(words).stdout, "");
    }
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    let Value::Array(items) = value else { panic!("{value} is not a list") };
    items
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((number(found) - expected).abs() <= tolerance, "{found} is not {expected}");
}

/// Each route as "vehicle: customer customer ...".
pub fn routes(plan: &Value) -> Vec<String> {
    let stops = |route: &Value| {
        list(&route["stops"]).iter().map(|stop| stop["customer"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    list(&plan["routes"])
        .iter()
        .map(|route| format!("{}: {}", route["vehicle"].as_str().unwrap(), stops(route)))
        .collect()
}

/// The plan that [`routes`] describes.
pub fn plan(routes: &[&str]) -> Value {
    let route = |text: &&str| {
        let (vehicle, stops) = text.split_once(':').unwrap();
        let stops: Value = stops.split_whitespace().map(|id| serde_json::json!({"customer": id})).collect();
        serde_json::json!({"vehicle": vehicle, "stops": stops})
    };
    serde_json::json!({"routes": routes.iter().map(route).collect::<Value>()})
}

/// Three customers on a line, ten minutes apart, so that its figures can be worked out on paper.
pub fn small_day() -> Value {
    serde_json::json!({
        "version": 1,
        "start": "08:00",
        "products": [{"id": "milk"}],
        "vehicle_types": [
            {"id": "reefer", "refrigerated": true, "loss_per_hour": {"milk": 0.06}, "loss_per_opening": {"milk": 0.01}},
            {"id": "dry", "loss_per_hour": {"milk": 0.6}, "loss_per_opening": {"milk": 0.02}}
        ],
        "vehicles": [{"id": "T1", "type": "reefer", "capacity": 10}, {"id": "T2", "type": "dry", "capacity": 10}],
        "depot": {"x": 0, "y": 0},
        "customers": [
            {"id": "cafe", "x": 10, "y": 0, "service_minutes": 5, "demand": {"milk": 1}},
            {"id": "hotel", "x": 20, "y": 0, "service_minutes": 5, "demand": {"milk": 2}},
            {"id": "school", "x": 30, "y": 0, "service_minutes": 5, "demand": {"milk": 3}}
        ],
        "travel": {"speed_kmh": 60}
    })
}

/// Its fleet, for customers who have no time of their own.
pub fn small_day_with(changes: &[(&str, Value)]) -> Value {
    with(with(small_day(), &[("/service_minutes", serde_json::json!(5))]), changes)
}

/// `document` with a value put at each JSON pointer.
pub fn with(mut document: Value, changes: &[(&str, Value)]) -> Value {
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match document.pointer_mut(parent).unwrap() {
            Value::Array(items) => items[key.parse::<usize>().unwrap()] = value.clone(),
            object => object[key] = value.clone(),
        }
    }
    document
}

/// Whether `found` has all that `given` has. Numbers are compared by value.
pub fn holds(found: &Value, given: &Value) -> bool {
    match given {
        Value::Object(entries) => entries.iter().all(|(key, value)| holds(&found[key], value)),
        Value::Array(items) => {
            let holds_each = |found: &Vec<Value>| found.iter().zip(items).all(|(a, b)| holds(a, b));
            found.as_array().is_some_and(|found| found.len() == items.len() && holds_each(found))
        }
        Value::Number(given) => found.as_f64() == given.as_f64(),
        _ => found == given,
    }
}

/// Whether it comes true within half a minute.
#[cfg(target_os = "linux")]
pub fn wait_until(is_true: impl Fn() -> bool) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        is_true()
    })
}

/// Whether a process has a signal in its `SigCgt` (caught) or its `SigIgn` (ignored).
#[cfg(target_os = "linux")]
pub fn has_signal(child: &std::process::Child, set: &str, signal: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix(set)).unwrap();
    u64::from_str_radix(mask[1..].trim(), 16).unwrap() >> (signal - 1) & 1 != 0
}
