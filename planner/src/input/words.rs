//! Comparing words as people type them, and words for the readers' messages.

use unicode_normalization::UnicodeNormalization;

use crate::model::LONGEST_COMPARED;
pub use crate::model::{first_few, unaccented};

/// Without case, spaces and punctuation.
pub fn fold_case(text: &str) -> String {
    text.chars().take(LONGEST_COMPARED).nfc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Without accents either.
pub fn fold(text: &str) -> String {
    fold_case(&unaccented(text))
}

/// Its words and numbers, folded, and without the little words that join them.
pub fn words(text: &str) -> Vec<String> {
    const JOINING: [&str; 8] = ["de", "del", "la", "el", "en", "of", "the", "in"];
    let letters: Vec<char> = unaccented(text).chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_alphanumeric() == b.is_alphanumeric() && a.is_numeric() == b.is_numeric());
    let all = runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter);
    all.filter(|word| !JOINING.contains(&word.as_str())).collect()
}

/// Whether `word` is among those of `list`, which has spaces between them.
pub fn is_listed(word: &str, list: &str) -> bool {
    list.split(' ').any(|other| other == word)
}

/// Whether a text has one of the words of `list`.
pub fn says(text: &str, list: &str) -> bool {
    words(text).iter().any(|word| is_listed(word, list))
}

/// The same where a word may be part of a longer one, as in `fixTime`.
pub fn has_part(text: &str, list: &str) -> bool {
    let text = fold(text);
    list.split(' ').any(|part| text.contains(part))
}

/// The known word that `word` is a slip for. Short words differ by a letter without being slips: `z` is not `x`.
pub fn slip_for<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let fold = |word: &str| unaccented(word.trim()).replace([' ', '-', '_'], "");
    let word = fold(word);
    let distance = |other: &'a str| {
        let folded = fold(other);
        let allowed = match folded.len() {
            0..4 => 0,
            4..7 => 1,
            _ => 2,
        };
        let is_opposite = [("min", "max"), ("max", "min")]
            .iter()
            .any(|(own, other)| word.starts_with(own) && folded.starts_with(other));
        let is_near = !is_opposite && word.len().abs_diff(folded.len()) <= allowed && word.len() <= 64;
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
