//! Words for the person at the terminal.

use std::io::{ErrorKind, Write};
use std::sync::{Mutex, OnceLock};

use anyhow::{Context, Result};
use freshroute_planner::{Warning, printable};

/// What lists the flags of all commands.
pub static FLAGS: OnceLock<fn() -> Vec<String>> = OnceLock::new();

/// Writes to standard error. A message may quote a user's file, so its lines are made printable and kept short.
pub fn say(label: &str, message: &str) {
    const LONGEST: usize = 2500;
    const MOST_LINES: usize = 500;
    let line = |line: &str| match line.char_indices().nth(LONGEST) {
        Some((end, _)) => printable(&line[..end]) + "...",
        None => printable(line),
    };
    let lines: Vec<String> = with_flags(message).split('\n').take(MOST_LINES).map(line).collect();
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{label}: {}", lines.join("\n  "));
}

/// The library names a setting as "`min_gain 0`", which here is a flag: "--min-gain 0".
pub fn with_flags(text: &str) -> String {
    let flags = FLAGS.get().filter(|_| text.contains('`')).map(|list| list()).unwrap_or_default();
    let (mut said, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('`') {
        let quoted = after.split_once('`').and_then(|(setting, rest)| {
            let (name, value) = setting.split_at(setting.find(' ').unwrap_or(setting.len()));
            let flag = Some(name.replace('_', "-")).filter(|flag| flags.contains(flag) && !value.contains('\n'))?;
            Some((format!("--{flag}{value}"), rest))
        });
        let (words, later) = quoted.unwrap_or_else(|| ("`".into(), after));
        said.extend([before, &words]);
        rest = later;
    }
    said + rest
}

pub fn warn(message: &str) {
    say("warning", message);
}

/// Says those that have not been said. A plan carries its day's warnings, which were said before the search.
pub fn warn_of(warnings: &[Warning]) {
    static SAID: Mutex<Vec<Warning>> = Mutex::new(Vec::new());
    let mut said = SAID.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    for warning in warnings {
        if !said.contains(warning) {
            warn(&warning.to_string());
            said.push(warning.clone());
        }
    }
}

/// Writes to standard output. A reader that has gone away has seen all that it wanted.
pub fn print(bytes: &[u8]) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}
