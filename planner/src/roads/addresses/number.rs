//! House numbers.

use super::spelling::{Token, tokens};

/// A building has at most so many numbers between its first and its last, as "46-48" has.
const WIDEST_RANGE: u32 = 20;

/// "12", "12 B", "46-48", or "4A-15".
#[derive(Clone, Debug, PartialEq)]
pub struct HouseNumber {
    pub first: u32,
    pub suffix: String,
    pub second: Option<u32>,
}

/// How well a house of the map answers to a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// "12" for "12 B".
    WithoutItsSuffix,
    /// "46-48" for "46".
    InItsRange,
    Same,
}

impl HouseNumber {
    /// The one that some tokens start with.
    pub fn at_the_start(tokens: &[Token]) -> Option<Self> {
        let (&Token::Number(first), rest) = tokens.split_first()? else { return None };
        let (suffix, rest) = match rest {
            [token @ Token::Word(suffix), rest @ ..] if token.is_suffix() => (suffix.clone(), rest),
            _ => (String::new(), rest),
        };
        let second = if let [Token::Number(second), ..] = *rest { Some(second) } else { None };
        Some(Self { first, suffix, second })
    }

    /// The one that they end with.
    pub fn at_the_end(tokens: &[Token]) -> Option<Self> {
        let last = tokens.len().checked_sub(if tokens.last()?.is_suffix() { 2 } else { 1 })?;
        let has_two = last > 0 && tokens[last - 1].is_number();
        Self::at_the_start(&tokens[last..]).and(Self::at_the_start(&tokens[last - usize::from(has_two)..]))
    }

    /// Those of a house on the map, such as "1;3".
    pub fn all_in(text: &str) -> impl Iterator<Item = Self> {
        // The second part of "26, 14th floor" is none.
        let is_a_number =
            |(at, part): &(usize, Vec<Token>)| *at == 0 || part.iter().all(|one| one.is_number() || one.is_suffix());
        text.split([';', ','])
            .map(tokens)
            .enumerate()
            .filter(is_a_number)
            .filter_map(|(_, part)| Self::at_the_start(&part))
    }

    fn range(&self) -> Option<std::ops::RangeInclusive<u32>> {
        let last = self.second.unwrap_or(self.first);
        (last.checked_sub(self.first)? <= WIDEST_RANGE).then_some(self.first..=last)
    }

    /// Where it is no range, a second number is that of a flat: before the street, as in "2/14", or after it.
    pub fn without_the_flat(&self, is_before_the_street: bool) -> Self {
        match self.second.filter(|_| is_before_the_street && self.range().is_none()) {
            Some(house) => Self { first: house, suffix: String::new(), second: None },
            None => Self { second: None, ..self.clone() },
        }
    }

    /// `self` has no second number.
    pub fn likeness(&self, mapped: &Self) -> Option<Likeness> {
        let is_on_its_side = |end: u32| end % 2 == self.first % 2;
        let is_within = mapped.range().is_some_and(|range| {
            range.contains(&self.first) && (is_on_its_side(*range.start()) || is_on_its_side(*range.end()))
        });
        match mapped {
            _ if self == mapped => Some(Likeness::Same),
            _ if !is_within => None,
            Self { suffix, .. } if *suffix == self.suffix => Some(Likeness::InItsRange),
            Self { suffix, .. } => suffix.is_empty().then_some(Likeness::WithoutItsSuffix),
        }
    }
}
