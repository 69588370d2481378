//! Words for the readers' messages: what a mistyped word was meant to be, and what was expected.

/// The known word that `word` is a slip for. Short words differ by a letter without being slips: `z` is not `x`.
pub fn slip_for<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let fold = |word: &str| word.trim().to_lowercase().replace([' ', '-', '_'], "");
    let word = fold(word);
    let distance = |other: &'a str| {
        let folded = fold(other);
        let allowed = match folded.len() {
            0..4 => 0,
            4..7 => 1,
            _ => 2,
        };
        let is_near = word.len().abs_diff(folded.len()) <= allowed && word.len() <= 64;
        let distance = is_near.then(|| strsim::osa_distance(&word, &folded))?;
        (distance <= allowed).then_some((distance, other))
    };
    known.filter_map(distance).min().map(|(_, other)| other)
}

/// The order of a matrix: "the depot, then the 40 customers".
pub fn matrix_order(places: usize, depots: usize) -> String {
    let first = if depots == 1 { "the depot".into() } else { format!("the {depots} depots") };
    format!("{first}, then the {} customers", places - depots)
}

/// What to offer in place of an unknown id: its likely meaning, or the first few that exist.
pub fn id_list<'a>(unknown: &str, ids: impl Iterator<Item = &'a str> + Clone) -> String {
    const SHOWN: usize = 8;
    if let Some(meant) = slip_for(unknown, ids.clone()) {
        return format!("{meant:?} if you meant that");
    }
    let shown: Vec<String> = ids.clone().take(SHOWN).map(|id| format!("{id:?}")).collect();
    match ids.count() {
        0 => "none, or add it first".into(),
        count => format!("one of {}{}", shown.join(", "), if count > SHOWN { ", ..." } else { "" }),
    }
}
