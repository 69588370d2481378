//! Users' text, made safe to show.

/// Text with every character that could steer a terminal, or reorder a line, spelled out.
///
/// Errors and warnings quote users' files as they are, so pass them through this on their way to a terminal.
///
/// ```
/// assert_eq!(freshroute_planner::printable("caf\u{e9}\u{1b}[2J"), r"café\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> String {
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
