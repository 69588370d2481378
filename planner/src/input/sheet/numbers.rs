//! Numbers as spreadsheets of any locale write them.

/// What a text can mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// The number, and the decimal mark if it shows one.
    Certain(f64, Option<char>),
    /// Such as `1,234`: the mark is the decimal mark, or else it groups thousands.
    Either { mark: char, decimal: f64, grouped: f64 },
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
