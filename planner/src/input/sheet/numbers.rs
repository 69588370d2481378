//! Numbers as spreadsheets of any locale write them.

use super::{Cell, Guess};

/// What a text can mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// The number, and the decimal mark if it shows one.
    Certain(f64, Option<char>),
    /// Such as `1,234`: the mark is the decimal mark, or else it groups thousands.
    Either { mark: char, decimal: f64, grouped: f64 },
}

impl Reading {
    /// Where no number can be as large as a thousand.
    pub fn small(self) -> f64 {
        let (Self::Certain(number, _) | Self::Either { decimal: number, .. }) = self;
        number
    }
}

const GROUP_MARKS: [char; 8] = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

pub fn read(text: &str) -> Option<Reading> {
    let text = text.trim_end_matches('°').replace('\u{2212}', "-");
    let parse = |digits: &str| {
        digits.parse::<f64>().ok().filter(|number| number.abs() <= f32::MAX.into()).map(|number| number + 0.0)
    };
    let ungroup = |whole: &str| {
        let mut groups = whole.trim_start_matches(['-', '+']).split(GROUP_MARKS);
        let first = groups.next()?;
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let starts_well = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
        (!whole.contains(GROUP_MARKS) || (starts_well && groups.all(|group| group.len() == 3 && is_digits(group))))
            .then(|| whole.replace(GROUP_MARKS, ""))
    };
    let grouped = ungroup(&text).and_then(|digits| parse(&digits));
    let Some(mark) = text.chars().rfind(|c| matches!(c, '.' | ',')) else {
        return grouped.map(|number| Reading::Certain(number, None));
    };
    let (whole, fraction) = text.rsplit_once(mark)?;
    let decimal =
        ungroup(whole).filter(|_| !whole.contains(mark)).and_then(|whole| parse(&format!("{whole}.{fraction}")));
    match (decimal, grouped) {
        (Some(decimal), Some(grouped)) if !whole.contains(GROUP_MARKS) => {
            Some(Reading::Either { mark, decimal, grouped })
        }
        (Some(decimal), _) => Some(Reading::Certain(decimal, Some(mark))),
        (None, grouped) => grouped.map(|number| Reading::Certain(number, None)),
    }
}

/// The decimal marks that some texts show for certain.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    pub fn note(&mut self, mark: char) {
        *if mark == '.' { &mut self.point } else { &mut self.comma } = true;
    }

    /// Whether it has `mark`, and whether it has the other.
    fn has(self, mark: char) -> (bool, bool) {
        if mark == '.' { (self.point, self.comma) } else { (self.comma, self.point) }
    }
}

/// What a sheet shows of how it writes numbers, by which `1.200` is decided.
#[derive(Clone, Copy, Debug, Default)]
pub struct Locale {
    /// `None` for a workbook.
    pub delimiter: Option<u8>,
    pub amounts: Marks,
    /// These are often pasted from a map, in another locale than the sheet's.
    pub coordinates: Marks,
}

impl Locale {
    /// A quantity, a cost or the like, and a warning where it is a guess.
    pub fn amount(&self, cell: &Cell) -> Result<Guess<f64>, String> {
        let (mark, decimal, grouped) = match of_cell(cell)? {
            Reading::Certain(number, _) => return Ok(number.into()),
            Reading::Either { mark, decimal, grouped } => (mark, decimal, grouped),
        };
        let text = cell.text();
        let guess =
            |value, doubt: String| Ok(Guess { value, doubt: Some(format!("{text} is read as {value}{doubt}")) });
        // Semicolons are what a spreadsheet uses where the comma is the decimal mark.
        let is_usual = (mark == ',') == (self.delimiter == Some(b';'));
        match (self.amounts.has(mark), self.coordinates.has(mark)) {
            ((true, false), (_, false)) => Ok(decimal.into()),
            ((false, true), (false, _)) | ((false, false), (false, true)) => {
                guess(grouped, ", since the other numbers have another decimal mark".into())
            }
            // A program drops a decimal's last zeros, and a workbook keeps as text only what it could not read.
            ((false, false), (_, false)) if is_usual && self.delimiter.is_some() && !text.ends_with('0') => {
                Ok(decimal.into())
            }
            ((false, false), (has_mark, false)) if is_usual || has_mark => {
                guess(decimal, format!("; if the {mark:?} marks thousands, write {grouped}"))
            }
            _ => Err(format!("{text} may be {decimal} or {grouped}; write it as {grouped}, or with a fourth decimal")),
        }
    }

    /// An `x` or a `y`.
    pub fn length(&self, cell: &Cell) -> Result<Guess<f64>, String> {
        match of_cell(cell)? {
            Reading::Either { mark, decimal, .. } if !self.amounts.has(mark).1 && !self.coordinates.has(mark).1 => {
                Ok(decimal.into())
            }
            _ => self.amount(cell),
        }
    }
}

/// A currency's sign is passed over.
pub fn of_cell(cell: &Cell) -> Result<Reading, String> {
    let text = cell.text();
    match *cell {
        Cell::Number(number) if number.abs() <= f32::MAX.into() => Ok(Reading::Certain(number + 0.0, None)),
        Cell::Fault(_) => Err(text.into()),
        Cell::Date(..) | Cell::Time { .. } => Err(
            "the spreadsheet has turned this number into a date or a time; format the cell as a number, and check it"
                .into(),
        ),
        _ => read(text.trim_matches(['$', '€', '£', ' ', '\u{a0}'])).ok_or_else(|| {
            format!("{text:?} is not a number; write one such as 12.5, without a unit, or leave the cell empty")
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::Reading::*;
    use super::*;

    #[test]
    fn a_number_is_certain_only_where_it_has_one_meaning() {
        let cases = [
            ("12", Some(Certain(12.0, None))),
            ("−0,731", Some(Certain(-0.731, Some(',')))),
            ("1.234,5", Some(Certain(1234.5, Some(',')))),
            ("1\u{a0}234.500", Some(Certain(1234.5, Some('.')))),
            ("1,234,567", Some(Certain(1234567.0, None))),
            ("1,5E+02", Some(Certain(150.0, Some(',')))),
            ("1,234", Some(Either { mark: ',', decimal: 1.234, grouped: 1234.0 })),
        ];
        cases.into_iter().for_each(|(text, expected)| assert_eq!(read(text), expected, "{text}"));
        ["", "1 2", "1,2,3", "12 kg", "NaN", "inf", "1e99", ".", "5%"]
            .into_iter()
            .for_each(|text| assert_eq!(read(text), None, "{text}"));
    }
}
