//! Words for the person at the terminal.

use std::io::Write;

/// Text with every character that could steer a terminal, or reorder a line, spelled out.
pub fn plain(text: &str) -> String {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
    };
    text.chars().fold(String::with_capacity(text.len()), |mut safe, c| {
        if steers(c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
        safe
    })
}

/// Writes to standard error. A message may quote a user's file, so its lines are made plain and kept short.
pub fn say(label: &str, message: &str) {
    const LONGEST: usize = 600;
    let line = |line: &str| match line.char_indices().nth(LONGEST) {
        Some((end, _)) => plain(&line[..end]) + "...",
        None => plain(line),
    };
    let lines: Vec<String> = message.split('\n').take(40).map(line).collect();
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{label}: {}", lines.join("\n  "));
}

pub fn warn(message: &str) {
    say("warning", message);
}
