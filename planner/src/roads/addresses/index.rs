//! Which of a map's streets and towns an address names.

use std::collections::{BTreeMap, HashMap};

use super::number::HouseNumber;
use super::spelling::{StreetName, Token, key, phrases, tokens};
use crate::roads::map::{Gazetteer, NamedStreet};

/// Of a street or a town.
const MOST_WORDS: usize = 8;

pub struct Index<'a> {
    pub gazetteer: &'a Gazetteer,
    /// By core.
    streets: BTreeMap<String, Vec<(StreetName, &'a NamedStreet)>>,
    localities: HashMap<String, Vec<u32>>,
}

/// How a street's name was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spelling {
    Typo,
    /// Without its kind or its direction, or with one that the map lacks.
    Partial,
    Whole,
}

/// What an address says.
pub struct Reading<'a> {
    pub name: StreetName,
    pub spelling: Spelling,
    /// Each with the name of it that is meant.
    pub streets: Vec<&'a (StreetName, &'a NamedStreet)>,
    pub number: Option<HouseNumber>,
    pub is_number_first: bool,
    /// For each town or postcode that it names, the map's localities of that name.
    pub localities: Vec<&'a [u32]>,
    /// The words after the street that could be a town, where the map knows none of them.
    pub unknown_town: Option<String>,
    /// A number of five digits after the street.
    pub postcode: Option<u32>,
}

impl<'a> Index<'a> {
    pub fn new(gazetteer: &'a Gazetteer) -> Self {
        let mut index = Self { gazetteer, streets: BTreeMap::new(), localities: HashMap::new() };
        for street in &gazetteer.streets {
            for name in street.names.iter().map(|name| StreetName::of(&tokens(name))) {
                index.streets.entry(name.core.clone()).or_default().push((name, street));
            }
        }
        for (locality, number) in gazetteer.localities.iter().zip(0..) {
            index.localities.entry(key(&tokens(&locality.name))).or_default().push(number);
        }
        index
    }

    pub fn with_core(&self, core: &str) -> &[(StreetName, &'a NamedStreet)] {
        self.streets.get(core).map_or(&[], Vec::as_slice)
    }

    /// `None` where the map has no street that it names.
    pub fn read(&self, address: &str) -> Option<Reading<'_>> {
        let phrases = phrases(address);
        let readings = (0..phrases.len()).filter_map(|at| {
            let spelled = |spelling| self.read_in(&phrases, at, spelling);
            spelled(Spelling::Partial).or_else(|| spelled(Spelling::Typo))
        });
        // A shop may be called after a street, and has no number.
        let has_number = |reading: &Reading| reading.number.is_some();
        let best = readings.rev().max_by_key(|reading| (has_number(reading), reading.spelling))?;
        let is_numbered_elsewhere = || {
            phrases.iter().any(|phrase| matches!(phrase[..], [Token::Number(_), Token::Word(_), Token::Word(_), ..]))
        };
        (has_number(&best) || best.name.kind.is_some() || !is_numbered_elsewhere()).then_some(best)
    }

    /// The longest street's name in one phrase.
    fn read_in(&self, phrases: &[Vec<Token>], at: usize, least: Spelling) -> Option<Reading<'_>> {
        let phrase = &phrases[at][..];
        let spans = (1..=phrase.len().min(MOST_WORDS))
            .rev()
            .flat_map(|length| (0..=phrase.len() - length).map(move |start| (start, start + length)));
        let readings =
            spans.filter(|&(start, end)| self.stands_alone(phrase, start, end)).filter_map(|(start, end)| {
                let (before, words, after) = (&phrase[..start], &phrase[start..end], &phrase[end..]);
                let name = StreetName::of(words);
                // "Dundalk" is the town, and not Dundalk Avenue, unless it comes first and has a number.
                if (at > 0 || words.len() == phrase.len())
                    && name.kind.is_none()
                    && self.localities.contains_key(&key(words))
                {
                    return None;
                }
                let (spelling, streets) = self.streets_called(&name, least)?;
                let (first, last) = (HouseNumber::at_the_end(before), HouseNumber::at_the_start(after));
                let is_number_first = first.is_some() && (last.is_none() || !words[0].may_open_a_name());
                let number = if is_number_first { first } else { last }
                    .or_else(|| self.number_apart(phrases.get(at + 1)?))
                    .or_else(|| self.number_apart(&phrases[at.checked_sub(1)?]));
                let rest = || [after].into_iter().chain(phrases[at + 1..].iter().map(Vec::as_slice));
                let others = rest().chain(phrases[..at].iter().map(Vec::as_slice));
                let localities = Vec::from_iter(others.flat_map(|phrase| self.localities_in(phrase)));
                let names = Vec::from_iter(rest().flatten().filter(|token| token.is_a_name()).map(Token::to_string));
                let unknown_town = (localities.is_empty() && !names.is_empty()).then(|| names.join(" "));
                let is_a_postcode = |own: &u32| {
                    (10_000..100_000).contains(own) && number.as_ref().is_none_or(|house| house.first != *own)
                };
                let postcode = rest().flatten().filter_map(Token::number).find(is_a_postcode);
                Some(Reading { name, spelling, streets, number, is_number_first, localities, unknown_town, postcode })
            });
        readings.min_by_key(|reading| reading.number.is_none())
    }

    /// A number that a comma parts from its street, as in "Calle Mayor, 12 Madrid". It is no postcode, and has no street.
    fn number_apart(&self, phrase: &[Token]) -> Option<HouseNumber> {
        let is_a_postcode =
            |first: u32| first >= 10_000 || (first >= 1000 && self.localities.contains_key(&first.to_string()));
        let has_a_street =
            phrase.iter().any(|token| !token.is_suffix() && (token.may_open_a_name() || token.may_close_a_name()));
        HouseNumber::at_the_start(phrase).filter(|number| !has_a_street && !is_a_postcode(number.first))
    }

    /// "Lombard Street" is not the street in "12 West Lombard Street".
    fn stands_alone(&self, phrase: &[Token], start: usize, end: usize) -> bool {
        let (before, after) = (&phrase[..start], &phrase[end..]);
        let follows_a_number =
            HouseNumber::at_the_end(before).is_some() && !before.last().is_some_and(Token::is_a_direction);
        let opens = before.is_empty()
            || follows_a_number
            || (phrase[start].may_open_a_name() && end - start > 1 && !phrase[start].may_close_a_name());
        let closes = after.first().is_none_or(|next| {
            let is_a_town = || (1..=after.len()).any(|length| self.localities.contains_key(&key(&after[..length])));
            next.is_number() || (!next.may_close_a_name() && (phrase[end - 1].may_close_a_name() || is_a_town()))
        });
        opens && closes
    }

    fn streets_called(
        &self,
        name: &StreetName,
        least: Spelling,
    ) -> Option<(Spelling, Vec<&(StreetName, &'a NamedStreet)>)> {
        let among = |spelling, cores: &[&str], is_meant: &dyn Fn(&StreetName) -> bool| {
            let meant = cores.iter().flat_map(|core| self.with_core(core)).filter(|(mapped, _)| is_meant(mapped));
            Some((spelling, Vec::from_iter(meant))).filter(|found| !found.1.is_empty())
        };
        let may_mean = |mapped: &StreetName| name.may_mean(mapped) && (name.kind.is_some() || name.core.len() > 2);
        match least {
            Spelling::Typo => among(Spelling::Typo, &self.cores_like(&name.core), &may_mean),
            _ => among(Spelling::Whole, &[&name.core], &|mapped| mapped == name)
                .or_else(|| among(Spelling::Partial, &[&name.core], &may_mean)),
        }
    }

    /// Those that start alike, and differ by one letter. Short names differ by that without a typo: Elm, Elk.
    fn cores_like(&self, core: &str) -> Vec<&str> {
        let Some(initial) = core.chars().next().filter(|_| core.len() > 4 && core.chars().all(char::is_alphabetic))
        else {
            return Vec::new();
        };
        let alike = self.streets.range(initial.to_string()..).map(|(other, _)| other.as_str());
        alike
            .take_while(|other| other.starts_with(initial))
            .filter(|other| other.len().abs_diff(core.len()) <= 1 && strsim::osa_distance(core, other) == 1)
            .collect()
    }

    /// The longest names first: "New York" is not York.
    fn localities_in(&self, mut phrase: &[Token]) -> Vec<&[u32]> {
        let mut found = Vec::new();
        while !phrase.is_empty() {
            let is_a_house = |words: &[Token]| matches!(words, [Token::Number(0..100)]);
            let named = (1..=phrase.len().min(MOST_WORDS)).rev().filter(|&length| !is_a_house(&phrase[..length]));
            let mut named = named.filter_map(|length| Some((length, self.localities.get(&key(&phrase[..length]))?)));
            let (length, localities) = named.next().unzip();
            found.extend(localities.map(Vec::as_slice));
            phrase = &phrase[length.unwrap_or(1)..];
        }
        found
    }
}
